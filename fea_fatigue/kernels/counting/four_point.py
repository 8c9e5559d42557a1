"""Rainflow counting of one signal (ASTM E1049, four-point rule, no binning)."""

from ...arrays import FloatArray, IntArray
from ..jit.decorators import kernel


@kernel
def four_point(values: FloatArray, closed: bool, stack: IntArray, found: IntArray) -> int:
    """`found` gets each cycle's two turning points and its number of halves. Returns how many.

    A closed signal starts and ends at its peak.
    """
    depth, count, stack[0] = 1, 0, 0
    for sample in range(1, len(values)):
        top = values[stack[depth - 1]]
        if values[sample] == top:
            continue
        depth -= depth > 1 and (values[sample] > top) == (top > values[stack[depth - 2]])
        stack[depth] = sample
        depth = depth + 1
        while depth >= 4:
            a, b, c = values[stack[depth - 4]], values[stack[depth - 3]], values[stack[depth - 2]]
            if abs(b - c) > min(abs(a - b), abs(c - values[sample])):
                break
            found[count, 0], found[count, 1], found[count, 2] = stack[depth - 3], stack[depth - 2], 2
            stack[depth - 3] = sample
            depth = depth - 2
            count = count + 1
    for place in range(depth // 2 if closed else depth - 1):
        found[count, 0] = stack[place]
        found[count, 1] = stack[place + 1]
        found[count, 2] = 1 + closed
        count += 1
    return count
