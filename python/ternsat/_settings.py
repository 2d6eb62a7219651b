"""The keyword arguments that every search takes."""

import operator
import os
from collections.abc import Mapping
from typing import Any, TypedDict

from . import _core
from ._arguments import suggestion


class Settings(TypedDict, total=False):
    timeout: float | None
    max_memory: int | None
    threads: int | None
    engine: str
    encoding: str
    amo: str


class Seeded(Settings, total=False):
    seed: int


def started(settings: Mapping[str, Any], **more: Any) -> _core.Search:
    """A search with these settings, whose clock starts now."""
    if unknown := settings.keys() - Seeded.__optional_keys__:
        name = min(unknown)
        hint = suggestion(name, [*Seeded.__optional_keys__, "assume"], least_likeness=0.55)
        raise TypeError(f"unexpected keyword argument {name!r}{hint}")
    return _core.Search(**settings, **more)


def seed_or_new(seed: int | None) -> int:
    """A new seed does not depend on the state of `random`, which forked processes share."""
    return int.from_bytes(os.urandom(8), "little") if seed is None else seed


def sample_size(n: int) -> int:
    if operator.index(n) < 0:
        raise ValueError("the number of samples cannot be negative")
    return operator.index(n)
