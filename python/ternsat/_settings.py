"""The keyword arguments that every search takes."""

import operator
import random
from collections.abc import Mapping
from difflib import get_close_matches
from typing import Any, TypedDict

from . import _core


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
    for name in settings.keys() - Seeded.__optional_keys__:
        likest = get_close_matches(name, [*Seeded.__optional_keys__, "assume"], n=1, cutoff=0.55)
        raise TypeError(f"unexpected keyword argument {name!r}" + (f"; did you mean {likest[0]!r}?" if likest else ""))
    return _core.Search(**settings, **more)


def seed_or_new(seed: int | None) -> int:
    """A new seed does not depend on the state of `random`, which forked processes share."""
    return random.SystemRandom().getrandbits(64) if seed is None else seed


def sample_size(n: int) -> int:
    if operator.index(n) < 0:
        raise ValueError("the number of samples cannot be negative")
    return operator.index(n)
