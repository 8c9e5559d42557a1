"""The table that the kernels fill: one row a point, zero at first."""

TOTAL_DAMAGE, STATE, SAFETY_FACTOR, HAS_STRESS = range(4)
"""The last is 0 where all stored stress components are zero."""
PEAK_STRESS, PEAK_STRAIN, PEAK_PRESSURE, LOCAL_STRESS, LOCAL_STRAIN = range(4, 9)
"""Stresses are von Mises values, and strains the von Mises stress that they would give if they were elastic.

The peaks are those of the input; the local ones are after plasticity.
"""
WORST_CYCLE, LARGEST_USAGE, DOUBTFUL, VIBRATION_PEAK, COARSE = range(9, 14)
"""`WORST_CYCLE` is the damage of one. `DOUBTFUL` is 1 where the procedure's `doubt` applies, and `COARSE` where the
solved frequencies are too far apart for the point's response."""
BIAXIALITY, NON_PROPORTIONALITY, RMS_STRESS, PEAK_RATE, IRREGULARITY, SCREENED, NORMAL = range(14, 21)
"""`SCREENED` is 1 where the damage is only a bound."""
DIRECTION, EVENTS = NORMAL + 3, NORMAL + 6
"""The direction is that in which shear is counted. Each event of a duty cycle has a column, with what it does once."""

# Values of the `STATE` column.
VALID, BROKEN, INVALID, ABSENT, TOO_MILD, TOO_SEVERE = range(6)
"""`BROKEN`: fails on first loading. `ABSENT`: the stress is NaN throughout, as exporters leave mid-side nodes.

The last two lie outside the range that a method is calibrated for: all of the load below it, or some of it beyond.
"""

ONE_REVERSAL = 2.0
"""The damage of a cycle at the very start of a life curve."""
UNDEFINED = 1e200
"""The damage of a cycle whose parameter is not a number. Its point is then invalid."""
