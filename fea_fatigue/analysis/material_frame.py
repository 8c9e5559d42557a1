"""Turn tensors with the material. Under a load that is fixed in space, a wheel has its cycles only in that frame."""

from collections.abc import Callable
from functools import cached_property
from typing import cast

import numpy as np

from .._util.files import naming_the_file
from ..arrays import FloatArray
from ..loading.harmonic import is_instant
from ..loading.plan import LoadPlan
from ..model.cell_types import SHAPES
from ..model.deformation import CellFits, green_strain, misfit, nearest_rotations
from ..model.mesh import cell_blocks
from ..model.model import Model
from ..model.tensors import Tensors, from_matrices, to_matrices
from ..notes import Notes

_FINITE = np.radians(5.0)
_RIGID = 0.3  # Of the false strain that the same angle has in a linear analysis.
_SAMPLED = (0.13, 0.29, 0.47, 0.62, 0.81, 1.0)  # Of the steps; unevenly, so as not to meet only whole turns.


class MaterialFrame:
    """Reads a model's steps, turned back by the rotation that the displacements show at each node."""

    def __init__(self, model: Model, turns_stress: bool, turns_strain: bool) -> None:
        self._model = model
        self._turns_stress, self._turns_strain = turns_stress, turns_strain

    def __reduce__(self) -> tuple[type, tuple[Model, bool, bool]]:
        return MaterialFrame, (self._model, self._turns_stress, self._turns_strain)

    def read_step(self, step: int) -> Tensors:
        model = self._model
        stress, strain = model.read_step(step)
        gradients = self._cells.gradients(_displacement(model, step))
        at_nodes = self._cells.sums_at_nodes(gradients.reshape(-1, 9))
        for cell_type, _, nodes in cell_blocks(model.mesh):
            shape = SHAPES.get(cell_type)
            for place, parents in enumerate(shape.mid_side_parents, shape.corners) if shape else ():
                at_nodes[nodes[:, place]] = at_nodes[nodes[:, parents]].sum(axis=1)
        rotations = nearest_rotations(at_nodes.reshape(-1, 3, 3))[model.points.node]
        return Tensors(
            _turned(stress, rotations) if self._turns_stress else stress,
            _turned(strain, rotations) if self._turns_strain and strain is not None else strain,
        )

    @cached_property
    def _cells(self) -> CellFits:
        return CellFits(self._model.mesh, lambda nodes: slice(None))


def material_frame(model: Model, plan: LoadPlan, notes: Notes) -> MaterialFrame | None:
    """None unless some of the plan's steps show a finite rotation that the stored tensors do not follow already."""
    steps = [step for step in plan.steps if is_instant(model, step)]
    if model.stored.read_displacement is None or not steps:
        return None
    cells = CellFits.sample(model.mesh)
    sampled = sorted({steps[round(share * (len(steps) - 1))] for share in (0.0, *_SAMPLED)})
    gradients = {step: cells.gradients(_displacement(model, step)) for step in sampled}
    angles = {step: _finite_angle(gradients[step]) for step in sampled}
    if not (turned := [step for step in sampled if angles[step]]):
        return None

    strains = np.vstack([green_strain(gradients[step]) for step in turned])
    rotations = np.vstack([nearest_rotations(gradients[step]) for step in turned])
    stored = [_cell_means(model, cells, step) for step in turned]
    are_fixed = [_is_fixed_in_space(np.vstack(tensors), rotations, strains) for tensors in zip(*stored, strict=True)]
    names = [name for name, is_fixed in zip(("stress", "strain"), are_fixed, strict=False) if is_fixed]
    found = f"The displacements show a rotation of {np.degrees(max(angles.values())):.0f} degrees or more"
    if any(block.superposed or np.ptp(block.factors[int(block.from_zero) :]) for block in plan.blocks):
        notes.warn(f"{found}, so the model is not linear, and its steps cannot be scaled or added. Solve the history.")
    if not names:
        notes.assume(f"{found}. The stored tensors turn with the material already.")
        return None
    notes.assume(f"{found}. The {' and the '.join(names)} and the planes are given in the axes of the unturned mesh.")
    return MaterialFrame(model, "stress" in names, "strain" in names)


def _displacement(model: Model, step: int) -> FloatArray:
    with naming_the_file(model.stored.path):
        return cast(Callable[[int], FloatArray], model.stored.read_displacement)(step)


def _cell_means(model: Model, cells: CellFits, step: int) -> list[FloatArray]:
    """Of the stress and, if there is one, of the strain."""
    with naming_the_file(model.stored.path):
        tensors = [each for each in model.read_step(step) if each is not None]
    return [cells.means(model.points.at_nodes(each, model.mesh.node_count)) for each in tensors]


def _finite_angle(gradients: FloatArray) -> float:
    """The largest of the cells' angles, or zero. A linear analysis stretches what it turns, and has none."""
    gradients = gradients[np.isfinite(gradients).all(axis=(1, 2))]
    angles = np.arccos(((np.trace(nearest_rotations(gradients), axis1=1, axis2=2) - 1) / 2).clip(-1, 1))
    is_turned = angles > _FINITE
    stretches = np.abs(green_strain(gradients[is_turned])).max(axis=1)
    is_rigid = stretches < _RIGID * np.minimum(angles[is_turned], 1.0) ** 2 / 2
    return float(angles[is_turned][is_rigid].max()) if is_rigid.sum() > len(is_rigid) / 2 else 0.0


def _is_fixed_in_space(tensors: FloatArray, rotations: FloatArray, strains: FloatArray) -> bool:
    """As Cauchy stress is. So it is taken, unless it fits the material's strain far better as it is stored."""
    as_stored = misfit(tensors, strains)
    return as_stored > 0.3 or misfit(_turned(tensors, rotations), strains) < 2 * as_stored


def _turned(tensors: FloatArray, rotations: FloatArray) -> FloatArray:
    return from_matrices(rotations.swapaxes(1, 2) @ to_matrices(tensors) @ rotations)
