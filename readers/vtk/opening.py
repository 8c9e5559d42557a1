"""From the file that the user names to a model."""

from itertools import pairwise
from pathlib import Path

import numpy as np

from fea_fatigue.errors import InputError
from fea_fatigue.model.model import Model
from fea_fatigue.model.options import ReadOptions
from fea_fatigue.notes import Notes

from .history import History
from .lists import Indexer
from .numbered import LIST_THE_STEPS, READ_ALONE, numbered_series, warn_of_separate_results
from .pieces import Step

_FORMAT_NAME = "VTK"
_SERIES_REMEDY = f"{LIST_THE_STEPS} {READ_ALONE}"


def read_vtk(path: Path, options: ReadOptions, *, with_siblings: bool) -> Model:
    indexer = Indexer()
    notes = Notes()
    steps = indexer.steps(path)
    # A file with steps of its own is a whole history.
    series = numbered_series(path, notes) if with_siblings and len(steps) == 1 else [path]
    if len(series) == 1:
        return History(steps, notes).model(_FORMAT_NAME, indexer.files, options)
    try:
        steps = [steps[0] if file == path else indexer.one_step(file) for file in series]
    except InputError as error:
        raise InputError(error.cause, f"{error.remedy} {READ_ALONE}", error.path) from error
    _check_times(series, steps)
    history = History(steps, notes, _SERIES_REMEDY)
    if steps[0].time is None:
        _check_not_side_by_side(series, history)
        warn_of_separate_results(series, notes)
    return history.model(_FORMAT_NAME, indexer.files, options)


def _check_times(series: list[Path], steps: list[Step]) -> None:
    for (earlier, before), (later, after) in pairwise(zip(series, (step.time for step in steps), strict=True)):
        if (before is None) != (after is None) or (before is not None and after is not None and after <= before):
            first, second = ("no time" if time is None else f"the time {time:g}" for time in (before, after))
            cause = f"{earlier.name} has {first} and {later.name} has {second}, so they are not steps of one run"
            raise InputError(cause, _SERIES_REMEDY)


def _check_not_side_by_side(series: list[Path], history: History) -> None:
    """The partitions of a regular mesh have the same cells, and would pass for a mesh that moves."""
    first = history.joined.mesh.coordinates
    second = np.concatenate([piece.read_coordinates() for piece in history.steps[1]])
    overlap = np.minimum(first.max(0), second.max(0)) - np.maximum(first.min(0), second.min(0))
    if ((overlap <= 0) & (first.max(0) > first.min(0))).any():
        cause = f"{series[0].name} and {series[1].name} lie side by side, like pieces of one mesh and not like steps"
        raise InputError(cause, f"If they are pieces, list them in a .pvtu file. {_SERIES_REMEDY}")
