"""Decode one DataArray of a VTK XML file: text or binary, inline or appended, compressed or not."""

import binascii
import lzma
import re
import zlib
from collections.abc import Callable
from dataclasses import dataclass
from xml.etree.ElementTree import Element

import numpy as np

from fea_fatigue.arrays import AnyArray
from fea_fatigue.errors import InputError

from ..files import IndexedFile, damaged
from .raw import binary_numbers, text_numbers
from .xml_index import XmlIndex

NUMBER_TYPES = {
    **{f"{name}{8 * size}": f"{name[0].lower()}{size}" for name in ("Int", "UInt") for size in (1, 2, 4, 8)},
    "Float32": "f4",
    "Float64": "f8",
}

_START_TAG = re.compile(rb"""<(?:[^>"']|"[^"]*"|'[^']*')*>""")
_NOT_DATA = re.compile(rb"<!--.*?(?:-->|\Z)|<InformationKey(?:[^>]*/>|.*?(?:</InformationKey>|\Z))", re.DOTALL)
_LZ4_BEST_RATIO = 255
_LZMA_MEMORY = 1 << 27


@dataclass(frozen=True)
class XmlArray:
    file: IndexedFile
    span: tuple[int, int]
    what: str
    inline: bool
    encoding: str
    dtype: np.dtype[np.generic]
    header: np.dtype[np.generic]
    compressor: str

    @classmethod
    def of(cls, index: XmlIndex, element: Element) -> "XmlArray":
        what = f"'{element.get('Name', 'Points')}'"
        root = index.root
        form = element.get("format", "ascii")
        encoding = {"ascii": "ascii", "binary": "base64", "appended": index.appended_encoding}.get(form)
        order = {"LittleEndian": "<", "BigEndian": ">"}.get(root.get("byte_order", "LittleEndian"))
        header = {"UInt32": "u4", "UInt64": "u8"}.get(root.get("header_type", "UInt32"))
        code = NUMBER_TYPES.get(element.get("type", ""))
        if encoding not in ("ascii", "base64", "raw") or not (order and header and code and element in index.spans):
            raise damaged(f"the type, encoding or byte order of {what} is unknown")
        dtypes = np.dtype(order + code), np.dtype(order + header)
        span = index.spans[element]
        return cls(index.file, span, what, form != "appended", encoding, *dtypes, root.get("compressor", ""))

    def read(self, count: int) -> AnyArray:
        if not count:
            return np.zeros(0, self.dtype.newbyteorder("="))
        data = self.file.read(*self.span)
        if self.inline:
            data = data[tag.end() :] if (tag := _START_TAG.match(data)) else b""
            data = _NOT_DATA.sub(b" ", data) if b"<" in data else data
        if self.encoding == "ascii":
            return text_numbers(data, count, self.what, self.dtype)
        size = count * self.dtype.itemsize
        try:
            data = _from_base64(data) if self.encoding == "base64" else data
            data = self._uncompressed(data, size) if self.compressor else self._plain(data, size)
        except (binascii.Error, zlib.error, lzma.LZMAError) as error:
            raise damaged(f"{self.what} cannot be decoded ({error})") from error
        if len(data) != size:
            raise damaged(f"{self.what} holds {len(data)} bytes, not {size}")
        return binary_numbers(data, self.dtype)

    def _header(self, data: bytes, words: int) -> list[int]:
        if words * self.header.itemsize > len(data):
            raise damaged(f"the header of {self.what} is not whole")
        return [int(word) for word in np.frombuffer(data, self.header, words)]

    def _plain(self, data: bytes, size: int) -> bytes:
        (declared,) = self._header(data, 1)
        start = self.header.itemsize
        # Some writers count the header too.
        if declared not in (size, size + start):
            raise damaged(f"{self.what} declares {declared} bytes, not {size}")
        return data[start : start + size]

    def _uncompressed(self, data: bytes, size: int) -> bytes:
        if self.compressor not in _COMPRESSORS:
            raise InputError(f"it is compressed by '{self.compressor}'", "Write it with zlib, LZ4, LZMA or none.")
        count, full, last = self._header(data, 3)
        stored = self._header(data, 3 + count)[3:]
        sizes = [*[full] * (count - 1), last or full]
        at = (3 + count) * self.header.itemsize
        if not count or not full or sum(sizes) != size or at + sum(stored) > len(data):
            raise damaged(f"the compressed blocks of {self.what} do not make up its {size} bytes")
        blocks = []
        for stored_size, block_size in zip(stored, sizes, strict=True):
            blocks.append(_COMPRESSORS[self.compressor](data[at : at + stored_size], min(block_size, 1 << 40)))
            at += stored_size
        return b"".join(blocks)


def _from_base64(text: bytes) -> bytes:
    """The header and the data may be encoded together or one after the other, each with its padding."""
    parts = (part for part in text.translate(None, b" \t\r\n").split(b"=") if part)
    return b"".join(binascii.a2b_base64(part + b"=" * (-len(part) % 4), strict_mode=True) for part in parts)


def _from_zlib(block: bytes, size: int) -> bytes:
    stream = zlib.decompressobj()
    data = stream.decompress(block, size + 1)
    # The checksum is verified only at the end of the stream.
    return data if stream.eof else b""


def _from_lzma(block: bytes, size: int) -> bytes:
    stream = lzma.LZMADecompressor(memlimit=_LZMA_MEMORY)
    data = stream.decompress(block, size + 1)
    return data if stream.eof else b""


def _from_lz4(block: bytes, size: int) -> bytes:
    from vtkmodules.vtkCommonCore import vtkCommand
    from vtkmodules.vtkIOCore import vtkLZ4DataCompressor

    if size > _LZ4_BEST_RATIO * len(block):
        return b""
    codec = vtkLZ4DataCompressor()
    data = bytearray(size)
    # With an observer, VTK does not print the error.
    codec.AddObserver(vtkCommand.ErrorEvent, lambda *event: None)
    return bytes(data) if codec.Uncompress(block, len(block), data, size) == size else b""


_COMPRESSORS: dict[str, Callable[[bytes, int], bytes]] = {
    "vtkZLibDataCompressor": _from_zlib,
    "vtkLZMADataCompressor": _from_lzma,
    "vtkLZ4DataCompressor": _from_lz4,
}
