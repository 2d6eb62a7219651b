"""The experiments of the papers on encodings, and the check of `auto`, all through `ternsat compare`."""

import json
import statistics
import subprocess
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import Any

from harness import DATA, SCRATCH, TERNSAT, table

RESULTS = SCRATCH / "papers.jsonl"
REPORT = SCRATCH / "papers.html"
GRAPHS = DATA / "graphs"

ENCODINGS = ["direct", "support", "maximal", "maximal-support"]
MORE_ENCODINGS = ["maximal-support-relaxed", "order", "log"]
AMOS = ["pairwise", "sequential", "commander", "product", "bimander"]
SOLVERS = ["cdcl", "minisat", "walk"]
# The paper's names for an at-most-one encoding with a branching mode.
COUNTERS = {
    "pairwise": ("pairwise", "all"),
    "sc": ("sequential", "all"),
    "sc-d": ("sequential", "original"),
    "sc-dh": ("sequential", "hinted"),
}

Record = dict[str, Any]
Words = Sequence[str | Path]


def compare(title: str, inputs: Words, timeout: float, *grids: str) -> list[Record]:
    """The runs of each grid. A false answer or a crash ends the benchmark."""
    records: list[Record] = []
    for grid in grids:
        options = ["--title", title, "--timeout", str(timeout), "--results", str(RESULTS), "--format", "json", "-q"]
        command: Words = [TERNSAT, "compare", *inputs, *grid.split(), *options]
        lines = subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout.splitlines()
        records += [json.loads(line) | {"limit": timeout} for line in lines]
    for record in records:
        if record["outcome"] in ("wrong", "disagreement", "crash"):
            raise SystemExit(f"{title}: {record}")
    return records


def only(records: list[Record], **wanted: str) -> list[Record]:
    """The runs with these fields."""
    return [record for record in records if all(record[field] == value for field, value in wanted.items())]


def seconds(records: list[Record]) -> float:
    """As `compare` ranks: the seeds' median time for all instances, a failure counting twice the limit."""
    totals: dict[int, float] = {}
    for record in records:
        spent = record["encoding_seconds"] + record["solving_seconds"]
        totals[record["seed"]] = totals.get(record["seed"], 0) + (2 * record["limit"] if failed(record) else spent)
    return statistics.median(totals.values())


def failed(record: Record) -> bool:
    """Whether the run has no answer."""
    return bool(record["status"] == "unknown")


def cell(records: list[Record]) -> str:
    """The time in milliseconds if every run was solved, and else how many were."""
    solved = sum(not failed(record) for record in records)
    return f"{seconds(records) * 1000:,.0f}" if solved == len(records) else f"{solved} of {len(records)}"


def largest(records: list[Record], field: str, write: Callable[[float], str]) -> str:
    """A figure's median on the last instance."""
    values = [record[field] for record in only(records, instance=records[-1]["instance"]) if record[field] is not None]
    return write(statistics.median(values)) if values else ""


def encodings() -> Iterator[list[str]]:
    """The report's three problems under its four encodings."""
    grid = f"--encodings {','.join(ENCODINGS)} --amos pairwise --no-implied --solvers {','.join(SOLVERS)}"
    for inputs in ["sudoku 4,9,16", "knight 5,6", "queens 16,24,32"]:
        records = compare(f"Encodings: {inputs}", inputs.split(), 2, grid)
        for encoding in ENCODINGS:
            runs = only(records, encoding=encoding)
            sizes = [largest(runs, field, "{:,.0f}".format) for field in ["clauses", "literals"]]
            yield [f"`{inputs}`", encoding, *sizes, *(cell(only(runs, solver=solver)) for solver in SOLVERS)]


def symmetry() -> Iterator[list[str]]:
    """Problems whose symmetries `solve` breaks. All but the last have solutions."""
    problems: list[Words] = [
        ["latin", "15,20,25"],
        ["round-robin", "6,8"],
        ["color", GRAPHS / "queen8_8.col", "--colors", "9"],
        ["color", GRAPHS / "DSJC125.1.col", "--colors", "5"],
        ["color", GRAPHS / "anna.col", "--colors", "9"],
    ]
    for inputs in problems:
        solvers = ["cdcl"] if inputs is problems[-1] else ["cdcl", "walk"]
        grid = f"--symmetries keep,break --solvers {','.join(solvers)} --seeds 5"
        records = compare(f"Symmetry: {name(inputs)}", inputs, 2, grid)
        cells = [cell(only(records, solver=one, symmetry=way)) for one in solvers for way in ["keep", "break"]]
        yield [f"`{name(inputs)}`", *cells, *[""] * (4 - len(cells))]


def counters() -> Iterator[list[str]]:
    """The at-most-one experiments, on models without symmetry breaking."""
    problems: list[Words] = [
        ["queens", "100..300:100"],
        ["all-interval", "16..18"],
        ["pigeons", "8,9"],
        ["latin", "8", "--pandiagonal"],
        ["round-robin", "8,10"],
        ["color", *(GRAPHS / f"{graph}.col" for graph in ["anna", "david", "huck"]), "--colors", "9"],
    ]
    shared = "--encodings direct --symmetries keep --solvers cdcl"
    grids = [f"{shared} --amos {amo} --branches {branch}" for amo, branch in COUNTERS.values()]
    for inputs in problems:
        records = compare(f"Counters: {name(inputs)}", inputs, 10, *grids)
        columns = [only(records, amo=amo, branch=branch) for amo, branch in COUNTERS.values()]
        yield [f"`{name(inputs)}`", *map(cell, columns)]
        if inputs is problems[0]:
            yield ["300 queens: MB", *(largest(runs, "peak_bytes", lambda x: f"{x / 1e6:,.0f}") for runs in columns)]
            for field in ["decisions", "conflicts"]:
                yield [f"300 queens: {field}", *(largest(runs, field, "{:,.0f}".format) for runs in columns)]


def defaults() -> Iterator[list[str]]:
    """`auto` beside every named encoding and at-most-one encoding."""
    problems: list[Words] = [
        ["sudoku", "16", DATA / "sudoku" / "grid16_p34.txt", DATA / "sudoku" / "grid25_p89.txt"],
        ["knight", "6,8"],
        ["queens", "16,32,64"],
        ["all-interval", "16,20,24"],
        ["pigeons", "8,9"],
        ["latin", "7,8,11", "--pandiagonal"],
        ["round-robin", "8,10"],
        ["color", *(GRAPHS / f"{graph}.col" for graph in ["anna", "david", "huck", "queen8_8", "le450_5a"])],
    ]
    others = [("encoding", one) for one in ENCODINGS + MORE_ENCODINGS] + [("amo", one) for one in AMOS]
    grids = [f"--encodings auto,{','.join(ENCODINGS + MORE_ENCODINGS)}", f"--amos {','.join(AMOS)}"]
    for inputs in problems:
        # In these two families the time varies tenfold with the seed.
        seeds = 21 if inputs[0] in ("all-interval", "round-robin") else 5
        records = compare(f"Defaults: {name(inputs)}", inputs, 1, *(f"{grid} --seeds {seeds}" for grid in grids))
        times = {f"`--{field} {one}`": seconds(only(records, **{field: one})) for field, one in others}
        best, auto = min(times, key=times.__getitem__), seconds(only(records, encoding="auto", amo="auto"))
        yield [
            f"`{name(inputs)}`",
            f"{auto * 1000:,.1f}",
            best,
            f"{times[best] * 1000:,.1f}",
            f"{auto / times[best]:.2f}",
        ]


def name(inputs: Words) -> str:
    """The input as the tables show it."""
    return " ".join(word.stem if isinstance(word, Path) else word for word in inputs)


def experiments() -> None:
    """The papers' experiments on encodings, symmetry and counters, and `auto` against every named choice."""
    SCRATCH.mkdir(parents=True, exist_ok=True)
    # An interrupted run goes on where it stopped, unless ternsat has been built since.
    if RESULTS.exists() and RESULTS.stat().st_mtime < Path(TERNSAT).stat().st_mtime:
        RESULTS.unlink()
    table("Four encodings", ["Problem", "Encoding", "Clauses", "Literals", *SOLVERS], encodings())
    table("Symmetry", ["Problem", "cdcl, kept", "cdcl, broken", "walk, kept", "walk, broken"], symmetry())
    table("Counters", ["Problem", *COUNTERS], counters())
    table("Defaults", ["Family", "auto", "The best named choice", "Its time", "Ratio"], defaults())
    subprocess.run([TERNSAT, "compare", "--results", RESULTS, "--report", REPORT], check=True, capture_output=True)
    print(f"\nThe plots are in {REPORT}.")
