"""VMAP's tables hold lists and texts of varying length, and HDF5 allocates whatever length a damaged one states."""

import math
import zlib
from collections.abc import Iterator
from pathlib import Path

import h5py
import numpy as np

from ..files import damaged
from ..hdf5_files import check_written, datasets, subgroups

_POINTER_BYTES = 8
"""In memory a text is a pointer. In the file it takes twice that, as a list does, and begins with its length."""


def check_list_lengths(file: h5py.File, path: Path) -> None:
    tables = list(datasets(file, "VMAP/SYSTEM").values())
    for part in subgroups(file, "VMAP/GEOMETRY").values():
        tables += datasets(part, "ELEMENTS").values()
    for table in tables:
        offsets, record_size = _lists_in_the_file(table)
        if not offsets or not table.size:
            continue
        check_written(table)
        total = 0
        for stored in _stored_bytes(table, path, record_size):
            records = np.frombuffer(stored, np.uint8).reshape(-1, record_size)
            total += sum(int(records[:, at : at + 4].copy().view("<u4").sum(dtype=np.int64)) for at in offsets)
        if total > file.id.get_filesize():
            raise damaged(f"the lists in '{table.name}' have {total} entries, more than the file can hold")


def _lists_in_the_file(table: h5py.Dataset) -> tuple[list[int], int]:
    """Where they begin within a stored record, and the record's size."""
    offsets = []
    growth = 0
    for kind, offset, *_ in sorted((table.dtype.fields or {}).values(), key=lambda field: field[1]):
        if kind.hasobject:
            offsets.append(offset + growth)
            growth += _POINTER_BYTES if h5py.check_string_dtype(kind) else 0
    return offsets, table.id.get_type().get_size() + growth


def _stored_bytes(table: h5py.Dataset, path: Path, record_size: int) -> Iterator[bytes]:
    """Nothing where they are filtered by more than gzip."""
    if (start := table.id.get_offset()) is not None:
        with path.open("rb") as stream:
            stream.seek(start)
            yield stream.read(table.size * record_size)
    elif table.chunks and table.id.get_create_plist().get_nfilters() == (table.compression == "gzip"):
        for chunk in table.iter_chunks():
            skipped_filters, stored = table.id.read_direct_chunk(tuple(axis.start for axis in chunk))
            if table.compression and not skipped_filters:
                try:
                    stored = zlib.decompressobj().decompress(stored, math.prod(table.chunks) * record_size)
                except zlib.error as error:
                    raise damaged(f"'{table.name}' cannot be unpacked") from error
            yield stored
