"""One model from several results on the same mesh, such as a file for each unit load case."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ..arrays import FloatArray
from ..errors import InputError
from ..notes import Notes
from .model import Model
from .options import ReadOptions
from .tensors import Tensors, von_mises
from .units import MPA_PER_UNIT

_OTHER_UNIT = 5.0  # Materials of one model differ by less; MPa and ksi by more.


def join(models: Sequence[Model]) -> Model:
    first = models[0]
    if len(models) == 1:
        return first
    notes = Notes()
    places = [(model, step) for model in models for step in range(len(model.times))]
    for number, model in enumerate(models):
        _check_fit(model, models[:number])
        notes.extend(model.notes)
        start = places.index((model, 0))
        steps = f"{start + 1}" + (f" to {start + len(model.times)}" if len(model.times) > 1 else "")
        notes.assume(f"Steps {steps} are those of {model.stored.files[0].name}.")
    with_strain = all(model.stored.strain_name for model in models)
    if not with_strain and any(model.stored.strain_name for model in models):
        notes.warn("Not all of the files have strain, so that of none is used.")

    def scale_of(model: Model) -> float:
        return MPA_PER_UNIT[model.stress_unit or "MPa"] / MPA_PER_UNIT[first.stress_unit or "MPa"]

    def read_points(step: int) -> Tensors:
        model, own_step = places[step]
        stress, strain = model.read_step(own_step)
        return Tensors(stress * scale_of(model), strain if with_strain else None)

    def read_parts(step: int) -> list[FloatArray]:
        model, own_step = places[step]
        return [part * scale_of(model) for part in model.read_parts(own_step)]

    def read_displacement(step: int) -> FloatArray:
        model, own_step = places[step]
        read = model.stored.read_displacement
        return read(own_step) if read else np.zeros((first.mesh.node_count, 3))

    stored = replace(
        first.stored,
        files=tuple(dict.fromkeys(path for model in models for path in model.stored.files)),
        arrays=tuple(array for model in models for array in model.stored.arrays),
        is_in_memory=all(model.stored.is_in_memory for model in models),
        step_files=tuple(model.stored.files[0] for model, _ in places),
        times=np.concatenate([model.times for model in models]),
        average=first.stored.average.of_points(),
        read_rows=read_points,
        read_parts=read_parts,
        read_displacement=read_displacement if any(model.stored.read_displacement for model in models) else None,
        strain_name=first.stored.strain_name if with_strain else None,
        shear_strain="tensor",
        stress_lacks_zz=any(model.stored.stress_lacks_zz for model in models),
        strain_lacks_zz=any(model.stored.strain_lacks_zz for model in models),
        inelastic=any(model.stored.inelastic for model in models),
        not_instants={
            i: m.stored.not_instants[step] for i, (m, step) in enumerate(places) if step in m.stored.not_instants
        },
        harmonic_pairs=[
            (places.index((model, real)), places.index((model, imaginary)))
            for model in models
            for real, imaginary in model.stored.harmonic_pairs
        ],
        notes=Notes(),
        read_other_stresses=lambda step: {},
        read_arrays=lambda step: places[step][0].stored.read_arrays(places[step][1]),
    )
    # Each file's conventions are settled and noted already.
    joined = Model(stored, ReadOptions(stress_unit=first.options.stress_unit, shear_strain="tensor"))
    joined.notes = notes
    joined.options = first.options
    return joined


def _strain_per_stress(model: Model) -> float:
    """0 where nothing shows it."""
    sample = model.strain_convention and model.strain_convention.sample
    if not sample or not len(sample.stress):
        return 0.0
    ratio = np.median(von_mises(sample.strain) / von_mises(sample.stress))
    return float(ratio) / MPA_PER_UNIT[model.stress_unit or "MPa"]


def _check_fit(model: Model, earlier: Sequence[Model]) -> None:
    if not earlier:
        return
    first, path = earlier[0], model.stored.path
    if any(set(model.stored.files[:1]) & set(other.stored.files) for other in earlier):
        remedy = "Name each file once. To read numbered VTK files one by one, give --format vtk-single."
        raise InputError("its steps are already among those of an earlier file", remedy, path)
    size = np.ptp(first.mesh.coordinates, axis=0).max()
    same = (
        np.array_equal(model.mesh.node_ids, first.mesh.node_ids)
        and np.allclose(model.mesh.coordinates, first.mesh.coordinates, rtol=0, atol=1e-4 * size)
        and all(
            np.array_equal(getattr(model.points, key), getattr(first.points, key)) for key in ("node", "group", "face")
        )
    )
    if not same:
        cause = f"its nodes, or those with stress, are not those of {first.stored.path}"
        raise InputError(cause, "Solve every case on the same mesh, with the same output.", path)
    softness = [_strain_per_stress(each) for each in (model, first)]
    if max(softness) > _OTHER_UNIT * min(softness) > 0:
        raise InputError(
            f"its strain over stress is {softness[0] / softness[1]:.3g} times that of {first.stored.path}",
            "Write every case in the same stress unit.",
            path,
        )
    if len({(each.stress_unit is None, not each.stored.stress_name) for each in (model, first)}) > 1:
        cause = f"only one of it and {first.stored.path} has stress in a stated unit"
        raise InputError(cause, "If both have the same unit, give it with --stress-unit.", path)
