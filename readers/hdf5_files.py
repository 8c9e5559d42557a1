"""Open HDF5 files that may be cut, damaged or half written, and read no more than they can hold.

Look things up with `member`, never by indexing a group, so that nothing outside the file is read, and read
attributes with `attribute`.
h5py is imported late, because every reader's `recognises` imports this module.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any
from weakref import WeakValueDictionary

import numpy as np

from fea_fatigue._util.files import naming_the_file
from fea_fatigue.arrays import AnyArray
from fea_fatigue.errors import InputError

from .files import COPY_AGAIN, damaged
from .hdf5_stream import CheckedStream

if TYPE_CHECKING:
    import h5py

_SIGNATURE = b"\x89HDF\r\n\x1a\n"
_SIGNATURE_OFFSETS = (0, 512, 1024, 2048)  # MATLAB's v7.3 files put a header of their own first
_LIBRARY_ERRORS = (OSError, KeyError, RuntimeError, ValueError, TypeError, OverflowError, MemoryError)
_MOST_LINKS = 16
_MOST_COMPRESSION = 1100  # gzip reaches 1032
_ALWAYS_READABLE = 16 << 20
_STREAMS: WeakValueDictionary[object, CheckedStream] = WeakValueDictionary()
"""By the library's number for the open file."""


def root_names(path: Path, head: bytes) -> set[str]:
    """For `recognises`: the root's members, and its attributes as '@name'. Empty unless the file opens as HDF5."""
    if not any(head.startswith(_SIGNATURE, offset) for offset in _SIGNATURE_OFFSETS):
        return set()
    try:
        with open_hdf5(path) as file:
            return {*map(str, file), *(f"@{name}" for name in file.attrs)}
    except InputError:
        return set()


@contextmanager
def open_hdf5(path: Path) -> Iterator[h5py.File]:
    """Within the block, whatever h5py raises becomes an `InputError` that names the file."""
    import h5py

    with naming_the_file(path), CheckedStream(path) as stream:
        try:
            with h5py.File(stream, "r") as file:
                _STREAMS[file.id.fileno] = stream
                yield file
        except InputError:
            raise
        except _LIBRARY_ERRORS as error:
            raise damaged(f"HDF5 says: {error}") from error


def member(group: h5py.Group, name: str, links_left: int = _MOST_LINKS) -> h5py.Group | h5py.Dataset | None:
    """What the path `name` leads to, or None. Links and datasets that point to other files are refused."""
    import h5py

    found = group.file if name.startswith("/") else group
    for part in (part for part in name.split("/") if part not in ("", ".")):
        link = found.get(part, getlink=True) if isinstance(found, h5py.Group) else None
        if link is None:
            return None
        if isinstance(link, h5py.ExternalLink):
            raise _outside(name)
        if not links_left:
            raise InputError(f"the link '{name}' leads in a circle", "Store the data itself there.")
        found = member(found, link.path, links_left - 1) if isinstance(link, h5py.SoftLink) else found[part]
    if isinstance(found, h5py.Dataset) and (found.is_virtual or found.external):
        raise _outside(name)
    return found


def subgroups(parent: h5py.Group, name: str) -> dict[str, h5py.Group]:
    """The groups in the group `name`, by name. Empty where there is no such group."""
    import h5py

    return _members(parent, name, h5py.Group)


def datasets(parent: h5py.Group, name: str) -> dict[str, h5py.Dataset]:
    """The datasets in the group `name`, by name. Empty where there is no such group."""
    import h5py

    return _members(parent, name, h5py.Dataset)


def required_dataset(parent: h5py.Group, name: str) -> h5py.Dataset:
    import h5py

    found = member(parent, name)
    if not isinstance(found, h5py.Dataset) or not found.shape:
        raise damaged(f"it has no array '{str(parent.name).rstrip('/')}/{name}'")
    return found


def read_whole(parent: h5py.Group, name: str, kinds: str = "fiu", size: int | None = None) -> AnyArray:
    """A dataset that must be there, wholly written, of one of NumPy's `kinds` and, if given, of `size` values."""
    dataset = required_dataset(parent, name)
    if dataset.dtype.base.kind not in kinds or size not in (None, dataset.size):
        raise damaged(f"'{dataset.name}' holds {dataset.dtype} in the shape {dataset.shape}, which does not fit")
    check_written(dataset)
    return read_bounded(dataset)


def read_records(dataset: h5py.Dataset, *columns: str, rows: slice | None = None) -> AnyArray:
    """These columns of a compound dataset, one record a row. Call `check_written` before reading only some `rows`."""
    if missing := [column for column in columns if column not in (dataset.dtype.names or ())]:
        raise InputError(f"'{dataset.name}' has no column {missing[0]}", "It is damaged, or in an unknown layout.")
    if rows is None:
        check_written(dataset)
    _check_size(dataset, math.prod(dataset.chunks or ()))
    return np.ravel(dataset.fields(list(columns))[rows or ()])


def check_written(dataset: h5py.Dataset) -> None:
    """Refuse a dataset that the file cannot hold, or with unwritten parts, which HDF5 would hand out as zeros."""
    if not dataset.chunks:
        whole = not dataset.size or dataset.id.get_storage_size() > 0
    else:
        chunks = math.prod(-(-length // chunk) for length, chunk in zip(dataset.shape, dataset.chunks, strict=True))
        whole = dataset.id.get_num_chunks() >= chunks
    if not whole:
        raise InputError(f"'{dataset.name}' of shape {dataset.shape} was not wholly written", COPY_AGAIN)
    _check_size(dataset, dataset.size or 0)


def read_bounded(dataset: h5py.Dataset, index: tuple[int, ...] = (), *, complex_too: bool = False) -> AnyArray:
    """`dataset[index]` in the machine's byte order, unless the file is too small to hold that much."""
    if dataset.shape is None or (dataset.dtype.base.kind not in "fiuS" and not (complex_too and is_complex(dataset))):
        raise InputError(f"'{dataset.name}' holds {dataset.dtype}, not real numbers", "Store real numbers there.")
    _check_size(dataset, max(math.prod(dataset.shape[len(index) :]), math.prod(dataset.chunks or ())))
    values = np.asarray(dataset[index], dataset.dtype.base.newbyteorder("="))
    return values["real"] + 1j * values["imag"] if values.dtype.names else values


def is_complex(dataset: h5py.Dataset) -> bool:
    """As h5py writes them, or as MATLAB does."""
    dtype = dataset.dtype
    return bool(dtype.kind == "c" or (dtype.names == ("real", "imag") and dtype[0].kind == dtype[1].kind == "f"))


def attribute(owner: h5py.HLObject, name: str) -> Any:
    """As Python text, a number, or a list of several; None where there is none."""
    import h5py

    if name not in owner.attrs:
        return None
    if (kind := owner.attrs.get_id(name).dtype).hasobject:
        if not h5py.check_string_dtype(kind):
            raise damaged(f"the attribute '{name}' of '{owner.name}' holds neither text nor numbers")
        _STREAMS[owner.id.fileno].check_text_attributes()
    values = np.ravel(owner.attrs[name]).tolist()
    values = [
        value.partition(b"\0")[0].decode(errors="replace") if isinstance(value, bytes) else value for value in values
    ]
    return values[0] if len(values) == 1 else values


def _members(parent: h5py.Group, name: str, kind: type) -> dict[str, Any]:
    import h5py

    group = member(parent, name)
    if not isinstance(group, h5py.Group):
        return {}
    return {key: found for key in group if isinstance(found := member(group, key), kind)}


def _check_size(dataset: h5py.Dataset, values: int) -> None:
    most = dataset.file.id.get_filesize() * (_MOST_COMPRESSION if dataset.chunks else 1)
    if values * dataset.dtype.itemsize > max(most, _ALWAYS_READABLE):
        raise InputError(f"'{dataset.name}' has the shape {dataset.shape}, more than the file can hold", COPY_AGAIN)


def _outside(name: str) -> InputError:
    return InputError(f"'{name}' points to other files, which are not read", "Store the data in this file.")
