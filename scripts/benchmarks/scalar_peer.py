"""The plane search beside pyLife, which counts the signed von Mises stress at each node by four-point rainflow."""

from collections.abc import Callable, Iterable
from functools import partial

import numpy as np
from pylife.stress import equistress, rainflow

from fea_fatigue.arrays import FloatArray
from fea_fatigue.engine.pools import available_cores

from .shared import MATERIAL, median_seconds, ours

SIGNS = {
    "largest principal stress": equistress.signed_mises_abs_max_principal,
    "trace": equistress.signed_mises_trace,
}


def scalar_path(signed_mises: Callable[..., FloatArray], stress: FloatArray, channels: FloatArray | None) -> FloatArray:
    basquin = MATERIAL["strain_life"]
    histories: Iterable[FloatArray] = stress if channels is None else (channels @ cases for cases in stress)
    damage = []
    for history in histories:
        xx, yy, zz, xy, yz, xz = history.T
        loops = rainflow.LoopValueRecorder()
        rainflow.FourPointDetector(recorder=loops).process(signed_mises(xx, yy, zz, xy, xz, yz))
        amplitude = np.abs(loops.values_from - loops.values_to) / 2
        damage.append(2 * np.sum((amplitude / basquin["strength_coefficient"]) ** (-1 / basquin["strength_exponent"])))
    return np.array(damage)


def compare(title: str, cases: FloatArray, channels: FloatArray, is_stored: bool, repeats: int) -> None:
    """The proportional load is the first channel alone."""
    stress, load = (channels @ cases, None) if is_stored else (cases, channels)
    first, alone = cases[:, :1] * 3**0.5, channels[:, :1]
    proportional = (alone @ first, None) if is_stored else (first, alone)
    contenders = {
        f"fea-fatigue, all planes, {available_cores()} threads": partial(ours, stress, load),
        "fea-fatigue, all planes, 1 thread": partial(ours, stress, load, 1),
        "fea-fatigue, all planes after Neuber's rule": partial(ours, stress, load, None, "neuber"),
        "fea-fatigue, proportional load": partial(ours, *proportional),
        "fea-fatigue by Fatemi-Socie": partial(ours, stress, load, method="fatemi-socie"),
        **{f"pyLife, sign of the {name}": partial(scalar_path, sign, stress, load) for name, sign in SIGNS.items()},
    }
    medians = median_seconds(contenders.values(), repeats)
    print(f"\n{title:<48}{'seconds':>9}{'us a node':>11}{'over the first':>16}")
    for name, median in zip(contenders, medians, strict=True):
        print(f"  {name:<46}{median:9.2f}{median / len(stress) * 1e6:11.0f}{median / medians[0]:16.3f}")
