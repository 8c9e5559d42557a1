"""Exports of Mechanical: one file for each component, step and shell face."""

import re
from functools import partial
from pathlib import Path

from fea_fatigue._util.files import naming_the_file
from fea_fatigue.errors import InputError, listing
from fea_fatigue.io.tables.decoding import read_text
from fea_fatigue.io.tables.rows import shown
from fea_fatigue.io.tables.separators import rows_of_text
from fea_fatigue.io.tables.table import Table, table_from_rows
from fea_fatigue.model.model import Model
from fea_fatigue.model.options import NO_STRAIN, ReadOptions
from fea_fatigue.model.tensors import COMPONENTS, parse_component_order, symmetric_name
from fea_fatigue.model.units import stress_unit_named
from fea_fatigue.notes import Notes

from ..separate_mesh import whole_numbers
from .assembly import assemble
from .headings import direction, find_columns, is_invariant, labelled, strain_kind
from .names import ANY_STRAIN, STRESS, Name, check_step_numbers, files_of_the_set, parse_name
from .sheets import Rows, Sheet, Shelf

_SIX_FILES = "Export Normal Stress for X, Y and Z and Shear Stress for XY, YZ and XZ as sx.txt to sxz.txt."
_LENGTH_OVER_ITSELF = re.compile(r"(\w+) ?/ ?\1|-?")


def read_exports(path: Path, options: ReadOptions) -> Model:
    notes = Notes()
    shelf = Shelf()
    given = parse_component_order(options.component_order) if options.component_order else None
    components = COMPONENTS if given is None else tuple(map(symmetric_name, given))
    own = parse_name(path)
    if own.component is None and given is not None and len(given) == 1:
        members = {path: own._replace(component=components[0], step=None)}
        source = "the option"
    else:
        members = files_of_the_set(path, own.component is not None, notes)
        source = "the names"
    for file, name in members.items():
        if file == path or options.strain != NO_STRAIN or name.quantity in (STRESS, None):
            shelf.add(partial(_sheets, file, name, notes))
    check_step_numbers((sheet.step[0] for sheet in shelf.sheets), notes)
    held = {component for sheet in shelf.sheets if sheet.quantity == STRESS for component in sheet.components}
    if extra := held - set(components):
        cause = f"the set has the stress {listing(sorted(extra))}, which --component-order does not name"
        raise InputError(cause, "Leave the option out, or let it name every component that has a file.")
    notes.assume("An export does not say its coordinate system or analysis: global axes and real loads are assumed.")
    if any(sheet.rows.numbers is None and sheet.rows.coordinates is None for sheet in shelf.sheets):
        notes.assume("The files have neither node numbers nor locations, so their rows are paired by position.")
    order = f"{' '.join(name for name in COMPONENTS if name in components)} (from {source})"
    return assemble("ANSYS Mechanical export", path, shelf.sheets, components, order, options.mesh, options, notes)


def _sheets(path: Path, name: Name, notes: Notes) -> list[Sheet]:
    with naming_the_file(path):
        table = _table(path, notes)
        node, locations, results = find_columns(table.names)
        if not results:
            raise InputError("it has no header that names a result", "Export it again, and keep its first line.")
        rows = Rows(
            len(table.values),
            None if node is None else whole_numbers(table.values[:, node]),
            table.values[:, locations] if locations else None,
        )
        # With its tensor components shown, an export has ANSYS's labels beside the result that was asked for.
        chosen = [at for at in results if labelled(table.names[at])] or results
        if len(chosen) > 1 and not labelled(table.names[chosen[0]]):
            raise InputError(f"it has several results ({shown(*(table.names[at] for at in chosen))})", _SIX_FILES)
        if len(chosen) > 1:
            name = name._replace(component=None, quantity=None)
        sheets = []
        for at in chosen:
            quantity, component, unit = _meaning(table.names[at], table.units[at], name, notes)
            column = table.values[:, [at]]
            sheets.append(
                Sheet(
                    path=path,
                    quantity=quantity,
                    components=(component,),
                    rows=rows,
                    load=column.view,
                    step=(name.step or 0, 0),
                    face=name.face,
                    unit=unit,
                )
            )
        return sheets


def _table(path: Path, notes: Notes) -> Table:
    text = read_text(path, notes)
    if text[text.rfind("\n") + 1 :].strip():
        # 1.0597e-003 without its last characters is still a number.
        cause = "its last line has no line end, so it may be cut short within a number"
        raise InputError(cause, "Export it again. If it is whole, add a line break at its end.")
    rows, separator = rows_of_text(text, notes)
    return table_from_rows(rows, notes, separator)


def _meaning(heading: str, unit: str, name: Name, notes: Notes) -> tuple[str, str, str | None]:
    """The quantity, the component and the stress unit of a column."""
    if is_invariant(heading):
        cause = f"it holds {shown(heading)}, which has no direction: a critical plane needs the whole stress tensor"
        raise InputError(cause, f"{_SIX_FILES} Or name the .rst file.")
    label = labelled(heading)
    is_strain = _LENGTH_OVER_ITSELF.fullmatch(unit) is not None
    try:
        stress_unit = None if is_strain else stress_unit_named(unit)
    except InputError:
        cause = f"it holds {shown(heading)} in {shown(unit)}, which is not a unit of stress or of strain"
        raise InputError(cause, _SIX_FILES) from None
    if not unit and not label:
        is_strain = bool(re.search(r"strain|dehnung|formation", heading, re.I) or name.quantity not in (STRESS, None))
    quantity = label[0] if label else (strain_kind(heading) or ANY_STRAIN) if is_strain else STRESS
    if quantity == ANY_STRAIN and name.quantity != STRESS:
        quantity = name.quantity if name.quantity not in (None, ANY_STRAIN) else "EPEL"
    assert quantity is not None
    component = label[1] if label else name.component
    if component is None:
        raise InputError(
            f"neither its header ({shown(heading)}) nor its name says which component it holds",
            f"{_SIX_FILES} To read this file alone, name its component: --component-order xx (component_order=).",
        )
    kind = "normal" if component[0] == component[1] else "shear"
    is_other = name.quantity not in (None, quantity) and (name.quantity != ANY_STRAIN or quantity == STRESS)
    if is_other or direction(heading) not in (None, kind) or name.component not in (None, component):
        said = " ".join(filter(None, [name.quantity and name.quantity.replace(STRESS, "stress"), name.component]))
        cause = f"it is named as {said}, but its header says {shown(heading)}"
        raise InputError(cause, "Export the right result to this file, or rename it.")
    if not label and direction(heading) is None:
        notes.warn(f"{shown(heading)} is not a header known here. Check that it is a normal or a shear component.")
    return quantity, component, stress_unit
