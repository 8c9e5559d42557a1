"""Tell the kinds of VTK file apart by how they begin."""

import re
from codecs import BOM_UTF8
from pathlib import Path
from typing import Literal

Flavour = Literal["legacy", "xml", "hdf", "series"]


def flavour(path: Path, head: bytes) -> Flavour | None:
    text = head.removeprefix(BOM_UTF8).lstrip()
    suffix = path.suffix.lower()
    if re.match(rb"#\s*vtk\s+datafile", text, re.IGNORECASE):
        return "legacy"
    if text.startswith(b"<") and (b"<VTKFile" in text or re.fullmatch(r"\.(p?vt[upsirm]|pvd)", suffix)):
        return "xml"
    if head.startswith(b"\x89HDF\r\n\x1a\n") and (suffix == ".vtkhdf" or b"VTKHDF" in head):
        return "hdf"
    if text.startswith(b"{") and (suffix == ".series" or b'"file-series-version"' in text):
        return "series"
    return None
