"""Errors that name the file which caused them."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from ..errors import InputError


@contextmanager
def blaming(path: Path | None) -> Iterator[None]:
    """Put `path` into the errors that name no file."""
    try:
        yield
    except InputError as error:
        if error.path is not None or path is None:
            raise
        raise InputError(error.cause, error.remedy, path) from error


@contextmanager
def naming_the_file(path: Path | None) -> Iterator[None]:
    """`blaming`, around reading: a file that the system cannot read is bad input too."""
    try:
        with blaming(path):
            yield
    except FileNotFoundError as error:
        raise InputError("there is no such file", "Check the path.", error.filename or path) from error
    except OSError as error:
        name = error.filename or path
        if name is not None and os.path.isdir(name):  # noqa: PTH112 (Path.is_dir raises on too long a name)
            raise InputError("it is a folder", "Name the file in it.", name) from error
        raise InputError(f"it cannot be opened ({error.strerror})", "Check the path and its rights.", name) from error
