"""Give each column its role: a step, a point, a coordinate, a tensor component, or none."""

import re
from collections import defaultdict
from dataclasses import dataclass, field, replace

from fea_fatigue.errors import InputError, listing
from fea_fatigue.io.tables.rows import shown
from fea_fatigue.io.tables.table import Table
from fea_fatigue.model.options import NO_STRAIN, ReadOptions
from fea_fatigue.model.tensors import SKIPPED_COLUMN, parse_component_order
from fea_fatigue.notes import Notes

from .names import TensorName, tensor_name, words_of
from .units import strain_factor, stress_unit, without_other_unit, without_unit

TO_CHANNELS = "If these are load channels, give the file to --channels, and a result file in its place."
_NO_STRESS = "none"
_NUMBER = "(id|no|nr|num|number|label|nummer)?"
_ROLES = {
    role: re.compile(pattern)
    for role, pattern in {
        "time": r"(total|step|solution|elapsed)?time(step|value|stamp)?|t|zeit|temps|tiempo|tempo|sec(ond)?s?",
        "counter": r"(load|sub)?step(no|number)?|inc|increment|frame|sample|set|(load)?case|schritt",
        "index": r"|index|row|no|nr",
        "point": rf"(node|grid|gridpoint|point|element|elem|gauge|gage|knoten){_NUMBER}|[neg]?id",
        "place": rf"((int|integration|gauss|section|sec)(pt|point)|ip|layer|ply){_NUMBER}|fib(er|re)dist(ance)?",
        "x": r"(coord|coordinate|loc|pos)?x(coord|coordinate|location|position)?|points0",
        "y": r"(coord|coordinate|loc|pos)?y(coord|coordinate|location|position)?|points1",
        "z": r"(coord|coordinate|loc|pos)?z(coord|coordinate|location|position)?|points2",
    }.items()
}


@dataclass(frozen=True)
class Heading:
    column: int
    text: str
    unit: str = ""
    tensor: TensorName | None = None

    def __str__(self) -> str:
        return shown(self.text)


@dataclass
class Headings:
    roles: dict[str, list[Heading]] = field(default_factory=lambda: {role: [] for role in _ROLES})
    tensors: list[tuple[Heading, TensorName]] = field(default_factory=list)
    unknown: list[Heading] = field(default_factory=list)
    declined: list[Heading] = field(default_factory=list)
    """Those that an option leaves out."""
    chosen_by_option: bool = False


def sort_headings(table: Table, options: ReadOptions, notes: Notes) -> Headings:
    given = {words_of(name): "strain" for name in (options.strain or "").split("+")}
    given = {stem: kind for stem, kind in (given | {words_of(options.stress or ""): "stress"}).items() if stem}
    found = Headings(chosen_by_option=bool(given.keys() - {NO_STRAIN}))
    data = []
    for column, (name, unit) in enumerate(zip(table.names, table.units, strict=True)):
        plain = words_of(without_other_unit(name)).replace(" ", "")
        role = next((role for role, pattern in _ROLES.items() if pattern.fullmatch(plain)), None)
        if role and not stress_unit(unit):
            found.roles[role].append(Heading(column, name, unit))
        else:
            data.append(_heading(column, name, unit, given))
    if not (found.roles["x"] and found.roles["y"]):
        for axis in "xyz":
            data += found.roles[axis]
            found.roles[axis] = []
    data.sort(key=lambda heading: heading.column)
    if options.component_order:
        _name_by_option(found, data, table, options)
    elif not table.names:
        width = table.values.shape[1]
        raise InputError(
            f"its {width} columns of numbers have no names" if width > 1 else "its column of numbers has no name",
            "Add a header such as time,sxx,syy,sxy, or name the stress columns as in --component-order=-,xx,yy,xy, "
            f"where - skips one. {TO_CHANNELS}",
        )
    else:
        for heading in _with_believable_points(data, notes):
            if heading.tensor:
                found.tensors.append((heading, heading.tensor))
            else:
                found.unknown.append(heading)
        _digits_to_letters(found, notes)
        _keep_the_chosen(found, options.stress, is_stress=True)
        _keep_the_chosen(found, options.strain, is_stress=False)
    return found


def _heading(column: int, name: str, unit: str, given: dict[str, str]) -> Heading:
    text = f"{name} ({unit})" if unit else name
    if unit and not (stress_unit(unit) or strain_factor(unit)):
        # The brackets of 'stress (xx)' and 'sxx (node 5)' hold no unit.
        whole = tensor_name(text, given)
        if whole and whole.point_is_sure:
            return Heading(column, text, "", whole)
    if not unit and words_of(name) not in given:
        name, unit = without_unit(name)
    if (spelt_out := re.sub(r"(?i)micro[ _-]?strains?", "strain", name)) != name:
        name = spelt_out
        unit = unit or "microstrain"
    return Heading(column, text, unit, tensor_name(name, given))


def _name_by_option(found: Headings, data: list[Heading], table: Table, options: ReadOptions) -> None:
    if options.stress or options.strain not in (None, NO_STRAIN):
        raise InputError("in a table, --component-order names the stress columns", "Leave out --stress and --strain.")
    order = parse_component_order(options.component_order or "")
    width = table.values.shape[1]
    if len(order) == width:
        known = {heading.column: heading for heading in data}
        data = [known.get(column) or Heading(column, f"column {column + 1}") for column in range(width)]
    if len(order) != len(data):
        cause = f"it has {width} columns, and --component-order names {len(order)}"
        raise InputError(cause, "Name each column, with - for one to skip: --component-order=-,xx,yy,xy.")
    for heading, component in zip(data, order, strict=True):
        if component != SKIPPED_COLUMN:
            found.tensors.append((heading, TensorName("stress", component, "stress")))
    taken = {heading.column for heading, _ in found.tensors}
    for headings in found.roles.values():
        headings[:] = [heading for heading in headings if heading.column not in taken]
    taken |= {heading.column for headings in found.roles.values() for heading in headings}
    found.declined = [heading for heading in data if heading.column not in taken]


def _with_believable_points(data: list[Heading], notes: Notes) -> list[Heading]:
    """Other words beside a component name a point only if there are several such, and nothing plainer."""
    named = [heading.tensor for heading in data if heading.tensor]
    loose = dict.fromkeys(name.point for name in named if not name.point_is_sure)
    if len(loose) > 1 and not any(name.point_is_sure for name in named):
        notes.warn(f"{listing(map(shown, loose))} in the names of the columns are read as separate points.")
        return data
    return [replace(h, tensor=None) if h.tensor and not h.tensor.point_is_sure else h for h in data]


def _digits_to_letters(found: Headings, notes: Notes) -> None:
    digits: dict[str, set[str]] = defaultdict(set)
    for _, name in found.tensors:
        if name.component.isdigit():
            digits[name.field].add(name.component)
    for index, (heading, name) in enumerate(found.tensors):
        if not name.component.isdigit():
            continue
        used = digits[name.field]
        axes = "012" if "0" in "".join(used) else "123"
        if not set("".join(used)) <= set(axes) or not (axes[0] * 2 in used or used == {"12"}):
            raise InputError(
                f"the digits of {heading} may be a component or the number of a point",
                "Write components as xx, xy, ..., and points as in sxx@12.",
            )
        if axes == "012":
            notes.assume("The digits 0, 1 and 2 in the names of the columns are x, y and z.")
        found.tensors[index] = heading, name._replace(component=name.component.translate(str.maketrans(axes, "xyz")))


def _keep_the_chosen(found: Headings, option: str | None, is_stress: bool) -> None:
    if option is None:
        return
    rivals = [(heading, name) for heading, name in found.tensors if name.is_stress == is_stress]
    kept: set[Heading] = set()
    for wanted in [] if option in (_NO_STRESS, NO_STRAIN) else map(words_of, option.split("+")):
        spelt = [pair for pair in rivals if wanted in (pair[1].stem, words_of(pair[0].text))]
        chosen = spelt or [pair for pair in rivals if words_of(pair[1].field) == wanted]
        if not chosen:
            columns = listing([*(heading for heading, _ in found.tensors), *found.unknown], 20)
            flag = "--stress" if is_stress else "--strain"
            remedy = f"Give {flag} the name of one column, or what the names of the components begin with."
            raise InputError(f"it has no tensor named '{wanted}' (its columns: {columns})", remedy)
        # sigma_x goes with tau_xy, and eps_x with gamma_xy.
        fields = {name.field for _, name in chosen}
        shears = [pair for pair in rivals if pair[1].stem in ("tau", "t", "gamma", "g") and pair[1].field in fields]
        kept.update(heading for heading, _ in chosen + shears)
    dropped = {heading for heading, _ in rivals} - kept
    found.declined += sorted(dropped, key=lambda heading: heading.column)
    found.tensors = [pair for pair in found.tensors if pair[0] not in dropped]
