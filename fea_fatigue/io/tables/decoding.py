"""Bytes to text, whatever program saved them."""

import codecs
import re
from pathlib import Path

from ..._util.files import naming_the_file
from ...errors import InputError
from ...model.checksums import read_whole
from ...notes import Notes

# UTF-32 goes first, as its little-endian mark begins with that of UTF-16.
_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "UTF-32-LE",
    codecs.BOM_UTF32_BE: "UTF-32-BE",
    codecs.BOM_UTF16_LE: "UTF-16-LE",
    codecs.BOM_UTF16_BE: "UTF-16-BE",
    codecs.BOM_UTF8: "UTF-8",
}
_BINARY_KINDS = {
    b"PK\x03\x04": ("a workbook or a zip archive", "Save the sheet as CSV, or unpack the archive."),
    b"\xd0\xcf\x11\xe0": ("an Excel 97 workbook or another Office file", "Save the sheet as CSV."),
    b"\x1f\x8b": ("compressed with gzip", "Unpack it."),
}
_CONTROL_CHARACTER = re.compile(r"[\x00-\x08\x0e-\x1f]")
_LINE_ENDS = ("\r\r\n", "\r\n", "\r", "\x85", "\u2028", "\u2029")
_DOS_END_OF_FILE = "\x1a"
_HEAD_BYTES = 4096


def read_text(path: Path, notes: Notes | None = None) -> str:
    """The file's text, with \\n as its only line end. `notes` learns of an encoding that had to be assumed."""
    with naming_the_file(path):
        return decode(read_whole(path), notes)


def decode(data: bytes, notes: Notes | None = None) -> str:
    for signature, (kind, remedy) in _BINARY_KINDS.items():
        if data.startswith(signature):
            raise InputError(f"it is {kind}, not text", remedy)
    text = _characters(data, notes or Notes()).lstrip("\ufeff").rstrip(_DOS_END_OF_FILE)
    for line_end in _LINE_ENDS:
        text = text.replace(line_end, "\n")
    if control := _CONTROL_CHARACTER.search(text):
        line = text.count("\n", 0, control.start()) + 1
        raise InputError(
            f"it is binary or damaged, not text: line {line} has the control character {ord(control[0]):#04x}",
            "Check that this is the right file, and save it as UTF-8 text.",
        )
    if not text or text.isspace():
        raise InputError("the file is empty", "Check that it was saved, and that the copy finished.")
    return text


def decode_start(data: bytes) -> str:
    """`decode` for the first bytes of a file, which may end within a character."""
    return decode(data.decode(_shown_encoding(data) or "UTF-8", errors="replace").encode())


def _characters(data: bytes, notes: Notes) -> str:
    encoding = _shown_encoding(data)
    try:
        return data.decode(encoding or "UTF-8")
    except UnicodeDecodeError as error:
        if encoding:
            raise InputError(
                f"it begins as {encoding} text, but is cut short, damaged or binary at byte {error.start}",
                "Check that this is the right file, and save it as UTF-8 text.",
            ) from error
    notes.assume("The text is not Unicode, so its letters are read in the code page Windows-1252.")
    return data.decode("cp1252", errors="replace")


def _shown_encoding(data: bytes) -> str | None:
    marked = next((name for mark, name in _BYTE_ORDER_MARKS.items() if data.startswith(mark)), None)
    return marked or _wide_encoding(data[:_HEAD_BYTES])


def _wide_encoding(head: bytes) -> str | None:
    """UTF-16 or UTF-32 without a mark, known by the side on which ASCII characters have their zero bytes."""
    if b"\0" not in head:
        return None
    for encoding in ("UTF-32-LE", "UTF-32-BE", "UTF-16-LE", "UTF-16-BE"):
        text = head.decode(encoding, errors="replace")
        if 2 * sum(character.isascii() and character != "\0" for character in text) > len(text):
            return encoding
    return None


def head_of(path: Path, size: int = _HEAD_BYTES) -> bytes:
    with path.open("rb") as file:
        return file.read(size)
