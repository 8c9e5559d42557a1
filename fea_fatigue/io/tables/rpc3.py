"""RPC-III time histories: a header of keywords, then groups that hold a run of samples of each channel in turn."""

import math
import re
from pathlib import Path
from typing import BinaryIO, NamedTuple

import numpy as np

from ...arrays import FloatArray
from ...errors import InputError, listing
from ...notes import Notes
from .numbers import parse_number
from .rows import shown

_BLOCK_BYTES, _RECORD_BYTES, _KEY_BYTES = 512, 128, 32
_SIGNATURE = re.compile(rb"FORMAT[\0 ].{25}(BINARY|ASCII)", re.DOTALL)
_BYTE_ORDERS = {"BINARY": "<", "BINARY_IEEE_LITTLE_END": "<", "BINARY_IEEE_BIG_END": ">"}
_DATA_TYPES = {"SHORT_INTEGER": "i2", "FLOATING_POINT": "f4", "DOUBLE_PRECISION": "f8"}
_COPY_AGAIN = "Check that the recording and the copy finished."


class Rpc3Channels(NamedTuple):
    names: tuple[str, ...]
    units: tuple[str, ...]
    values: FloatArray
    time_step: float


class _Header(dict[str, str]):
    def __missing__(self, key: str) -> str:
        raise InputError(f"its RPC-III header has no {key}", _COPY_AGAIN)

    def number(self, key: str) -> float:
        value = parse_number(self[key])
        if value is None or not abs(value) < 1e30:
            raise self.impossible(key)
        return value

    def count(self, key: str) -> int:
        value = self.number(key)
        if value < 1 or not value.is_integer():
            raise self.impossible(key)
        return int(value)

    def choice(self, key: str, valid: dict[str, str], default: str = "") -> str:
        value = self.get(key, default).upper()
        if value not in valid:
            raise InputError(f"its {key} is {shown(value)}, which is not read", f"Export it as {listing(valid)}.")
        return valid[value]

    def impossible(self, key: str) -> InputError:
        return InputError(f"its RPC-III header is damaged: {key} is {shown(self[key])}", _COPY_AGAIN)


def is_rpc3(head: bytes) -> bool:
    return _SIGNATURE.match(head) is not None


def read_rpc3(path: Path, notes: Notes) -> Rpc3Channels:
    size = path.stat().st_size
    with path.open("rb") as file:
        header = _read_header(file, size)
        header.choice("FILE_TYPE", {"TIME_HISTORY": ""}, "TIME_HISTORY")
        order, kind = header.choice("FORMAT", _BYTE_ORDERS), header.choice("DATA_TYPE", _DATA_TYPES, "SHORT_INTEGER")
        dtype = np.dtype(order + kind)
        count = header.count("CHANNELS")
        group = header.count("PTS_PER_GROUP")
        stored = header.count("FRAMES") * header.count("PTS_PER_FRAME")
        shape = (-(-stored // group), count, group)
        _check_size(size - file.tell(), math.prod(shape) * dtype.itemsize)
        groups = np.frombuffer(file.read(math.prod(shape) * dtype.itemsize), dtype).reshape(shape)
    samples = header.count("SAMPLES") if "SAMPLES" in header else stored
    if samples > stored:
        raise header.impossible("SAMPLES")
    if header.number("DELTA_T") <= 0:
        raise header.impossible("DELTA_T")
    with np.errstate(invalid="ignore"):
        values = groups.transpose(0, 2, 1).reshape(-1, count)[:samples].astype(np.float64)
    numbers = range(1, count + 1)
    if dtype.kind == "i":
        values *= [header.number(f"SCALE.CHAN_{number}") for number in numbers]
    elif any(parse_number(header.get(f"SCALE.CHAN_{number}", "1")) != 1 for number in numbers):
        notes.warn(
            f"The floating-point values of {path.name} are taken as stored, without its SCALE.CHAN factors. "
            "Programs differ in that, so check the channels' ranges."
        )
    _warn_of_added_samples(header, values, path.name, notes)
    names = tuple(header.get(f"DESC.CHAN_{number}") or f"channel {number}" for number in numbers)
    units = tuple(header.get(f"UNITS.CHAN_{number}", "") for number in numbers)
    return Rpc3Channels(names, units, values, header.number("DELTA_T"))


def _read_header(file: BinaryIO, size: int) -> _Header:
    """Leaves the file at the first sample."""
    first = _records(file.read(3 * _RECORD_BYTES))
    length = first.count("NUM_HEADER_BLOCKS") * _BLOCK_BYTES
    if length > size:
        raise InputError(f"it is cut short: its RPC-III header needs {length} bytes, and it has {size}", _COPY_AGAIN)
    used = first.count("NUM_PARAMS") * _RECORD_BYTES
    if used > length:
        raise first.impossible("NUM_PARAMS")
    file.seek(0)
    return _records(file.read(length)[:used])


def _records(data: bytes) -> _Header:
    starts = range(0, len(data), _RECORD_BYTES)
    return _Header(
        (_text(data[at : at + _KEY_BYTES]).upper(), _text(data[at + _KEY_BYTES : at + _RECORD_BYTES])) for at in starts
    )


def _text(field: bytes) -> str:
    field = field.partition(b"\0")[0]
    try:
        text = field.decode()
    except UnicodeDecodeError:
        text = field.decode("cp1252", errors="replace")
    return "".join(filter(str.isprintable, text)).strip(' "')


def _check_size(held: int, needed: int) -> None:
    if held < needed:
        raise InputError(
            f"it is cut short: its header announces {needed} bytes of data, and it has {held}", _COPY_AGAIN
        )
    # The last block may be padded. More than that means samples which the header does not count.
    if held > needed + _BLOCK_BYTES:
        raise InputError(f"it has {held} bytes of data, and its header accounts for only {needed}", _COPY_AGAIN)


def _warn_of_added_samples(header: _Header, values: FloatArray, name: str, notes: Notes) -> None:
    if parse_number(header.get("HALF_FRAMES", "0")):
        notes.warn(f"{name} has half a frame added at each end (HALF_FRAMES). Both are read as part of the history.")
    zeros = int(np.argmax(values[::-1].any(axis=1)))
    if zeros > 1 and "SAMPLES" not in header:
        notes.warn(
            f"The last {zeros} samples of {name} are zero in every channel. They are read as part of the history; "
            "if they only fill the last frame, they add an unloading that never happened."
        )
