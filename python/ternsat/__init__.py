"""One, all, or the exact number of solutions of SAT and finite-domain constraint problems.

>>> import ternsat
>>> ternsat.count([[1, -2], [2, 3]])
4

The functions take clauses, a file or a `BooleanExpression`. A `Model` is a constraint problem of your own, a `Problem`
is one that ternsat knows by name, and a `Solver` stands in for PySAT's.
"""

from ._boolean import BooleanExpression
from ._compiled import Compiled
from ._compiled import compile as compile
from ._core import __version__
from ._cubes import CubeSet
from ._explanation import Citation, Explanation
from ._expressions import Constraint, Expression, Variable
from ._files import File
from ._formulas import backbone, count, count_each, cubes, explain, sample, solutions, solve
from ._logic import SumOfProducts, minimize
from ._model import Model
from ._posed import ProblemSolution
from ._problem import Problem
from ._pysat import Literal
from ._questions import CompiledModel
from ._results import Encoded, Solution
from ._solver import Solver

# `compile` is left out, so that `from ternsat import *` does not hide Python's own.
__all__ = [
    "BooleanExpression",
    "Citation",
    "Compiled",
    "CompiledModel",
    "Constraint",
    "CubeSet",
    "Encoded",
    "Explanation",
    "Expression",
    "File",
    "Literal",
    "Model",
    "Problem",
    "ProblemSolution",
    "Solution",
    "Solver",
    "SumOfProducts",
    "Variable",
    "__version__",
    "backbone",
    "count",
    "count_each",
    "cubes",
    "explain",
    "minimize",
    "sample",
    "solutions",
    "solve",
]
