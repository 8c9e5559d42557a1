"""Find hot spots whose whole section yields or breaks. A notch rule presumes elastic material that takes load over.

Where there is none, the rule is applied in its general form (Seeger and Heuler, J. Testing and Evaluation 8, 1980):

    stress * strain = Kt^2 * S * e(S)

with the section's stress S, and the strain e(S) of the cyclic curve in place of S / E. That is the usual rule on an
elastic stress which is raised by the factor sqrt(E e(S) / S), and it gives a smooth bar the stress that it carries.
"""

import numpy as np

from ..arrays import FloatArray, IntArray
from ..engine.chunks import ChunkJob
from ..engine.section_loads import SECTION_LOADS, SectionLoads
from ..kernels import columns
from ..materials.estimates import cyclic_constants
from ..materials.material import Material
from ..notes import Notes
from .findings import absurd_stress
from .hot_spot_cuts import HotSpotCut, cut_hot_spots
from .problem import Problem
from .selection import MaterialZone

_NOTABLE_FACTOR = 1.1  # So much more elastic stress about halves a life.
_PROOF_STRAIN, _LARGEST_STRAIN = 0.002, 0.1
_WORSE = 1.02
_UNLESS_IMPOSED = (
    "If the load is an imposed displacement, as on a submodel, or thermal, say so with --load-control (load_control=)."
)
_SAY_WHAT_IT_IS = "Say what the load is with --load-control force or displacement (load_control=)."


def mark_yielding_sections(
    table: FloatArray, problem: Problem, zone: MaterialZone, job: ChunkJob, has_notch_rule: bool, is_default: bool
) -> tuple[range, Notes]:
    """Add their loads to the problem's point data. Returns the rows that must be evaluated again, and what to say.

    Unless the load is said to be a force, the notch rule is changed only for the default method, and beyond yield.
    """
    material, nodes = zone.material, problem.selection.nodes
    in_zone = np.zeros(len(table), bool)
    in_zone[zone.rows] = table[zone.rows, columns.STATE] < columns.INVALID
    least = _least_yielding_stress(material) if has_notch_rule else material.ultimate_strength
    safety_factor = max(table[in_zone, columns.SAFETY_FACTOR].min() if in_zone.any() else 0.0, 1.0)
    is_high = in_zone & (table[:, columns.PEAK_STRESS] > least / safety_factor / 2)
    carried = np.zeros(len(table))
    warnings: dict[str, tuple[float, str]] = {}

    def report(kind: str, cut: HotSpotCut, text: str) -> None:
        """Only the worst section of each kind is named."""
        warnings[kind] = max(
            warnings.get(kind, (0.0, "")), (cut.peak, f"The whole section at node {cut.node_id} {text}")
        )

    for cut in cut_hot_spots(problem, job, table[:, columns.PEAK_STRESS] * in_zone, least / safety_factor):
        carries = f"carries {cut.peak:.4g} MPa"
        is_notable = has_notch_rule and _is_notable(cut, material)
        is_raised = is_notable and (
            problem.options["load_control"] == "force" or (is_default and _yields(cut, material))
        )
        at_safety_factor = cut.steady + safety_factor * (cut.breaking - cut.steady)
        can_break = max(cut.breaking, at_safety_factor) > material.ultimate_strength
        if cut.breaking > material.ultimate_strength:
            is_raised = False
            strength = f"the ultimate strength of {material.name} ({material.ultimate_strength:g} MPa)"
            report("breaks", cut, f"{carries}, above {strength}, and fails on first loading. {_UNLESS_IMPOSED}")
        elif is_raised:
            added = "Its own plastic strain is added to the notch rule: solve the model with plasticity to know more."
            report("yields", cut, f"{carries}, at which {material.name} yields. {added} {_UNLESS_IMPOSED}")
        elif is_notable:
            too_long = "Under a given force the notch rule can then give over twice the true life."
            strained = f"at which the cyclic curve of {material.name} has notable plastic strain"
            report("doubt", cut, f"{carries}, {strained}. {too_long} {_SAY_WHAT_IT_IS}")
        elif has_notch_rule and at_safety_factor > material.yield_strength:
            too_high = "Under a given force that factor is too high: run again at that scale."
            report("factor", cut, f"would yield at the load that the safety factor allows. {too_high}")

        rows = np.flatnonzero(is_high & cut.zone[nodes] & (cut.peak > _WORSE * carried))
        if len(rows) and (is_raised or can_break):
            carried[rows] = cut.peak
            loads = SectionLoads(problem.point_data.setdefault(SECTION_LOADS, SectionLoads.none(len(table))))
            shares = np.array([min(cut.steady, cut.breaking), cut.breaking]) / material.ultimate_strength
            loads.mark(rows, shares, table[rows])
            if is_raised:
                _raise_the_load(loads, rows, cut, table[rows], problem, material)
    notes = Notes()
    for _, text in warnings.values():
        notes.warn(text)
    rows = np.flatnonzero(carried)
    return range(rows[0], rows[-1] + 1) if len(rows) else range(0), notes


def _is_notable(cut: HotSpotCut, material: Material) -> bool:
    return _yields(cut, material) or _raising_factor(cut.amplitude, material) > _NOTABLE_FACTOR


def _yields(cut: HotSpotCut, material: Material) -> bool:
    return cut.peak > material.yield_strength or _plastic_strain(cut.amplitude, material) > _PROOF_STRAIN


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
    loads: SectionLoads, rows: IntArray, cut: HotSpotCut, out: FloatArray, problem: Problem, material: Material
) -> None:
    """The ranges rise by the factor of the section's amplitude, and the peak by that of its peak."""
    largest = out[:, [columns.PEAK_STRESS, columns.PEAK_PRESSURE]].max(axis=1, keepdims=True)
    countable = np.maximum(absurd_stress(problem.model, material) / 4 / np.maximum(largest, 1.0), 1.0)
    of_ranges = np.minimum(_raising_factor(cut.amplitude, material), countable)
    of_peak = np.minimum(_raising_factor(cut.peak, material), countable)
    peak, preload = (problem.stress_operator(stress)[rows] for stress in (cut.peak_stress, cut.preload_stress))
    loads.raise_load(rows, of_ranges[:, 0], (of_peak - of_ranges) * peak + (of_peak - 1) * preload)
