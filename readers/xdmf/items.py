"""DataItems: arrays in the XML, in an HDF5 file or in a binary file, whole or as a hyperslab."""

import math
import re
from dataclasses import dataclass, replace
from pathlib import Path
from xml.etree.ElementTree import Element

import numpy as np

from fea_fatigue._util.files import naming_the_file
from fea_fatigue.arrays import AnyArray

from ..files import IndexedFile, damaged
from ..hdf5_files import open_hdf5
from ..vtk.hdf5_data import native, whole_dataset
from ..vtk.raw import binary_numbers, linked_file, text_numbers, to_count, to_integers
from .document import Document, Unsupported, setting

_HDF_PLACE = re.compile(r"((?:[A-Za-z]:[/\\])?[^:]+):([^|]+)(?:\|(.*))?", re.DOTALL)
_KINDS = {"float": "f", "int": "i", "uint": "u", "char": "i", "uchar": "u", "short": "i", "ushort": "u"}
_SIZES = {"char": "1", "uchar": "1", "short": "2", "ushort": "2"}
_BYTE_ORDERS = {"native": "=", "little": "<", "big": ">"}

Slab = tuple[tuple[int, int, int], ...]
"""Start, stride and count on each axis."""


@dataclass(frozen=True)
class Item:
    shape: tuple[int, ...]
    """Of the stored array, before any slab is taken."""
    text: str
    """The numbers themselves, or the name of the HDF5 dataset."""
    file: IndexedFile | None = None
    binary: tuple[str, int] | None = None
    """The NumPy type and the first byte."""
    slab: Slab = ()

    @property
    def dimensions(self) -> tuple[int, ...]:
        return tuple(count for _, _, count in self.slab) or self.shape

    @property
    def size(self) -> int:
        return math.prod(self.dimensions)

    def __call__(self) -> AnyArray:
        if self.file is None:
            values = text_numbers(self.text.encode(), math.prod(self.shape), "a DataItem")
            return values.reshape(self.shape)[_slices(self.slab, self.shape)]
        with naming_the_file(self.file.path):
            self.file.check_unchanged()
            return self._from_hdf5(self.file) if self.binary is None else self._from_binary(self.file, *self.binary)

    def _from_hdf5(self, file: IndexedFile) -> AnyArray:
        with open_hdf5(file.path) as hdf5:
            dataset = whole_dataset(hdf5, self.text)
            # A slab is taken from the dataset as it is now: a solver goes on appending steps to it.
            if not self.slab and not _same_layout(dataset.shape, self.shape):
                raise damaged(f"'{self.text}' has the shape {dataset.shape}, and the XDMF file says {self.shape}")
            return native(dataset[_slices(self.slab, dataset.shape)])

    def _from_binary(self, file: IndexedFile, code: str, first_byte: int) -> AnyArray:
        dtype = np.dtype(code)
        rows = _slices(self.slab, self.shape)
        start, stop = (rows[0].start, rows[0].stop) if rows else (0, self.shape[0])
        row_bytes = math.prod(self.shape[1:]) * dtype.itemsize
        data = file.read(first_byte + start * row_bytes, first_byte + stop * row_bytes)
        values = binary_numbers(data, dtype).reshape(stop - start, *self.shape[1:])
        return values[(slice(None, None, rows[0].step), *rows[1:])] if rows else values


def item_of(document: Document, element: Element, within_slab: bool = False) -> Item:
    kind = setting(element, "ItemType", "Type", default="uniform")
    if kind == "hyperslab" and not within_slab:
        parts = [item_of(document, child, True) for child in document.children(element, "DataItem")]
        if len(parts) != 2 or parts[1].slab:
            raise damaged("a HyperSlab does not hold a selection and an array")
        return replace(parts[1], slab=_slab(parts[0]()))
    if kind != "uniform":
        raise Unsupported(f"a DataItem of the type '{element.get('ItemType', element.get('Type'))}'")
    shape = tuple(to_count(word, "a dimension") for word in element.get("Dimensions", "").split())
    if not 0 < len(shape) <= 8 or math.prod(size or 1 for size in shape) >= 2**56:
        raise damaged(f"a DataItem has the Dimensions '{element.get('Dimensions', '')[:60]}'")
    if setting(element, "Major", default="row") != "row":
        raise Unsupported("a DataItem in column-major order")
    form = setting(element, "Format", default="xml")
    text = "".join(element.itertext()).strip()
    if form == "xml":
        if any(child.tag.endswith("include") for child in element):
            raise Unsupported("an XInclude of a text file")
        return Item(shape, text)
    if form in ("hdf", "hdf5", "h5"):
        if not (place := _HDF_PLACE.fullmatch(text)):
            raise damaged(f"'{text[:80]}' is not a file and a dataset")
        # XDMF 3 may add |start:stride:count:shape.
        selection = " ".join(place[3].split(":")[:3]) if place[3] else None
        slab = _slab(text_numbers(selection.encode(), None, "a selection")) if selection else ()
        return Item(shape, place[2].strip(), IndexedFile.at(linked_file(document.path, place[1])), slab=slab)
    if form != "binary":
        raise Unsupported(f"a DataItem in the format '{element.get('Format')}'")
    first_byte = to_count(element.get("Seek", "0"), "Seek")
    return Item(shape, "", IndexedFile.at(linked_file(document.path, text)), (_binary_type(element), first_byte))


def heavy_files(document: Document) -> list[Path]:
    """Also those of arrays that are not read, so that no output overwrites them."""
    names = []
    for element in document.root.iter("DataItem"):
        form = setting(element, "Format")
        text = (element.text or "").strip()
        place = _HDF_PLACE.fullmatch(text) if form in ("hdf", "hdf5", "h5") else None
        if text and "Reference" not in element.attrib and (place or form == "binary"):
            names.append(place[1] if place else text)
    return [linked_file(document.path, name) for name in dict.fromkeys(names)]


def _binary_type(element: Element) -> str:
    if setting(element, "Compression", default="raw") != "raw":
        raise Unsupported("a compressed binary file")
    name = setting(element, "NumberType", "DataType", default="float")
    code = _KINDS.get(name, "?") + (_SIZES.get(name) or setting(element, "Precision", default="4"))
    order = _BYTE_ORDERS.get(setting(element, "Endian", default="native"))
    if not order or not re.fullmatch(r"f[48]|[iu][1248]", code):
        raise damaged("a binary DataItem has an unknown number type, precision or byte order")
    return order + code


def _slab(numbers: AnyArray) -> Slab:
    values = to_integers(numbers.ravel(), "a hyperslab")
    if not 0 < len(values) <= 24 or len(values) % 3 or (values < 0).any() or not values[len(values) // 3 :].all():
        raise damaged("a hyperslab is not a start, a stride and a count for each axis")
    return tuple((start, stride, count) for start, stride, count in values.reshape(3, -1).T.tolist())


def _slices(slab: Slab, shape: tuple[int, ...]) -> tuple[slice, ...]:
    slices = tuple(slice(start, start + stride * (count - 1) + 1, stride) for start, stride, count in slab)
    if slab and (len(slab) != len(shape) or any(part.stop > size for part, size in zip(slices, shape, strict=True))):
        raise damaged(f"a hyperslab does not lie within an array of the shape {shape}")
    return slices


def _same_layout(stored: tuple[int, ...], declared: tuple[int, ...]) -> bool:
    """Whether one shape only splits or joins axes of the other. (6, n) is not (n, 6)."""
    first, second = ({math.prod(shape[:axis]) for axis in range(len(shape) + 1)} for shape in (stored, declared))
    return math.prod(stored) == math.prod(declared) and (first <= second or second <= first)
