"""Two-level minimisation."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field

from . import _core
from ._arguments import refusal
from ._cubes import CubeSet
from ._files import PATHS, reader, warned
from ._sources import Names, Source, load_formula


@dataclass(frozen=True)
class SumOfProducts:
    """What `minimize` gives. It is always right, and says whether it is proved smallest. `str` gives its expression."""

    terms: Sequence[tuple[str, str]]
    """Each product as a cube over the inputs, and for each output a `1` if it is a term of that one."""
    expression: str
    """The sum with the inputs' names. If there are several outputs, each has a line."""
    pla: str = field(repr=False)
    """The text of a Berkeley PLA."""
    has_fewest_terms: bool
    """Whether it is proved that no sum has fewer terms."""
    has_fewest_literals: bool
    """Whether it is also proved that none with as many terms has fewer literals."""

    def __str__(self) -> str:
        return self.expression


def minimize(
    source: Source | CubeSet,
    *,
    dont_cares: CubeSet | None = None,
    project: Names | None = None,
    timeout: float | None = None,
    max_memory: int | None = None,
    threads: int | None = None,
) -> SumOfProducts:
    """A sum of products with the fewest terms, and among those the fewest literals.

    `source` is a `CubeSet`, whose value on `dont_cares` does not matter, or any formula that `count` takes. A PLA or a
    truth table may have several outputs, which share their terms. At the `timeout`, the result is the best so far,
    unless the solutions of a formula have not all been listed by then, which raises `TimeoutError`.

    >>> from ternsat import BooleanExpression
    >>> print(minimize(BooleanExpression("a & b | a & !b | !a & b & c")))
    b & c | a
    >>> minimize(CubeSet(["110", "011"]), dont_cares=CubeSet(["010", "111"])).terms
    [('-1-', '1')]
    """
    # The search keeps the time itself, since it has an answer when that is up.
    search = _core.Search(timeout=timeout, max_memory=max_memory, threads=threads).patient()
    if isinstance(source, CubeSet):
        if project is not None:
            raise TypeError("`project` applies to a formula; a CubeSet has `exists`")
        free = CubeSet(width=source.width) if dont_cares is None else dont_cares
        if not isinstance(free, CubeSet):
            raise refusal("a CubeSet as `dont_cares`", free)
        found = source._cubes.minimize(free._cubes, search)
    elif dont_cares is not None:
        raise TypeError("`dont_cares` goes with a CubeSet, which `CubeSet.from_cnf` makes of a formula")
    elif isinstance(source, PATHS) and project is None:
        found = warned(reader(source).minimize(search))
    else:
        found = load_formula(source, project, (), 0, search, "minimize").formula.minimize(search)
    terms, expression, pla, has_fewest_terms, has_fewest_literals = found
    return SumOfProducts(terms, expression.rstrip("\n"), pla, has_fewest_terms, has_fewest_literals)
