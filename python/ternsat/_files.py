"""A path with what its owner knows about the file."""

import errno
import os
from dataclasses import KW_ONLY, dataclass
from os import PathLike
from typing import Literal, TypeVar

from . import _core
from ._arguments import warn

Content = TypeVar("Content")


@dataclass(frozen=True)
class File:
    """A path with the command's input options, which settle what the content leaves in doubt.

    It goes wherever a path does.

    >>> import ternsat
    >>> ternsat.count(File("examples/digits.pla", output=1))
    8
    """

    path: str | PathLike[str]
    _: KW_ONLY
    format: str | None = None
    """A value of `--input-format`, `--graph-format` or `--cover-format`, such as `"cubes"` or `"matrix"`."""
    ignore_header: bool = False
    """Take the file as complete, even if its header's numbers are wrong or its end looks cut off."""
    first_row: Literal["header", "data"] | None = None
    """What the first row of a graph's or a cover's table is."""
    code_page: str | None = None
    """The code page of a file that is not Unicode, such as `"windows-1251"`."""
    output: str | int | None = None
    """The one output to take of a PLA, truth table or circuit, as `--pla-output` does: a name or a number from 1."""


Path = str | PathLike[str] | File
# The same for `isinstance`.
PATHS = (str, PathLike, File)


def reader(path: Path) -> _core.Reader:
    file = path if isinstance(path, File) else File(path)
    if isinstance(path, str) and any(sign in path for sign in "&|^") and not os.path.exists(path):
        raise FileNotFoundError(errno.ENOENT, "No such file; pass an expression as a BooleanExpression", path)
    if file.first_row not in (None, "header", "data"):
        raise ValueError(f"`first_row` is 'header' or 'data', not {file.first_row!r}")
    is_header = None if file.first_row is None else file.first_row == "header"
    output = None if file.output is None else str(file.output)
    return _core.Reader(file.path, file.format, file.ignore_header, is_header, file.code_page, output)


def warned(read: tuple[Content, list[str]]) -> Content:
    """What has been read, after a warning for each doubt."""
    content, doubts = read
    for doubt in doubts:
        warn(doubt)
    return content


def restored(content: bytes) -> _core.Formula | _core.Problem:
    """What a pickle holds as the bytes of a compiled file."""
    return warned(_core.Reader.of_bytes(content, "the pickle").input(_core.Search()))
