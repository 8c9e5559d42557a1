"""From a job's names and step numbers to loads."""

import re
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import Any

from ..errors import InputError, suggest
from ..io.tables.table import read_table
from ..loading import (
    ConstantAmplitude,
    DutyCycle,
    Event,
    Load,
    Modes,
    RandomLoad,
    Sine,
    SineDwell,
    Sines,
    StoredSpectra,
    StoredSteps,
    Superposition,
)
from ..loading.channel_files import read_channels
from ..model.model import Model
from ..model.stored import SPECTRA
from .schema import Job, LoadSection

_RANGE = re.compile(r"(\d{1,9}|last)\s*(?:([-\u2013])\s*(\d{1,9}|last)?)?")


class StepNames:
    """Reads '2-10,12', '3-', 'last', 'all' and the names of a job's cases, as indices from 0."""

    def __init__(self, job: Job, model: Model) -> None:
        self._every = list(range(len(model.times)))
        self.are_spectra = SPECTRA in model.stored.not_instants.values()
        self.cases: dict[str, int] = {}
        for name, case in job.cases.items():
            if "," in name or name.casefold() in ("all", *self.cases) or _RANGE.fullmatch(name.casefold()):
                raise InputError(
                    f"'{name}' cannot be the name of a case", "Give each a word of its own, without commas."
                )
            of_file = [step for step, path in enumerate(model.stored.step_files) if path == case.file]
            self.cases[name.casefold()] = self.one(case.step or "all", f"the case '{name}'", of_file)

    def many(self, text: str, among: list[int] | None = None) -> list[int]:
        steps = among or self._every
        chosen = []
        for part in (part.strip().casefold() for part in text.split(",")):
            match = _RANGE.fullmatch("1-" if part == "all" else part)
            if part in self.cases:
                chosen.append(self.cases[part])
                continue
            if not match and self.cases:
                raise InputError(f"'{part}' is neither a case nor a step", suggest(part, self.cases))
            ends = (match[1], match[3] or "last" if match[2] else match[1]) if match else ("0", "0")
            first, last = (len(steps) if end == "last" else int(end) for end in ends)
            if not 1 <= first <= last <= len(steps):
                cause = f"'{part}' does not name steps of the result, which has {len(steps)}"
                raise InputError(cause, "Count from 1, as in 2-10,12 or all or last.")
            chosen += steps[first - 1 : last]
        return chosen

    def one(self, text: str, what: str, among: list[int] | None = None) -> int:
        steps = self.many(text, among)
        if len(steps) != 1:
            raise InputError(
                f"{what} needs one step, and '{text}' is {len(steps)}", "Name the step, as in --steps last."
            )
        return steps[0]


def load_of(job: Job, names: StepNames) -> Load:
    if job.events:
        return DutyCycle(Event(event.name, _single(event, names), event.repeats) for event in job.events)
    if job.load is None and job.cases:
        raise InputError("there are unit cases but no load", "Add a [load] table, or [[events]].")
    return _single(job.load or LoadSection(), names)


def _single(load: LoadSection, names: StepNames) -> Load:
    if load.sines is not None:
        return Sines(
            Sine(
                names.one(sine.case, "a sine"),
                load.scale * sine.amplitude,
                mean=load.scale * sine.mean,
                phase_degrees=sine.phase_degrees,
                cycles=sine.cycles,
            )
            for sine in load.sines
        )
    if load.ratio is not None:
        return ConstantAmplitude(names.one(load.steps or "all", "a load ratio"), load.ratio, scale=load.scale)
    steps = None if load.steps is None else names.many(load.steps)
    vibrating: dict[str, Any] = {"duration": load.duration, "modes": load.modes and Modes(**dict(load.modes))}
    by_header = steps is None and bool(names.cases) and not load.modes
    if load.dwell is not None:
        return SineDwell(**dict(load.dwell), steps=steps, scale=load.scale, **vibrating)
    if load.spectrum is not None:
        if by_header and isinstance(load.spectrum, Path):
            steps = list(_cases_named(read_table(load.spectrum).names[1:], load.spectrum, names).values())
        correlation = load.correlation or 0.0
        return RandomLoad.from_break_points(
            load.spectrum, steps, correlation=correlation, scale=load.scale, **vibrating
        )
    if load.channels is None:
        if steps is None and (names.are_spectra or load.duration is not None):
            return StoredSpectra(scale=load.scale, duration=load.duration)
        return StoredSteps(steps, scale=load.scale)

    driven: Callable[..., Load] = Superposition
    if load.sample_rate is not None:
        driven = partial(RandomLoad.from_channels, sample_rate=load.sample_rate, segment=load.segment, **vibrating)
    if load.map is not None:
        return driven(
            load.channels,
            {column: names.one(to.case, f"the channel '{column}'") for column, to in load.map.items()},
            scale=[load.scale * to.scale for to in load.map.values()],
            offset=[load.scale * to.offset for to in load.map.values()],
        )
    if by_header and isinstance(load.channels, Path):
        cases = _cases_named(read_channels(load.channels, None).names, load.channels, names)
        return driven(load.channels, cases, scale=load.scale)
    return driven(load.channels, steps, scale=load.scale)


def _cases_named(headers: Sequence[str], table: Path, names: StepNames) -> dict[str, int]:
    for header in headers or [""]:
        if header.casefold() not in names.cases:
            remedy = f"{suggest(header, names.cases)} Or pair columns and cases in the load's map or steps."
            raise InputError(f"the column '{header}' is named like no case", remedy, table)
    return {header: names.cases[header.casefold()] for header in headers}
