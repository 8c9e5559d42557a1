"""`analyze`: the one way from a model to its lives, for scripts, job files and the command line alike."""

import os
import warnings
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import fields, replace
from functools import cache, partial
from typing import cast

import numpy as np

from .arrays import FloatArray
from .checks import checked_mapping, number, whole_number
from .engine.columns import STATE, TOO_SEVERE
from .engine.to_nodes import to_nodes
from .errors import FatigueWarning, InputError
from .evaluation import Evaluation
from .loading import Load, StoredSpectra, StoredSteps
from .loading.plan import LoadPlan, unit_cases
from .materials.library import MaterialSource, load_material
from .materials.material import Material
from .method_runs import MethodRun
from .methods import EARLIER_DEFAULT
from .methods.choice import Choice, choices_of
from .model.model import Model
from .model.stored import SPECTRA
from .notes import Notes
from .progress import Progress, silent
from .record import Record
from .result import OnDemand, Result
from .selection import select
from .settings import Settings
from .status import Status


def analyze(
    model: Model,
    material: MaterialSource | None = None,
    method: str | Sequence[str] | None = None,
    load: Load | None = None,
    plasticity: str = "auto",
    *,
    repeating: bool = True,
    preload: Mapping[int, float] | None = None,
    residual_stress: Sequence[float] | None = None,
    group_materials: Mapping[str, MaterialSource] | None = None,
    groups: Iterable[str] | None = None,
    nodes: Iterable[int] | None = None,
    surface: bool = False,
    critical_distance: float | None = None,
    critical_distance_method: str = "point",
    surface_factor: float = 1.0,
    survival_probability: float = 0.5,
    life_unit: str | None = None,
    life_per_repeat: float | None = None,
    target_life: float | None = None,
    exhaustive_degrees: float | None = None,
    screen_life: float | None = None,
    threads: int | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    memory_budget: float = 1.0,
    checkpoint: str | os.PathLike[str] | None = None,
    progress: Progress | None = None,
) -> Result:
    """Find the critical plane and the life at every node. docs/python.md describes each argument.

    A material is a built-in name, a TOML file, or that file's content as a dictionary. `load` is all stored steps
    by default, as a block that repeats. `method` is "auto" by default, which suits the method to the load and to the
    curves that the material gives. With several methods, a node gets the shortest of their lives. Bad input raises
    `InputError`; each of the result's warnings is also issued as a `FatigueWarning`.
    """
    given = locals()
    settings = Settings(**{field.name: given[field.name] for field in fields(Settings)})
    choices = None if method is None else choices_of(method)
    evaluation = set_up(model, material, choices, load, settings, preload, residual_stress, group_materials, progress)
    result = carry_out(evaluation, with_second_opinion=True)
    for warning in result.warnings:
        warnings.warn(warning, FatigueWarning, stacklevel=2)
    return result


def carry_out(evaluation: Evaluation, *, with_second_opinion: bool) -> Result:
    """The second opinion is that of the default method, on the worst nodes of any other."""
    tables = dict(zip(evaluation.runs, evaluation.tables(with_second_opinion=with_second_opinion), strict=True))
    _note_the_rules(evaluation)
    on_demand = _as_in_the_first_release(evaluation)
    if len(tables) == 1:
        return _result(evaluation, tables, {}, on_demand)
    each = {run.label: _result(evaluation, {run: table}, {}, {}) for run, table in tables.items()}
    return _result(evaluation, tables, each, on_demand)


def _as_in_the_first_release(evaluation: Evaluation) -> OnDemand:
    """Scripts of release 0.1 look up the results of histories without a method under its default's name."""
    named = evaluation.choices or []
    if not evaluation.plan.blocks or any(not choice.is_spectral and not choice.is_automatic for choice in named):
        return {}

    @cache
    def earlier() -> Result:
        choices = choices_of(EARLIER_DEFAULT) + [choice for choice in named if choice.is_spectral]
        settings = replace(evaluation.settings, checkpoint=None)
        again = replace(evaluation, choices=choices, settings=settings, notes=evaluation.notes.copy(), progress=silent)
        return carry_out(again, with_second_opinion=True)

    labels = [" + ".join([EARLIER_DEFAULT, *run.label.split(" + ")[1:]]) for run in evaluation.runs]
    return {label: partial(lambda label: earlier().by_method[label], label) for label in labels}


def set_up(
    model: Model,
    material: MaterialSource | None,
    choices: list[Choice] | None,
    load: Load | None,
    settings: Settings,
    preload: Mapping[int, float] | None = None,
    residual_stress: Sequence[float] | None = None,
    group_materials: Mapping[str, MaterialSource] | None = None,
    progress: Progress | None = None,
) -> Evaluation:
    """Check the input, and settle all that does not need the steps."""
    if not isinstance(model, Model):
        raise InputError(f"a {type(model).__name__} is not a model", "Get one from ff.read or ff.Model.from_arrays.")
    notes, named = model.notes.copy(), checked_mapping(group_materials, "group_materials", "{'bolt': 'scm440'}")
    by_group = {str(name): _finished(cast(MaterialSource, source), settings) for name, source in named.items()}
    default = None if material is None else _finished(material, settings)
    plan = _plan(model, load, preload, residual_stress, notes)
    if not plan.blocks and not settings.life_unit:
        seconds = sum(event.seconds for event in plan.vibrations)
        settings = replace(settings, life_unit="seconds", life_per_repeat=seconds)
    selection = select(model, default, by_group, settings, notes)
    return Evaluation(model, plan, selection, choices, settings, notes, progress or silent)


def _result(
    evaluation: Evaluation, tables: Mapping[MethodRun, FloatArray], each: Mapping[str, Result], on_demand: OnDemand
) -> Result:
    """Each method's points count as points of their own, so a node gets the worst of all."""
    model, notes = evaluation.model, evaluation.notes.with_those_of({run.label: run.notes for run in tables})
    node = model.points.node[evaluation.selection.points]
    left_out = np.zeros(model.mesh.node_count, bool)
    left_out[model.points.node], left_out[node] = True, False
    node, out = np.tile(node, len(tables)), np.concatenate([*tables.values()]) if each else next(iter(tables.values()))
    nodes = to_nodes(model.mesh, node, left_out, out, notes)
    if each:
        notes.assume("At each node the fields are those of the method that gives the shortest life.")
    undefined = nodes.status == Status.INVALID_INPUT
    undefined[node[out[:, STATE] == TOO_SEVERE]] = False
    if invalid := model.mesh.node_ids[undefined].tolist():
        notes.warn(
            f"NaN or infinite values leave {len(invalid)} of the nodes without a life, and the shortest may be "
            f"among them. The first is node {invalid[0]}."
        )
    return Result(nodes, Record(evaluation, tuple(tables), notes), each, on_demand)


def _finished(source: MaterialSource, settings: Settings) -> Material:
    material = load_material(source)
    return material.model_copy(update={"surface_factor": material.surface_factor * settings.surface_factor})


def _plan(model: Model, load: object, preload: object, residual_stress: object, notes: Notes) -> LoadPlan:
    if not isinstance(load, Load | None):
        raise InputError(f"a {type(load).__name__} is not a load", "Give ff.StoredSteps, ff.Superposition or the like.")
    static: dict[int, float] = {}
    for index, factor in checked_mapping(preload, "the preload", "{3: 1.0}, a step's index and its factor").items():
        (step,) = unit_cases(model, (whole_number(index, "the index of a preload's step"),), notes)
        if step in model.stored.not_instants:
            notes.warn(
                f"The preload is step {step + 1}, one of the {model.stored.not_instants[step]}. Check its number."
            )
        static[step] = static.get(step, 0.0) + number(factor, "a preload's factor")
    residual = None
    if residual_stress is not None:
        values = list(residual_stress) if isinstance(residual_stress, Iterable) else []
        if len(values) != 6:
            raise InputError("the residual stress is not a tensor", "Give six values in MPa: xx yy zz xy yz xz.")
        residual = tuple(number(value, "a residual stress in MPa", -1e4, 1e4) for value in values)
    as_stored = StoredSpectra() if SPECTRA in model.stored.not_instants.values() else StoredSteps()
    return LoadPlan(tuple((load or as_stored)._blocks(model, notes)), static, residual)


def _note_the_rules(evaluation: Evaluation) -> None:
    selection, settings, notes = evaluation.selection, evaluation.settings, evaluation.notes
    if evaluation.plan.blocks and settings.repeating:
        notes.assume("The history is a block that repeats, its last sample leading to its first.")
    elif evaluation.plan.blocks:
        notes.assume("The history is counted once, its residue as half cycles; a repeat is one such pass.")
    if settings.life_unit:
        notes.assume(f"Life is in {settings.unit}, of which one repeat is {settings.per_repeat:g}.")
    for material in (part.material for part in selection.parts):
        cut_off = (
            f"a cut-off at {material.endurance_cycles:g} cycles"
            if material.endurance_cycles
            else "no endurance cut-off"
        )
        notes.assume(
            f"The curves of {material.name} apply with {cut_off}, a surface factor of {material.surface_factor:g} at "
            f"every node, no size factor, and a survival probability of {settings.survival_probability:g}."
        )
    if settings.target_life:
        notes.assume(
            f"The safety factor is the scale of the load that gives {settings.target_life:g} {settings.unit}; "
            "preload and residual stress are not scaled."
        )
