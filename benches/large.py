"""Benchmarks on large inputs of simple shapes: how the cost of a count grows, and how closely the limits hold."""

import random
import signal
import subprocess
import time
from collections.abc import Callable, Iterator
from pathlib import Path

from formulas import dimacs
from harness import SCRATCH, TERNSAT, Job, Run, run, scratch_file, show_time, table, with_peak_memory

Clauses = list[list[int]]

# Counts are checked modulo this prime.
PRIME = 2**61 - 1
MEMORY_MIB = 200
# The seconds after which a run is stopped. They fall into different phases.
MOMENTS = [0.3, 1.2, 2.5]


def grid(n: int, width: int) -> Clauses:
    """The independent sets of a grid with n cells."""
    along = [[-cell, -cell - 1] for cell in range(1, n) if cell % width]
    return along + [[-cell, -cell - width] for cell in range(1, n - width + 1)]


def grid_count(n: int, width: int) -> int:
    """Their number, row by row. The width must divide n."""
    rows = [row for row in range(1 << width) if not row & row >> 1]
    counts = dict.fromkeys(rows, 1)
    for _ in range(n // width - 1):
        counts = {row: sum(count for last, count in counts.items() if not row & last) % PRIME for row in rows}
    return sum(counts.values())


def tree_count(n: int) -> int:
    """The subtrees of a binary heap that have its root, and the empty one."""
    counts = [1] * (2 * n + 2)
    for node in range(n, 0, -1):
        counts[node] = (counts[2 * node] * counts[2 * node + 1] + 1) % PRIME
    return counts[1]


def random_clauses(n: int, ratio: int) -> Clauses:
    """Seeded random 3-SAT."""
    draw = random.Random(1)
    return [[draw.choice((-1, 1)) * draw.randint(1, n) for _ in range(3)] for _ in range(ratio * n)]


# Each narrow shape's clauses over n variables, and its count.
NARROW: dict[str, tuple[Callable[[int], Clauses], Callable[[int], int]]] = {
    "tree": (lambda n: [[-node, node // 2] for node in range(2, n + 1)], tree_count),
    "chain": (lambda n: [[-at, at + 1] for at in range(1, n)], lambda n: n + 1),
    "strip of 4": (lambda n: grid(n, 4), lambda n: grid_count(n, 4)),
    "strip of 8": (lambda n: grid(n, 8), lambda n: grid_count(n, 8)),
    "one clause": (lambda n: [list(range(1, n + 1))], lambda n: pow(2, n, PRIME) - 1),
    "fan": (
        lambda n: [[1, at, at + 1] for at in range(2, n)],
        lambda n: pow(2, n - 1, PRIME) + grid_count(n - 1, 1),
    ),
    "copies": (
        lambda n: [list(range(first, first + 5)) for first in range(1, n, 5)],
        lambda n: pow(31, n // 5, PRIME),
    ),
}


def is_count(expected: int) -> Callable[[Run], bool]:
    """Reads the printed digits one by one, which takes linear time."""

    def is_right(result: Run) -> bool:
        remainder = 0
        for digit in result.stdout.strip():
            remainder = (10 * remainder + int(digit)) % PRIME
        return result.status == 0 and remainder == expected % PRIME

    return is_right


def narrow() -> None:
    """count on long formulas of small width, at two sizes."""

    def rows() -> Iterator[list[str]]:
        for name, (clauses, count) in NARROW.items():
            row = [name]
            for n in [10_000, 100_000]:
                path = scratch_file("narrow.cnf", dimacs(n, clauses(n)))
                result, peak = with_peak_memory(Job([TERNSAT, "count", path, "--threads", "1"], is_count(count(n))))
                row += [show_time(result.seconds), f"{peak:.0f} MB"]
            yield row

    table("Narrow formulas", ["Shape", "10,000 variables", "Peak", "100,000 variables", "Peak"], rows())


def tasks() -> dict[str, list[list[str | Path]]]:
    """For each verb, its command lines on every large input that it takes."""
    million = 1_000_000
    shapes = {
        "dense": (million, random_clauses(million, 5)),
        "sparse": (200_000, random_clauses(200_000, 2)),
        "grid": (million, grid(million, 1000)),
        "clause": (million, NARROW["one clause"][0](million)),
        "fan": (million, NARROW["fan"][0](million)),
    }
    formulas: list[list[str | Path]] = [[scratch_file(f"{name}.cnf", dimacs(*shape))] for name, shape in shapes.items()]
    sets = "".join(f"var set of 1..{million}: {name} :: output_var;\n" for name in "ab")
    sets += f"constraint set_card(a, {million // 2});\nconstraint set_lt(a, b);\nsolve satisfy;\n"
    triples = "".join(f"{abs(a)} {abs(b)} {abs(c)}\n" for a, b, c in random_clauses(200_000, 5))
    problems: list[list[str | Path]] = [
        [scratch_file("sets.fzn", sets)],
        ["queens", "3000"],
        ["cover", scratch_file("triples.txt", f"200000 {million}\n{triples}")],
    ]
    verbs = {
        "solve": formulas + problems,
        "count": formulas + problems,
        "all": formulas + problems,
        "all --engine isc": formulas,
        "sample -n 1000000": formulas + problems,
        "backbone": formulas + problems,
        "explain --assume 1,2": formulas,
        "encode": formulas + problems,
        "set complement": formulas,
        "minimize": formulas,
    }
    return {
        verb: [[TERNSAT, *verb.split(), *words, "-o", "/dev/null"] for words in inputs]
        for verb, inputs in verbs.items()
    }


def ended_well(result: Run) -> bool:
    """Whether a run has answered, or has been stopped with a message."""
    return result.status in (0, 10, 20) or (result.status == 3 and "stopped by" in result.stderr)


def delay_after_interrupt(command: list[str | Path], seconds: float) -> float:
    """The time from SIGINT to the end of the process."""
    with subprocess.Popen(command, stderr=subprocess.DEVNULL) as process:
        time.sleep(seconds)
        sent = time.perf_counter()
        process.send_signal(signal.SIGINT)
        process.wait()
    return time.perf_counter() - sent


def limits() -> None:
    """How soon each verb stops on large inputs, and how far it passes --max-memory."""
    SCRATCH.mkdir(parents=True, exist_ok=True)

    def rows() -> Iterator[list[str]]:
        for verb, commands in tasks().items():
            late = interrupted = peak = 0.0
            for number, command in enumerate(commands):
                moment = MOMENTS[number % len(MOMENTS)]
                late = max(late, run([*command, "--timeout", str(moment)], 60).seconds - moment)
                interrupted = max(interrupted, delay_after_interrupt(command, MOMENTS[(number + 1) % len(MOMENTS)]))
                limited = Job([*command, "--max-memory", f"{MEMORY_MIB}M", "--timeout", "3"], ended_well)
                peak = max(peak, with_peak_memory(limited)[1] * 1e6 / 2**20)
            yield [f"`{verb}`", str(len(commands)), show_time(late), show_time(interrupted), f"{peak / MEMORY_MIB:.0%}"]

    table("Limits", ["Verb", "Inputs", "Past `--timeout`", "After Ctrl-C", "Peak, of `--max-memory`"], rows())
