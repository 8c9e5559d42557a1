"""From tests to the models and loads that stand for them, and to the lives that a method gives those."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import numpy as np

from ..analysis.chunk_jobs import local_paths
from ..analysis.problem import set_up
from ..analysis.solve import solve
from ..arrays import FloatArray, IntArray
from ..engine.history_runner import LocalPaths
from ..errors import InputError, OutOfRangeError
from ..job.execution import opened, read_job
from ..kernels.columns import INVALID, STATE
from ..kernels.history.path import Sampling
from ..loading import Load
from ..materials.estimates import cyclic_constants
from ..materials.material import Material
from ..methods.choice import choices_of
from ..model.in_memory import stored_arrays
from ..model.model import Model
from ..model.options import ReadOptions
from ..model.tensors import von_mises
from ..notes import Notes
from ..results.lives import lives_from
from .specimens import Specimen

_SAMPLES = 72
_OF_JOB = ("residual_stress", "plasticity", "repeating", "groups", "critical_distance", "critical_distance_method")


@dataclass(frozen=True, eq=False)
class Rig:
    """One analysis, in which each of some tests is a node."""

    tests: list[int]
    """Their places in the list of specimens."""
    node_ids: list[int]
    model: Model
    load: Load | None = None
    keywords: dict[str, Any] = field(default_factory=dict)
    """Further ones of `set_up`."""


class Predicted(NamedTuple):
    """A row a test."""

    lives: FloatArray
    normals: FloatArray

    @classmethod
    def nothing(cls, tests: int) -> "Predicted":
        return cls(np.full(tests, np.nan), np.full((tests, 3), np.nan))


def rigs_for(specimens: Sequence[Specimen], material: Material, strain_based: bool, notes: Notes) -> Iterator[Rig]:
    kinds = [
        (any(each.stresses), any(each.strains), len(_tensors(each)[0])) if each.is_tube else None for each in specimens
    ]
    for kind in dict.fromkeys(filter(None, kinds)):
        tests = [place for place, its_kind in enumerate(kinds) if its_kind == kind]
        model = _tubes([specimens[place] for place in tests], material, strain_based, notes)
        yield Rig(tests, model.mesh.node_ids.tolist(), model, keywords={"plasticity": "none" if kind[0] else "auto"})
    for place, specimen in enumerate(specimens):
        if not specimen.is_tube:
            with _naming(specimen):
                rig = _of_file(place, specimen)
            yield rig


def predictions(
    specimens: Sequence[Specimen], material: Material, method: str, strain_based: bool, notes: Notes
) -> Predicted:
    """As `analyze` gives them. NaN for a test that the method does not cover."""
    found = Predicted.nothing(len(specimens))
    for rig in rigs_for(specimens, material, strain_based, notes):
        with _naming(specimens[rig.tests[0]]):
            # As in the fit, which knows only the node's own history and not its section.
            keywords = {**rig.keywords, "load_control": "displacement"}
            problem = set_up(rig.model, material, rig.load, nodes=rig.node_ids, **keywords)
            try:
                lives = lives_from(*solve(problem, choices_of(method)))
            except OutOfRangeError:
                continue
        rows = _rows(lives.fields.node_id, rig.node_ids)
        found.lives[rig.tests] = lives.fields.life[rows]
        found.normals[rig.tests] = lives.fields.critical_plane_normal[rows]
        _keep_what_matters(Notes(lives.record["assumptions"], lives.record["warnings"]), specimens[rig.tests[0]], notes)
    return found


def paths_of_tests(
    specimens: Sequence[Specimen], material: Material, strain_based: bool, sampling: Sampling, notes: Notes
) -> Iterator[tuple[IntArray, LocalPaths]]:
    """Groups of points, with the test that each belongs to."""
    for rig in rigs_for(specimens, material, strain_based, notes):
        with _naming(specimens[rig.tests[0]]):
            problem = set_up(rig.model, material, rig.load, nodes=rig.node_ids, **rig.keywords)
            ((zone, found),) = local_paths(problem, strain_based, sampling)
            if (found.out[:, STATE] >= INVALID).any():
                raise InputError("its history has values that are not finite", "Mend it, or leave the test out.")
        _keep_what_matters(problem.notes, specimens[rig.tests[0]], notes)
        yield np.array(rig.tests)[_rows(np.array(rig.node_ids), problem.node_ids(zone.rows))], found


def _rows(node_ids: IntArray, wanted: Sequence[int] | IntArray) -> IntArray:
    order = np.argsort(node_ids)
    return order[np.searchsorted(node_ids, wanted, sorter=order)]


def _keep_what_matters(found: Notes, specimen: Specimen, notes: Notes) -> None:
    """All estimates; and of a file, what was taken for its unit and its plasticity."""
    starts = (
        ("Estimated",) if specimen.is_tube else ("Estimated", "The result", "Stress ", "The stress unit", "Read in")
    )
    for texts, add in ((found.assumptions, notes.assume), (found.warnings, notes.warn)):
        for text in texts:
            if text.startswith(starts) or (not specimen.is_tube and "--stress-unit" in text):
                add(text)


@contextmanager
def _naming(specimen: Specimen) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        cause = error.cause if specimen.is_tube else f"{error.cause} (for the test '{specimen.name}')"
        raise InputError(cause, error.remedy, error.path or specimen.table) from error


def _of_file(place: int, test: Specimen) -> Rig:
    model = test.model
    load = test.load
    keywords = {}
    if test.file is not None:
        job_file = test.file if test.file.suffix.lower() == ".toml" else None
        reading = {"file": None if job_file else test.file, "stress_unit": test.stress_unit}
        loading: dict[str, Any] = {key: getattr(test, key) for key in ("steps", "channels", "ratio", "scale")}
        if any(test.stresses):
            loading["sines"] = [
                {
                    "case": 1 + i,
                    "amplitude": test.stresses[i],
                    "mean": test.stresses[2 + i],
                    "phase_degrees": -i * test.phase_degrees,
                    "cycles": test.cycles[i],
                }
                for i in range(2)
                if any(test.stresses[i::2])
            ]
        tables = {
            name: {k: v for k, v in table.items() if v is not None}
            for name, table in (("model", reading), ("load", loading))
        }
        job = read_job(job_file, {"material": {}, **{name: table for name, table in tables.items() if table}})
        model, load, preload, _ = opened(job, job_file)
        keywords = {key: job.options[key] for key in _OF_JOB} | {"preload": preload}
    if test.node is None and model.mesh.node_count > 1:
        raise InputError(
            f"it has {model.mesh.node_count} nodes",
            "Say in the column node where the crack started.",
            model.stored.path,
        )
    return Rig([place], [int(model.mesh.node_ids[0]) if test.node is None else test.node], model, load, keywords)


def _tubes(tests: Sequence[Specimen], material: Material, strain_based: bool, notes: Notes) -> Model:
    """All have stresses, strains or both."""
    stress, strain = np.array([_tensors(test) for test in tests]).swapaxes(0, 1)
    strain[..., 3] /= 2
    return tube_model(stress if stress.any() else None, strain if strain.any() else None, material, strain_based, notes)


def _tensors(test: Specimen) -> tuple[FloatArray, FloatArray]:
    """Stress, and strain with engineering shear."""
    if test._strain_path is None:
        stress, strain = (tube_tensors(each, test.phase_degrees, test.cycles) for each in (test.stresses, test.strains))
        return stress, strain
    strain = test._strain_path @ np.eye(6)[[0, 3]]
    return np.zeros_like(strain), strain


def tube_tensors(sizes: Sequence[float], lag_degrees: float, cycles: tuple[int, int] = (1, 1)) -> FloatArray:
    """(samples, 6) of one block, from the axial and the shear amplitude and then their means."""
    phase = np.linspace(0, 2 * np.pi, _SAMPLES * max(cycles), endpoint=False)[:, None] * cycles
    return np.asarray((sizes[:2] * np.sin(phase - np.radians([0, lag_degrees])) + sizes[2:]) @ np.eye(6)[[0, 3]])


def tube_model(
    stress: FloatArray | None, strain: FloatArray | None, material: Material, strain_based: bool, notes: Notes
) -> Model:
    """From (tests, samples, 6) in which only xx and xy are filled."""
    options = ReadOptions(stress_unit="MPa", shear_strain="tensor")
    young = material.youngs_modulus
    poisson = material.poisson_ratio
    if stress is None:
        assert strain is not None
        notes.assume("Where a test gives only strain, its stress follows from the cyclic plasticity model.")
        stored = stored_arrays(np.zeros_like(strain), strain, None, None)
        return Model(replace(stored, stress_name="", strain_is_axial=True, strain_lacks_zz=True), options)
    if strain is None and strain_based:
        notes.assume(
            "Where a test gives only stress, its strain follows from the cyclic curve at its von Mises amplitude."
        )
        curve = cyclic_constants(material, notes)
        swing = stress - stress.mean(axis=1, keepdims=True)
        amplitude = von_mises(swing).max(axis=1)[:, None, None]
        flow = (amplitude / curve.strength_coefficient) ** (1 / curve.hardening_exponent) / amplitude
        strain = stress * [1, 0, 0, 1 + poisson, 0, 0] / young + flow * swing * [1, 0, 0, 1.5, 0, 0]
    if strain is not None:
        strain = strain.copy()
        strain[..., 1] = strain[..., 2] = (0.5 - poisson) * stress[..., 0] / young - strain[..., 0] / 2
    return Model(stored_arrays(stress, strain, None, None), options)
