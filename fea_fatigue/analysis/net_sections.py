"""Find hot spots whose whole section yields or breaks. A notch rule presumes elastic material that takes load over.

Where there is none, the rule is applied in its general form (Seeger and Heuler, J. Testing and Evaluation 8, 1980):

    stress * strain = Kt^2 * S * e(S)

with the section's stress S, and the strain e(S) of the cyclic curve in place of S / E. That is the usual rule on an
elastic stress which is raised by the factor sqrt(E e(S) / S), and it gives a smooth bar the stress that it carries.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ..arrays import BoolArray, FloatArray, IntArray
from ..engine.chunks import ChunkJob
from ..engine.section_loads import SECTION_LOADS, SectionLoads
from ..geometry.sections import Body
from ..kernels import columns
from ..loading.extremes import Instant, peak_and_valley
from ..materials.estimates import cyclic_constants
from ..materials.material import Material
from ..model.mesh import is_plane
from ..model.model import Model
from ..model.points import Face
from ..model.tensors import to_matrices, von_mises
from ..model.units import MPA_PER_UNIT
from ..notes import Notes
from .findings import absurd_stress
from .problem import Problem
from .selection import MaterialZone

_MOST_SECTIONS = 6
_NOTABLE_FACTOR = 1.1  # So much more elastic stress about halves a life.
_PROOF_STRAIN, _LARGEST_STRAIN = 0.002, 0.1
_IN_THE_ZONE = 0.9  # of the section's stress
_UNLESS_IMPOSED = (
    "If the load is an imposed displacement, as on a submodel, or thermal, say so with --load-control (load_control=)."
)


class _CutHotSpot(NamedTuple):
    node_id: int
    peak: float
    """The section's reference stress in MPa, when the hot spot's stress is largest."""
    amplitude: float
    zone: BoolArray
    """The mesh's nodes that share the section's fate."""
    peak_stress: FloatArray
    """(stored points, 6) in MPa, without the preload."""
    preload_stress: FloatArray


def mark_yielding_sections(
    table: FloatArray, problem: Problem, zone: MaterialZone, job: ChunkJob, has_notch_rule: bool
) -> range:
    """Add their loads to the problem's point data, and return the rows that must be evaluated again."""
    material, nodes = zone.material, problem.selection.nodes
    least = _least_yielding_stress(material) if has_notch_rule else material.ultimate_strength
    in_zone = np.zeros(len(table), bool)
    in_zone[zone.rows] = table[zone.rows, columns.STATE] < columns.INVALID
    marked = np.zeros(len(table), bool)
    doubtful = []
    for cut in _cut_hot_spots(table, problem, job, in_zone & (table[:, columns.PEAK_STRESS] > least), least):
        is_broken = cut.peak > material.ultimate_strength
        is_notable = has_notch_rule and _raising_factor(cut.amplitude, material) > _NOTABLE_FACTOR
        is_force = problem.options["load_control"] == "force"
        if not (is_broken or (has_notch_rule and _yields(cut, material)) or (is_notable and is_force)):
            doubtful += [cut] if is_notable else []
            continue
        rows = np.flatnonzero(in_zone & cut.zone[nodes] & ~marked)
        marked[rows] = True
        loads = SectionLoads(problem.point_data.setdefault(SECTION_LOADS, SectionLoads.none(len(table))))
        loads.mark(rows, cut.peak / material.ultimate_strength, table[rows])
        if not is_broken:
            _raise_the_load(loads, rows, cut, table[rows], problem, material)
        _report(cut, len(np.unique(nodes[rows])), material, problem.notes)
    if doubtful:
        _report_doubt(doubtful[0], material, problem.notes)
    rows = np.flatnonzero(marked)
    return range(rows[0], rows[-1] + 1) if len(rows) else range(0)


def _yields(cut: _CutHotSpot, material: Material) -> bool:
    return cut.peak > material.yield_strength or _plastic_strain(cut.amplitude, material) > _PROOF_STRAIN


def _cut_hot_spots(
    table: FloatArray, problem: Problem, job: ChunkJob, is_open: BoolArray, least: float
) -> Iterator[_CutHotSpot]:
    """From the most stressed of the open rows down. Each is cut across its largest principal stress."""
    if not is_open.any():
        return
    model, nodes = problem.model, problem.selection.nodes
    bodies = Body(model.mesh, 3), Body(model.mesh, 2)
    is_open = is_open & (bodies[0].has_node | (bodies[1].has_node & _has_membrane_stress(model)))[nodes]
    for _ in range(_MOST_SECTIONS):
        if not is_open.any():
            return
        row = int(np.where(is_open, table[:, columns.PEAK_STRESS], -1.0).argmax())
        node = int(nodes[row])
        body = bodies[0] if bodies[0].has_node[node] else bodies[1]
        instants = peak_and_valley(problem.plan, job.read(row, row + 1).stored[:, 0, :6])
        peak, valley, preload = _stress_at(problem, *instants, problem.plan.preload)
        largest = model.points.at_nodes(peak + preload, model.mesh.node_count)
        own = (peak + preload)[problem.selection.points[row]]
        section = body.section(node, _cutting_normal(own, model))
        carried = section.reference_stress(largest) if section else np.nan

        is_high = von_mises(largest) > _IN_THE_ZONE * np.fmax(carried, least)
        is_high[node] = True
        if section and carried > least:
            zone = body.joined_to(np.append(section.ends, node), is_high)
            amplitude = section.reference_stress(model.points.at_nodes((peak - valley) / 2, model.mesh.node_count))
            yield _CutHotSpot(int(model.mesh.node_ids[node]), carried, amplitude, zone, peak, preload)
        else:
            zone = body.joined_to(np.array([node]), is_high)
        is_open &= ~zone[nodes]


def _cutting_normal(stress: FloatArray, model: Model) -> FloatArray:
    values, axes = np.linalg.eigh(to_matrices(np.nan_to_num(stress)))
    normal: FloatArray = axes[:, np.abs(values).argmax()]
    # The hoop stress of an axisymmetric model is carried by the wall, and y is its axis.
    return np.array([0.0, 1.0, 0.0]) if is_plane(model.mesh) and abs(normal[2]) > 0.7 else normal


def _has_membrane_stress(model: Model) -> BoolArray:
    """At each node. On one face of a shell, or on the skin of a solid, bending cannot be told from tension."""
    has = np.zeros((len(Face), model.mesh.node_count), bool)
    has[model.points.face, model.points.node] = True
    return np.asarray((has[Face.TOP] & has[Face.BOTTOM]) | has[Face.MIDDLE] | (has[Face.NONE] & is_plane(model.mesh)))


def _stress_at(problem: Problem, *instants: Instant) -> FloatArray:
    """(instants, stored points, 6) in MPa"""
    model = problem.model
    stress = np.zeros((len(instants), len(model.points), 6), np.float32)
    for step in sorted({step for instant in instants for step, factor in instant.items() if factor}):
        values = problem.read_step(step).stress
        for number, instant in enumerate(instants):
            if factor := instant.get(step):
                stress[number] += MPA_PER_UNIT[problem.stress_unit] * factor * values
    return stress


def _plastic_strain(stress: float, material: Material) -> float:
    curve = cyclic_constants(material, Notes())
    return float(min((stress / curve.strength_coefficient) ** (1 / curve.hardening_exponent), _LARGEST_STRAIN))


def _raising_factor(stress: float, material: Material) -> float:
    return float(np.sqrt(1 + _plastic_strain(stress, material) * material.youngs_modulus / max(stress, 1e-9)))


def _least_yielding_stress(material: Material) -> float:
    """The yield strength, or the amplitude with a notable plastic strain if that is lower."""
    stresses = np.linspace(0.0, material.yield_strength, 200)
    notable = (stress for stress in stresses if _raising_factor(stress, material) > _NOTABLE_FACTOR)
    return float(next(notable, material.yield_strength))


def _raise_the_load(
    loads: SectionLoads, rows: IntArray, cut: _CutHotSpot, out: FloatArray, problem: Problem, material: Material
) -> None:
    """The ranges rise by the factor of the section's amplitude, and the peak by that of its peak."""
    largest = out[:, [columns.PEAK_STRESS, columns.PEAK_PRESSURE]].max(axis=1, keepdims=True)
    countable = np.maximum(absurd_stress(problem.model, material) / 4 / np.maximum(largest, 1.0), 1.0)
    of_ranges = np.minimum(_raising_factor(cut.amplitude, material), countable)
    of_peak = np.minimum(_raising_factor(cut.peak, material), countable)
    peak, preload = (problem.stress_operator(stress)[rows] for stress in (cut.peak_stress, cut.preload_stress))
    loads.raise_load(rows, of_ranges[:, 0], (of_peak - of_ranges) * peak + (of_peak - 1) * preload)


def _report(cut: _CutHotSpot, count: int, material: Material, notes: Notes) -> None:
    carries = f"The whole section at node {cut.node_id} carries {cut.peak:.4g} MPa"
    if cut.peak > material.ultimate_strength:
        notes.warn(
            f"{carries}, above the ultimate strength of {material.name} ({material.ultimate_strength:g} MPa), so "
            f"{count} of the nodes fail on first loading. {_UNLESS_IMPOSED}"
        )
    else:
        notes.warn(
            f"{carries}, at which {material.name} yields, and a notch rule alone would give too long a life. At "
            f"{count} of the nodes the section's own plastic strain is added, on the safe side: solve the model with "
            f"plasticity to know more. {_UNLESS_IMPOSED}"
        )


def _report_doubt(cut: _CutHotSpot, material: Material, notes: Notes) -> None:
    notes.warn(
        f"The whole section at node {cut.node_id} cycles with an amplitude of {cut.amplitude:.4g} MPa, at which the "
        f"cyclic curve of {material.name} has notable plastic strain. Under a given force the life there is less than "
        "half of this. Say what the load is with --load-control force or displacement (load_control=)."
    )
