"""Steps made of pieces, seen as one mesh with a catalogue of arrays. The XDMF reader ends here too."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np

from fea_fatigue.arrays import AnyArray, BoolArray
from fea_fatigue.errors import InputError, listing
from fea_fatigue.model.model import Model
from fea_fatigue.model.options import ReadOptions
from fea_fatigue.notes import Notes

from ..named_arrays import ArrayInfo, ArraySource, build_model
from .joining import join
from .pieces import Piece, Step


class History:
    def __init__(self, steps: Sequence[Step], notes: Notes, remedy: str = "") -> None:
        """`remedy` says how else the steps could be chosen."""
        self.notes, self.remedy = notes, remedy
        # A process of a parallel run may have no share of the mesh.
        self.steps = [[piece for piece in step.pieces if piece.node_count or piece.cell_count] for step in steps]
        if not any(self.steps):
            raise InputError("it holds no mesh", "Check that the solver finished, and wrote this part.")
        times = [step.time for step in steps]
        self.times = np.arange(1.0, len(steps) + 1) if None in times else np.array(times, np.float64)
        if None in times and len(steps) > 1:
            notes.assume("The steps have no times, so they are given the times 1, 2, ...")
        sizes = [[(piece.node_count, piece.cell_count) for piece in pieces] for pieces in self.steps]
        for step, size in enumerate(sizes):
            if size != sizes[0]:
                raise self._mesh_changes(step, f"it has {_in_words(size)}, and step 1 has {_in_words(sizes[0])}")
        self.joined = join(self.steps[0], notes)
        self._compared = {0}
        self._is_choosing = True

        # Every step counts, so that one without the stress cannot hide it.
        self._held = [[frozenset(array for array, _ in piece.arrays) for piece in pieces] for pieces in self.steps]
        self._ever_held = [frozenset[ArrayInfo]().union(*piece) for piece in zip(*self._held, strict=True)]
        by_name: dict[tuple[str, str], ArrayInfo] = {}
        for array in (array for pieces in self.steps for piece in pieces for array, _ in piece.arrays):
            by_name.setdefault((array.name, array.location), array)
        self.arrays = list(by_name.values())

    def model(
        self, format_name: str, files: Sequence[Path], options: ReadOptions, order_is_doubtful: bool = False
    ) -> Model:
        unread = dict.fromkeys(text for pieces in self.steps for piece in pieces for text in piece.unread)
        if unread:
            self.notes.warn(f"These arrays cannot be read and are left out: {listing(unread)}.")
        if partial := [f"'{array.name}'" for array in self.arrays if self.covered(array) is not None]:
            self.notes.warn(f"Only some pieces of the mesh have {listing(partial)}; the others have no value.")
        source = ArraySource(
            format_name=format_name,
            files=tuple(dict.fromkeys(files)),
            mesh=self.joined.mesh,
            times=self.times,
            arrays=self.arrays,
            load=self.load,
            covered=self.covered,
            ghost_cells=self.joined.ghost_cells,
            same_node=self.joined.same_node,
            six_column_order_is_doubtful=order_is_doubtful,
            notes=self.notes,
        )
        try:
            model = build_model(source, options)
            # This shows now, and not in the middle of an analysis, whether a step lacks what the model needs.
            for step in self._incomplete_steps():
                model.stored.read_rows(step)
        except InputError as error:
            if not unread:
                raise
            raise InputError(
                f"{error.cause}; these cannot be read: {listing(unread)}", error.remedy, error.path
            ) from error
        self._is_choosing = False
        return model

    def _incomplete_steps(self) -> list[int]:
        """Of the steps whose arrays are not the catalogue's, the first with each set of arrays."""
        expected = tuple(
            frozenset(array for array in self.arrays if _has_namesake(held, array)) for held in self._ever_held
        )
        firsts: dict[tuple[frozenset[ArrayInfo], ...], int] = {}
        for step, held in enumerate(self._held):
            firsts.setdefault(tuple(held), step)
        return [step for held, step in firsts.items() if held != expected]

    def covered(self, array: ArrayInfo) -> BoolArray | None:
        holds = [_has_namesake(held, array) for held in self._ever_held]
        return None if all(holds) else np.repeat(holds, [piece.rows(array.location) for piece in self.steps[0]])

    def load(self, step: int, arrays: Sequence[ArrayInfo]) -> list[AnyArray]:
        self._compare_mesh(step)
        loaded = []
        for array in arrays:
            pieces = self.steps[step]
            stored = {at: piece.read(array) for at, piece in enumerate(pieces) if array in self._held[step][at]}
            parts = [stored[at] if at in stored else self._absent(step, at, array) for at in range(len(pieces))]
            with np.errstate(invalid="ignore"):
                loaded.append(parts[0] if len(parts) == 1 else np.concatenate(parts))
        return loaded

    def _absent(self, step: int, at: int, array: ArrayInfo) -> AnyArray:
        """NaN, for an array that a piece never has or that is merely carried along."""
        piece = self.steps[step][at]
        if self._is_choosing and _has_namesake(self._ever_held[at], array):
            differs = _has_namesake(self._held[step][at], array)
            problem = f"has other columns in '{array.name}' than the first" if differs else f"lacks '{array.name}'"
            raise InputError(
                f"step {step + 1} of {len(self.steps)} (time {self.times[step]:g}) {problem}",
                "Write it at every step, or take that step out of the series if the history does not need it.",
                piece.path,
            )
        rows = piece.rows(array.location)
        return np.broadcast_to(np.nan, (rows,) if array.columns == 1 else (rows, array.columns))

    def _compare_mesh(self, step: int) -> None:
        if step in self._compared:
            return
        ids = self.joined.id_array
        for piece, first, cells in zip(self.steps[step], self.steps[0], self.joined.cells, strict=True):
            is_shared = piece.cells_place is not None and piece.cells_place == first.cells_place
            if not is_shared and not cells.same_as(piece.read_cells()):
                raise self._mesh_changes(step, "its cells are not those of step 1", piece)
        if ids and all(ids in held for held in self._held[step]):
            numbers = np.concatenate([piece.read(ids) for piece in self.steps[step]])
            if not np.array_equal(numbers, self.joined.mesh.node_ids):
                raise self._mesh_changes(step, f"its '{ids.name}' is not that of step 1")
        self._compared.add(step)

    def _mesh_changes(self, step: int, detail: str, piece: Piece | None = None) -> InputError:
        piece = piece or next(iter(self.steps[step]), None)
        remedy = f"A node's history needs one mesh: map the results onto one. {self.remedy}"
        return InputError(f"the mesh changes at step {step + 1}: {detail}", remedy, piece.path if piece else None)


def _has_namesake(held: frozenset[ArrayInfo], array: ArrayInfo) -> bool:
    return any((array.name, array.location) == (other.name, other.location) for other in held)


def _in_words(sizes: list[tuple[int, int]]) -> str:
    return listing((f"{nodes} nodes in {cells} cells" for nodes, cells in sizes), 4)
