"""From the sheets of a set to a model."""

from collections.abc import Sequence
from functools import partial
from itertools import pairwise
from pathlib import Path

import numpy as np

from fea_fatigue.arrays import FloatArray, IntArray
from fea_fatigue.errors import InputError, listing, suggest
from fea_fatigue.model.model import Model
from fea_fatigue.model.options import NO_STRAIN, ReadOptions
from fea_fatigue.model.points import Face
from fea_fatigue.model.stored import StoredResult
from fea_fatigue.model.tensors import COMPONENTS, Tensors
from fea_fatigue.notes import Notes

from ..sampling import has_yielded
from .layout import lay_out
from .names import STRESS
from .sheets import Sheet, pairing

_Placed = tuple[Sheet, slice, IntArray | slice]
"""A sheet, the model's rows that it fills, and its own rows in that order."""

_NO_STRAIN_REMEDY = "Write it too, or take the strain from the stress with --strain none."


def assemble(
    format_name: str,
    path: Path,
    sheets: Sequence[Sheet],
    components: Sequence[str],
    order_words: str,
    mesh_file: Path | None,
    options: ReadOptions,
    notes: Notes,
) -> Model:
    """`components` are those of the stress that the set must have."""
    if not any(sheet.quantity == STRESS for sheet in sheets):
        cause = "it holds strain, and no file that is named like it holds stress"
        raise InputError(cause, "Name the stress file, or put it beside this one with 'stress' for 'strain'.")
    strains = _choose_strain(sheets, options.strain, notes)
    used = [sheet for sheet in sheets if sheet.quantity in (STRESS, *strains)]
    by_step: dict[tuple[int, int], list[Sheet]] = {}
    for sheet in sorted(used, key=lambda sheet: (sheet.step, sheet.quantity != STRESS)):
        by_step.setdefault(sheet.step, []).append(sheet)
    steps = list(by_step.values())
    faces = sorted({sheet.face for sheet in used})
    strain_components = {"xx", "yy", "xy", *components} | {
        c for s in used if s.quantity != STRESS for c in s.components
    }
    for step in steps:
        _check_step(step, faces, {STRESS: set(components)} | dict.fromkeys(strains, strain_components), len(steps))

    firsts = [next(sheet for sheet in steps[0] if sheet.face == face) for face in faces]
    ends = np.cumsum([0, *(first.rows.count for first in firsts)])
    parts = {first.face: (first, slice(*span)) for first, span in zip(firsts, pairwise(ends), strict=True)}
    placed = [[(s, parts[s.face][1], pairing(s, parts[s.face][0])) for s in step] for step in steps]
    _report(steps, components, notes)
    on_mesh, average = lay_out(firsts, mesh_file, notes)
    stored = StoredResult(
        format_name=format_name,
        files=tuple(dict.fromkeys([path, *(sheet.path for sheet in sheets), *on_mesh.files])),
        mesh=on_mesh.mesh,
        times=_times([step[0] for step in steps], notes),
        average=average,
        read_rows=partial(_read_rows, placed, average.row_count, bool(strains)),
        stress_name=STRESS,
        strain_name=" + ".join(strains) or None,
        location="nodes",
        component_order=order_words,
        stress_unit=_stress_unit(used, options, notes),
        shear_strain="engineering",
        stress_lacks_zz="zz" not in components,
        strain_lacks_zz=bool(strains) and "zz" not in strain_components,
        inelastic=_is_inelastic(sheets),
        not_instants={at: step[0].not_an_instant for at, step in enumerate(steps) if step[0].not_an_instant},
        notes=notes,
    )
    return Model(stored, options)


def _read_rows(placed: list[list[_Placed]], row_count: int, has_strain: bool, step: int) -> Tensors:
    tensors = [np.zeros((row_count, 6)) for _ in range(2 if has_strain else 1)]
    for sheet, rows, order in placed[step]:
        with np.errstate(invalid="ignore", over="ignore"):
            columns = [COMPONENTS.index(component) for component in sheet.components]
            tensors[sheet.quantity != STRESS][rows, columns] += sheet.load()[order]
    return Tensors(*tensors)


def _is_inelastic(sheets: Sequence[Sheet]) -> bool:
    found = [sheet for sheet in sheets if sheet.quantity in ("EPPL", "EPCR")]
    steps = sorted({sheet.step for sheet in found})
    return has_yielded(len(steps), lambda at: (sheet.load() for sheet in found if sheet.step == steps[at]))


def _choose_strain(sheets: Sequence[Sheet], option: str | None, notes: Notes) -> list[str]:
    held = sorted({sheet.quantity for sheet in sheets} - {STRESS})
    if option == NO_STRAIN:
        return []
    if option is not None:
        chosen = list(dict.fromkeys(term.strip().upper() for term in option.split("+")))
        if unknown := [term for term in chosen if term not in held]:
            raise InputError(f"the set has no strain '{unknown[0]}'", suggest(unknown[0], [*held, NO_STRAIN]))
        return chosen
    if "EPTO" in held:
        return ["EPTO"]
    chosen = [quantity for quantity in ("EPEL", "EPPL", "EPCR") if quantity in held]
    if chosen and "EPEL" not in chosen:
        raise InputError(f"the set has the strain {listing(chosen)} but not the elastic strain", _NO_STRAIN_REMEDY)
    if chosen == ["EPEL"]:
        notes.warn("The strain is the elastic strain alone. If the model yields, add the plastic or the total strain.")
    return chosen


def _check_step(step: list[Sheet], faces: list[int], needed: dict[str, set[str]], step_count: int) -> None:
    held: dict[tuple[int, str, str], Sheet] = {}
    first = step[0]
    for sheet in step:
        for component in sheet.components:
            if (other := held.setdefault((sheet.face, sheet.quantity, component), sheet)) is not sheet:
                cause = f"it and {other.path.name} both hold {_in_words(sheet.quantity, sheet.face)} {component}"
                raise InputError(cause, "Move one away, or give them step numbers.", sheet.path)
        if sheet.label and first.label and sheet.label != first.label:
            cause = f"it lists {sheet.label!r} where {first.path.name} lists {first.label!r}"
            raise InputError(cause, "List stress and strain, and each shell face, at the same steps.", sheet.path)
    for quantity, components in needed.items():
        for face in faces:
            if missing := [c for c in COMPONENTS if c in components and (face, quantity, c) not in held]:
                where = f" at step {first.step[0] or first.step[1] + 1}" if step_count > 1 else ""
                found = listing(dict.fromkeys(sheet.path.name for sheet in step))
                cause = f"the set ({found}) lacks {_in_words(quantity, face)} {listing(missing)}{where}"
                remedy = (
                    "Write what is missing, in files named like the others. If components are zero throughout, "
                    "name those that are not, as in --component-order xx,yy,xy."
                )
                raise InputError(cause, remedy if quantity == STRESS else _NO_STRAIN_REMEDY)


def _in_words(quantity: str, face: int) -> str:
    return f"the {Face(face).name.lower() + ' ' if face > 0 else ''}{'stress' if quantity == STRESS else quantity}"


def _report(steps: list[list[Sheet]], components: Sequence[str], notes: Notes) -> None:
    roles: dict[str, dict[str, None]] = {}
    for sheet in steps[0]:
        role = f"{_in_words(sheet.quantity, sheet.face)} {sheet.components[0] if len(sheet.components) == 1 else ''}"
        roles.setdefault(sheet.path.name, {})[role.strip()] = None
    notes.assume("; ".join(f"{name} is taken as {listing(role)}" for name, role in roles.items()) + ".")
    if steps[0][0].path != steps[-1][0].path:
        last = steps[-1][0].path.name
        notes.assume(f"The files numbered like that, up to {last}, are the {len(steps)} steps, in numeric order.")
    if missing := [component for component in COMPONENTS if component not in components]:
        notes.warn(f"The stress has no {listing(missing)} component, so that is zero. The life is wrong unless it is.")


def _times(steps: list[Sheet], notes: Notes) -> FloatArray:
    times = np.array([np.nan if step.time is None else step.time for step in steps])
    if not np.isfinite(times).all():
        return np.arange(1.0, len(steps) + 1)
    if not any(step.not_an_instant for step in steps) and (np.diff(times) <= 0).any():
        notes.warn(f"The times do not rise ({listing(f'{time:g}' for time in times)}): right only for unit cases.")
    return times


def _stress_unit(sheets: list[Sheet], options: ReadOptions, notes: Notes) -> str | None:
    units = {sheet.unit: sheet.path.name for sheet in sheets if sheet.quantity == STRESS}
    if len(units) > 1:
        cause = f"the files differ in their unit: {listing(f'{name} has {unit}' for unit, name in units.items())}"
        raise InputError(cause, "Export all in one unit system.")
    (unit,) = units
    if unit and options.stress_unit not in (None, unit):
        notes.warn(f"The headers say {unit}, but the option says {options.stress_unit}, and that is used.")
    return unit
