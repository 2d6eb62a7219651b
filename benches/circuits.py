"""Benchmarks of `all` and `count` on the clauses of circuits, beside CUDD on the circuits themselves."""

import statistics
import sys
from collections.abc import Iterator
from pathlib import Path

from counting import piped
from cube_engines import count_job
from harness import DATA, ROOT, TERNSAT, answers, finished, race, run, show_ratio, show_time, table

TIMEOUT = 60
# A circuit is listed if CUDD has fewer paths than this.
MAX_PATHS = 3_000_000


def with_cudd(circuit: Path, answer: int) -> tuple[int, float]:
    """The paths of its diagram, and the seconds without Python's start."""
    result = run([sys.executable, ROOT / "benches" / "peer_diagram.py", circuit], TIMEOUT)
    words = result.stdout.split()
    if words[:1] != [str(answer)]:
        raise SystemExit(f"CUDD fails on {circuit.name}: {result.stderr[-500:] or words}")
    return int(words[1]), float(words[2])


def listed(path: Path, answer: int) -> tuple[int, float]:
    """The rows and the seconds of `all`."""
    command: list[str | Path] = [TERNSAT, "all", path, "--threads", "1"]
    cubes = run(command, TIMEOUT).stdout.splitlines()
    if sum(2 ** cube.count("-") for cube in cubes) != answer:
        raise SystemExit(f"the cubes of {path.name} do not add up to {answer}")
    return len(cubes), finished(race([piped(command, len(cubes))], TIMEOUT, seconds=0.5))[0]


def against_cudd() -> None:
    """all and count on circuits, against CUDD."""

    def rows() -> Iterator[list[str]]:
        speeds, lengths, recorded_lengths = [], [], []
        for name, known in answers("circuits").items():
            path, answer = DATA / "circuits" / name, int(known["answer"])
            [counting] = finished(race([count_job(path, answer, "--threads", "1")], TIMEOUT, seconds=0.5))
            paths, seconds = with_cudd(path.with_suffix(".aag"), answer)
            speeds.append(seconds / counting)
            shown = [path.stem, show_time(counting), show_time(seconds)]
            if min(paths, float(known["cudd_paths"])) >= MAX_PATHS:
                yield [*shown, "", "", f"{paths:.1e}"]
                continue
            cubes, listing = listed(path, answer)
            lengths.append(paths / cubes)
            recorded_lengths.append(float(known["cudd_paths"]) / cubes)
            yield [*shown, show_time(listing), f"{cubes:,}", f"{paths:,}"]
        means = [show_ratio(statistics.geometric_mean(ratios)) for ratios in (speeds, lengths, recorded_lengths)]
        yield ["geometric mean of the ratios", "", means[0], "", "", means[1]]
        yield ["the same with the recorded paths", "", "", "", "", means[2]]

    table("Circuits against CUDD", ["File", "`count`", "CUDD", "`all`", "Rows", "CUDD's paths"], rows())
