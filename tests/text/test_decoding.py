import codecs
import gzip
import io
import zipfile

import numpy as np
import pytest

from fea_fatigue.errors import InputError
from fea_fatigue.io.tables.decoding import decode, read_text
from fea_fatigue.notes import Notes

TEXT = "Höhe (µm);Winkel (°)\n1,5;2\n"
UNICODE = ["utf-8", "utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be"]


@pytest.mark.parametrize("encoding", UNICODE)
@pytest.mark.parametrize("mark", ["", "\ufeff", "\ufeff\ufeff"], ids=["no mark", "mark", "two marks"])
def test_unicode_is_read_without_an_assumption(encoding, mark):
    notes = Notes()
    text = f"荷重,{TEXT}"
    assert decode((mark + text).encode(encoding), notes) == text
    assert notes == Notes()


def test_a_code_page_is_assumed_and_noted():
    notes = Notes()
    assert decode(f"\u2030 {TEXT}".encode("cp1252"), notes) == f"\u2030 {TEXT}"
    assert "Windows-1252" in notes.assumptions[0]


@pytest.mark.parametrize("encoding", ["cp1251", "shift_jis", "gbk"])
def test_another_code_page_spoils_only_the_letters(encoding):
    assert decode("Сила;t\n1,5;2\n".encode(encoding)).endswith(";t\n1,5;2\n")


@pytest.mark.parametrize("line_end", ["\r\n", "\r", "\r\r\n", "\x85", "\u2028"])
def test_line_ends(line_end):
    assert decode(TEXT.replace("\n", line_end).encode()) == TEXT


def test_the_end_mark_of_dos_is_dropped_and_page_breaks_stay():
    assert decode(b"1\n\f2\n\x1a") == "1\n\f2\n"


def workbook():
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        archive.writestr("xl/workbook.xml", "<workbook/>")
    return buffer.getvalue()


REFUSED = {
    "no bytes": (b"", "empty"),
    "only a mark": (codecs.BOM_UTF16_LE, "empty"),
    "only blanks": (b" \r\n\t\n", "empty"),
    "xlsx": (workbook(), "workbook"),
    "gzip": (gzip.compress(b"1\n"), "gzip"),
    "floats": (np.linspace(0, 1, 100).tobytes(), "binary"),
    "small integers": (np.arange(100, dtype="<i2").tobytes(), "binary"),
    "zeros after a crash": (b"1\n2\n" * 2000 + bytes(100), "line 4001 has the control character 0x00"),
    "cut UTF-16": (TEXT.encode("utf-16")[:-1], "UTF-16.* cut short"),
    "false mark": (codecs.BOM_UTF8 + TEXT.encode("cp1252"), "UTF-8 .* at byte 4"),
}


@pytest.mark.parametrize(("data", "cause"), REFUSED.values(), ids=REFUSED)
def test_what_is_not_text_is_refused(tmp_path, data, cause):
    path = tmp_path / "loads.csv"
    path.write_bytes(data)
    with pytest.raises(InputError) as caught:
        read_text(path)
    assert caught.value.path == path
    with pytest.raises(InputError, match=cause):
        decode(data)


def test_a_path_that_is_no_file(tmp_path):
    with pytest.raises(InputError, match=r"missing\.csv: there is no such file"):
        read_text(tmp_path / "missing.csv")
    with pytest.raises(InputError, match="it is a folder"):
        read_text(tmp_path)
    with pytest.raises(InputError, match="xxx"):
        read_text(tmp_path / ("x" * 300))
