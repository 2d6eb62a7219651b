"""Optima of textbook models, against CP-SAT."""

import json
import statistics
import sys
from collections.abc import Iterator
from pathlib import Path

from flattening import Answer, flattened
from harness import DATA, ROOT, TERNSAT, Job, Run, checked, race, scratch_file, show_ratio, show_time, table
from instances import Instance, dzn, instances

TIMEOUT = 10
REPEAT_SECONDS = 0.5
# CP-SAT's values of `linearization_level`. Its default leaves clauses and at-most-ones out of the linear relaxation.
DEFAULT_LP = 1
FULL_LP = 2

# The models of the folder faults/minizinc, with their optima or their numbers of solutions.
OPTIMA = {"makespan": 3, "buy": 30, "knapsack25": 8299, "batches": 401}
SOLUTIONS = {"cases": 3, "float_weights": 7, "triples": 881, "prices": 4, "regular_reified": 1}


def cp_sat(instance: Instance, level: int) -> tuple[int, float] | None:
    """The optimum, and the seconds of the solver alone; None for a time-out."""
    data = scratch_file(f"{instance.name}.json", json.dumps(instance.data))
    command: list[str | Path] = [sys.executable, ROOT / "benches" / "peer_textbook.py", instance.model, data]
    result = checked(Job([*command, str(level)], lambda result: result.status == 0), TIMEOUT)
    if result.status is None:
        return None
    optimum, seconds = result.stdout.split()
    return int(optimum), float(seconds)


def optimising(flat: Path, optimum: int) -> Job:
    """ternsat, which must prove this optimum."""

    def is_right(result: Run) -> bool:
        answer = Answer.read(result)
        return answer.complete and answer.objective == optimum

    return Job([TERNSAT, "minizinc", "run", "-p", "1", "-s", flat], is_right)


def enumerating(flat: Path, solutions: int) -> Job:
    """ternsat, which must print this many solutions, and that they are all."""
    command: list[str | Path] = [TERNSAT, "minizinc", "run", "-p", "1", "-a", flat]
    return Job(command, lambda result: Answer.read(result) == Answer(solutions, None, complete=True))


def median_seconds(job: Job) -> float | None:
    """The time of the whole process; None for a time-out."""
    return race([job], TIMEOUT, at_least=1, seconds=REPEAT_SECONDS)[0]


def measure(instance: Instance) -> tuple[int, float | None, list[float | None]]:
    """The optimum on which all agree, the seconds of ternsat, and those of CP-SAT at each level."""
    proofs = [cp_sat(instance, level) for level in [DEFAULT_LP, FULL_LP]]
    optima = {proof[0] for proof in proofs if proof}
    if len(optima) != 1:
        raise SystemExit(f"CP-SAT must prove one optimum of {instance.name}, but gives {sorted(optima)}")
    [optimum] = optima
    model = ROOT / "benches" / "models" / f"{instance.model}.mzn"
    flat = flattened("ternsat", instance.name, model, scratch_file(f"{instance.name}.dzn", dzn(instance.data)))
    return optimum, median_seconds(optimising(flat, optimum)), [proof[1] if proof else None for proof in proofs]


def textbook_rows() -> Iterator[list[str]]:
    """A time-out of ternsat counts twice. Where CP-SAT times out there is no ratio, so that cannot lift the mean."""
    to_default: list[float] = []
    to_faster: list[float] = []
    for instance in instances():
        optimum, ours, (default, full) = measure(instance)
        charged = ours or 2 * TIMEOUT
        if default:
            to_default.append(default / charged)
        to_faster.append(min(seconds for seconds in [default, full] if seconds) / charged)
        ratios = [show_ratio(to_default[-1]) if default else "", show_ratio(to_faster[-1])]
        yield [instance.name, f"{optimum:,}", *map(show_time, [ours, default, full]), *ratios]
    means = [show_ratio(statistics.geometric_mean(column)) for column in [to_default, to_faster]]
    yield ["geometric mean", "", "", "", "", *means]


def small_rows(folder: Path) -> Iterator[list[str]]:
    """The optimum of each model that has an objective, and all solutions of the others."""
    for name, optimum in OPTIMA.items():
        job = optimising(flattened("ternsat", name, folder / f"{name}.mzn"), optimum)
        yield [name, f"optimum {optimum:,}", show_time(median_seconds(job))]
    for name, solutions in SOLUTIONS.items():
        job = enumerating(flattened("ternsat", name, folder / f"{name}.mzn"), solutions)
        yield [name, f"{solutions:,} solution{'s' if solutions > 1 else ''}", show_time(median_seconds(job))]


def against_cp_sat() -> None:
    """Optima of textbook models against CP-SAT, on one thread."""
    header = ["Model", "Optimum", "ternsat", "CP-SAT", "CP-SAT, full LP", "Ratio to CP-SAT", "Ratio to the faster"]
    table("Textbook models", header, textbook_rows())
    folder = DATA.parent / "faults" / "minizinc"
    if folder.is_dir():
        table("Small models with wide domains", ["Model", "Answer", "ternsat"], small_rows(folder))
    else:
        print(f"skipping the small models: {folder} is missing", file=sys.stderr)
