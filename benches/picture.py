"""Prints the README's table of ratios as an SVG bar chart. `docs/speed.svg` is its output."""

import math
from collections.abc import Iterator
from html import escape
from pathlib import Path

WIDTH, ROW, MARGIN = 640, 34, 34
# Where a ratio of 1 stands, and the length of a factor of 10.
EVEN, DECADE = 330, 165
WIN, LOSS, INK, FAINT = "#0b5cad", "#d9560b", "#22303c", "#5a6672"


def ratios() -> list[list[str]]:
    """Each row's task, peer, measure and ratio."""
    readme = (Path(__file__).parent.parent / "README.md").read_text(encoding="utf-8")
    table = readme.split("| Task | Peer |")[1].split("\n\n")[0]
    return [[cell.strip() for cell in line.strip("|").split("|")] for line in table.splitlines()[2:]]


def place(ratio: float) -> float:
    return EVEN + DECADE * math.log10(ratio)


def text(x: float, y: float, words: str, color: str, size: int = 13, anchor: str = "start") -> str:
    return f'<text x="{x:.0f}" y="{y}" fill="{color}" font-size="{size}" text-anchor="{anchor}">{escape(words)}</text>'


def shapes(rows: list[list[str]]) -> Iterator[str]:
    bottom = MARGIN + ROW * len(rows)
    yield text(EVEN - 8, 20, "the peer is faster", LOSS, anchor="end")
    yield text(EVEN + 8, 20, "ternsat is faster, by this factor", WIN)
    for tick in (0.5, 1, 2, 5, 10, 20, 50):
        yield f'<path d="M{place(tick):.0f} {MARGIN - 4}V{bottom}" stroke="{INK if tick == 1 else "#dde2e7"}"/>'
        yield text(place(tick), bottom + 18, str(tick), FAINT, anchor="middle")
    for number, (task, peer, _, ratio) in enumerate(rows):
        top = MARGIN + ROW * number
        left, right = sorted([EVEN, place(float(ratio))])
        color = WIN if float(ratio) > 1 else LOSS
        yield text(12, top + 13, task, INK, size=14)
        yield text(12, top + 28, f"against {peer}", FAINT, size=12)
        yield f'<rect x="{left:.0f}" y="{top + 7}" width="{right - left:.0f}" height="18" fill="{color}"/>'
        yield text(right + 6, top + 21, ratio, color)


def main() -> None:
    rows = ratios()
    size = f'width="{WIDTH}" height="{2 * MARGIN + ROW * len(rows)}"'
    print(f'<svg xmlns="http://www.w3.org/2000/svg" {size} font-family="sans-serif">')
    print(f'<rect {size} fill="#fff"/>', *shapes(rows), "</svg>", sep="\n")


if __name__ == "__main__":
    main()
