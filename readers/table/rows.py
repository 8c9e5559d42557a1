"""Which step and which point each row of a table belongs to."""

from typing import NamedTuple

import numpy as np

from fea_fatigue.arrays import FloatArray, IntArray
from fea_fatigue.errors import InputError, listing
from fea_fatigue.io.tables.table import Table
from fea_fatigue.notes import Notes

from ..numbering import distinct, earlier_copies
from ..separate_mesh import whole_numbers
from .headings import Heading, Headings

_NAME_THE_POINTS = "If the rows are of several points, number those in a column named 'node'."


class Grid(NamedTuple):
    rows: IntArray
    """(steps, points) rows of the table."""
    times: FloatArray
    numbers: IntArray | None
    coordinates: FloatArray | None


def arrange_rows(table: Table, headings: Headings, notes: Notes) -> Grid:
    roles, values = headings.roles, table.values
    for heading in (heading for role in roles.values() for heading in role):
        if not (finite := np.isfinite(values[:, heading.column])).all():
            raise InputError(f"{heading} is not finite in row {np.argmin(finite) + 1} of the numbers", "Repair it.")
    point = _only(roles["point"], values, "the point")
    time = _time_column(roles["time"], values)
    if others := [heading for heading in roles["time"] if time and heading.text != time.text]:
        notes.assume(f"The time is the column {time}, and not {listing(others)}.")
    axes = [axis for name in "xyz" if (axis := _only(roles[name], values, name))]
    clock = [*roles["counter"], *([time] if time else [])]
    coordinates = values[:, [axis.column for axis in axes]] if axes else None
    numbers = whole_numbers(values[:, point.column]) if point else None

    labels = numbers if numbers is not None else coordinates if coordinates is not None else np.zeros(len(values))
    # Integration points and layers are places too: each is a point of its own, under its node's number.
    places = [heading.column for heading in roles["place"]]
    first, point_of_row = distinct(np.column_stack([labels, values[:, places]]) if places else labels)
    keys = values[:, [heading.column for heading in clock]]
    if len(first) == 1:
        _check_one_history(keys, clock, notes)
        rows: IntArray = np.arange(len(values))[:, None]
    else:
        names = (
            [f"point {n}" for n in numbers[first]]
            if numbers is not None
            else [f"the point at {xyz}" for xyz in labels[first].tolist()]
        )
        rows = _steps_of_points(point_of_row, names, keys, clock, notes)
        rows = rows[:, np.argsort(first)]
    if not clock and len(rows) > 1:
        notes.assume("The rows are the steps, in the file's order.")
    times = values[rows[:, 0], time.column] if time else np.zeros(0)
    if time is None or (np.diff(times) < 0).any():
        times = np.arange(len(rows)) * table.time_step if table.time_step else np.arange(1.0, len(rows) + 1)
    return Grid(rows, times, *(None if column is None else column[rows[0]] for column in (numbers, coordinates)))


def _only(headings: list[Heading], values: FloatArray, what: str) -> Heading | None:
    """A column may be repeated, as beside each curve of a wide table."""
    if any(not np.array_equal(values[:, other.column], values[:, headings[0].column]) for other in headings[1:]):
        raise InputError(f"several columns that differ could give {what}: {listing(headings)}", "Keep one of them.")
    return headings[0] if headings else None


def _time_column(headings: list[Heading], values: FloatArray) -> Heading | None:
    """'time' and 'total time' go before 'step time', and before 'T', which may be a temperature."""
    plain = [heading for heading in headings if len(heading.text) > 1 and "step" not in heading.text.lower()]
    return _only(plain or headings, values, "the time")


def _check_one_history(keys: FloatArray, clock: list[Heading], notes: Notes) -> None:
    if not clock:
        return
    # Time may start again in each load step, and a counter within rising time.
    rises = np.diff(distinct(keys)[1])
    if (rises < 0).any() and len(clock) > 1:
        rises = max(rises, np.diff(distinct(keys[:, ::-1])[1]), key=lambda steps: int(steps.min()))
    if (rises < 0).any():
        raise InputError(
            f"{listing(clock)} falls after row {np.argmax(rises < 0) + 1} of the numbers",
            f"{_NAME_THE_POINTS} Otherwise sort the rows, or delete the column to take them in the file's order.",
        )
    repeats = int(np.sum(rises == 0))
    if 2 * repeats >= len(keys):
        raise InputError(
            f"{listing(clock)} has only {len(keys) - repeats} values in {len(keys)} rows",
            f"{_NAME_THE_POINTS} Otherwise delete the column, to take the rows in the file's order.",
        )
    if repeats:
        notes.warn(f"{repeats} rows repeat the {listing(clock)} of the row before. Each is read as a step of its own.")


def _steps_of_points(
    point: IntArray, names: list[str], keys: FloatArray, clock: list[Heading], notes: Notes
) -> IntArray:
    if clock:
        first, step = distinct(keys)
        # A counter may start again within rising time.
        if (np.diff(keys[first, -1]) < 0).any() and len(np.unique(keys[:, -1])) == len(first):
            own = keys[point == 0, -1]
            if (np.diff(own) > 0).all():
                first, step = distinct(keys[:, -1])
    else:
        first = np.zeros(0, np.int64)
        step = earlier_copies(point)
    steps = int(step.max()) + 1

    def at(index: int) -> str:
        pairs = zip(clock, keys[first[index]], strict=True) if clock else ()
        return ", ".join(f"{heading} = {value:.10g}" for heading, value in pairs) or f"step {index + 1}"

    if (twice := earlier_copies(point * steps + step) > 0).any():
        row = int(np.argmax(twice))
        raise InputError(
            f"{names[point[row]]} has several rows for {at(step[row])}",
            "Give each point one row a step. Number shell faces and the sides of a shared node as separate points.",
        )
    if len(point) < steps * len(names):
        short = int(np.argmax(np.bincount(point) < steps))
        lacking = int(np.setdiff1d(np.arange(steps), step[point == short])[0])
        raise InputError(
            f"{names[short]} has no row for {at(lacking)}",
            "Give every point the same steps, and check that the file is whole. If the table is of one point, "
            "rename or delete the columns that are read as its number or location.",
        )
    if steps == 1:
        notes.assume(f"The {len(names)} rows are separate points, at one step.")
    rows = np.empty((steps, len(names)), np.int64)
    rows[step, point] = np.arange(len(point))
    if (np.diff(rows, axis=0) < 0).any():
        notes.warn(f"The rows of a point are not in the order of {listing(clock)}, and are sorted by that.")
    return rows
