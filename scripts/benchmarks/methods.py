"""Every method for histories, and the path-dependent counters."""

from collections.abc import Callable
from functools import partial

import numpy as np

import fea_fatigue as ff
from fea_fatigue.arrays import FloatArray
from fea_fatigue.kernels.counting.path_dependent import COUNTERS
from fea_fatigue.methods import TIME_DOMAIN

from .shared import make_load, ours, seconds_of

WITH_OPTIONS = (
    *(f"fatemi-socie:plane={rule}" for rule in ("max-range", "max-variance", "weight-function")),
    "fatemi-socie:accumulation=morrow",
    "shang-wang:counter=dong",
    "findley:amplitude=chord",
    "findley:amplitude=hull",
    "signed-von-mises:curve=strain-life",
)


def every_method(stored: FloatArray, cases: FloatArray, channels: FloatArray) -> None:
    """Each on as many nodes as it does in about a second."""
    print(f"\n{'(c) every method, us a node':<48}{'load (a)':>9}{'load (b)':>11}")
    for method in (*TIME_DOMAIN, *WITH_OPTIONS):
        ours(stored[:1], None, method=method)
        microseconds = []
        for stress, load in ((stored, None), (cases, channels)):
            overhead = seconds_of(partial(ours, 0 * stress[:1], load, method=method))
            nodes = min(4, len(stress))
            while (seconds := seconds_of(partial(ours, stress[:nodes], load, method=method))) < 0.5 and nodes < len(
                stress
            ):
                nodes = min(4 * nodes, len(stress))
            microseconds.append((seconds - overhead) / nodes * 1e6)
        print(f"  {method:<46}{microseconds[0]:9.0f}{microseconds[1]:11.0f}")


def counters(samples: int, repeats: int) -> None:
    """The short time is the mean over the ten parts of the long path, so that no cache has seen them before."""
    (cases, road), turn = make_load(1, 10 * samples), np.arange(10 * samples) * np.pi / 10
    ellipse = np.column_stack([np.cos(turn), 0.7 * np.sin(turn)])
    paths = {"road load": road, "ellipse": ellipse, "ring-down": ellipse * np.linspace(1, 0.1, len(turn))[:, None]}
    print(f"\n{'(d) counters, ms':<48}{samples:>9,}{10 * samples:>11,}{'ratio':>16}")
    for counter in COUNTERS:
        works: dict[str, tuple[Callable[[FloatArray], object], FloatArray]] = {
            f"{counter}, {name}": (partial(ff.count_path, counter=counter), path) for name, path in paths.items()
        }
        works[f"shang-wang:counter={counter}, road load"] = (
            partial(ours, cases, method=f"shang-wang:counter={counter}"),
            road,
        )
        for name, (work, path) in works.items():
            turns = [
                [seconds_of(partial(work, part)) for part in (path, *np.split(path, 10))] for _ in range(repeats + 1)
            ]
            long, short = min(times[0] for times in turns), min(float(np.mean(times[1:])) for times in turns)
            print(f"  {name:<46}{short * 1e3:9.1f}{long * 1e3:11.1f}{long / short:16.1f}")
