"""The one thing that readers give and analyses take."""

from collections.abc import Callable
from dataclasses import replace
from functools import cached_property, partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import FloatArray, IntArray
from ..errors import InputError
from .checksums import Source
from .conventions import settle_strain
from .hooke import SHEAR_FACTORS
from .in_memory import stored_arrays, stored_harmonic, stored_spectra
from .mesh import Mesh
from .options import ReadOptions
from .stored import StoredResult
from .tensors import Tensors, scale_shear


class Model:
    """Stress, and perhaps strain, on a mesh over some steps. Get one from `read` or `from_arrays`.

    `mesh`, `times`, `groups` and `stress_unit` are public. Steps are read only when an analysis asks for them.
    """

    def __init__(self, stored: StoredResult, options: ReadOptions) -> None:
        if not len(stored.times):
            raise InputError("it has no steps with stress", "Ask the solver to write stress.", stored.path)
        if not len(stored.average.points):
            raise InputError("no node has a stress", "Ask the solver to write stress.", stored.path)
        self.mesh: Mesh = stored.mesh
        self.times: FloatArray = stored.times
        self.stress_unit: str | None = options.stress_unit or stored.stress_unit
        """As stored; None if neither the option nor the file gave one."""
        self.stored = stored
        self.options = options
        self.points = stored.average.points
        self.notes = stored.notes.copy()
        found = f"Stress is '{stored.stress_name}'" if stored.stress_name else "There is only strain,"
        self.notes.assume(f"{found} at {stored.location}; order {stored.component_order}.")
        self.strain_convention = settle_strain(stored, options, self.notes) if stored.strain_name else None
        self.source = Source(replace(stored, files=()))
        self.recipe: Callable[[], Model] | None = None
        """Makes this model anew. A pickle holds it in place of the reader's open state."""

    def __reduce__(self) -> tuple[Any, ...]:
        if self.recipe is None:
            raise TypeError("only a model from ff.read or from arrays can be pickled")
        return self.recipe, (), {"stress_unit": self.stress_unit, "times": self.times}

    @classmethod
    def from_arrays(
        cls,
        stress: ArrayLike,
        strain: ArrayLike | None = None,
        *,
        mesh: Mesh | None = None,
        times: ArrayLike | None = None,
        stress_unit: str | None = None,
        shear_strain: str | None = None,
    ) -> "Model":
        """A model from (nodes, steps, 6) arrays in the order xx yy zz xy yz xz, with tensor shear strain.

        Three columns are plane stress: xx yy xy. Without a mesh the nodes are lined up along x.
        """
        options = ReadOptions(stress_unit=stress_unit, shear_strain=shear_strain)
        model = cls(stored_arrays(stress, strain, mesh, times), options)
        keywords: dict[str, Any] = {"mesh": mesh, "times": model.times, "shear_strain": shear_strain}
        model.recipe = partial(cls.from_arrays, *model.stored.arrays, stress_unit=stress_unit, **keywords)
        return model

    @classmethod
    def from_harmonic(
        cls, frequencies: ArrayLike, stress: ArrayLike, *, mesh: Mesh | None = None, stress_unit: str | None = None
    ) -> "Model":
        """From the complex stress (nodes, frequencies, 6) under a unit load that goes as exp(i w t), with f in Hz.

        The sweeps of several loads follow each other along the frequencies.
        """
        model = cls(stored_harmonic(frequencies, stress, mesh), ReadOptions(stress_unit=stress_unit))
        model.recipe = partial(cls.from_harmonic, model.times, *model.stored.arrays, mesh=mesh, stress_unit=stress_unit)
        return model

    @classmethod
    def from_spectra(
        cls, frequencies: ArrayLike, spectra: ArrayLike, *, mesh: Mesh | None = None, stress_unit: str | None = None
    ) -> "Model":
        """From one-sided cross-spectra of stress components (nodes, frequencies, 6, 6), in the unit squared a Hz."""
        model = cls(stored_spectra(frequencies, spectra, mesh), ReadOptions(stress_unit=stress_unit))
        model.recipe = partial(cls.from_spectra, model.times, *model.stored.arrays, mesh=mesh, stress_unit=stress_unit)
        return model

    @cached_property
    def group_points(self) -> dict[str, IntArray]:
        """The points of each material group and named selection that has any."""
        by_material = {name: np.flatnonzero(self.points.group == i) for i, name in enumerate(self.points.group_names)}
        named = {
            f"{name} (named)" if name in by_material else name: points
            for name, points in self.stored.named_groups.items()
        }
        return {name: points for name, points in (by_material | named).items() if len(points)}

    @property
    def groups(self) -> tuple[str, ...]:
        return tuple(self.group_points)

    @property
    def strain_lacks_zz(self) -> bool:
        return bool(self.strain_convention and self.strain_convention.lacks_zz)

    def read_step(self, step: int) -> Tensors:
        """(points, 6) stress in the stored unit, and strain with tensor shear."""
        stress, strain = self.stored.read_rows(step)
        average = self.stored.average
        if strain is None or self.strain_convention is None:
            return Tensors(average(stress))
        with np.errstate(invalid="ignore"):
            return Tensors(average(stress), scale_shear(average(strain), SHEAR_FACTORS[self.strain_convention.shear]))

    def read_parts(self, step: int) -> list[FloatArray]:
        """The (points, 6) stress of a step; or its several `PARTS`."""
        parts = self.stored.read_parts(step) or [self.stored.read_rows(step).stress]
        return [self.stored.average(part) for part in parts]

    def __repr__(self) -> str:
        return f"<Model {self.stored.path or 'from arrays'}: {self.mesh.node_count} nodes, {len(self.times)} steps>"
