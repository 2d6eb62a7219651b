"""A Boolean expression as text. A bare text is always a path, so this class marks the other meaning."""

from . import _core
from ._arguments import refusal
from ._files import warned


class BooleanExpression:
    """A formula written with `!`, `&`, `^`, `|`, `->` and `<->`, or the words for them. Lines are joined by "and".

    It goes wherever clauses do. Its variables count from 1 in order of first use, and `assume` and `project` also take
    their names. A fault in the text is a `ValueError` with its line and column, and a doubt is a warning.

    >>> import ternsat
    >>> choice = BooleanExpression("(a & b) | (!a & c)")
    >>> choice.names, ternsat.count(choice), ternsat.solve(choice, assume=["!b"])
    (('a', 'b', 'c'), 4, [-1, -2, 3])
    """

    def __init__(self, text: str) -> None:
        if not isinstance(text, str):
            raise refusal("an expression as text", text)
        formula = warned(_core.Formula.parse(text))
        self._text = text
        self._names = tuple(name for _, name in formula.names())

    @property
    def text(self) -> str:
        """The expression, as it was given."""
        return self._text

    @property
    def names(self) -> tuple[str, ...]:
        """The names of the variables 1, 2, and so on."""
        return self._names

    def __repr__(self) -> str:
        return f"BooleanExpression({self._text!r})"
