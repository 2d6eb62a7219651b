"""The keyword arguments that every search takes."""

import operator
import random
from typing import TypedDict


class Settings(TypedDict, total=False):
    timeout: float | None
    max_memory: int | None
    threads: int | None
    engine: str
    encoding: str
    amo: str


class Seeded(Settings, total=False):
    seed: int


def seed_or_new(seed: int | None) -> int:
    """A new seed does not depend on the state of `random`, which forked processes share."""
    return random.SystemRandom().getrandbits(64) if seed is None else seed


def sample_size(n: int) -> int:
    if operator.index(n) < 0:
        raise ValueError("the number of samples cannot be negative")
    return operator.index(n)
