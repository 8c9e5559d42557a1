"""Carry out an analysis whose input is checked: read the steps once, and run each method on each material's points."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import AbstractContextManager, ExitStack, contextmanager, nullcontext
from dataclasses import dataclass, replace
from functools import cache, cached_property, partial
from pathlib import Path

import numpy as np

from .arrays import FloatArray, IntArray
from .engine import columns, findings
from .engine.checkpoint import Checkpoint, checkpoint_at
from .engine.chunk_runner import ChunkRunner, LocalPaths, PathFinder, Task
from .engine.chunks import Work
from .engine.linearity import LinearityWatch
from .engine.run import Pool, available_cores, run_chunks, thread_pool
from .engine.step_store import ChunkReader
from .engine.tasks import cyclic_model_for, damage_by_event, events_of, loading_for, with_turning_points_only
from .engine.vibration_runner import VibrationRunner
from .errors import InputError
from .fingerprints import code_digest, digest_of, input_digest
from .load_features import features_at
from .loading.plan import LoadPlan
from .materials.estimates import life_factor
from .method_runs import MethodRun, method_runs, set_up_methods
from .methods.automatic import Chosen
from .methods.choice import Choice
from .model.model import Model
from .model.stiffness_check import Elasticity, settle_stress_unit
from .model.strain_only import with_elastic_stress
from .model.units import MPA_PER_UNIT
from .notes import Notes
from .planes.path import Sampling
from .planes.paths import first_path
from .progress import Progress, silent
from .runners import history_runner, vibration_runner
from .second_opinion import ask_second_opinion
from .selection import Part, Selection
from .settings import Settings
from .steps import Steps, linearity_watch
from .treatment import Treatment, check_linear, choose_treatment
from .writers.destination import check_writable

_PREPARING = "Preparing kernels (the first run compiles them)"
_RATING = "Finding lives"


@dataclass(eq=False)
class Evaluation:
    model: Model
    plan: LoadPlan
    selection: Selection
    choices: list[Choice] | None
    """None for `auto`."""
    settings: Settings
    notes: Notes
    """What holds for every method."""
    progress: Progress

    def __post_init__(self) -> None:
        """Whatever can fail without the steps fails here, before they are read."""
        parts = self.selection.parts
        self.stress_unit = settle_stress_unit(self.model, [_elasticity(part) for part in parts], self.notes)
        if self.plan.vibrations:
            check_linear(self.model, self.plan, self.settings, self.notes)
        self.runs = method_runs(self.choices, self.plan, self.selection, self.settings, self.notes)
        self._life_factors = {part: life_factor(part.material, self.settings.survival_probability) for part in parts}

    @cached_property
    def input_sha256(self) -> str:
        return input_digest(self.model.stored)

    @property
    def input_files(self) -> tuple[Path, ...]:
        loads = [path for event in self.plan.events for path in event.files]
        return (*self.model.stored.files, *loads, *filter(None, (part.material.file for part in self.selection.parts)))

    def tables(self, *, with_second_opinion: bool) -> list[FloatArray]:
        """For each method, a row of the engine's `columns` for each selected point."""
        points, watch = self.selection.points, linearity_watch(self.model, self.selection, self.stress_unit)
        width = columns.EVENTS + len(self.plan.event_names)
        tables: list[FloatArray] = [np.empty((len(points), width)) for _ in self.runs]
        with ExitStack() as stack:
            checkpoint = stack.enter_context(self._checkpoint())
            readers, works = stack.enter_context(self._steps(slice(None), self.progress).readers(watch)), {}
            for done, run in enumerate(self.runs):
                self.progress(_PREPARING, done, len(self.runs))
                self._choose_treatments(run, watch)
                works[run] = {part: self._works(run, part, *readers) for part in run.setups}
            self.progress(_PREPARING, len(self.runs), len(self.runs))
            pool = stack.enter_context(self._pool())
            self.progress(_RATING, 0, len(self.runs) * len(points))
            for run, table in zip(self.runs, tables, strict=True):
                of_parts = works.pop(run)
                for part in run.setups:
                    self._fill(table, run, part, of_parts[part], pool, checkpoint)
                    self._report(table[part.rows], run, part)
                    if with_second_opinion and (histories := readers[0]):
                        rate = partial(self._damage_by, run, part, histories, watch)
                        out, node_ids = table[part.rows], self.node_ids(part.rows)
                        ask_second_opinion(run.chosen[part][0], out, node_ids, rate, run.notes)
                self._find_features(table, run, of_parts)
        weakest = min((part.material for part in self.selection.parts), key=lambda material: material.ultimate_strength)
        groups = self.model.points.group[points]
        findings.report_odd_levels(tables[0], groups, self.model, weakest, self.stress_unit, self.notes)
        for run, table in zip(self.runs, tables, strict=True):
            for doubt in {procedure.doubt for procedure in run.procedures.values()} - {""}:
                findings.report_doubt(table, self.node_ids(slice(None)), doubt, run.notes)
        return tables

    def local_paths(self, *, strain_based: bool, sampling: Sampling) -> Iterator[tuple[Part, LocalPaths]]:
        """Of all the selected points at once, so only for a few of them."""
        if self.plan.vibrations:
            raise InputError("this needs a history, and the load is a spectrum", "Give a load in the time domain.")
        watch = linearity_watch(self.model, self.selection, self.stress_unit)
        with self._steps(slice(None), self.progress).of_histories(watch) as read_chunk:
            treatment = choose_treatment(self.model, self.plan, self.settings, watch, strain_based, self.notes)
            for part in self.selection.parts:
                task = self._task(part, treatment, sampling, self.notes)
                stored = self._kernel_input(read_chunk, part, treatment, part.rows.start, part.rows.stop)
                found = PathFinder(task)(stored, np.ones(stored.shape[1]))
                self._refuse_absurd_stress(found.out, part)
                yield part, found

    def node_ids(self, rows: slice) -> IntArray:
        return self.model.mesh.node_ids[self.model.points.node[self.selection.points[rows]]]

    @contextmanager
    def works_at(self, rows: IntArray) -> Iterator[Callable[[MethodRun, Part], list[Work]]]:
        """After `tables`: for a few of the selected points, which the works then read by their place in `rows`."""
        with self._steps(rows, silent).readers(None) as (histories, spectra):
            yield cache(lambda run, part: self._works(run, part, histories, spectra))

    def _choose_treatments(self, run: MethodRun, watch: LinearityWatch) -> None:
        for part, procedure in run.procedures.items():
            run.treatments[part] = choose_treatment(
                self.model, self.plan, self.settings, watch, procedure.strain_based, run.notes
            )

    def _damage_by(
        self, run: MethodRun, part: Part, histories: ChunkReader, watch: LinearityWatch, chosen: Chosen, rows: IntArray
    ) -> FloatArray:
        """Of the histories at a few of the part's own rows, by any method and without screening."""
        if chosen is not run.chosen[part][0]:
            run = MethodRun({part: (chosen,)})
            set_up_methods(run, replace(self.settings, exhaustive_degrees=None))
            self._choose_treatments(run, watch)
        procedure, treatment = run.procedures[part], run.treatments[part]
        task = replace(self._task(part, treatment, procedure.sampling, Notes()), harmless_damage=None)
        stored = [self._kernel_input(histories, part, treatment, row, row + 1) for row in part.rows.start + rows]
        return ChunkRunner(task, procedure)(np.concatenate(stored, axis=1), np.ones(len(rows)))[:, columns.DAMAGE]

    def _find_features(self, table: FloatArray, run: MethodRun, works: Mapping[Part, list[Work]]) -> None:
        rated = table[:, columns.STATE] < columns.INVALID
        if not rated.any():
            return
        worst = int(np.where(rated, table[:, columns.DAMAGE], -1.0).argmax())
        runner, read, _ = works[self.selection.part_of(worst)][0]
        path = None
        if isinstance(runner, ChunkRunner):
            path = first_path(runner.find_paths(read(worst, worst + 1), np.ones(1)).paths)
        is_narrowed = len(table) < len(self.model.points)
        least_stress = 0.0 if is_narrowed else float(findings.largest_stress(table[rated]).min())
        run.features = features_at(table[worst], path, self.plan, least_stress, self.model.mesh.cell_count > 0)

    def _steps(self, rows: slice | IntArray, progress: Progress) -> Steps:
        return Steps(self.model, self.plan, self.selection, rows, 1e9 * self.settings.memory_budget, progress)

    def _pool(self) -> AbstractContextManager[Pool]:
        settings = self.settings
        if not settings.workers and not settings.scheduler:
            return thread_pool(settings.threads or available_cores())
        from .engine.cluster import cluster_pool

        return cluster_pool(settings.workers, settings.scheduler, settings.threads)

    def _checkpoint(self) -> AbstractContextManager[Checkpoint]:
        if self.settings.checkpoint is None:
            return nullcontext(Checkpoint(None))
        check_writable(path := Path(self.settings.checkpoint), self.input_files)
        parts, mesh = self.selection.parts, self.model.mesh
        inputs = {
            "the result": (self.input_sha256, self.model.times, mesh.coordinates, mesh.connectivity),
            "how it is read": (self.model.options, self.stress_unit),
            "the load": self.plan,
            "the materials": [
                (part.material.model_dump(), sorted(part.material.inherited), part.rows) for part in parts
            ],
            "the methods": [run.label for run in self.runs],
            "the options": (self.settings.that_count, self.selection.points),
            "the program": code_digest(),
        }
        return checkpoint_at(path, {name: digest_of(value) for name, value in inputs.items()})

    def _works(
        self, run: MethodRun, part: Part, histories: ChunkReader | None, spectra: ChunkReader | None
    ) -> list[Work]:
        works, labels, degrees = [], run.labels_of(part), run.setups[part][0].exhaustive_degrees
        if histories:
            procedure, treatment, material = run.procedures[part], run.treatments[part], run.chosen[part][0].material
            task = self._task(part, treatment, procedure.sampling, run.notes)
            read = partial(self._kernel_input, histories, part, treatment)
            chunk_runner = ChunkRunner(task, procedure, (self.settings.threads or available_cores()) > 1)
            works.append(Work(chunk_runner, read, partial(history_runner, labels[0], material, degrees, task)))
        if spectra:
            unit, material = MPA_PER_UNIT[self.stress_unit], run.chosen[part][-1].material
            runner = VibrationRunner(self.plan, run.criteria[part], unit, material.ultimate_strength)
            works.append(
                Work(runner, spectra, partial(vibration_runner, labels[-1], material, degrees, self.plan, unit))
            )
        return works

    def _task(self, part: Part, treatment: Treatment, sampling: Sampling, notes: Notes) -> Task:
        rule, model = treatment.rule, self.model
        cyclic, limits = cyclic_model_for(model, part.material, rule, notes)
        plan = self.plan if sampling else with_turning_points_only(self.plan)
        spans, repeats = events_of(plan)
        zz_from_stress = model.strain_lacks_zz and rule is None and bool(model.stored.stress_name)
        durations = self.plan.durations(model, notes) if sampling else []
        return Task(
            loading=loading_for(plan, part.material, MPA_PER_UNIT[self.stress_unit], zz_from_stress, durations),
            spans=spans,
            repeats=repeats,
            repeating=bool(self.settings.repeating),
            limits=limits,
            cyclic=cyclic,
            sampling=sampling,
            harmless_damage=self._damage_of(self.settings.screen_life, part),
        )

    def _damage_of(self, life: float | None, part: Part) -> float | None:
        """As the engine gives it, which is for the median."""
        return life and self._life_factors[part] * self.settings.per_repeat / life

    def _fill(
        self, table: FloatArray, run: MethodRun, part: Part, works: list[Work], pool: Pool, checkpoint: Checkpoint
    ) -> None:
        number, factor, done = self.runs.index(run), self._life_factors[part], part.rows.start
        for chunk in checkpoint.finished(number, done, part.rows.stop):
            table[done : done + len(chunk)], done = chunk, done + len(chunk)
        for chunk in run_chunks(
            pool, works, range(done, part.rows.stop), self._damage_of(self.settings.target_life, part)
        ):
            self._refuse_absurd_stress(chunk, part)
            rows = table[done : done + len(chunk)]
            rows[:, : columns.EVENTS] = chunk[:, : columns.EVENTS]
            rows[:, columns.EVENTS :] = damage_by_event(self.plan, chunk[:, columns.EVENTS :]) / factor
            rows[:, columns.DAMAGE] /= factor
            checkpoint.add(number, done, rows)
            done += len(chunk)
            self.progress(_RATING, number * len(table) + done, len(self.runs) * len(table))

    def _report(self, out: FloatArray, run: MethodRun, part: Part) -> None:
        node_ids, material = self.node_ids(part.rows), part.material
        if procedure := run.procedures.get(part):
            findings.report_range(out, node_ids, procedure.valid_range, material, run.notes)
            if run.treatments[part].elastic:
                corrected = run.treatments[part].rule is not None
                findings.report_yielding(out, node_ids, material, corrected, procedure.strain_based, run.notes)
        if run.criteria:
            findings.report_vibration(out, node_ids, material, run.notes)

    def _refuse_absurd_stress(self, out: FloatArray, part: Part) -> None:
        scaled = self.plan.scales_steps or bool(self.plan.vibrations)
        findings.refuse_absurd_stress(out, self.model, part.material, self.stress_unit, scaled)

    def _kernel_input(
        self, read_chunk: ChunkReader, part: Part, treatment: Treatment, start: int, stop: int
    ) -> FloatArray:
        values = read_chunk(start, stop)
        if not self.model.stored.stress_name:
            values = with_elastic_stress(values, self.model.stored, _elasticity(part))
        # The cyclic model gives the strain, and its elastic points must agree with it.
        return values[..., :6] if treatment.rule else values


def _elasticity(part: Part) -> Elasticity:
    return Elasticity(part.material.youngs_modulus, part.material.poisson_ratio, part.material.yield_strength)
