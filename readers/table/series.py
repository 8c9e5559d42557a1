"""The tensor columns as (steps, points) arrays, in one stress unit and with strain as a plain ratio."""

from collections import defaultdict
from typing import NamedTuple

import numpy as np

from fea_fatigue.arrays import FloatArray, IntArray
from fea_fatigue.errors import InputError, listing
from fea_fatigue.io.tables.rows import shown
from fea_fatigue.model.options import ReadOptions
from fea_fatigue.model.tensors import LARGEST_VALUE
from fea_fatigue.model.units import MPA_PER_UNIT
from fea_fatigue.notes import Notes

from .headings import Heading, Headings
from .units import strain_factor, stress_unit

_LARGEST_BARE_STRAIN, _LARGEST_USUAL_STRAIN = 0.1, 0.02
_STRAIN_REMEDY = "Put the unit in brackets after the name: [-], [%], [mm/m] or [microstrain]."


class Series(NamedTuple):
    arrays: dict[str, FloatArray]
    """By names such as 'stress_xx'."""
    headings: dict[str, list[Heading]]
    labels: tuple[str, ...]
    """The points that the names of the columns give; none in the long form."""
    stress_unit: str | None


def gather_series(values: FloatArray, rows: IntArray, headings: Headings, options: ReadOptions, notes: Notes) -> Series:
    labels = tuple(dict.fromkeys(name.point for _, name in headings.tensors))
    if len(labels) > 1 and ("" in labels or rows.shape[1] > 1):
        named = next(heading for heading, name in headings.tensors if name.point)
        other = "other columns name none" if "" in labels else "the rows are of several points too"
        raise InputError(f"the column {named} names a point, but {other}", "Name the points in one way throughout.")
    by_array: dict[str, dict[str, Heading]] = defaultdict(dict)
    for heading, name in headings.tensors:
        rival = by_array[f"{name.field}_{name.component}"].setdefault(name.point, heading)
        if rival is not heading:
            raise InputError(
                f"both {rival} and {heading} could be the {name.component} {name.field.replace('_', ' ')}",
                "Delete one, choose with --stress or --strain, or name their points as in sxx@1 and sxx@2.",
            )
    for array, at in by_array.items():
        if lacking := [label for label in labels if label not in at]:
            cause = f"it has {next(iter(at.values()))}, but no {array} at {shown(lacking[0])}"
            raise InputError(cause, "Give every point the same components.")

    unit, factors = _stress_factors([h for h, name in headings.tensors if name.is_stress], options, notes)
    factors |= _strain_factors([h for h, name in headings.tensors if not name.is_stress], values, notes)
    columns = {array: [at[label] for label in labels] for array, at in by_array.items()}
    with np.errstate(over="ignore", invalid="ignore"):
        arrays = {
            array: np.hstack([values[rows, heading.column] * factors[heading] for heading in found])
            for array, found in columns.items()
        }
    return Series(arrays, columns, labels if any(labels) and rows.shape[1] == 1 else (), unit)


def _stress_factors(
    headings: list[Heading], options: ReadOptions, notes: Notes
) -> tuple[str | None, dict[Heading, float]]:
    units = {heading: unit for heading in headings if (unit := stress_unit(heading.unit))}
    unknown = [heading for heading in headings if heading.unit and heading not in units]
    if unknown and not options.stress_unit:
        raise InputError(
            f"{shown(unknown[0].unit)} in the column {unknown[0]} is no stress unit that is known here",
            f"Correct it, or give --stress-unit. Known: {listing(MPA_PER_UNIT)}.",
        )
    distinct = list(dict.fromkeys(units.values()))
    if len(distinct) > 1:
        if options.stress_unit or len(units) < len(headings):
            remedy = "Give every stress column a unit, and leave out --stress-unit."
            raise InputError(f"its stresses have different units ({listing(distinct)})", remedy)
        notes.assume(f"The stresses in {listing(distinct)} are converted to MPa.")
        return "MPa", {heading: MPA_PER_UNIT[unit] for heading, unit in units.items()}
    stated = [*distinct, *(heading.unit for heading in unknown)]
    if options.stress_unit and (overruled := [shown(unit) for unit in stated if unit != options.stress_unit]):
        notes.warn(f"The header gives the stress in {overruled[0]}, but --stress-unit {options.stress_unit} is used.")
    elif distinct and len(units) < len(headings):
        notes.assume(f"The stress columns without a unit are in {distinct[0]}, like the others.")
    return next(iter(distinct), None), dict.fromkeys(headings, 1.0)


def _strain_factors(headings: list[Heading], values: FloatArray, notes: Notes) -> dict[Heading, float]:
    factors = {}
    for heading in headings:
        factor = strain_factor(heading.unit) if heading.unit else 1.0
        if factor is None:
            cause = f"{shown(heading.unit)} in the column {heading} is no strain unit that is known here"
            raise InputError(cause, _STRAIN_REMEDY)
        factors[heading] = factor
    scaled = [heading for heading in headings if factors[heading] != 1]
    bare = [heading for heading in headings if not heading.unit]
    if scaled and bare:
        raise InputError(f"the strain {scaled[0]} has a unit, and {bare[0]} has none", _STRAIN_REMEDY)
    if scaled:
        notes.assume(f"Strain is converted from {listing(dict.fromkeys(shown(heading.unit) for heading in scaled))}.")
    sizes = np.abs(values[:, [heading.column for heading in bare]])
    peak = sizes[sizes < LARGEST_VALUE].max(initial=0.0)
    if peak >= _LARGEST_BARE_STRAIN:
        raise InputError(
            f"its strain has no unit and reaches {peak:g}, which may be percent or microstrain", _STRAIN_REMEDY
        )
    if bare:
        report = notes.warn if peak > _LARGEST_USUAL_STRAIN else notes.assume
        report(f"The strain has no unit, so it is read as a plain ratio. It reaches {100 * peak:.3g} %.")
    return factors
