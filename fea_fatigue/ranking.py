"""A result's worst nodes and hot spots, overall and by group."""

from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from .arrays import IntArray
from .geometry.hot_spots import hot_spots
from .method_runs import MethodRun
from .model.points import Face
from .record import Record
from .selection import Part, members
from .status import Status

if TYPE_CHECKING:
    from .result import Result

_WORST_NODES = _HOT_SPOTS = 5
_NOTABLE = 1e4  # times the shortest life
OF_SPECTRA = ("rms_stress", "peak_rate", "irregularity")


class Ranking:
    def __init__(self, result: "Result", record: Record, rows: IntArray) -> None:
        self._result, self._record, self._row, self._model = result, record, rows, record.evaluation.model

    def summary(self) -> dict[str, Any]:
        shortest = self.extreme("life", 1)
        return {
            "shortest_life": shortest and shortest["life"],
            "worst_nodes": [self.describe(node) for node in self.worst_first[:_WORST_NODES]],
            "hot_spots": [self.describe(node) for node in self.hot_spots],
            "groups": {group: self.extreme("life", 1, group) for group in self._model.groups},
            "least_safety_factor": self.extreme("safety_factor", 1),
            "largest_usage": self.extreme("usage", -1),
            "methods": [
                {
                    "method": label,
                    "shortest_life": each._ranking.extreme("life", 1),
                    "largest_usage": each._ranking.extreme("usage", -1),
                }
                for label, each in self._result.by_method.items()
            ],
            "nodes": len(self._result.status),
            "status_counts": {status.name.lower(): int(np.sum(self._result.status == status)) for status in Status},
            **self._record.as_dict(),
        }

    def origin(self, node: int) -> tuple[MethodRun, Part, int]:
        """The method, the part and the selected point that gave a node its life."""
        selection = self._record.evaluation.selection
        method, row = divmod(int(self._row[node]), len(selection.points))
        return self._record.methods[method], selection.part_of(row), row

    @cached_property
    def worst_first(self) -> IntArray:
        """The nodes with damage of their own."""
        damaged = np.flatnonzero(np.isin(self._result.status, (Status.COMPUTED, Status.FAILS_ON_FIRST_LOADING)))
        return damaged[np.lexsort((self._result.node_id[damaged], self._result.life[damaged]))]

    @cached_property
    def hot_spots(self) -> list[int]:
        notable = self._result.life[self.worst_first] <= _NOTABLE * self._result.life[self.worst_first[:1]].sum()
        notable &= True if self._result.screened is None else self._result.screened[self.worst_first] == 0
        return hot_spots(self._model.mesh, self._result.life, self.worst_first[notable], _HOT_SPOTS)

    def is_screened(self, node: int) -> bool:
        return self._result.screened is not None and bool(self._result.screened[node])

    def nodes_of(self, group: str | None) -> IntArray:
        points = self._model.points
        return (
            np.arange(len(self._result.life)) if group is None else np.unique(points.node[members(self._model, group)])
        )

    def covers(self, group: str) -> bool:
        return bool(self._record.evaluation.selection.named[members(self._model, group)].all())

    def describe(self, node: int) -> dict[str, Any]:
        model, (run, part, row) = self._model, self.origin(node)
        point = self._record.evaluation.selection.points[row]
        face = Face(model.points.face[point])
        return {
            "node_id": int(self._result.node_id[node]),
            "position": [float(x) if np.isfinite(x) else None for x in model.mesh.coordinates[node]],
            "life": float(self._result.life[node]),
            "damage": float(self._result.damage[node]),
            "critical_plane_normal": self._result.critical_plane_normal[node].tolist(),
            "status": int(self._result.status[node]),
            "screened": self.is_screened(node),
            "group": part.group or model.points.group_names[model.points.group[point]],
            "face": face.name.lower() if face else None,
            "method": " + ".join(run.labels_of(part)),
            "biaxiality": float(self._result.biaxiality[node]),
            "non_proportionality": float(self._result.non_proportionality[node]),
            **{name: float(values[node]) for name in OF_SPECTRA if (values := getattr(self._result, name)) is not None},
            "material": part.material.name,
            "damage_shares": {name: float(share[node]) for name, share in self._result.damage_shares.items()},
        }

    def extreme(self, field: str, sign: int, group: str | None = None) -> dict[str, Any] | None:
        """Where the field, times the sign, is least."""
        values, nodes = getattr(self._result, field), self.nodes_of(group)
        rated = nodes[self._result.status[nodes] <= Status.FAILS_ON_FIRST_LOADING]
        if values is None or not len(rated):
            return None
        tied = rated[sign * values[rated] == (sign * values[rated]).min()]
        node = tied[self._result.node_id[tied].argmin()]
        return {"node_id": int(self._result.node_id[node]), field: float(values[node])}
