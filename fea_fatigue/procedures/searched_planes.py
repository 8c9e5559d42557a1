"""Rainflow on the plane of largest damage."""

from ..arrays import FloatArray
from ..compiled.jit import entry_kernel
from ..compiled.lanes import WIDTH, empty_rows
from ..planes.criterion import Criterion, CycleDamage, set_non_proportionality, with_own_constants
from ..planes.damage import PlaneDamage
from ..planes.geometry import frame_at
from ..planes.one_signal import empty_one_signal
from ..planes.paths import Layout, Paths, path_of
from ..planes.search import TOO_DEEP, Search, worst_plane
from ..planes.search_plan import Effort, empty_trials
from ..planes.sketch import Sketchable
from ..planes.survey import empty_survey
from .procedure import Counting, Procedure, set_plane
from .rainflow_room import copy_damage, counter_for, counting_pointers, empty_counter


def on_searched_planes(
    criterion: Criterion,
    cycle_damage: CycleDamage,
    form: Sketchable | None,
    effort: Effort,
    exhaustive_degrees: float | None,
) -> Procedure:
    sketch, uncut_sketch = (form.sketch(least) if form else empty_rows(0) for least in (criterion.least_damage, 0.0))

    def room(layout: Layout, growth: int) -> Search:
        survey = empty_survey(effort.survey_degrees, criterion.counts_shear, layout.samples)
        trials = empty_trials(effort, criterion.counts_shear, exhaustive_degrees)
        one_signal = empty_one_signal(layout.samples, len(layout.repeats))
        own = with_own_constants(criterion)
        counter, uncut = empty_counter(own, layout, growth), own._replace(least_damage=0.0)
        return Search(counter, own, survey, trials, effort, sketch, uncut, uncut_sketch, one_signal)

    return Procedure(
        kernel=_rate,
        room=room,
        pointers=lambda search: counting_pointers(search.counter, criterion, cycle_damage),
        search=f"exhaustive, {exhaustive_degrees:g} degrees" if exhaustive_degrees else "fast",
        strain_based=criterion.counts_strain,
        counting=Counting.ON_PLANES,
        cost=30 if exhaustive_degrees or not effort.gated else 1,
    )


@entry_kernel
def _rate(
    paths: Paths, ratings: FloatArray, room: Search, plane_damage: PlaneDamage, cycle_damage: CycleDamage
) -> bool:
    for point in range(len(ratings)):
        path = path_of(paths, point)
        if not path.rank:
            continue
        set_non_proportionality(room.criterion, paths.non_proportionality[point])
        counter, noise = counter_for(path, room.counter, room.criterion)
        plane = worst_plane(room, counter, noise, plane_damage, cycle_damage)
        if plane == TOO_DEEP:
            return False
        copy_damage(counter.totals, plane, ratings[point])
        set_plane(ratings[point], frame_at(room.trials.finalists, plane % WIDTH), plane >= WIDTH)
    return True
