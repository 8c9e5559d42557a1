"""Find the other files of a run, and tell which of their nodes are the same."""

import re
from pathlib import Path

import numpy as np

from fea_fatigue.arrays import FloatArray, IntArray
from fea_fatigue.errors import InputError
from fea_fatigue.notes import Notes

from .containers import NetcdfFile
from .piece import Piece

_PIECE_NAME = re.compile(r"(?P<stem>.+)\.(?P<count>[0-9]+)\.(?P<rank>[0-9]+)")
_EXODUS_ENDING = re.compile(r".*\.(e|exo|ex2|exii|exodus|g|gen|par|nem)(-s[0-9]+)?", re.IGNORECASE)
_JOIN_THEM = "Join the pieces of one run with SEACAS's epu, or copy one piece to a folder of its own."


def open_pieces(path: Path, notes: Notes) -> list[Piece]:
    """Every piece of the run in rank order if all are there, else just this file."""
    named = Piece(NetcdfFile(path), notes)
    count = named.processors
    stem = path.name
    paths = [path]
    match = _PIECE_NAME.fullmatch(path.name)
    # A name such as run.2024.01 is no piece's.
    if match and int(match["rank"]) < int(match["count"]) and (count > 1 or _EXODUS_ENDING.fullmatch(match["stem"])):
        count = int(match["count"])
        stem = match["stem"]
        paths = _pieces_beside(path, stem, count)
    _warn_of_later_files(path, stem, notes)
    if len(paths) < count:
        notes.warn(
            f"The file is one of {count} pieces of a parallel run, and {count - len(paths)} of the others cannot be "
            "found beside it. Just this piece is read, so the shortest life may lie in another."
        )
    if len(paths) < count or count < 2:
        return [named]
    pieces = [named if other.name == path.name else Piece(NetcdfFile(other), notes) for other in paths]
    for piece in pieces:
        if piece.node_count and not np.array_equal(piece.times, next(p.times for p in pieces if p.node_count)):
            raise InputError("its steps differ from those of the run's first piece", _JOIN_THEM, piece.file.path)
    notes.assume(f"The {count} pieces of the parallel run are joined by their global node numbers.")
    return pieces


def joined_nodes(pieces: list[Piece]) -> tuple[FloatArray, IntArray | None, list[IntArray]]:
    """The coordinates and numbers of the distinct nodes, and for each piece the rows of its own."""
    if len(pieces) == 1:
        return pieces[0].coordinates, pieces[0].node_ids, [np.arange(pieces[0].node_count)]
    numbers = []
    for piece in pieces:
        if piece.node_ids is None:
            raise InputError("this piece has no global node numbers to join it by", _JOIN_THEM, piece.file.path)
        numbers.append(piece.node_ids)
    node_ids, first, rows = np.unique(np.concatenate(numbers), return_index=True, return_inverse=True)
    copies = np.concatenate([piece.coordinates for piece in pieces])
    coordinates = copies[first]
    apart = np.abs(copies - coordinates[rows]).max(axis=1) > 1e-6 * np.abs(copies).max()
    if apart.any():
        raise InputError(f"node {node_ids[rows[apart][0]]} lies at different places in different pieces", _JOIN_THEM)
    return coordinates, node_ids, np.split(rows, np.cumsum([piece.node_count for piece in pieces])[:-1])


def _pieces_beside(path: Path, stem: str, count: int) -> list[Path]:
    by_rank = {}
    for other in [*path.parent.iterdir(), path]:
        match = _PIECE_NAME.fullmatch(other.name)
        if match and (match["stem"], int(match["count"])) == (stem, count) and int(match["rank"]) < count:
            by_rank[int(match["rank"])] = other
    return [by_rank[rank] for rank in sorted(by_rank)]


def _warn_of_later_files(path: Path, stem: str, notes: Notes) -> None:
    """After remeshing or a restart, MOOSE and Sierra go on in name.e-s002 or name.e-s0002."""
    later = [path.with_name(f"{stem}-s{number}{path.name.removeprefix(stem)}") for number in ("002", "0002")]
    if re.search(r"-s[0-9]+$", stem) or any(other.exists() for other in later):
        notes.warn("The run is spread over files named ...-s002 and so on. Only the steps of this one are read.")
