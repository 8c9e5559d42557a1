"""Explain the damage of a point's history, from what its method's own kernels leave behind."""

from typing import Any

import numpy as np

from ...arrays import FloatArray
from ...engine.chunks import Chunk
from ...engine.history_runner import HistoryRunner
from ...kernels.columns import EVENTS, FRAME, LARGEST_USAGE, TOTAL_DAMAGE, WORST_CYCLE
from ...kernels.history.path import MEAN
from ...kernels.history.paths import Paths, PointPath, empty_paths, first_path
from ...kernels.history.superposition import Loading
from ...kernels.procedures.half_cycles import LEDGER
from ...kernels.procedures.procedure import Counting
from ...kernels.tensor.frame_grid import frame_grid
from ...model.tensors import COMPONENTS, from_matrices, to_matrices
from .items import Columns, Items, joined, lives_of, rows_of
from .rainflow_cycles import cycles_on, damage_on, stretches_of, with_interaction

_DEGREES, _DIRECTIONS, _MOST_POINTS = 7.5, 16, 2000


def frames_of_the_map(directions: int) -> FloatArray:
    """(normals, directions, 6), in the model's axes."""
    normal, direction = np.hsplit(frame_grid(_DEGREES, False), 2)
    turns = np.pi * np.arange(directions)[:, None] / directions
    along = np.cos(turns) * direction[:, None] + np.sin(turns) * np.cross(normal, direction)[:, None]
    return np.concatenate([np.broadcast_to(normal[:, None], along.shape), along], axis=2)


def explain_history(runner: HistoryRunner, chunk: Chunk, events: list[str]) -> Items:
    """Of one point. `events` are the names of the blocks as they are laid out."""
    paths, out, (axes,) = runner.find_paths(chunk)
    (output,), workspace = runner.evaluator.in_own_axes(paths, 0 * out)
    path = first_path(paths)
    procedure = runner.evaluator.procedure
    names = ["whole duty cycle" if len(path.repeats) else "history", *events]
    frame = output[FRAME]
    values = path.basis[MEAN] + path.signals[: path.rank].T @ path.basis[: path.rank]
    stress, strain = (axes.T @ to_matrices(part) @ axes for part in np.hsplit(values, 2))
    normal = frame[:3] @ axes if frame[:3].any() else np.array([1.0, 0, 0])
    has_shear = procedure.counting == Counting.ON_PLANES and workspace.criterion.counts_shear and frame.any()
    direction = frame[3:] @ axes if has_shear else _of_most_shear(strain if procedure.strain_based else stress, normal)
    items = Items(rows_of(names[0], np.zeros(0)), _histories(stress, strain, normal, direction))
    if not path.rank:
        return items
    if procedure.counting == Counting.ON_PLANES:
        cycle_damage = procedure.pointers(workspace)[-1].function
        frames = frames_of_the_map(_DIRECTIONS if workspace.criterion.counts_shear else 1)
        damage = damage_on((frames.reshape(-1, 3) @ axes.T).reshape(-1, 6), path, workspace.criterion, cycle_damage)
        items.normals = frames[:, 0, :3]
        items.on_planes = damage.reshape(len(frames), -1).max(axis=1)
        items.on_planes_is = "damage"
        if frame.any():
            items.cycles = cycles_on(frame.copy(), path, workspace.criterion, cycle_damage, names)
            _add_elastic_shear_strain(items.cycles, runner.given.loading)
        return items
    _map_shear(
        items, 2 * strain if procedure.strain_based else stress, "strain" if procedure.strain_based else "stress"
    )
    if procedure.counting == Counting.SCALAR:
        items.cycles = _of_scalar(workspace, path, procedure.pointers(workspace)[-1].function, names)
    elif procedure.counting == Counting.HALF_CYCLES:
        items.cycles = _of_half_cycles(runner, paths, workspace, axes, names)
    else:
        items.cycles = _of_whole_blocks(runner, paths, path, output, names)
    return items


def _add_elastic_shear_strain(cycles: Columns, loading: Loading) -> None:
    """A table that counts shear has that column, whichever kind of curve the material gave."""
    if "shear_stress_amplitude" in cycles:
        shear_modulus = loading.youngs_modulus / (2 + 2 * loading.poisson_ratio)
        cycles["shear_strain_amplitude"] = cycles["shear_stress_amplitude"] / shear_modulus


def _of_most_shear(tensors: FloatArray, normal: FloatArray) -> FloatArray:
    plane = np.linalg.svd(normal[None])[2][1:]
    shear = tensors @ normal @ plane.T
    shear -= shear.mean(axis=0)
    return np.asarray(np.linalg.eigh(shear.T @ shear)[1][:, 1] @ plane)


def _histories(stress: FloatArray, strain: FloatArray, normal: FloatArray, direction: FloatArray) -> Columns:
    return {
        "point": np.arange(len(stress)),
        "normal_stress": stress @ normal @ normal,
        "shear_stress": stress @ normal @ direction,
        "normal_strain": strain @ normal @ normal,
        "shear_strain": 2 * strain @ normal @ direction,
        **{
            f"{name}_{component}": column
            for name, tensors in (("stress", stress), ("strain", strain))
            for component, column in zip(COMPONENTS, from_matrices(tensors).T, strict=True)
        },
    }


def _map_shear(items: Items, tensors: FloatArray, kind: str) -> None:
    """For a method that gives no damage on a plane of one's choice. Of a long path, the points that stick out most."""
    frames = frames_of_the_map(_DIRECTIONS)
    swing = tensors - tensors.mean(axis=0)
    outer = tensors[np.argsort(-np.square(swing).sum(axis=(1, 2)))[:_MOST_POINTS]]
    shear = (
        np.einsum("ndi,ndj->ndij", frames[..., 3:], frames[..., :3]).reshape(len(frames), -1, 9)
        @ outer.reshape(-1, 9).T
    )
    items.normals = frames[:, 0, :3]
    items.on_planes = np.ptp(shear, axis=2).max(axis=1) / 2
    items.on_planes_is = f"shear {kind} amplitude"


def _of_scalar(workspace: Any, path: PointPath, cycle_damage: Any, names: list[str]) -> Columns:
    """The equivalent value has points of its own, so the cycles get no places."""
    written = workspace.spans[len(path.repeats), 1] + 1
    signals = workspace.history.reshape(-1)[: 2 * written].reshape(2, written).copy()
    uniaxial = path._replace(
        rank=2,
        signals=signals,
        samples=int(workspace.spans[0, 1]) + 1,
        basis=workspace.basis,
        spans=workspace.spans[1:],
    )
    cycles = cycles_on(workspace.frame[0], uniaxial, workspace.criterion, cycle_damage, names)
    return {
        name.replace("normal", "equivalent"): column for name, column in cycles.items() if not name.endswith("_point")
    }


def _of_half_cycles(runner: HistoryRunner, paths: Paths, workspace: Any, axes: FloatArray, names: list[str]) -> Columns:
    ledger = np.full((3 * paths.layout.samples + 8, len(LEDGER)), np.nan)
    runner.evaluator.kernel(paths, np.zeros((1, EVENTS + len(paths.layout.repeats))), workspace._replace(ledger=ledger))
    columns = dict(zip(LEDGER, ledger[~np.isnan(ledger[:, 0])].T, strict=True))
    stretch = columns.pop("stretch").astype(int)
    once = columns.pop("once")
    normals = np.column_stack([columns.pop(f"normal_{axis}") for axis in "xyz"]) @ axes
    columns |= {f"normal_{axis}": column for axis, column in zip("xyz", normals.T, strict=True)}
    count = columns.pop("cycles")
    cycles = rows_of(
        "",
        np.where(once >= workspace.rule.least_damage, count * once, 0.0),
        **columns,
        cycles=count,
        life=lives_of(once),
    )
    cycles["event"] = np.array(names, object)[stretch]
    return with_interaction(cycles, columns["von_mises_stress_amplitude"], workspace.rule.interaction)


def _of_whole_blocks(
    runner: HistoryRunner, paths: Paths, path: PointPath, output: FloatArray, names: list[str]
) -> Columns:
    """A criterion for one cycle gives the cycles like the enclosing one that a block is worth."""
    if not runner.evaluator.procedure.gives_usage:
        repeats = paths.layout.repeats
        times = repeats + np.append(False, repeats[:-1] == 0) if len(repeats) else np.ones(1)
        once = output[EVENTS:] if len(path.repeats) else output[[TOTAL_DAMAGE]]
        named = zip(names[bool(len(path.repeats)) :], times, once, strict=True)
        return joined(
            rows_of(name, np.array([count * each]), cycles=count, life=lives_of(np.array([each])))
            for name, count, each in named
            if count
        )
    tables = []
    for stretch, _, piece, times in stretches_of(path):
        alone = empty_paths(1, paths.layout._replace(repeating=piece.repeating, repeats=piece.repeats))
        alone.shapes[0, :2] = (piece.rank, piece.samples)
        alone.bases[0] = piece.basis
        alone.sizes[0] = piece.size
        alone.values[: piece.signals.size] = piece.signals.ravel()
        rows, _ = runner.evaluator.in_own_axes(alone, np.zeros((1, EVENTS)))
        usage, damage, once = rows[:, [LARGEST_USAGE, TOTAL_DAMAGE, WORST_CYCLE]].T
        worth = times * damage / np.maximum(once, 1e-300)
        tables.append(rows_of(names[stretch], times * damage, usage=usage, cycles=worth, life=lives_of(once)))
    return joined(tables)
