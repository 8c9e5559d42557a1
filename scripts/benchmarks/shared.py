"""The loads and the material that the benchmarks share: band-limited random channels on plane-stress unit cases."""

import os
import subprocess
import sys
import time
from collections.abc import Callable, Iterable
from typing import Any

import numpy as np
from scipy import signal

import fea_fatigue as ff
from fea_fatigue.arrays import FloatArray
from fea_fatigue.materials.library import load_material

HYBRID = {"a1": 0.4, "a2": 0.5, "K": 20.0, "R": 1.2, "V": 25.0, "sigma_L": 60.0}
CONSTANTS = {"fatemi-socie": {"k": 0.6}, "kamal-rahman": HYBRID}
MATERIAL: dict[str, Any] = load_material("sae-1045").model_dump() | {"methods": CONSTANTS}
BAND = 0.2  # of the Nyquist frequency: about seven samples a cycle
UNIT_STRESS = 40.0  # MPa; peaks then lie around the yield strength


def make_load(nodes: int, samples: int) -> tuple[FloatArray, FloatArray]:
    """(nodes, 3, 6) unit cases and (samples, 3) channels."""
    rng = np.random.default_rng(0)
    channels = signal.sosfiltfilt(signal.butter(4, BAND, output="sos"), rng.normal(size=(samples, 3)), axis=0)
    cases = np.zeros((nodes, 3, 6))
    cases[..., [0, 1, 3]] = UNIT_STRESS * rng.normal(size=(nodes, 3, 3))
    return cases, channels / channels.std(axis=0)


def ours(
    stress: FloatArray,
    channels: FloatArray | None,
    threads: int | None = None,
    plasticity: str = "none",
    method: str = "two-curve",
    exhaustive_degrees: float | None = None,
) -> FloatArray:
    load = None if channels is None else ff.Superposition(channels)
    return ff.analyze(
        ff.Model.from_arrays(stress, stress_unit="MPa"),
        MATERIAL,
        method,
        load=load,
        plasticity=plasticity,
        threads=threads,
        exhaustive_degrees=exhaustive_degrees,
    ).damage


def seconds_of(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def median_seconds(works: Iterable[Callable[[], object]], repeats: int) -> FloatArray:
    """They take turns, so that a busy spell of the machine falls on all of them."""
    in_turn = list(works)
    return np.asarray(np.median([[seconds_of(work) for work in in_turn] for _ in range(repeats)], axis=0))


_MEASURED = """
import atexit, pathlib, sys
from fea_fatigue.cli import main
status = pathlib.Path("/proc/self/status")
peak = lambda: status.read_text().split("VmHWM:")[1].split()[0] if status.exists() else "nan"
atexit.register(lambda: print(peak(), file=sys.stderr))
main()
"""


def seconds_and_gigabytes(*words: object, **variables: str) -> tuple[float, float]:
    """Of a command, in a process of its own. Only Linux gives the peak of its memory."""
    start = time.perf_counter()
    done = subprocess.run(
        [sys.executable, "-c", _MEASURED, *map(str, words)],
        env=os.environ | variables,
        capture_output=True,
        text=True,
        check=True,
    )
    return time.perf_counter() - start, float(done.stderr.split()[-1]) * 1024 / 1e9
