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


def caller() -> tuple[int, int | None]:
    """How many frames above its own caller's the package was called, counted from 1, and at which line."""
    frame: FrameType | None = sys._getframe(1)
    level = 1
    while frame and frame.f_globals.get("__package__") == __package__:
        frame = frame.f_back
        level += 1
    return level, frame.f_lineno if frame else None


def warn(doubt: str) -> None:
    """Warns at the line that has called this package."""
    warnings.warn(doubt, stacklevel=caller()[0])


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


def equation(text: str) -> tuple[str, str, bool]:
    """The name and value in `x=3`, `x!=3`, `flag` or `!flag`, and whether the variable has that value."""
    name, sign, value = text.rpartition("=")
    if not sign:
        # A name may begin with a negative number, as a vertex or an element of a set does.
        is_negated = text.startswith(("!", "~")) or (text.startswith("-") and not text[1:2].isdigit())
        return text[is_negated:].strip(), "false" if is_negated else "true", True
    if name.endswith(("<", ">")) or not value.strip():
        raise ValueError(f"{text!r} is no assumption; write them like 'x=3', 'y!=0', 'flag' or '!flag'")
    return name.removesuffix("=").removesuffix("!").strip(), value.strip(), not name.endswith("!")


def suggestion(name: str, known: Iterable[str], least_likeness: float = 0.6) -> str:
    """The end of a message about a name that is none of these."""
    # Only an error needs it, so the command does not wait for it at each start.
    from difflib import get_close_matches

    likest = get_close_matches(name, list(known), n=1, cutoff=least_likeness)
    return f"; did you mean {likest[0]!r}?" if likest else ""
