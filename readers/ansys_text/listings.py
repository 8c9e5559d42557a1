"""PRNSOL listings of stress and strain."""

import re
from collections import Counter
from functools import partial
from itertools import pairwise
from pathlib import Path

import numpy as np

from fea_fatigue._util.files import naming_the_file
from fea_fatigue.arrays import FloatArray
from fea_fatigue.errors import InputError, listing
from fea_fatigue.io.tables.decoding import head_of, read_text
from fea_fatigue.io.tables.numbers import parse_number
from fea_fatigue.model.model import Model
from fea_fatigue.model.options import NO_STRAIN, ReadOptions
from fea_fatigue.model.tensors import COMPONENTS
from fea_fatigue.notes import Notes

from ..option_checks import refuse_options
from ..separate_mesh import whole_numbers
from .assembly import assemble
from .headings import labelled
from .kinds import is_listing, mesh_listings_in
from .mesh_listings import node_listing_for
from .names import ANY_STRAIN, FACES, STRESS, Name, check_step_numbers, files_of_the_set
from .scan import LIST_AGAIN, Heading, Run, cells_of, numbers_of, runs_of
from .sheets import BOTH_FACES, Rows, Sheet, Shelf

_FORMAT_NAME = "ANSYS listing"
_QUANTITIES = (STRESS, "EPEL", "EPPL", "EPCR", "EPTO")
_NOT_INSTANTS = {
    "FREQ": "mode shapes or parts of a harmonic response, whose times are frequencies",
    "FACT": "buckling modes, whose times are load factors",
}
_OTHER_CONTENTS = {
    "PRESOL": "values for each element (PRESOL)",
    "NLIST": "nodes (NLIST)",
    "ELIST": "elements (ELIST)",
}
_LIST_STRESS = "Name a listing of PRNSOL,S,COMP, or the .rst file."

_Piece = tuple[Run, FloatArray]


def read_listings(path: Path, options: ReadOptions) -> Model:
    refuse_options(options, _FORMAT_NAME, "component_order")
    notes = Notes()
    shelf = Shelf()
    for file, name in files_of_the_set(path, False, notes).items():
        is_unwanted = options.strain == NO_STRAIN and name.quantity in (ANY_STRAIN, *_QUANTITIES[1:])
        head = head_of(file)
        # A file that is named as a step, a face or a quantity must not be passed over because it is damaged.
        has_role = bool(name.step is not None or name.face or name.quantity) and not mesh_listings_in(head)
        if file == path or (not is_unwanted and (has_role or is_listing(head))):
            shelf.add(partial(_sheets, file, name, file == path or has_role, notes))
    check_step_numbers((sheet.step[0] for sheet in shelf.sheets), notes)
    if not any(sheet.label for sheet in shelf.sheets):
        notes.assume("No heading names the analysis, so the listing is taken to be of static or transient results.")
    notes.assume("Nodal stress is used as ANSYS averaged it, also across materials unless it lists them apart.")
    mesh_file = options.mesh or node_listing_for(path)
    order = "xx yy zz xy yz xz (from the format)"
    return assemble(_FORMAT_NAME, path, shelf.sheets, COMPONENTS, order, mesh_file, options, notes)


def _sheets(path: Path, name: Name, is_needed: bool, notes: Notes) -> list[Sheet]:
    steps: dict[tuple[str, int], list[list[_Piece]]] = {}
    others: dict[str, None] = {}
    with naming_the_file(path):
        run, quantity = None, None
        for run in runs_of(read_text(path, notes)):
            goes_on = quantity is not None and not run.is_fresh
            quantity, columns = _contents(run)
            if goes_on and quantity is None and any(map(labelled, run.heading.columns)):
                raise InputError(f"the column names above line {run.lines[0]} are damaged", LIST_AGAIN)
            if run.is_unfinished:
                raise InputError(f"it is cut short after line {run.lines[-1] - 1}", LIST_AGAIN)
            if quantity is None:
                others[_described(run)] = None
                continue
            _check_frame(run.heading.frame, notes)
            piece = run, numbers_of(run, len(run.heading.columns) or 7)[:, columns]
            face = BOTH_FACES if "/" in run.heading.face else FACES.get(run.heading.face.lower(), name.face)
            earlier = steps.setdefault((quantity, face), [])
            if not earlier or _begins_a_step(piece, earlier[-1]):
                earlier.append([])
            earlier[-1].append(piece)
            run.rows.clear()
        if run and quantity:
            _check_end(run, notes)
        if is_needed and not steps:
            held = f"it lists {listing(others, 4)}, and" if others else "it is cut short, or it lists"
            raise InputError(f"{held} no components of stress at nodes", _LIST_STRESS)
        for listed in steps.values():
            _report_steps([pieces[0][0].heading for pieces in listed], path, notes)
        return [
            _sheet(path, quantity, face, (name.step or 0, at), pieces)
            for (quantity, face), listed in steps.items()
            for at, pieces in enumerate(listed)
        ]


def _contents(run: Run) -> tuple[str | None, list[int]]:
    """The quantity, if the run has its six components, and the columns of the node and of those."""
    heading = run.heading
    if not heading.columns:
        # Principal values have the same title, and five columns.
        widths = Counter(len(cells_of(row)) for row in run.rows[:9])
        is_tensor = heading.item in _QUANTITIES and widths[6] < len(run.rows[:9])
        return heading.item if is_tensor else None, list(range(7))
    places = {label: at for at, name in enumerate(heading.columns) if (label := labelled(name))}
    for quantity in _QUANTITIES:
        if heading.item != "PRESOL" and all((quantity, component) in places for component in COMPONENTS):
            return quantity, [0, *(places[quantity, component] for component in COMPONENTS)]
    return None, []


def _described(run: Run) -> str:
    heading = run.heading
    if heading.item in _OTHER_CONTENTS:
        return _OTHER_CONTENTS[heading.item]
    if heading.item == STRESS and (not heading.columns or "S1" in heading.columns):
        return "principal and equivalent stresses, which have no directions"
    return " ".join(filter(str.isalnum, heading.columns[1:9])) or "rows without a known heading"


def _check_frame(frame: str, notes: Notes) -> None:
    if frame.startswith("ROTATED GLOBAL"):
        notes.warn("The components turn with the material (large deflection), and so do the critical planes' normals.")
    elif frame and not re.match(r"GLOBAL (CARTESIAN|COORDINATE)", frame):
        cause = f"its components are in {frame[:60].lower()!r}, not in the global Cartesian system"
        raise InputError(cause, "Give RSYS,0 before PRNSOL.")


def _check_end(last: Run, notes: Notes) -> None:
    if last.has_footer:
        return
    if last.heading.step:
        raise InputError(
            "it is cut short: it has page headings, but not the MINIMUM and MAXIMUM VALUES that end a listing",
            f"{LIST_AGAIN} If it is whole, add the line MAXIMUM VALUES at its end.",
        )
    notes.assume("A listing without MINIMUM and MAXIMUM VALUES at its end is taken to be whole.")


def _label(heading: Heading) -> str:
    step = "load step {}, substep {}".format(*heading.step) if heading.step else ""
    return ", ".join(filter(None, [step, f"{heading.clock.lower()} {heading.time}{heading.load_case.lower()}".strip()]))


def _begins_a_step(piece: _Piece, step: list[_Piece]) -> bool:
    """Otherwise it goes on with the step, in another material or selection."""
    (run, values), (first, first_values) = piece, step[0]
    if _label(run.heading) != _label(first.heading):
        return True
    if not run.is_fresh:
        return False
    if _label(run.heading):
        return run.heading.material == first.heading.material and bool(values[0, 0] == first_values[0, 0])
    alike = [rows for other, rows in step if other.heading.material == run.heading.material]
    return any(np.isin(values[:, 0], rows[:, 0]).any() for rows in alike)


def _report_steps(headings: list[Heading], path: Path, notes: Notes) -> None:
    if len(set(map(_label, headings))) < len(headings):
        notes.warn(
            f"No headings tell the {len(headings)} listings in {path.name} apart, so they are taken as steps in their "
            "order. If they are shell faces, give each its own file, with top or bottom in its name."
        )
    load_steps = [heading.step[0] for heading in headings if heading.step]
    if any(after - before > 1 for before, after in pairwise(load_steps)):
        notes.warn(f"{path.name} has the load steps {listing(dict.fromkeys(load_steps))}. Check that none is missing.")


def _sheet(path: Path, quantity: str, face: int, step: tuple[int, int], pieces: list[_Piece]) -> Sheet:
    heading = pieces[0][0].heading
    numbers = whole_numbers(np.concatenate([rows[:, 0] for _, rows in pieces]))
    values = np.concatenate([rows[:, 1:] for _, rows in pieces])
    materials = np.concatenate([np.full(len(rows), run.heading.material) for run, rows in pieces])
    again = np.flatnonzero((numbers == numbers[0]) & (materials == materials[0]))[1:]
    period = int(again[0]) if len(again) else 0
    if period > 1 and np.array_equal(numbers[period:], numbers[:-period]):
        raise InputError(
            "its nodes start over with no heading between, so the rows may be steps or shell faces",
            "Write each step and each face to its own file, or keep ANSYS's headings.",
        )
    return Sheet(
        path=path,
        quantity=quantity,
        components=COMPONENTS,
        rows=Rows(len(numbers), numbers, materials=materials),
        load=lambda: values,
        step=step,
        face=face,
        label=_label(heading),
        time=parse_number(heading.time),
        not_an_instant=_NOT_INSTANTS.get(heading.clock),
    )
