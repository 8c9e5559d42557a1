"""Walk through a legacy .vtk file, noting where its arrays lie without decoding them."""

import re
from dataclasses import dataclass
from typing import BinaryIO
from urllib.parse import unquote

import numpy as np

from fea_fatigue.arrays import AnyArray
from fea_fatigue.errors import InputError

from ..files import IndexedFile, damaged
from .raw import binary_numbers, text_numbers, to_count

_NUMBER_TYPES = {
    **{"char": "i1", "signed_char": "i1", "short": "i2", "int": "i4", "long": "i8", "vtkidtype": "i4"},
    **{"unsigned_char": "u1", "unsigned_short": "u2", "unsigned_int": "u4", "unsigned_long": "u8"},
    **{"float": "f4", "double": "f8", "vtktypefloat32": "f4", "vtktypefloat64": "f8"},
    **{f"vtktype{name}{8 * size}": f"{name[0]}{size}" for name in ("int", "uint") for size in (1, 2, 4, 8)},
}
_WORD = re.compile(rb"\s*(\S*)")
_LONGEST_LINE = 4096
_CHUNK_BYTES = 1 << 20


@dataclass(frozen=True)
class LegacyArray:
    file: IndexedFile
    span: tuple[int, int]
    what: str
    count: int
    dtype: np.dtype[np.generic]
    binary: bool

    def __call__(self) -> AnyArray:
        data = self.file.read(*self.span)
        if self.binary:
            return binary_numbers(data, self.dtype)
        return text_numbers(data, self.count, self.what, self.dtype)


class Scanner:
    def __init__(self, file: IndexedFile, stream: BinaryIO) -> None:
        self.file, self.stream = file, stream
        self.line()
        self.line()
        encoding = self.word().upper()
        if encoding not in ("ASCII", "BINARY"):
            raise damaged("its third line says neither ASCII nor BINARY")
        self.binary = encoding == "BINARY"

    def line(self) -> str:
        line = self.stream.readline(_LONGEST_LINE)
        if not line.endswith(b"\n"):
            raise damaged("a line has no end")
        return line.decode(errors="replace").strip()

    def word(self) -> str:
        """The next word; empty at the end of the file."""
        while True:
            start = self.stream.tell()
            text = self.stream.read(_LONGEST_LINE)
            if not text:
                return ""
            match = _WORD.match(text)
            assert match is not None
            if match.end() < len(text):
                self.stream.seek(start + match.end())
                return match[1].decode(errors="replace")
            if not match.start(1):
                raise damaged("it ends in the middle of a line")
            self.stream.seek(start + match.start(1))

    def name(self) -> str:
        return unquote(self.word())

    def count(self, what: str) -> int:
        return to_count(self.word(), what)

    def takes(self, keyword: str) -> bool:
        """Step over the keyword if it comes next."""
        start = self.stream.tell()
        if match := re.match(rb"\s*%b(?=\s)" % keyword.encode(), self.stream.read(256), re.IGNORECASE):
            start += match.end()
        self.stream.seek(start)
        return match is not None

    def numbers(self, count: int, what: str) -> AnyArray:
        """A few numbers within a heading."""
        return text_numbers(" ".join(self.word() for _ in range(count)).encode(), count, what)

    def array(self, what: str, count: int, type_name: str, line_is_done: bool = False) -> LegacyArray | None:
        """Step over the values after a heading. None for strings and bits."""
        type_name = type_name.lower()
        is_text = type_name in ("string", "utf8_string")
        if not (is_text or type_name == "bit" or type_name in _NUMBER_TYPES):
            raise damaged(f"{what} has the unknown type '{type_name[:40]}'")
        if (self.binary or is_text) and not line_is_done:
            self.line()
        start = self.stream.tell()
        dtype = np.dtype(">" + _NUMBER_TYPES.get(type_name, "u1"))
        if is_text:
            self._skip_strings(count, what)
        elif self.binary:
            self._skip_bytes((count + 7) // 8 if type_name == "bit" else count * dtype.itemsize, what)
        else:
            self._skip_words(count, what)
        if type_name not in _NUMBER_TYPES:
            return None
        return LegacyArray(self.file, (start, self.stream.tell()), what, count, dtype, self.binary)

    def column_names(self, columns: int) -> tuple[str, ...]:
        """Step over the METADATA that may follow an array."""
        names: tuple[str, ...] = ()
        if self.takes("METADATA"):
            self.line()
            while line := self.line():
                if line.upper() == "COMPONENT_NAMES":
                    names = tuple(unquote(self.line()) for _ in range(columns))
        return names

    def _skip_bytes(self, size: int, what: str) -> None:
        if self.stream.tell() + size > self.file.size:
            raise damaged(f"{what} needs {size} bytes, and {self.file.size - self.stream.tell()} are left")
        self.stream.seek(size, 1)

    def _skip_strings(self, count: int, what: str) -> None:
        for _ in range(count):
            head = self.stream.read(1) if self.binary else self.stream.readline()
            if not head:
                raise damaged(f"it ends within {what}")
            if self.binary:
                # The top two bits say how many bytes hold the length.
                rest = self.stream.read((7, 3, 1, 0)[head[0] >> 6])
                self._skip_bytes(int.from_bytes(bytes([head[0] & 0x3F]) + rest, "big"), what)

    def _skip_words(self, count: int, what: str) -> None:
        in_word = False
        while count:
            start = self.stream.tell()
            chunk = self.stream.read(min(32 * count + 256, _CHUNK_BYTES))
            if not chunk and in_word and count == 1:
                cause = f"the file may be cut short: no line break follows the last number of {what}"
                raise InputError(cause, "If the file is whole, add one at its end.")
            if not chunk:
                raise damaged(f"{what} lacks {count} numbers")
            solid = np.concatenate([[in_word], np.frombuffer(chunk, np.uint8) > ord(" ")])
            ends = solid[:-1] > solid[1:]
            found = int(np.count_nonzero(ends))
            if found >= count:
                self.stream.seek(start + int(np.flatnonzero(ends)[count - 1]))
                return
            count -= found
            in_word = bool(solid[-1])
