"""Fatigue tests, from a table or from a script's dictionaries. docs/test-tables.md has the columns."""

import os
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Annotated, Any, Self, TypeVar

import numpy as np
from pydantic import BeforeValidator, Field, PlainValidator, PrivateAttr, model_validator

from ..arrays import FloatArray
from ..errors import InputError, suggest
from ..io.tables.records import read_records
from ..io.tables.toml_files import Section
from ..job.schema import JobPath, StepList
from ..loading import Load
from ..model.model import Model
from ..notes import Notes

TEST_TABLE_VERSION = 1
STRESSES = ("stress_amplitude", "shear_stress_amplitude", "stress_mean", "shear_stress_mean")
STRAINS = ("strain_amplitude", "shear_strain_amplitude", "strain_mean", "shear_strain_mean")
STATIC_PROPERTIES = ("youngs_modulus", "poisson_ratio", "yield_strength", "ultimate_strength")

TestSource = str | os.PathLike[str] | Mapping[str, Any]

_LARGEST_STRAIN = 0.15
_TEXTS = ("name", "runout", "use", "level", "material", "file", "steps", "channels", "stress_unit", "note", "path")
_UNITS: dict[str, dict[str, float]] = {
    "life": {"cycles": 1.0, "repeats": 1.0, "blocks": 1.0},
    **{name: {"mpa": 1.0} for name in (*STRESSES, "youngs_modulus", "yield_strength", "ultimate_strength")},
    **{name: {"mm/mm": 1.0, "%": 0.01} for name in STRAINS},
    **{name: {"deg": 1.0, "\u00b0": 1.0} for name in ("phase_degrees", "crack_angle_degrees")},
    **{
        name: {}
        for name in ("node", "ratio", "scale", "format_version", "axial_cycles", "shear_cycles", "poisson_ratio")
    },
}
_YES_OR_NO = {
    "yes": True,
    "y": True,
    "x": True,
    "true": True,
    "1": True,
    "no": False,
    "n": False,
    "false": False,
    "0": False,
}


def _yes_or_no(value: object) -> bool:
    if (word := str(value).lower().removesuffix(".0")) not in _YES_OR_NO:
        raise ValueError(f"{value!r} is neither yes nor no. Write one of those, or leave the cell empty.")
    return _YES_OR_NO[word]


def _use(value: object) -> str:
    if (word := str(value).lower()) not in ("calibrate", "check"):
        raise ValueError(f"{value!r} is not known. {suggest(word, ('calibrate', 'check'))}")
    return word


def _instance_of(kind: type) -> PlainValidator:
    def check(value: object) -> object:
        if not isinstance(value, kind):
            raise ValueError(f"a {type(value).__name__} is not a {kind.__name__.lower()}. Get one from fea_fatigue.")
        return value

    return PlainValidator(check)


def _whole(value: object) -> object:
    return int(value) if isinstance(value, float) and value.is_integer() else value


AnyText = Annotated[str, BeforeValidator(str)]
Amplitude = Annotated[float, Field(ge=0)] | None
CrackAngle = Annotated[float, Field(ge=-180, le=180)] | None
Version = Annotated[int, BeforeValidator(_whole), Field(ge=1, le=TEST_TABLE_VERSION)]
CycleCount = Annotated[int, BeforeValidator(_whole), Field(ge=1, le=100)]
AnySection = TypeVar("AnySection", bound=Section)


class Specimen(Section):
    name: AnyText = ""
    life: Annotated[float, Field(gt=0)]
    runout: Annotated[bool, PlainValidator(_yes_or_no)] = False
    use: Annotated[str, PlainValidator(_use)] = "calibrate"
    level: AnyText = ""
    material: AnyText = ""
    note: AnyText = ""
    path: AnyText = ""
    crack_angle_degrees: CrackAngle = None
    format_version: Version = 1

    youngs_modulus: float | None = None
    poisson_ratio: float | None = None
    yield_strength: float | None = None
    ultimate_strength: float | None = None

    stress_amplitude: Amplitude = None
    shear_stress_amplitude: Amplitude = None
    stress_mean: float | None = None
    shear_stress_mean: float | None = None
    strain_amplitude: Amplitude = None
    shear_strain_amplitude: Amplitude = None
    strain_mean: float | None = None
    shear_strain_mean: float | None = None
    phase_degrees: float = 0.0
    axial_cycles: CycleCount = 1
    shear_cycles: CycleCount = 1

    file: JobPath | None = None
    node: Annotated[int, BeforeValidator(_whole)] | None = None
    steps: StepList | None = None
    channels: JobPath | None = None
    ratio: float | None = None
    scale: float | None = None
    stress_unit: str | None = None
    model: Annotated[Any, _instance_of(Model)] = None
    load: Annotated[Any, _instance_of(Load)] = None

    _table: Path | None = PrivateAttr(default=None)
    _strain_path: FloatArray | None = PrivateAttr(default=None)
    """(samples, 2) of axial and engineering shear strain, in place of sines."""

    @model_validator(mode="after")
    def _is_of_one_kind(self) -> Self:
        (stress, shear_stress, *means), (strain, shear_strain, *_) = self.stresses, self.strains
        if np.abs(self.strains).max() > _LARGEST_STRAIN:
            raise ValueError("a strain is too large for a fatigue test. Give a fraction, or put (%) in the header.")
        if self.is_tube:
            given = [
                key
                for key in ("node", "steps", "channels", "ratio", "scale", "stress_unit", "load")
                if getattr(self, key) is not None
            ]
            if given or not (stress or shear_stress or strain or shear_strain):
                raise ValueError(
                    f"it has {given[0] if given else 'no amplitude'} and no file. Give a file, or an amplitude."
                )
            if (strain or shear_strain) and (stress or shear_stress or any(means)):
                if (bool(stress), bool(shear_stress)) != (bool(strain), bool(shear_strain)):
                    raise ValueError(
                        "its stresses and strains do not match. Give both for each amplitude, or only one kind."
                    )
            elif any(self.strains) and not (strain or shear_strain):
                raise ValueError("it has a mean strain but no strain amplitude. Leave out the mean strain.")
        elif any(self.strains) or (self.model is not None and (self.file or any(self.stresses))):
            raise ValueError("it has a history from two sources. Beside a file, give only nominal stresses.")
        elif any(self.stresses) and (self.channels or self.ratio is not None or self.steps):
            raise ValueError("it has nominal stresses and a load of another kind. Keep one.")
        return self

    @property
    def is_tube(self) -> bool:
        """A smooth specimen under sines of tension and torsion."""
        return self.file is None and self.model is None

    @property
    def stresses(self) -> tuple[float, ...]:
        return tuple(getattr(self, key) or 0.0 for key in STRESSES)

    @property
    def strains(self) -> tuple[float, ...]:
        return tuple(getattr(self, key) or 0.0 for key in STRAINS)

    @property
    def amplitudes(self) -> tuple[float, float]:
        """Axial and shear: of the stress if that is given, else of the strain."""
        return self.stresses[0] or self.strains[0], self.stresses[1] or self.strains[1]

    @property
    def cycles(self) -> tuple[int, int]:
        return self.axial_cycles, self.shear_cycles

    @property
    def kind_of_path(self) -> str:
        if self.path or not self.is_tube:
            return self.path or "history"
        mean = " with a mean" if any(self.stresses[2:] + self.strains[2:]) else ""
        if not all(self.amplitudes):
            return ("axial" if self.amplitudes[0] else "torsion") + mean
        return ("non" if self.phase_degrees % 180 or self.axial_cycles != self.shear_cycles else "") + "proportional"

    @property
    def pure_test(self) -> str | None:
        """'tension' or 'torsion', if it is a smooth specimen under one of them, fully reversed."""
        axial, shear = map(bool, self.amplitudes)
        # Under strain control a small mean stress arises by itself.
        has_mean = any(self.strains[2:]) or max(map(abs, self.stresses[2:])) > 0.1 * max(self.stresses[:2])
        is_pure = self.is_tube and not has_mean and axial != shear and self.cycles == (1, 1)
        return ("tension" if axial else "torsion") if is_pure else None

    @property
    def table(self) -> Path | None:
        return self._table


def read_specimens(sources: TestSource | Iterable[TestSource], notes: Notes) -> list[Specimen]:
    is_one = isinstance(sources, str | os.PathLike | Mapping) or not isinstance(sources, Iterable)
    specimens = []
    listed = [sources] if is_one else list(sources)  # type: ignore[arg-type]
    for number, source in enumerate(listed, 1):
        if isinstance(source, Mapping):
            row = {key: value.item() if isinstance(value, np.generic) else value for key, value in source.items()}
            specimens.append(_checked(row, f"test {number}", None))
        elif isinstance(source, str | os.PathLike):
            path = Path(source)
            records = read_records(path, "life", _TEXTS, _UNITS, notes)
            start = f"{path.stem}, " if len(listed) > 1 else ""
            if not records:
                raise InputError("it has no tests", "Add a row for each below the header.", path)
            specimens += [_checked(row, f"{start}line {line}", path) for line, row in records.items()]
        else:
            raise InputError(f"a {type(source).__name__} is not a test", "Give a table's path, or a dictionary.")
    if not specimens:
        raise InputError("there are no tests", "Give a table's path, or a list of dictionaries.")
    return specimens


def checked_row(kind: type[AnySection], row: Mapping[str, Any], place: str, table: Path | None) -> AnySection:
    try:
        return kind.checked({"name": place, **row}, table)
    except InputError as error:
        raise InputError(f"{place}: {error.cause}", error.remedy, table) from None


def _checked(row: Mapping[str, Any], place: str, table: Path | None) -> Specimen:
    specimen = checked_row(Specimen, row, place, table)
    specimen._table = table
    return specimen
