"""The lives at a model's nodes."""

import os
import warnings
from collections.abc import Callable, Iterable, Mapping
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from .arrays import AnyArray, FloatArray, IntArray
from .engine.to_nodes import NodeResults
from .errors import FatigueWarning, InputError
from .loading.duty_cycle import BETWEEN_EVENTS
from .loading.plan import LoadPlan, step_indices, steps_of
from .methods import AUTO
from .model.mesh import MeshArrays
from .ranking import OF_SPECTRA, Ranking
from .reading import naming_the_file
from .record import Record
from .status import LONGEST_LIFE, Status
from .writers import Output, write_output

if TYPE_CHECKING:
    import pyvista

    from .explaining.explanation import Explanation

_FIELDS = (
    "damage",
    "life",
    "log10_life",
    "critical_plane_normal",
    "status",
    "node_id",
    "usage",
    "safety_factor",
    "life_spread",
    "biaxiality",
    "non_proportionality",
    *OF_SPECTRA,
    "screened",
    "surface_normal",
)


OnDemand = Mapping[str, Callable[[], "Result"]]


class ByMethod(dict[str, "Result"]):
    """It lists the methods that ran, and finds some more names when it is asked for them."""

    def __init__(self, listed: Mapping[str, "Result"], unlisted: OnDemand) -> None:
        super().__init__(listed)
        self._unlisted = unlisted

    def __missing__(self, label: str) -> "Result":
        return self._unlisted[label]()

    def __contains__(self, label: object) -> bool:
        return super().__contains__(label) or label in self._unlisted

    def get(self, label: str, default: Any = None) -> Any:
        return self[label] if label in self else default  # noqa: SIM401


class Result:
    """What `analyze` gives. Each array has one row a node, in the input's order; `Status` explains NaN."""

    def __init__(
        self, nodes: NodeResults, record: Record, by_method: Mapping[str, "Result"], on_demand: "OnDemand | None" = None
    ) -> None:
        run = record.evaluation
        self.damage: FloatArray = nodes.damage
        """Per repeat of the history, or over the duration of a spectral load."""
        with np.errstate(divide="ignore"):
            self.life: FloatArray = np.minimum(run.settings.per_repeat / nodes.damage, LONGEST_LIFE)
            """In repeats, in seconds for spectra, or in the `life_unit` that was asked for."""
        self.log10_life: FloatArray = np.log10(self.life)
        self.critical_plane_normal: FloatArray = upward(nodes.normal)
        """A unit vector in the model's axes; zero where there is no damage."""
        self.status: IntArray = nodes.status
        self.node_id: IntArray = run.model.mesh.node_ids.astype(np.int64)
        """The solver's node numbers."""
        gives_usage = any(method.gives_usage for method in record.methods)
        self.usage: FloatArray | None = nodes.usage if gives_usage else None
        """Of the fatigue limit, by a criterion made for one cycle: 1 is at the limit."""
        biaxiality, non_proportionality, rms_stress, peak_rate, irregularity, screened = nodes.descriptions.T
        self.biaxiality: FloatArray = biaxiality
        """Of the stress cycle: -1 in shear, 0 in tension, 1 in equal tension both ways."""
        self.non_proportionality: FloatArray = non_proportionality
        """0 where the stress deviator moves along a line, 1 where it goes round a circle."""
        self.rms_stress: FloatArray | None = rms_stress if run.plan.vibrations else None
        """Of the equivalent stress under a spectral load, in MPa. This and the next two are of the worst such event."""
        self.peak_rate: FloatArray | None = peak_rate if run.plan.vibrations else None
        """Its peaks a second."""
        self.irregularity: FloatArray | None = irregularity if run.plan.vibrations else None
        """Its upward crossings of the mean over its peaks: 1 for a narrow band."""
        self.screened: IntArray | None = (screened > 0).astype(np.int8) if run.settings.screen_life else None
        """1 where the life is only a bound from below, at or above the `screen_life`."""
        self.life_spread: FloatArray | None = None
        """With several methods, their longest life over their shortest."""
        if by_method:
            lives = np.array([each.life for each in by_method.values()])
            self.life_spread = lives.max(axis=0) / lives.min(axis=0)
        self.safety_factor: FloatArray | None = nodes.safety_factor if run.settings.target_life else None
        """The scale of the load at which the `target_life` is just met."""
        self.surface_normal: FloatArray | None = run.selection.surface_normal
        self.damage_shares: dict[str, FloatArray] = _shares(run.plan, nodes)
        """Of each event of a duty cycle, and of the cycles between them, on the critical plane."""
        self.assumptions: tuple[str, ...] = tuple(record.notes.assumptions)
        self.warnings: tuple[str, ...] = tuple(record.notes.warnings)
        self._row = nodes.row
        self._model = run.model
        self._record = record
        self._by_method = dict(by_method)
        self._on_demand = on_demand or {}

    @property
    def by_method(self) -> dict[str, "Result"]:
        """Each method's own result, by its name with the options that were given.

        A run without a method also answers to "auto", and to "fatemi-socie", whose lives are then worked out.
        """
        listed = dict(self._by_method) or {self._record.methods[0].label: self}
        unlisted = dict(self._on_demand)
        if automatic := [method.label for method in self._record.methods if method.reasons]:
            unlisted[AUTO] = lambda: listed[automatic[0]]
        return ByMethod(listed, unlisted)

    def summary(self) -> dict[str, Any]:
        """The shortest life, the worst nodes, the count of each status, and how the result came about."""
        return self._ranking.summary()

    def write(self, path: str | os.PathLike[str], *, carry_steps: Iterable[int] | slice = ()) -> None:
        """Write the fields onto the mesh, in the format that the suffix names.

        The input's own arrays at `carry_steps` (indices from 0) go along; with several, each name gets its step.
        """
        output = Output(self._model.mesh, self._fields(), self._record.as_texts(), self._carried(carry_steps))
        write_output(Path(path), output, self._record.input_files)

    def write_report(self, path: str | os.PathLike[str]) -> None:
        """One HTML file that needs no network, with an explanation of each hot spot. It reads the steps once more."""
        from .report.result import write_report

        write_report(Path(path), self, [])

    def write_image(self, path: str | os.PathLike[str]) -> None:
        """A PNG of the life contour, seen towards the worst node. It needs no OpenGL."""
        from .report.still import write_still

        write_still(Path(path), self)

    def explain(self, node_id: int | None = None) -> "Explanation":
        """The cycles that make up the damage at a node, by the solver's number; at the worst node by default."""
        from .explaining.explanation import explain_nodes

        if node_id is None and not len(self._ranking.worst_first):
            raise InputError("no node has any damage", "Name the node to explain.")
        named = np.flatnonzero(self.node_id == node_id) if node_id is not None else self._ranking.worst_first[:1]
        if not len(named):
            raise InputError(f"there is no node {node_id!r}", "Give the solver's number, as in the field node_id.")
        node = int(named[np.nan_to_num(self.life[named], nan=np.inf).argmin()])
        if self.status[node] > Status.FAILS_ON_FIRST_LOADING:
            cause = f"node {node_id} has no life of its own: its status is {Status(self.status[node]).name}"
            raise InputError(cause, "Name a node whose status is 0, 1 or 2.")
        if self._ranking.is_screened(node):
            raise InputError(
                f"node {self.node_id[node]} is screened, so no cycle of it was counted", "Leave out screen_life."
            )
        return explain_nodes(self, [node])[0]

    def to_pyvista(self) -> "pyvista.UnstructuredGrid":
        """The mesh with the fields and the record, as a .vtu file has them."""
        from .report.grids import as_grid

        return as_grid(Output(self._model.mesh, self._fields(), self._record.as_texts(), MeshArrays()))

    def plot(self, **options: Any) -> Any:
        """Show the life contour by PyVista, in a window or a notebook. The `options` are those of `pyvista.plot`."""
        from .report.grids import plot_life

        return plot_life(self.to_pyvista(), self._record.evaluation.settings.unit, options)

    def __repr__(self) -> str:
        shortest = self.life[np.isfinite(self.life)].min(initial=np.inf)
        return f"<Result {'; '.join(self.by_method)}: {len(self.life)} nodes, shortest life {shortest:.4g}>"

    def _warn(self, text: str) -> None:
        """Of what is found after the analysis. It goes into every output that is yet to be written."""
        self._record.notes.warn(text)
        self.warnings = tuple(self._record.notes.warnings)
        warnings.warn(text, FatigueWarning, stacklevel=2)

    @cached_property
    def _ranking(self) -> Ranking:
        return Ranking(self, self._record, self._row)

    def _fields(self) -> dict[str, AnyArray]:
        fields = {name: values for name in _FIELDS if (values := getattr(self, name)) is not None}
        fields |= {f"damage_share {name}": share for name, share in self.damage_shares.items()}
        for label, each in self._by_method.items():
            fields[f"life {label}"] = each.life
            fields |= {} if each.usage is None else {f"usage {label}": each.usage}
        return fields

    def _carried(self, selection: Iterable[int] | slice) -> MeshArrays:
        model = self._model
        steps = steps_of(model, step_indices(selection))
        nodal: dict[str, AnyArray] = {}
        cell: dict[str, AnyArray] = {}
        for step in steps:
            with naming_the_file(model.stored.path):
                arrays = model.stored.read_arrays(step)
            suffix = f"_step{step + 1}" if len(steps) > 1 else ""
            nodal |= {name + suffix: values for name, values in arrays.nodal.items()}
            cell |= {name + suffix: values for name, values in arrays.cell.items()}
        return MeshArrays(nodal, cell)


def _shares(plan: LoadPlan, nodes: NodeResults) -> dict[str, FloatArray]:
    if not (names := plan.event_names):
        return {}
    # Beside another event a loop can see milder extremes than on its own, which leaves a trifle too much.
    shares = nodes.event_shares / np.maximum(nodes.event_shares.sum(axis=1, keepdims=True), 1.0)
    between = np.where(
        (nodes.damage == 0) | (nodes.descriptions[:, -1] > 0), 0.0, np.maximum(1 - shares.sum(axis=1), 0.0)
    )
    return dict(zip(names, shares.T.copy(), strict=True)) | ({BETWEEN_EVENTS: between} if plan.blocks else {})


def upward(normals: FloatArray) -> FloatArray:
    """A normal's sign means nothing; with its largest component positive, neighbours' glyphs agree."""
    leading = np.take_along_axis(normals, np.abs(normals).argmax(axis=1)[:, None], axis=1)
    return np.where(leading < 0, -normals, normals) + 0.0
