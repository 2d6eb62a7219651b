"""Generates the CNF files that the benchmarks need beside the public ones."""

import itertools
import subprocess
import sys
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from harness import ROOT, SCRATCH, scratch_file

# OEIS A000170.
QUEENS_SOLUTIONS = {12: 14_200, 13: 73_712, 14: 365_596, 15: 2_279_184, 16: 14_772_512}


def dimacs(variables: int, clauses: Sequence[Sequence[int]]) -> str:
    """The text of a CNF file."""
    return f"p cnf {variables} {len(clauses)}\n" + "".join(" ".join(map(str, clause)) + " 0\n" for clause in clauses)


@dataclass(frozen=True)
class Formula:
    """A public CNF file's content, without the quirks that peers trip over."""

    variables: int
    clauses: list[list[int]]
    shown: list[int] | None

    @staticmethod
    def read(path: Path) -> "Formula":
        """Reads a well-formed file. A lone 0 is taken as a stray."""
        variables, numbers, shown = 0, [], None
        for line in path.read_text(errors="replace").split("\n%")[0].splitlines():
            if line.startswith(("c p show ", "c ind ")):
                shown = sorted({*(shown or []), *(int(word) for word in line.split() if word.isdigit())} - {0})
            elif line.startswith("p"):
                variables = int(line.split()[2])
            elif not line.startswith("c"):
                numbers += [int(word) for word in line.split()]
        clauses = [list(dict.fromkeys(run)) for is_clause, run in itertools.groupby(numbers, bool) if is_clause]
        return Formula(variables, [c for c in clauses if not any(-literal in c for literal in c)], shown)

    def write(self, name: str, keyword: str = "c p show") -> Path:
        """Writes it for the benchmark, with the projection under this keyword."""
        header, body = dimacs(self.variables, self.clauses).split("\n", 1)
        show = "" if self.shown is None else f"{keyword} {' '.join(map(str, self.shown))} 0\n"
        return scratch_file(name, f"{header}\n{show}{body}")

    def copies(self, count: int) -> "Formula":
        """Independent copies, over variables of their own."""
        shifts = range(0, count * self.variables, self.variables)
        clauses = [[x + shift if x > 0 else x - shift for x in clause] for shift in shifts for clause in self.clauses]
        return Formula(count * self.variables, clauses, None)


def queens_lines(n: int) -> tuple[list[list[int]], list[list[int]]]:
    """The squares of each row and column, and those of each diagonal with two or more."""
    straight: dict[tuple[str, int], list[int]] = defaultdict(list)
    diagonal: dict[tuple[str, int], list[int]] = defaultdict(list)
    for square, (row, column) in enumerate(itertools.product(range(n), repeat=2), start=1):
        straight["row", row].append(square)
        straight["column", column].append(square)
        diagonal["falling", row - column].append(square)
        diagonal["rising", row + column].append(square)
    return [straight[key] for key in sorted(straight)], [line for line in diagonal.values() if len(line) > 1]


def pairwise_queens(n: int) -> Path:
    """A queen in each row and each column, and a clause for each pair of squares on a line."""
    straight, diagonals = queens_lines(n)
    pairs = [[-a, -b] for line in straight + diagonals for a, b in itertools.combinations(line, 2)]
    return scratch_file(f"queens{n}.cnf", dimacs(n * n, straight + pairs))


def sequential_queens(n: int) -> Path:
    """The same lines under PySAT's sequential counters, with no directives."""
    SCRATCH.mkdir(parents=True, exist_ok=True)
    path = SCRATCH / f"queens{n}-sequential.cnf"
    subprocess.run([sys.executable, ROOT / "benches" / "pysat_encode.py", str(n), path], check=True)
    return path
