"""Digests of the values and the code that an analysis's numbers depend on."""

import hashlib
import types
from collections.abc import Mapping
from dataclasses import fields, is_dataclass
from importlib.metadata import entry_points
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import numpy as np

READERS = "fea_fatigue.readers"
"""The group of entry points."""


def code_digest() -> str:
    """Of this package's source and its readers', since a checkout can change under one version."""
    readers = find_spec("fea_fatigue_readers")
    folders = [Path(__file__).parents[1], *map(Path, (readers and readers.submodule_search_locations) or ())]
    sources = [path.read_bytes() for folder in folders for path in sorted(folder.rglob("*.py"))]
    return digest_of([sources, sorted(entry.value for entry in entry_points(group=READERS))])


def digest_of(value: Any) -> str:
    """Of numbers, text, arrays, code, dataclasses and collections. Paths do not count, so files may move."""
    if isinstance(value, np.ndarray):
        content = f"{value.dtype}{value.shape}".encode() + value.tobytes()
    elif isinstance(value, types.CodeType):
        content = digest_of([value.co_code, value.co_consts, value.co_names]).encode()
    elif is_dataclass(value) and not isinstance(value, type):
        content = digest_of({field.name: getattr(value, field.name) for field in fields(value)}).encode()
    elif isinstance(value, Mapping | list | tuple):
        content = " ".join(map(digest_of, value.items() if isinstance(value, Mapping) else value)).encode()
    else:
        content = b"" if isinstance(value, Path) else repr(value).encode("utf-8", "backslashreplace")
    return hashlib.sha256(content).hexdigest()
