"""One pass over the headers that finds where each block lies, without reading its rows."""

import math
import os
from dataclasses import dataclass, field
from typing import BinaryIO

import numpy as np

from fea_fatigue.errors import InputError

from ..files import IndexedFile, damaged
from .elements import MOST_BINARY_BYTES, binary_runs
from .records import ENCODINGS, VALUES_A_LINE, Encoding

_LONGEST_HEADER = 1024
_CHUNK = 1 << 20
_END_OF_ROWS = b"\n -3"
_NODAL = 1
_LEFT_TO_THE_VIEWER = 1  # a component that is announced but not stored


@dataclass(frozen=True)
class Block:
    start: int
    size: int
    """In bytes."""
    count: int
    """The nodes or elements that its header announces."""
    encoding: Encoding
    components: tuple[str, ...] = ()

    def read(self, file: IndexedFile) -> bytes:
        return file.read(self.start, self.start + self.size)


@dataclass(frozen=True)
class StepHeader:
    time: float
    increment: bytes
    """Counted through the whole run."""
    analysis_type: int
    parameters: dict[str, list[str]] = field(compare=False)
    """The words of the '1P' lines before it: 'STEP', 'MODE' and so on."""


@dataclass(frozen=True)
class Step:
    header: StepHeader
    blocks: dict[str, Block] = field(default_factory=dict)


@dataclass
class Index:
    nodes: Block | None = None
    elements: Block | None = None
    material_names: dict[int, str] = field(default_factory=dict)
    steps: list[Step] = field(default_factory=list)


def index_blocks(file: BinaryIO) -> Index:
    index = Index()
    parameters: dict[str, list[str]] = {}
    while (line := _header_line(file)).strip() != b"9999" or _more_follows(file):
        key = line[:6].strip()
        if (key == b"2C" and index.nodes) or (key == b"3C" and index.elements):
            raise InputError("it holds more than one mesh", "Keep the results of each run in a file of their own.")
        if key == b"2C":
            index.nodes = _rows(file, line, ("x", "y", "z"))
        elif key == b"3C":
            index.elements = _rows(file, line, None)
        elif key == b"100C":
            _add_result(file, line, parameters, index.steps)
            parameters = {}
        elif key == b"1P" and (words := _text(line[6:]).split()):
            parameters[words[0]] = words[1:]
        elif line.startswith(b"    1UMAT") and line[9:14].strip().isdigit():
            index.material_names[int(line[9:14])] = _text(line[14:])
        elif key not in (b"", b"1C", b"1U", b"1P", b"9999"):
            raise damaged(f"no block begins at byte {file.tell() - len(line)}")
    return index


def _add_result(file: BinaryIO, line: bytes, parameters: dict[str, list[str]], steps: list[Step]) -> None:
    try:
        time = float(line[12:24].strip() or b"0")
    except ValueError:
        time = math.nan
    if not math.isfinite(time):
        raise damaged(f"'{_text(line[12:24])}' is not a time")
    header = StepHeader(time, line[58:63], _integer(line[56:58]), parameters)
    title = _header_line(file, b" -4")
    announced = [_header_line(file, b" -5") for _ in range(_integer(title[13:18]))]
    stored = tuple(_text(entry[5:13]) for entry in announced if _integer(entry[33:38]) != _LEFT_TO_THE_VIEWER)
    name = _text(title[5:13])
    block = _rows(file, line, stored)
    if not steps or steps[-1].header != header or name in steps[-1].blocks:
        steps.append(Step(header))
    if stored and _integer(title[18:23]) == _NODAL:
        steps[-1].blocks[name] = block


def _rows(file: BinaryIO, header: bytes, components: tuple[str, ...] | None) -> Block:
    """Pass over the rows that begin here. Elements have no `components`."""
    count, flag = _integer(header[24:36]), _integer(header[73:75])
    if flag not in ENCODINGS:
        raise damaged(f"a block has the unknown format {flag}")
    encoding = ENCODINGS[flag]
    start = file.tell()
    left = os.fstat(file.fileno()).st_size - start
    if not encoding.binary_value:
        size = _text_size(file, count, math.ceil(len(components or ()) / VALUES_A_LINE), left)
    elif components is None:
        size = _binary_elements_size(file)
    else:
        size = count * encoding.binary_row(len(components)).itemsize
    if size > left:
        raise _cut_short()
    file.seek(start + size)
    if not encoding.binary_value:
        _header_line(file, b" -3")
    return Block(start, size, count, encoding, components or ())


def _text_size(file: BinaryIO, count: int, lines_a_row: int, left: int) -> int:
    start = file.tell()
    size = count * sum(len(file.readline(_LONGEST_HEADER)) for _ in range(lines_a_row))
    if 0 < size < left:
        file.seek(start + size - 1)
        if file.read(len(_END_OF_ROWS)) == _END_OF_ROWS:
            return size
    # The rows differ in length, or the count is off, as it is for layered shells.
    position = start - 1
    length = _LONGEST_HEADER
    while True:
        file.seek(position)
        chunk = file.read(length)
        if (found := chunk.find(_END_OF_ROWS)) >= 0:
            return position + found + 1 - start
        if len(chunk) < length:
            raise _cut_short()
        position = position + length - len(_END_OF_ROWS)
        length = min(2 * length, _CHUNK)


def _binary_elements_size(file: BinaryIO) -> int:
    """They end where the next header begins: their count leaves out the layers of shells."""
    start = file.tell()
    size = 0
    while True:
        file.seek(start + size)
        chunk = file.read(_CHUNK)
        used = sum(rows.nbytes for _, rows in binary_runs(np.frombuffer(chunk, "<i4", len(chunk) // 4)))
        size += used
        if used < _CHUNK - MOST_BINARY_BYTES:
            return size


def _header_line(file: BinaryIO, key: bytes = b"") -> bytes:
    line = file.readline(_LONGEST_HEADER)
    if not line.endswith(b"\n") and len(line) < _LONGEST_HEADER and line.strip() != b"9999":
        raise _cut_short()
    if not line.startswith(key):
        raise damaged(f"the line at byte {file.tell() - len(line)} should begin with '{_text(key)}'")
    return line


def _more_follows(file: BinaryIO) -> bool:
    position = file.tell()
    rest = file.read(_LONGEST_HEADER)
    file.seek(position)
    return bool(rest.strip(b" \t\r\n\x1a\0"))


def _integer(text: bytes) -> int:
    digits = text.strip() or b"0"
    if not digits.isdigit():
        raise damaged(f"a header has '{_text(text)}' in place of a whole number")
    return int(digits)


def _text(characters: bytes) -> str:
    return "".join(filter(str.isprintable, characters.decode(errors="replace"))).strip()


def _cut_short() -> InputError:
    return InputError(
        "the file is cut short: it ends before its end mark ' 9999'",
        "Check that CalculiX finished without an error, and that the copy is whole.",
    )
