"""Rainflow on the plane of largest damage."""

from ...arrays import FloatArray
from ..counting.approximate_damage import Approximable
from ..counting.criterion import Criterion, CycleDamage, set_point_data, with_own_constants
from ..counting.damage import TOO_DEEP, PlaneDamage
from ..counting.one_signal import empty_one_signal
from ..history.paths import Layout, Paths, path_of
from ..jit.decorators import entry_kernel
from ..jit.simd import WIDTH, empty_rows
from ..search.coarse_scan import empty_scan
from ..search.effort import Effort, Search, empty_trials
from ..search.max_damage import worst_plane
from ..tensor.vectors import frame_at
from .procedure import Counting, Procedure, set_plane
from .rainflow_workspace import copy_damage, counter_for, counting_pointers, empty_counter


def on_searched_planes(
    criterion: Criterion,
    cycle_damage: CycleDamage,
    form: Approximable | None,
    effort: Effort,
    exhaustive_degrees: float | None,
) -> Procedure:
    approximation, uncut_approximation = (
        form.approximation(least) if form else empty_rows(0) for least in (criterion.least_damage, 0.0)
    )

    def workspace(layout: Layout, growth: int) -> Search:
        scan = empty_scan(effort.scan_degrees, criterion.counts_shear, layout.samples)
        trials = empty_trials(effort, criterion.counts_shear, exhaustive_degrees)
        one_signal = empty_one_signal(layout.samples, len(layout.repeats))
        own = with_own_constants(criterion)
        counter = empty_counter(own, layout, growth)
        uncut = own._replace(least_damage=0.0)
        return Search(counter, own, scan, trials, effort, approximation, uncut, uncut_approximation, one_signal)

    return Procedure(
        kernel=_evaluate,
        workspace=workspace,
        pointers=lambda search: counting_pointers(search.counter, criterion, cycle_damage),
        search=f"exhaustive, {exhaustive_degrees:g} degrees" if exhaustive_degrees else "fast",
        strain_based=criterion.counts_strain,
        counting=Counting.ON_PLANES,
        cost=30 if exhaustive_degrees or not effort.gated else 1,
    )


@entry_kernel
def _evaluate(
    paths: Paths, outputs: FloatArray, workspace: Search, plane_damage: PlaneDamage, cycle_damage: CycleDamage
) -> bool:
    for point in range(len(outputs)):
        path = path_of(paths, point)
        if not path.rank:
            continue
        set_point_data(workspace.criterion, paths.point_data[point])
        counter, noise = counter_for(path, workspace.counter, workspace.criterion)
        plane = worst_plane(workspace, counter, noise, plane_damage, cycle_damage)
        if plane == TOO_DEEP:
            return False
        copy_damage(counter.totals, plane, outputs[point])
        set_plane(outputs[point], frame_at(workspace.trials.finalists, plane % WIDTH), plane >= WIDTH)
    return True
