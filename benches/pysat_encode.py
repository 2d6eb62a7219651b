"""Encodes queens with PySAT's sequential counters and writes the file, as a user's script would."""

import sys

from formulas import queens_lines
from pysat.card import CardEnc, EncType
from pysat.formula import CNF


def main(n: int, path: str) -> None:
    """Each row has exactly one queen, each column too, and each diagonal at most one."""
    straight, diagonals = queens_lines(n)
    cnf, variables = CNF(from_clauses=straight), n * n
    for line in straight + diagonals:
        counter = CardEnc.atmost(line, bound=1, top_id=variables, encoding=EncType.seqcounter)
        cnf.clauses += counter.clauses
        variables = max(variables, counter.nv)
    cnf.nv = variables
    cnf.to_file(path)


if __name__ == "__main__":
    main(int(sys.argv[1]), sys.argv[2])
