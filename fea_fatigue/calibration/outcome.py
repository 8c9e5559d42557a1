"""What `calibrate` gives."""

import os
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from ..errors import InputError, listing
from ..io.writers.atomic import atomic_file
from ..io.writers.destination import check_writable
from ..materials.listing import as_file
from ..materials.material import Material
from ..notes import Notes
from ..version import __version__
from .comparison import Comparison
from .specimens import Specimen


class Calibration:
    """A fitted material, and how well it fits. Get one from `calibrate`.

    Attributes
    ----------
    material : dict
        The material with the fitted parts in place, as `analyze` takes it. Its stresses are in MPa.
    assumptions, warnings : tuple of str
        What the fit took for granted, and what may make it wrong.

    Examples
    --------
    >>> tests = [{"stress_amplitude": s, "life": n} for s, n in [(400, 3e4), (250, 3e5), (200, 1e6)]]
    >>> calibration = ff.calibrate(tests, "s460n", "stress-life")
    >>> round(calibration.material["stress_life"]["slope"])
    5
    """

    def __init__(
        self,
        material: Material,
        reports: dict[str, Any],
        specimens: Sequence[Specimen],
        comparisons: list[Comparison],
        notes: Notes,
        seed: int,
    ) -> None:
        tables = list(dict.fromkeys(each.table for each in specimens if each.table))
        origin = f"the tests of {listing(path.name for path in tables)}" if tables else "tests"
        earlier = "" if material.source == Material.model_fields["source"].default else f" The rest: {material.source}"
        source = f"Fitted to {origin} by fea-fatigue {__version__} (seed {seed}): {listing(reports)}.{earlier}"
        self.material: dict[str, Any] = material.model_dump(exclude_defaults=True) | {"source": source}
        self.assumptions: tuple[str, ...] = tuple(notes.assumptions)
        self.warnings: tuple[str, ...] = tuple(notes.warnings)
        self._reports, self._comparisons = reports, comparisons
        self._inputs = [
            *tables,
            *filter(None, (material.file, *(path for each in specimens for path in (each.file, each.channels)))),
        ]

    def summary(self) -> dict[str, Any]:
        """The fitted constants, and each test's predicted life.

        Returns
        -------
        dict
            `fitted` has the `constants` of each curve or method. `comparisons` has, for each method or kind of life
            curve, the `tests` with their predicted lives, and the errors of the `fit` and of the tests `left_out` of
            it; a ratio is the predicted life over the tested one. The other keys are `assumptions`, `warnings` and
            `format_version`.

        Examples
        --------
        >>> tests = [{"stress_amplitude": s, "life": n} for s, n in [(400, 3e4), (250, 3e5), (200, 1e6)]]
        >>> summary = ff.calibrate(tests, "s460n", "stress-life").summary()
        >>> summary["comparisons"]["stress-life"]["fit"]["within_factor_2"]
        3
        """
        return {
            "format_version": 1,
            "fitted": self._reports,
            "comparisons": {each.name: each.as_dict() for each in self._comparisons},
            "assumptions": list(self.assumptions),
            "warnings": list(self.warnings),
        }

    def write(self, path: str | os.PathLike[str]) -> None:
        """Write the material as a file that `analyze` takes, with the warnings as comments.

        Parameters
        ----------
        path : str or path
            It ends in .toml.

        Raises
        ------
        InputError
            If the path has another suffix, cannot be written to, or is one of the calibration's own inputs.

        Examples
        --------
        >>> tests = [{"stress_amplitude": s, "life": n} for s, n in [(400, 3e4), (250, 3e5), (200, 1e6)]]
        >>> ff.calibrate(tests, "s460n", "stress-life").write("fitted.toml")
        """
        check_material_destination(Path(path), self._inputs)
        text = as_file(self.material, [f"Warning: {warning}" for warning in self.warnings])
        with atomic_file(Path(path)) as draft:
            draft.write_bytes(text.encode("utf-8", "backslashreplace"))


def check_material_destination(path: Path, inputs: Sequence[Path]) -> None:
    check_writable(path, inputs)
    if path.suffix.lower() != ".toml":
        raise InputError("a material file is TOML", "Give it the suffix .toml.", path)
