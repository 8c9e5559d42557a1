"""The options that say what is analysed, which `run` and `explain` share."""

import inspect
from collections.abc import Callable
from typing import Annotated

from . import options
from .options import ANALYSIS, LOAD, MATERIAL, NODES, OUTPUT, Number, Switch, Text, Texts, option


def _analysis(
    material: options.Material = None,
    group_materials: Annotated[Texts, option(MATERIAL, "--group-material", "GROUP=MATERIAL", "A group's own.")] = None,
    surface_factor: Annotated[Number, option(MATERIAL, "--surface-factor", "X", "Of the polished strength.")] = None,
    survival_probability: Annotated[Number, option(MATERIAL, "--survival-probability", "P", "0.5 by default.")] = None,
    steps: options.Steps = None,
    channels: options.Channels = None,
    ratio: options.Ratio = None,
    scale: options.Scale = None,
    spectrum: options.Spectrum = None,
    sample_rate: options.SampleRate = None,
    duration: options.Duration = None,
    preload: Annotated[Texts, option(LOAD, "--preload", "STEP=FACTOR", "A step that acts throughout.")] = None,
    repeating: Annotated[
        Switch, option(LOAD, "--repeating/--no-repeating", None, "A block that repeats, by default.")
    ] = None,
    method: Annotated[
        Texts, option(ANALYSIS, "--method", "NAME", "`auto` by default; see `fea-fatigue methods`. May be repeated.")
    ] = None,
    plasticity: options.Plasticity = None,
    groups: Annotated[Texts, option(NODES, "--group", "NAME", "Only this group; may be repeated.")] = None,
    surface: Annotated[Switch, option(NODES, "--surface/--no-surface", None, "Only the surface's nodes.")] = None,
    critical_distance: Annotated[Number, option(ANALYSIS, "--critical-distance", "L", "In the mesh's unit.")] = None,
    critical_distance_method: Annotated[
        Text, option(ANALYSIS, "--critical-distance-method", "KIND", "`point` or `line`.")
    ] = None,
    exhaustive_degrees: Annotated[Number, option(ANALYSIS, "--exhaustive", "DEGREES", "Count on all planes.")] = None,
    threads: Annotated[int | None, option(ANALYSIS, "--threads", "N", "All cores by default.")] = None,
    life_unit: Annotated[Text, option(OUTPUT, "--life-unit", "NAME", "Such as km, in place of repeats.")] = None,
    life_per_repeat: Annotated[Number, option(OUTPUT, "--life-per-repeat", "X", "One repeat, in that unit.")] = None,
    format: options.Format = None,
    stress: options.Stress = None,
    strain: options.Strain = None,
    stress_unit: options.StressUnit = None,
    component_order: options.ComponentOrder = None,
    shear_strain: options.ShearStrain = None,
    location: options.Location = None,
    group_array: options.GroupArray = None,
    mesh: options.MeshFile = None,
) -> None:
    """Only its signature counts."""


def with_analysis_options(command: Callable[..., None]) -> Callable[..., None]:
    """The command gets them as its further keywords."""
    first, *own, _ = inspect.signature(command).parameters.values()
    parameters = [first, *inspect.signature(_analysis).parameters.values(), *own]
    command.__dict__["__signature__"] = inspect.Signature(parameters)
    command.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    return command
