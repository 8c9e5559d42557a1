"""The explanations of some of a result's nodes."""

import os
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from ..engine.chunk_runner import ChunkRunner
from ..engine.tasks import laid_out
from ..engine.vibration_runner import VibrationRunner
from ..materials.estimates import life_factor
from ..methods import method_named
from ..status import Status
from .histories import explain_history
from .items import Items, Table, joined
from .vibrations import explain_vibration

if TYPE_CHECKING:
    from ..result import Result

_AGREEMENT = 1e-3


class Explanation:
    """How one node's life comes about. Get one from `Result.explain`."""

    def __init__(self, node: dict[str, Any], items: list[Items], facts: dict[str, Any], inputs: Sequence[Path]) -> None:
        cycles = joined(each.cycles for each in items)
        cycles["damage"] = cycles["damage"] / facts["life_factor"]
        for each in (each for each in items if each.on_planes_is == "damage"):
            each.on_planes = each.on_planes / facts["life_factor"]
        order = np.argsort(-cycles["damage"], kind="stable")
        self.node_id: int = node["node_id"]
        self.damage: float = node["damage"]
        """As in the field."""
        self.cycles: Table = {name: column[order] for name, column in cycles.items()}
        """Columns by name, the worst cycle first. Their `damage` adds up to the node's."""
        self.histories: Table = items[0].histories
        """Columns by name: the local stress and strain, on the critical plane and in the model's axes."""
        self._node, self._items, self._facts, self._inputs = node, items, facts, inputs

    def write(self, path: str | os.PathLike[str]) -> None:
        """A page (.html), the plots (.png), or the cycles (.csv)."""
        from ..report.explanation import write_explanation

        write_explanation(Path(path), self)

    @property
    def _remarks(self) -> list[str]:
        total, factor = float(self.cycles["damage"].sum()), self._facts["life_factor"]
        remarks = [f"For the survival probability, each damage is divided by {factor:.4g}."] * (factor != 1)
        if self._node["status"] == Status.FAILS_ON_FIRST_LOADING:
            return [*remarks, "The node fails on first loading, so its field has at least the damage of that."]
        if abs(total - self.damage) > _AGREEMENT * self.damage + 1e-20:
            remarks.append("The sum differs from the field: two peaks are equal within rounding, and swap their order.")
        return remarks


def explain_nodes(result: "Result", nodes: Sequence[int]) -> list[Explanation]:
    """`nodes` are rows of the mesh that have a point of their own. The steps are read once more, for all of them."""
    record, explanations = result._record, []
    evaluation = record.evaluation
    origins = [result._ranking.origin(node) for node in nodes]
    with evaluation.works_at(np.array([row for _, _, row in origins])) as works_of:
        for place, (node, (run, part, _)) in enumerate(zip(nodes, origins, strict=True)):
            items = []
            for runner, read, _ in works_of(run, part):
                if isinstance(runner, ChunkRunner):
                    events = [block.name for block in laid_out(evaluation.plan) if block.name]
                    items.append(explain_history(runner, read(place, place + 1), events))
                elif isinstance(runner, VibrationRunner):
                    items.append(explain_vibration(runner, read(place, place + 1)))
            facts = {
                "equations": [method_named(label.partition(":")[0]).equation for label in run.labels_of(part)],
                "constants": run.settled(part, "constants"),
                "material": part.material,
                "life_factor": life_factor(part.material, evaluation.settings.survival_probability),
                "life_unit": evaluation.settings.unit,
                "assumptions": result.assumptions,
                "warnings": result.warnings,
            }
            explanations.append(Explanation(result._ranking.describe(node), items, facts, record.input_files))
    return explanations
