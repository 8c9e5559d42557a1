"""Predicted against tested life, and error indices."""

import math
from collections.abc import Sequence
from itertools import cycle
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ..report.pages import plain

_STYLES = (("#0072b2", "o"), ("#d55e00", "^"), ("#009e73", "s"), ("#cc79a7", "D"), ("#e69f00", "v"), ("#555555", "P"))
_ACROSS = 3

Tests = Sequence[dict[str, Any]]


def life_plots(tests: Tests, methods: Sequence[str]) -> Figure:
    """A panel for each method. A life beyond the frame is drawn on it."""
    tested = np.array([test["life"] for test in tests])
    ends = 10.0 ** np.array([math.floor(np.log10(tested.min()) - 0.5), math.ceil(np.log10(tested.max()) + 0.5)])
    figure, panels = _panels(len(methods))
    for axes, method in zip(panels, methods, strict=True):
        for factor, style, label in ((1, "-", None), (2, "--", "factor of 2"), (3, ":", "factor of 3")):
            axes.plot(ends, ends * factor, style, color="0.3", linewidth=0.8, label=label)
            axes.plot(ends, ends / factor, style, color="0.3", linewidth=0.8)
        _by_path(axes, tests, tested, np.array([test["predicted"][method] for test in tests], float).clip(*ends))
        axes.set(xscale="log", yscale="log", xlim=ends, ylim=ends, xlabel="tested life", ylabel="predicted life")
        axes.set_title(plain(method), fontsize=10)
        axes.text(0.04, 0.96, "unsafe", transform=axes.transAxes, va="top", color="0.4")
    return _with_legend(figure, panels[0])


def index_plots(tests: Tests, methods: Sequence[str]) -> Figure:
    figure, panels = _panels(len(methods))
    for axes, method in zip(panels, methods, strict=True):
        axes.axhspan(-10, 10, color="0.92", label="within 10 %")
        axes.axhline(0, color="0.3", linewidth=0.8)
        indices = np.array([test["error_index"][method] for test in tests], float).clip(-40, 40)
        _by_path(axes, tests, np.arange(1, len(tests) + 1), indices)
        axes.set(ylim=(-40, 40), xlabel="test", ylabel="error index in %")
        axes.set_title(plain(method), fontsize=10)
        axes.text(0.04, 0.04, "unsafe", transform=axes.transAxes, color="0.4")
    return _with_legend(figure, panels[0])


def _panels(count: int) -> tuple[Figure, list[Axes]]:
    across = min(count, _ACROSS)
    down = math.ceil(count / _ACROSS)
    figure = Figure(figsize=(max(3.5 * across, 5), 3.4 * down + 0.5), dpi=100, layout="constrained")
    return figure, [figure.add_subplot(down, across, place + 1) for place in range(count)]


def _by_path(axes: Axes, tests: Tests, x: Any, y: Any) -> None:
    paths = np.array([test["path"] for test in tests])
    for path, (colour, marker) in zip(dict.fromkeys(paths.tolist()), cycle(_STYLES)):
        style: dict[str, Any] = {"color": colour, "markersize": 4.5, "fillstyle": "none", "clip_on": False}
        axes.plot(x[paths == path], y[paths == path], marker, label=plain(path), **style)


def _with_legend(figure: Figure, axes: Axes) -> Figure:
    across = max(int(figure.get_figwidth() / 2.2), 1)
    figure.legend(*axes.get_legend_handles_labels(), loc="outside lower center", ncols=across, frameon=False)
    return figure
