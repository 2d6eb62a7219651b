"""One, all, or the exact number of solutions of SAT and finite-domain constraint problems.

>>> import ternsat
>>> ternsat.count([[1, -2], [2, 3]])
4
"""

from ._boolean import BooleanExpression
from ._core import __version__
from ._cubes import CubeSet
from ._expressions import Constraint, Expression, Variable
from ._formulas import count, cubes, solutions, solve
from ._model import Model
from ._pysat import Literal
from ._results import Encoded, Solution

__all__ = [
    "BooleanExpression",
    "Constraint",
    "CubeSet",
    "Encoded",
    "Expression",
    "Literal",
    "Model",
    "Solution",
    "Variable",
    "__version__",
    "count",
    "cubes",
    "solutions",
    "solve",
]
