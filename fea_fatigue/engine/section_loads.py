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
        self._usage = table[:, 0]
        """The section's stress over the ultimate strength; zero where the section is elastic."""
        self._peaks = table[:, 1:3]
        """Those of the point's own elastic stress."""
        self.scale = table[:, 3]
        """Of the load, for the notch rule alone."""
        self.static_stress = table[:, 4:]
        """In MPa, added for the notch rule alone."""

    @staticmethod
    def none(points: int) -> FloatArray:
        table = np.zeros((points, 10))
        SectionLoads(table).scale[:] = 1.0
        return table

    def mark(self, rows: IntArray, usage: float, out: FloatArray) -> None:
        """`out` has the `columns` of those rows."""
        self._usage[rows] = usage
        self._peaks[rows] = out[:, _PEAKS]

    def raise_load(self, rows: IntArray, scale: FloatArray, static_stress: FloatArray) -> None:
        self.scale[rows] = scale
        self.static_stress[rows] = static_stress

    def complete(self, out: FloatArray, load_scales: FloatArray) -> None:
        """Give the rows of `columns` their own peaks back, and break those whose section breaks."""
        is_marked = self._usage > 0
        out[:, _PEAKS] = np.where(is_marked[:, None], self._peaks * load_scales[:, None], out[:, _PEAKS])
        is_broken = (self._usage * load_scales > 1) & (out[:, columns.STATE] == columns.VALID)
        out[is_broken, columns.STATE] = columns.BROKEN
