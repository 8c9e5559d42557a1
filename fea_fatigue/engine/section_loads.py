"""What a point's history gets where its whole section yields or breaks."""

import numpy as np

from ..arrays import FloatArray, IntArray
from ..kernels import columns

SECTION_LOADS = "section_loads"
"""Among the point data, if there is such a section: the table of a `SectionLoads`."""

_PEAKS = [columns.PEAK_STRESS, columns.PEAK_PRESSURE]


class SectionLoads:
    """Views of the columns of a table with a row for each point."""

    def __init__(self, table: FloatArray) -> None:
        self._usages = table[:, :2]
        """The section's stress over the ultimate strength: under the preload, and under the whole load."""
        self._peaks = table[:, 2:4]
        """Those of the point's own elastic stress; zero where the section is elastic."""
        self.scale = table[:, 4]
        """Of the load, for the notch rule alone."""
        self.static_stress = table[:, 5:]
        """In MPa, added for the notch rule alone."""

    @staticmethod
    def none(points: int) -> FloatArray:
        table = np.zeros((points, 11))
        SectionLoads(table).scale[:] = 1.0
        return table

    def mark(self, rows: IntArray, usages: FloatArray, out: FloatArray) -> None:
        """`out` has the `columns` of those rows."""
        self._usages[rows] = usages
        self._peaks[rows] = out[:, _PEAKS]

    def raise_load(self, rows: IntArray, scale: FloatArray, static_stress: FloatArray) -> None:
        self.scale[rows] = scale
        self.static_stress[rows] = static_stress

    def complete(self, out: FloatArray, load_scales: FloatArray) -> None:
        """Give the rows of `columns` their own peaks back, and break those whose section breaks."""
        is_marked = self._peaks.max(axis=1) > 0
        out[:, _PEAKS] = np.where(is_marked[:, None], self._peaks * load_scales[:, None], out[:, _PEAKS])
        steady, whole = self._usages.T
        is_broken = (steady + load_scales * (whole - steady) > 1) & (out[:, columns.STATE] == columns.VALID)
        out[is_broken, columns.STATE] = columns.BROKEN
