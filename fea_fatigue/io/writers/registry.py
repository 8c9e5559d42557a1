"""The output formats. A new one is a module and a line here; it imports heavy libraries only to write."""

from collections.abc import Callable, Container
from dataclasses import dataclass
from pathlib import Path

from ...errors import InputError, suggest
from . import csv_table, exodus, exodus_blocks, vtkhdf, vtu, xdmf


@dataclass(frozen=True)
class OutputFormat:
    name: str
    suffixes: tuple[str, ...]
    write: Callable[..., None]
    """Takes the output, its final path, an open binary stream for it, and one for each side file."""
    side_files: Callable[[Path], list[Path]] = lambda path: []
    cell_types: Container[int] | None = None
    """The VTK types that it can take; None for all."""


FORMATS = (
    OutputFormat("VTK XML", (".vtu",), vtu.write),
    OutputFormat("VTKHDF", (".vtkhdf",), vtkhdf.write),
    OutputFormat("Exodus II", (".e", ".exo", ".ex2"), exodus.write, cell_types=exodus_blocks.EXODUS_CELL_TYPES),
    OutputFormat("XDMF", (".xdmf", ".xmf"), xdmf.write, xdmf.side_files, xdmf.XDMF_CELL_TYPES),
    OutputFormat("CSV", (".csv",), csv_table.write, csv_table.side_files),
)


def format_of(path: Path) -> OutputFormat:
    by_suffix = {suffix: format_ for format_ in FORMATS for suffix in format_.suffixes}
    if path.suffix.lower() not in by_suffix:
        cause = f"'{path.suffix}' is not an output format" if path.suffix else "it has no suffix to choose a format by"
        raise InputError(cause, suggest(path.suffix, by_suffix), path)
    return by_suffix[path.suffix.lower()]
