"""Notice from the displacements that a file with only stress is of a result that has yielded."""

import numpy as np

from .._util.files import naming_the_file
from ..arrays import FloatArray
from ..engine.chunks import ChunkJob
from ..kernels import columns
from ..loading.harmonic import is_instant
from ..model.deformation import CellFits, green_strain, small_strain
from ..model.mesh import cell_blocks
from ..model.tensors import von_mises
from ..model.units import MPA_PER_UNIT
from .problem import Problem
from .selection import MaterialZone

_SOFTER = 1.3
_LEAST_SHARE_OF_YIELD = 0.5


def check_for_hidden_yielding(table: FloatArray, problem: Problem, zone: MaterialZone, job: ChunkJob) -> None:
    """The cells at the zone's most stressed node are held against the material, and against the other cells."""
    model, material = problem.model, zone.material
    if model.stored.strain_name or model.stored.read_displacement is None:
        return
    row = zone.rows.start + int(table[zone.rows, columns.PEAK_STRESS].argmax())
    unit = MPA_PER_UNIT[problem.stress_unit]
    stored = unit * np.nan_to_num(von_mises(job.read(row, row + 1).stored[:, 0, :6]))
    step, node = problem.plan.steps[stored.argmax()], problem.selection.nodes[row]
    if stored.max() < _LEAST_SHARE_OF_YIELD * material.yield_strength or not is_instant(model, step):
        return
    # Two layers of cells, since a point load strains the first more than its stress shows.
    near = [nodes[(nodes == node).any(axis=1)].ravel() for _, _, nodes in cell_blocks(model.mesh)]
    around = CellFits(model.mesh, lambda nodes: np.asarray(np.isin(nodes, np.concatenate(near)).any(axis=1)))
    if not (around.are_solid and len(around.indices)):
        return
    with naming_the_file(model.stored.path):
        displacement = model.stored.read_displacement(step)
        stress = unit * model.points.at_nodes(model.read_step(step).stress, model.mesh.node_count)

    def softness(cells: CellFits) -> float:
        """Strain over stress, as a multiple of the elastic one. The less of the linear and the nonlinear reading."""
        gradients, sizes = cells.gradients(displacement), von_mises(cells.means(stress))
        strains = np.minimum(von_mises(small_strain(gradients)), von_mises(green_strain(gradients)))
        usable = np.isfinite(strains + sizes) & (sizes > 0)
        return float(np.median(2 * material.shear_modulus * strains[usable] / sizes[usable])) if usable.any() else 0.0

    if (own := softness(around)) > _SOFTER * max(softness(CellFits.sample(model.mesh)), 1.0):
        problem.notes.warn(
            f"At node {model.mesh.node_ids[node]} the displacements show {own:.2g} times the elastic strain of its "
            "stress, so the result seems to have yielded. It is taken as elastic, and the life is then too long. Ask "
            "the solver for the strain too."
        )
