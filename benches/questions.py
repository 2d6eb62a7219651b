"""Benchmarks of weighted counts, and of the questions that people ask about feature models."""

import random
import statistics
import sys
from collections.abc import Iterator
from decimal import Decimal
from pathlib import Path

from formulas import Formula
from harness import (
    DATA,
    ROOT,
    SCRATCH,
    TERNSAT,
    Job,
    answers,
    finished,
    race,
    run,
    scratch_file,
    show_ratio,
    show_time,
    table,
)

TIMEOUT = 10
SAMPLES = 10_000
QUERIES = 1000
# UniGen is stopped once it has had this many times ternsat's time.
UNIGEN_PATIENCE = 110
MODELS = {
    "busybox-1.18.0": DATA / "count" / "busybox-1.18.0.cnf",
    "automotive01": DATA / "count" / "automotive01.cnf",
    "automotive2": DATA / "features" / "automotive2_Knueppel2017-2_1.uvl.xz",
}


def ours(*words: str | Path) -> list[str | Path]:
    """A command on one thread."""
    return [TERNSAT, *words, "--threads", "1", "--quiet"]


def timed(*commands: list[str | Path], timeout: float = 120) -> list[float | None]:
    """The seconds of commands whose answers are checked elsewhere."""
    return race([Job(command, lambda result: result.status == 0) for command in commands], timeout, 1, seconds=0.6)


def peer(timeout: float, *words: str | Path) -> tuple[str, float] | None:
    """A peer's answer and its own seconds; None for a time-out, or for a crash, which is reported."""
    result = run([sys.executable, ROOT / "benches" / "peer_questions.py", *words], timeout + 1)
    if result.status != 0:
        if result.status is not None:
            print(f"{words[0]} fails: {result.stderr[-200:]}", file=sys.stderr)
        return None
    answer, seconds = result.stdout.split()[-2:]
    return (answer, float(seconds)) if float(seconds) < timeout else None


def as_cnf(path: Path) -> Path:
    """The clauses, with any weights in the competition's dialect, as the peers read them."""
    return scratch_file("peer.cnf", run([TERNSAT, "encode", path], 60).stdout)


def weighted() -> None:
    """Weighted counts against Ganak and tididi, and against the same files without their weights."""
    times: dict[str, list[float | None]] = {}
    for name in answers("weighted"):
        path = DATA / "weighted" / name
        printed = run(ours("count", path), TIMEOUT)
        counts = [ours("count", path), ours("count", path, "--unweighted")]
        times[name] = timed(*counts, timeout=TIMEOUT) if printed.status == 0 else [None, None]
        tidy = as_cnf(path)
        for counter in ("ganak", "tididi"):
            found = peer(TIMEOUT, counter, tidy)
            if found and printed.status == 0 and abs(Decimal(found[0]) / Decimal(printed.stdout) - 1) > 1e-9:
                raise SystemExit(f"{name}: {counter} counts {found[0]}, and ternsat {printed.stdout}")
            times[name].append(found and found[1])
    columns = [[row[column] for row in times.values()] for column in (0, 2, 3)]
    totals = [sum(seconds or 2 * TIMEOUT for seconds in column) for column in columns]
    costs = [row[0] / row[1] for row in times.values() if row[0] and row[1]]
    rows = [
        [f"total of {len(times)} files", *map(show_time, totals)],
        ["time-outs", *(str(column.count(None)) for column in columns)],
        ["ratio", *(show_ratio(total / totals[0]) for total in totals)],
        ["files on which it is the fastest", *(str(wins(own, columns)) for own in columns)],
        ["over the unweighted count, geometric mean", show_ratio(statistics.geometric_mean(costs)), "", ""],
        ["the same, at most", show_ratio(max(costs)), "", ""],
    ]
    table("Weighted counts", ["", "ternsat", "Ganak", "tididi"], rows)


def wins(own: list[float | None], columns: list[list[float | None]]) -> int:
    """The files on which this column has the least time."""
    best = [min((seconds for seconds in row if seconds), default=0) for row in zip(*columns, strict=True)]
    return sum(seconds == least for seconds, least in zip(own, best, strict=True))


def against(seconds: float, theirs: float) -> str:
    """A peer's time, and its ratio."""
    return f"{show_time(theirs)} ({show_ratio(theirs / seconds)})"


def queries(path: Path, count: int) -> Path:
    """Lines of 2 to 20 literals, each from a solution."""
    rng, lines = random.Random(0), []
    for sample in run([TERNSAT, "sample", path, "-n", str(count), "--seed", "0"], 60).stdout.split():
        columns = rng.sample(range(len(sample)), rng.randint(2, 20))
        lines.append(" ".join(str(column + 1 if sample[column] == "1" else -column - 1) for column in columns))
    return scratch_file("queries.txt", "\n".join(lines) + "\n")


def under_assumptions(path: Path, variables: int, count: int) -> list[str]:
    """The times of ternsat and ddnnife for reading a compiled model and answering so many queries."""
    compiled, nnf, lines = SCRATCH / "model.tsc", SCRATCH / "model.nnf", queries(path, count)
    finished(timed(ours("compile", path, "-o", compiled), ours("compile", path, "--format", "nnf", "-o", nnf)))
    command = ours("count", compiled, "--queries", lines)
    [seconds] = finished(timed(command))
    found = peer(600, "ddnnife", nnf, str(variables), lines)
    if not found or int(found[0]) != sum(map(int, run(command, 60).stdout.split())) % (2**61 - 1):
        raise SystemExit(f"ddnnife has other counts for {path.name}")
    return [show_time(seconds), against(seconds, found[1])]


def backbone(path: Path, variables: int) -> list[str]:
    """The times of ternsat and a PySAT loop on the same unpacked clauses."""
    command = ours("backbone", as_cnf(path), "--format", "dimacs")
    [seconds] = finished(timed(command))
    found = peer(600, "pysat", as_cnf(path))
    theirs = found and [word for word in found[0].split(",") if abs(int(word)) <= variables]
    if not found or theirs != run(command, 60).stdout.split():
        raise SystemExit(f"PySAT has another backbone for {path.name}")
    return [show_time(seconds), against(seconds, found[1])]


def width(path: Path) -> int:
    """The variables that are no helpers."""
    formula = Formula.read(as_cnf(path))
    return len(formula.shown or []) or formula.variables


def features() -> None:
    """count --each, sample, queries and backbone on feature models, against UniGen, ddnnife and PySAT."""
    sys.set_int_max_str_digits(0)

    def column(path: Path) -> Iterator[str]:
        quiet = ["-o", "/dev/null"]
        count, each, sample = finished(
            timed(
                ours("count", path, *quiet),
                ours("count", path, "--each", "--format", "csv", *quiet),
                ours("sample", path, "-n", str(SAMPLES), *quiet),
            )
        )
        yield from map(show_time, [count, each, sample])
        found = peer(UNIGEN_PATIENCE * sample, "unigen", as_cnf(path), str(SAMPLES))
        yield against(sample, found[1]) if found else f"stopped (over {UNIGEN_PATIENCE})"
        variables = width(path)
        yield from under_assumptions(path, variables, 1)
        yield from under_assumptions(path, variables, QUERIES)
        yield from backbone(path, variables)

    tasks = [
        "`count`",
        "`count --each`",
        f"`sample -n {SAMPLES}`",
        "UniGen",
        "one query on the compiled file",
        "ddnnife",
    ]
    tasks += [f"{QUERIES:,} queries", "ddnnife", "`backbone`", "PySAT"]
    columns = [list(column(path)) for path in MODELS.values()]
    table("Feature models", ["Task", *MODELS], zip(tasks, *columns, strict=True))
    linux = DATA / "hard-count" / "linux-2.6.33.cnf.xz"
    table(
        "A model that cannot be counted",
        ["File", "`backbone`", "PySAT"],
        [["linux-2.6.33", *backbone(linux, width(linux))]],
    )
