"""A strain-life curve whose elastic term a mean stress scales, by m = 1 - mean / sf.

That is the curve without mean, with its lives scaled by m^(1/(c-b)) and its strains by m^(c/(c-b)); so three tables
serve every mean.
"""

import math

from ..._util.lookup_tables import tabulate
from ...arrays import FloatArray
from ...kernels.jit.decorators import inline_kernel, kernel
from ...kernels.jit.tables import look_up
from ...materials.curves import TwoPowerCurve
from .on_planes import Numbers

OWN = 5
"""The first of the constants that are the method's own."""

_CURVE, _DAMAGE_SCALE, _STRAIN_SCALE = range(3)
_LEAST_TABULATED, _MOST_TABULATED = 0.25, 4.0


def morrow_numbers(curve: TwoPowerCurve, strength: float, *own: float) -> Numbers:
    b, c = curve.elastic_exponent, curve.plastic_exponent
    tables = [
        curve.damage_table(),
        tabulate(lambda m: m ** (1 / (b - c)), _LEAST_TABULATED, _MOST_TABULATED),
        tabulate(lambda m: m ** (c / (b - c)), _LEAST_TABULATED, _MOST_TABULATED),
    ]
    return Numbers([strength, curve.elastic, b, curve.plastic, c, *own], tables)


@inline_kernel
def morrow_damage(parameter: float, mean_stress: float, constants: FloatArray, tables: FloatArray) -> float:
    m = 1 - mean_stress / constants[0]
    if _LEAST_TABULATED <= m <= _MOST_TABULATED:
        return look_up(tables, _CURVE, parameter * look_up(tables, _STRAIN_SCALE, m)) * look_up(
            tables, _DAMAGE_SCALE, m
        )
    return _solved(parameter, m * constants[1], constants[2], constants[3], constants[4])


@kernel
def _solved(parameter: float, elastic: float, b: float, plastic: float, c: float) -> float:
    """1 / N by Newton's method in logarithms. The elastic term may be negative: it then joins the left side."""
    if parameter <= 0:
        return 0.0
    log_reversals = math.log(parameter / plastic) / c
    for _ in range(40):
        elastic_term, plastic_term = elastic * math.exp(b * log_reversals), plastic * math.exp(c * log_reversals)
        helping, harming = max(elastic_term, 0.0), max(-elastic_term, 0.0)
        capacity, demand = plastic_term + helping, parameter + harming
        slope = (c * plastic_term + b * helping) / capacity - b * harming / demand
        correction = math.log(demand / capacity) / slope
        log_reversals += correction
        if abs(correction) < 1e-5:
            break
    return 2 * math.exp(-log_reversals)
