"""Tests under sines of stress, as the spectral methods take them."""

import warnings
from collections.abc import Sequence

import numpy as np

from ..api.analyze import analyze
from ..api.result import Result
from ..errors import FatigueWarning
from ..loading import SineDwell
from ..materials.material import Material
from ..model.model import Model


def rate_as_sines(loads: Sequence[tuple[float, ...]], material: Material, method: str) -> Result:
    """A node for each of: both amplitudes, both means, and the lag. At 1 Hz, so that life is in cycles."""
    axial, shear, axial_mean, shear_mean, lag = np.transpose(loads)
    cases = np.zeros((len(loads), 3, 6))
    cases[:, 0, 0], cases[:, 2, 0], cases[:, 2, 3] = axial, axial_mean, shear_mean
    cases[:, 0, 3], cases[:, 1, 3] = shear * np.cos(np.radians(lag)), shear * np.sin(np.radians(lag))
    dwell = SineDwell(1, [1, 1], [0, 1], phases_degrees=[0, -90])
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", FatigueWarning)
        return analyze(Model.from_arrays(cases, stress_unit="MPa"), material, method, dwell, preload={2: 1.0})
