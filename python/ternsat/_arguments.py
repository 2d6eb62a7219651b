"""Refuses the objects that Python can iterate over, but that would then mean something else than their owner thinks."""

import operator
import sys
import warnings
from collections.abc import Iterable, Iterator, Mapping
from io import IOBase
from numbers import Number
from types import FrameType
from typing import TypeVar

Item = TypeVar("Item")


def warn(doubt: str) -> None:
    """Warns at the line that has called this package."""
    frame: FrameType | None = sys._getframe()
    level = 1
    while frame and frame.f_globals.get("__package__") == __package__:
        frame = frame.f_back
        level += 1
    warnings.warn(doubt, stacklevel=level)


def refusal(wanted: str, given: object, advice: str = "") -> TypeError:
    return TypeError(f"expected {wanted}, not {type(given).__name__}" + (f"; {advice}" if advice else ""))


def items(given: Iterable[Item], wanted: str) -> Iterator[Item]:
    """The items of a collection that is all there is to it. A mapping is one only as `dict.fromkeys` makes it."""
    if isinstance(given, Mapping) and any(value is not None for value in given.values()):
        raise refusal(wanted, given, "pass a list of its keys or of its values")
    if isinstance(given, str):
        raise refusal(wanted, given)
    try:
        return iter(given)
    except TypeError as error:
        raise refusal(wanted, given, "it is not iterable") from error


def keys(given: Iterable[Item], wanted: str) -> Iterable[Item]:
    """For where a mapping's values are likely to be mere notes on its keys. A `False` or a 0 is hardly one."""
    if not isinstance(given, Mapping) or all(value is None for value in given.values()):
        return given
    if any(isinstance(value, Number) and not value for value in given.values()):
        return given
    warn(f"the keys of this mapping are taken as {wanted}, and its values ignored; pass a list if that is meant")
    return list(given)


def ordered(given: Iterable[Item], wanted: str) -> Iterable[Item]:
    """A collection in which the places of the items matter."""
    if isinstance(given, set | frozenset) and len(given) > 1:
        raise refusal(wanted, given, "a set has no order")
    return given


def unencoded(given: Iterable[Item], wanted: str) -> Iterator[Item]:
    """The items of a collection that is no text in disguise, as bytes and open files are."""
    if isinstance(given, bytes | bytearray | IOBase):
        raise refusal(wanted, given)
    return items(given, wanted)


def integers(given: Iterable[int], wanted: str) -> list[int]:
    """Literals or the numbers of variables. `True` is not variable 1."""
    found = list(unencoded(given, wanted))
    for item in found:
        if isinstance(item, bool) or not hasattr(item, "__index__"):
            raise TypeError(f"expected {wanted}, which are integers, and found {item!r}")
    return list(map(operator.index, found))
