"""The plane search by itself: beside the exhaustive one and a bare loop, and how its time grows."""

import re
from collections import Counter
from functools import partial
from typing import Any

import numba
import numpy as np

from fea_fatigue.arrays import FloatArray
from fea_fatigue.kernels.counting.approximate_two_curve import TWO_CURVE_TRACKED
from fea_fatigue.kernels.counting.damage import plane_damage_for
from fea_fatigue.kernels.jit.decorators import uncached_kernel
from fea_fatigue.kernels.tensor.frame_grid import frame_grid

from .shared import make_load, median_seconds, ours


@numba.njit(fastmath=True)  # type: ignore[untyped-decorator]
def _bare_projection(channels: FloatArray, weights: FloatArray, highest: FloatArray) -> None:
    """Three sums of three signals, and nothing but their maxima."""
    for sample in range(len(channels)):
        x, y, z = channels[sample, 0], channels[sample, 1], channels[sample, 2]
        for column in range(len(highest)):
            value = x * weights[0, column] + y * weights[1, column] + z * weights[2, column]
            highest[column] = value if value > highest[column] else highest[column]


def inner_loops(nodes: int, samples: int, repeats: int) -> None:
    """On one thread. A plane is one of the grid's frames, which serves its conjugate too."""
    cases, channels = make_load(nodes, samples)
    few, planes = cases[: nodes // 40 + 1], len(frame_grid(5.0, True))
    weights, highest = np.ones((3, 3 * 256), np.float32), np.zeros(3 * 256, np.float32)
    long = np.resize(channels, (100 * samples, 3)).astype(np.float32)
    _bare_projection(long[:1], weights, highest)
    fast, exhaustive, bare = median_seconds(
        [
            partial(ours, cases, channels, 1),
            partial(ours, few, channels, 1, exhaustive_degrees=5),
            partial(_bare_projection, long, weights, highest),
        ],
        repeats,
    ) / [nodes, len(few), 256 * len(long)]
    print(f"  {samples:,} samples: the exhaustive 5-degree search takes {exhaustive / fast:.0f} times as long;", end="")
    print(f" {exhaustive / planes / samples * 1e9:.2f} ns a plane and sample, a bare projection {bare * 1e9:.2f}")


def vector_instructions() -> None:
    """Of the default method's counter on x86, compiled anew since code from the disk cannot be inspected."""
    kept: Any = plane_damage_for(TWO_CURVE_TRACKED)
    fresh: Any = uncached_kernel(kept.py_func)
    fresh.compile(kept.signatures[0])
    arithmetic = r"v(?:fn?m(?:add|sub)\d+|add|sub|mul|div|max|min|cmp\w*?)([ps])s\s.*?%([xyz]mm)"
    found = Counter(re.findall(arithmetic, fresh.inspect_asm(kept.signatures[0])))
    kinds = [f"{count} {'scalar' if kind == 's' else f'on {register}'}" for (kind, register), count in found.items()]
    print(f"  the counter's single-precision arithmetic, in instructions: {', '.join(kinds)}")


def growth(nodes: int, repeats: int) -> None:
    sizes = {
        "nodes": ((nodes, 200), (10 * nodes, 200)),
        "samples, from 200": ((nodes, 200), (nodes, 2000)),
        "samples, from 10,000": ((nodes // 50 + 1, 10_000), (nodes // 50 + 1, 100_000)),
        "samples, from 100,000": ((nodes // 200 + 1, 100_000), (nodes // 200 + 1, 1_000_000)),
    }
    for name, pair in sizes.items():
        small, large = median_seconds([partial(ours, *make_load(*size)) for size in pair], repeats)
        print(f"  ten times the {name}: {large / small:.1f} times as long")


def by_itself(nodes: int, repeats: int) -> None:
    print("\n(h) the search by itself")
    inner_loops(nodes, 200, repeats)
    inner_loops(nodes // 25 + 1, 10_000, repeats)
    vector_instructions()
    growth(nodes, repeats)
