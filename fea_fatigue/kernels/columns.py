"""The table that the kernels fill: one row a point, zero at first."""

# What a node takes from its worst point.
TOTAL_DAMAGE, SAFETY_FACTOR, LARGEST_USAGE, BIAXIALITY, NON_PROPORTIONALITY = range(5)
RMS_STRESS, PEAK_RATE, IRREGULARITY, SCREENED, NORMAL = range(5, 10)
"""`SCREENED` is 1 where the damage is only a bound. The normal has three columns."""

DIRECTION = NORMAL + 3
"""Three columns: that in which shear is counted."""
FRAME = slice(NORMAL, NORMAL + 6)
PEAK_STRESS, PEAK_STRAIN, PEAK_PRESSURE, LOCAL_STRESS, LOCAL_STRAIN, VIBRATION_PEAK = range(15, 21)
"""Stresses are von Mises values, and strains the von Mises stress that they would give if they were elastic.

The peaks are those of the input; the local ones are after plasticity.
"""
STATE, WORST_CYCLE, HAS_STRESS, DOUBTFUL, COARSE = range(21, 26)
"""`WORST_CYCLE` is the damage of one. The last three are 1 where some stored stress component is not zero, where the
procedure's `doubt` applies, and where the solved frequencies are too far apart for the point's response."""
EVENTS = 26
"""From here each event of a duty cycle has a column, with what it does once."""

# Values of the `STATE` column.
VALID, BROKEN, INVALID, ABSENT, TOO_MILD, TOO_SEVERE = range(6)
"""`BROKEN`: fails on first loading. `ABSENT`: the stress is NaN throughout, as exporters leave mid-side nodes.

The last two lie outside the range that a method is calibrated for: all of the load below it, or some of it beyond.
"""

ONE_REVERSAL = 2.0
"""The damage of a cycle at the very start of a life curve."""
UNDEFINED = 1e200
"""The damage of a cycle whose parameter is not a number. Its point is then invalid."""
