"""The compiled loop that takes each point from its stress moments to its damage."""

from ...arrays import BoolArray, FloatArray
from ..jit.decorators import ZERO, entry_kernel, kernel
from ..search.newton import ALL_EVENTS, Goal, critical_frame
from ..spectral.amplitudes import damage_rate
from ..spectral.criterion import SpectralCriterion, Vibrating, resolved_moments, resolver
from ..tensor.vectors import dot


@entry_kernel
def evaluate_vibrations(
    moments: FloatArray,
    seconds: FloatArray,
    is_sine: BoolArray,
    criterion: SpectralCriterion,
    equivalent: FloatArray,
    rates: FloatArray,
    normals: FloatArray,
    heights: FloatArray,
    peaks: FloatArray,
) -> None:
    """From `moments` (points, events, 4, 36), fill the `rates` of damage (points, events) and the `normals`.

    The moments of the `equivalent` stress (points, events, 4) are given, unless the criterion is on planes.
    """
    events = len(seconds)
    for row in range(len(moments)):
        point = Vibrating(moments[row], seconds, is_sine)
        first = ALL_EVENTS + ZERO
        last = ALL_EVENTS + ZERO
        of_shear = criterion.on_planes and criterion.shear > 0
        if not criterion.on_planes:
            first = last = _damage_rates(point, criterion, equivalent[row], rates[row])
        elif criterion.by_variance:
            first = ZERO
            last = events - 1
        # Each event has its own plane of largest variance; the one that all of them damage most counts.
        normal = (0.0, 0.0, 0.0)
        direction = (0.0, 0.0, 0.0)
        most = -1.0
        for event in range(first, last + 1):
            if event == ALL_EVENTS or _varies(point, event):
                frame, damage = critical_frame(point, criterion, Goal(event, of_shear, 0.0), heights, peaks)
                if damage > most or not dot(normal, normal):
                    (normal, direction), most = frame, damage
        normals[row, 0], normals[row, 1], normals[row, 2] = normal
        if criterion.on_planes:
            weights = resolver(criterion.shear, criterion.normal, normal, direction)
            for event in range(events):
                for order, moment in enumerate(resolved_moments(point.moments[event], weights)):
                    equivalent[row, event, order] = moment
            _damage_rates(point, criterion, equivalent[row], rates[row])


@kernel
def _damage_rates(point: Vibrating, criterion: SpectralCriterion, equivalent: FloatArray, rates: FloatArray) -> int:
    """Returns the one that does most damage."""
    worst = ZERO
    for event in range(len(rates)):
        own = equivalent[event, 0], equivalent[event, 1], equivalent[event, 2], equivalent[event, 3]
        rates[event] = damage_rate(criterion.law, own, point.is_sine[event])
        worst = event if rates[event] * point.seconds[event] > rates[worst] * point.seconds[worst] else worst
    return worst


@kernel
def _varies(point: Vibrating, event: int) -> bool:
    total = 0.0
    for component in range(6):
        total += point.moments[event, 0, 7 * component]
    return total > 0
