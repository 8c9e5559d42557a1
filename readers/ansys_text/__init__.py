"""ANSYS results as text: the listings of Mechanical APDL, and the exports of Mechanical (Workbench)."""

from pathlib import Path

from fea_fatigue.io.tables.decoding import head_of
from fea_fatigue.model.model import Model
from fea_fatigue.model.options import ReadOptions

from ..option_checks import refuse_options
from .kinds import is_export, is_listing


def recognises(path: Path, head: bytes) -> bool:
    return is_listing(head) or is_export(path, head)


def read(path: Path, options: ReadOptions) -> Model:
    from .exports import read_exports
    from .listings import read_listings

    refuse_options(options, "ANSYS text", "stress", "location", "group_array")
    is_exported = is_export(path, head_of(path), is_expected=True)
    return read_exports(path, options) if is_exported else read_listings(path, options)
