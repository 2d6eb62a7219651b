"""Flattens MiniZinc models, and reads what a FlatZinc solver prints."""

import functools
import os
import re
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

from harness import SCRATCH, TERNSAT, Run


@functools.cache
def environment() -> dict[str, str]:
    """An environment in which MiniZinc knows this build of ternsat, besides the solvers that it knew."""
    solvers = SCRATCH / "solvers"
    subprocess.run([TERNSAT, "minizinc", "install", "--dir", solvers], check=True, capture_output=True)
    folders = [str(solvers), os.environ.get("MZN_SOLVER_PATH", "")]
    return os.environ | {"MZN_SOLVER_PATH": os.pathsep.join(filter(None, folders))}


def flattened(solver: str, name: str, *inputs: str | Path) -> Path:
    """A model and its data as FlatZinc for a solver. MiniZinc's refusal is a CalledProcessError."""
    flat = SCRATCH / f"{name}.fzn"
    command: list[str | Path] = ["minizinc", "-c", "--solver", solver, "-O-", "--fzn", flat, *inputs]
    result = subprocess.run(command, check=False, env=environment(), stderr=subprocess.PIPE, text=True)
    # Its warnings about a model would break up the table.
    if result.returncode:
        print(result.stderr, file=sys.stderr)
    result.check_returncode()
    return flat


@dataclass(frozen=True)
class Answer:
    """The number of solutions printed, the best one's objective, and whether the search was finished."""

    solutions: int
    objective: int | None
    complete: bool

    @staticmethod
    def read(result: Run) -> "Answer":
        """Takes the objective from the statistics, so the solver needs `-s`."""
        lines = result.stdout.splitlines()
        solutions = lines.count("----------")
        objectives = re.findall(r"^%%%mzn-stat: objective=(-?\d+)$", result.stdout, re.MULTILINE)
        complete = "==========" in lines or "=====UNSATISFIABLE=====" in lines
        return Answer(solutions, int(objectives[-1]) if solutions and objectives else None, complete)
