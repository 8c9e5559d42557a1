"""Look through a workbook's zip archive before openpyxl does, for what that would expand, drop or not tell."""

import zipfile
from contextlib import suppress
from typing import IO, NoReturn
from xml.parsers import expat

from ...errors import InputError

SAVE_AS_CSV = "Save the sheet as CSV."
_MOST_COMPRESSION = 100  # A sheet of zeros reaches about 10.
_ALWAYS_UNPACKED = 4 << 20
_LAST_ROW = 1 << 20
_CHUNK_BYTES = 1 << 16


class ArchiveSurvey:
    def __init__(self, file: IO[bytes], size: int) -> None:
        self.has_formulas = False
        self.calculation: dict[str, str] = {}
        """The attributes of the workbook's `calcPr`."""
        self.cell_count = 0
        with zipfile.ZipFile(file) as archive:
            parts = archive.infolist()
            if not {"xl/workbook.xml", "[Content_Types].xml"} <= set(archive.namelist()):
                raise InputError("it is a zip archive, but no xlsx workbook", "Unpack it, or save it as xlsx or CSV.")
            unpacked = sum(part.file_size for part in parts)
            if unpacked > max(_MOST_COMPRESSION * size, _ALWAYS_UNPACKED):
                raise InputError(
                    f"its {size} bytes would unpack to {unpacked}, which no real workbook does", SAVE_AS_CSV
                )
            # Only these are unpacked a bounded amount at a time.
            if any(part.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for part in parts):
                raise InputError("it is damaged, or packed by another method than workbooks are", SAVE_AS_CSV)
            for part in parts:
                with archive.open(part) as stream:
                    self._scan(stream)

    def _scan(self, stream: IO[bytes]) -> None:
        self._row = 0
        parser = expat.ParserCreate(namespace_separator=" ")
        parser.EntityDeclHandler = _refuse_entity
        parser.StartElementHandler = self._start
        # Pictures are no XML. If a part that is needed is none either, openpyxl will say so.
        with suppress(expat.ExpatError):
            while chunk := stream.read(_CHUNK_BYTES):
                parser.Parse(chunk)

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        namespace, _, name = tag.rpartition(" ")
        if "spreadsheetml" not in namespace:
            return
        if name == "c":
            self.cell_count += 1
        elif name == "f":
            self.has_formulas = True
        elif name == "calcPr":
            self.calculation = attributes
        elif name == "sheetData":
            self._row = 0
        elif name == "row" and "r" in attributes:
            # openpyxl would drop a row that is out of order, and count up to any number.
            if not self._row < float(attributes["r"]) <= _LAST_ROW:
                raise ValueError(f"the row after row {self._row} has an impossible number")
            self._row = int(float(attributes["r"]))


def _refuse_entity(*declaration: object) -> NoReturn:
    raise InputError("its XML declares entities, which are never expanded", "Save it again from a spreadsheet program.")
