"""All solutions of MiniZinc models, against Gecode and CP-SAT."""

import statistics
import sys
from collections.abc import Iterator
from pathlib import Path

from flattening import flattened
from harness import ROOT, TERNSAT, Job, checked, finished, race, scratch_file, show_time, table

# Each model's size, and its number of solutions.
MODELS = {
    "queens": (12, 14_200),
    "langford": (11, 35_584),
    "costas": (10, 2_160),
    "all_interval": (12, 1_328),
    "latin": (5, 161_280),
    "magic": (4, 7_040),
}
CP_SAT_TIMEOUT = 15


def flatten(name: str, size: int) -> tuple[Path, Path]:
    """The model as FlatZinc for ternsat, and the same with Gecode's name for all-different."""
    flat = flattened("ternsat", name, "-D", f"n={size}", ROOT / "benches" / "models" / f"{name}.mzn")
    return flat, scratch_file(f"{name}.gecode.fzn", flat.read_text().replace("fzn_all_different", "all_different"))


def listing(command: list[str | Path], solutions: int) -> Job:
    """A solver that must print this many solutions, and that they are all."""
    return Job(command, lambda run: run.stdout.count("----------") == solutions and run.stdout.endswith("=====\n"))


def against_solvers() -> None:
    """All solutions of MiniZinc models against Gecode and CP-SAT, on one thread."""

    def cp_sat(name: str, size: int, solutions: int) -> float | None:
        command: list[str | Path] = [sys.executable, ROOT / "benches" / "peer_model.py", name, str(size)]
        result = checked(Job(command, lambda run: run.stdout.startswith(f"{solutions} ")), CP_SAT_TIMEOUT)
        return None if result.status is None else float(result.stdout.split()[1])

    def rows() -> Iterator[list[str]]:
        ratios = []
        for name, (size, solutions) in MODELS.items():
            ours, theirs = flatten(name, size)
            jobs = [listing([TERNSAT, "minizinc", "run", "-a", "-p", "1", ours], solutions)]
            our_time, their_time = finished(race([*jobs, listing(["fzn-gecode", "-a", theirs], solutions)]))
            ratios.append(their_time / our_time)
            times = map(show_time, [our_time, their_time, cp_sat(name, size, solutions)])
            yield [f"{name} {size}", f"{solutions:,}", *times, f"{ratios[-1]:.1f}"]
        yield ["geometric mean", "", "", "", "", f"{statistics.geometric_mean(ratios):.1f}"]

    table("MiniZinc", ["Model", "Solutions", "ternsat", "Gecode", "CP-SAT", "Ratio to Gecode"], rows())
