"""Time fea-fatigue beside its peers, and measure its memory. Needs the `benchmark` extra."""

import argparse
import platform
import warnings
from collections.abc import Callable
from importlib.metadata import version

from benchmarks import genetic, large, methods, scalar_peer, search, spectra
from benchmarks.shared import make_load, ours

import fea_fatigue as ff
from fea_fatigue.engine.pools import available_cores


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--scale", type=float, default=1.0, help="times the number of nodes")
    parser.add_argument("--repeats", type=int, default=3, help="the median is shown")
    parser.add_argument("--parts", help="the letters of the tables to make; all by default")
    arguments = parser.parse_args()
    packages = ", ".join(f"{name} {version(name)}" for name in ("fea-fatigue", "numba", "numpy", "pylife", "FLife"))
    print(f"{platform.platform()}, {available_cores()} cores; Python {platform.python_version()}, {packages}")
    for plasticity in ("none", "neuber"):  # Compiling is not timed.
        ours(*make_load(4, 50), plasticity=plasticity, method="fatemi-socie")  # It compiles the default too.

    def scaled(count: int, least: int = 1) -> int:
        return max(round(count * float(arguments.scale)), least)

    repeats = arguments.repeats
    short, long = make_load(scaled(20_000), 200), make_load(scaled(2_000), 10_000)
    parts: dict[str, Callable[[], None]] = {
        "a": lambda: scalar_peer.compare(f"(a) {len(short[0]):,} nodes x 200 stored steps", *short, True, repeats),
        "b": lambda: scalar_peer.compare(
            f"(b) {len(long[0]):,} nodes x 10,000 superposed samples", *long, False, repeats
        ),
        "c": lambda: methods.every_method(short[1] @ short[0], *long),
        "d": lambda: methods.counters(scaled(100_000, 100), repeats),
        "e": genetic.calibration,
        "f": lambda: spectra.compare(scaled(20_000), scaled(20, 2), repeats),
        "g": lambda: spectra.memory(scaled(1_000_000)),
        "h": lambda: search.by_itself(scaled(5_000), repeats),
        "i": large.first_run,
        "j": lambda: large.stored_history(scaled(1_000_000)),
        "k": lambda: large.road_load(min(scaled(1_000_000, 100), 1_000_000), scaled(40)),
    }
    for letter in arguments.parts or parts:
        parts[letter]()


if __name__ == "__main__":
    warnings.simplefilter("ignore", ff.FatigueWarning)
    main()
