"""A file in the HDF5 layout as a mesh and a catalogue of arrays."""

from collections.abc import Collection, Sequence
from pathlib import Path

import h5py
import numpy as np

from fea_fatigue.arrays import AnyArray, FloatArray
from fea_fatigue.errors import InputError
from fea_fatigue.model.frequency_steps import check_frequencies
from fea_fatigue.model.mesh import Mesh
from fea_fatigue.model.options import ReadOptions
from fea_fatigue.model.stored import PARTS, SPECTRA
from fea_fatigue.model.tensors import COMPONENTS, parse_component_order
from fea_fatigue.notes import Notes

from ..files import changed
from ..hdf5_files import member, open_hdf5, read_bounded
from ..named_arrays import ArrayInfo, ArraySource, Location
from ..named_arrays.names import shows_yielding
from .frequencies import kind_of_steps, split
from .layout import check_attributes, check_one_for_each, dataset, read_settings, subgroup
from .mesh import read_groups, read_mesh
from .tensors import check_rows, common_shape, swapped_axes, tensor_datasets

_Places = dict[ArrayInfo, tuple[str, tuple[int, ...]]]
"""Each array's path in the file, and its shape."""


def plain_source(path: Path, options: ReadOptions) -> tuple[ArraySource, bool]:
    """With whether the file has /strain."""
    notes = Notes()
    whole_path = path.absolute()
    with open_hdf5(path) as file:
        settings = read_settings(file)
        location = settings.location
        stress, strain = tensor_datasets(file, "stress"), tensor_datasets(file, "strain")
        if not stress:
            raise InputError("it has no /stress", "Store stress there, as (steps, nodes, 6).")
        if strain and len(strain) != len(stress):
            raise InputError("/stress and /strain are not stored on the same shell faces", "Store both alike.")
        given = parse_component_order(options.component_order) if options.component_order else None
        order = given or settings.component_order or COMPONENTS
        tensors = stress | strain
        kind = kind_of_steps(file, list(stress.values()), location, notes)
        steps, rows = common_shape(list(tensors.values()), len(order), location, kind == SPECTRA)
        has_cell_values = location == "cell" or "cell_groups" in file or "cell_arrays" in file
        mesh = read_mesh(file, rows, has_cell_values, notes)
        check_rows(steps, rows, mesh, location)
        times = _times(file, "frequencies" if kind else "times", steps, rows, location)
        if kind in PARTS:
            check_frequencies(times, sweeps=kind != SPECTRA)
        others = _other_arrays(file, mesh, steps, tensors)
        places = {ArrayInfo(name, location, len(order), order): (t.name, t.shape) for name, t in tensors.items()}
        groups = read_groups(file, mesh.cell_count)
        if steps > rows and not any(name in file for name in ("times", "frequencies", "coordinates", "node_ids")):
            notes.warn(f"/stress is read as {steps} steps at {rows} nodes. Store /times to confirm that this is meant.")
    if not given and not settings.component_order:
        notes.assume(f"The file has no component_order, so the layout's default holds: {' '.join(COMPONENTS)}.")
    if not strain and not options.strain and (yielding := [a.name for a in others if shows_yielding(a.name)]):
        notes.warn(f"The file has '{yielding[0]}' but no /strain, so the life is too long wherever the part yields.")

    def load_parts(step: int, arrays: Sequence[ArrayInfo]) -> list[list[AnyArray]]:
        loaded = _load(whole_path, places | others, step, arrays)
        parts = [
            split(values, kind, times[step]) if array in places else [values]
            for array, values in zip(arrays, loaded, strict=True)
        ]
        return [list(part) for part in zip(*parts, strict=False)] or [[]]

    source = ArraySource(
        format_name="plain HDF5",
        files=(path,),
        mesh=mesh,
        times=times,
        arrays=[*places, *others],
        load=lambda step, arrays: load_parts(step, arrays)[0],
        load_parts=load_parts,
        not_instants=dict.fromkeys(range(steps), kind) if kind else {},
        groups=groups,
        column_names_from="the layout or its attribute",
        stress_unit=settings.stress_unit,
        shear_strain=settings.shear_strain,
        strain_kinds=dict.fromkeys(strain, "mechanical"),
        notes=notes,
    )
    return source, bool(strain)


def _times(file: h5py.File, name: str, steps: int, rows: int, location: Location) -> FloatArray:
    if (stored := dataset(file, name)) is None:
        return np.arange(1.0, steps + 1)
    check_attributes(stored)
    if stored.size == rows != steps:
        raise InputError(
            f"/stress has {steps} steps of {rows} rows, and there are {rows} {name}", swapped_axes(location)
        )
    check_one_for_each(stored, steps, "step")
    times = read_bounded(stored).ravel()
    if not np.isfinite(times).all():
        raise InputError(f"/{name} holds values that are not finite", f"Give every step a value, or leave /{name} out.")
    return times.astype(np.float64)


def _other_arrays(file: h5py.File, mesh: Mesh, steps: int, taken: Collection[str]) -> _Places:
    places: _Places = {}
    counts: dict[Location, int] = {"node": mesh.node_count, "cell": mesh.cell_count}
    for location, rows in counts.items():
        group = subgroup(file, f"{location}_arrays")
        for name in map(str, group or ()):
            stored = dataset(group, name)
            if stored is None or name in (*taken, "stress", "strain") or not name.isprintable():
                raise InputError(f"/{location}_arrays cannot hold an array named {name!r}", "Rename it.")
            if stored.ndim not in (2, 3) or stored.shape[:2] not in ((steps, rows), (1, rows)) or not stored.size:
                raise InputError(
                    f"{stored.name} has the shape {stored.shape}",
                    f"Store it as ({steps}, {rows}), or as (1, {rows}) if it is constant; columns are a third axis.",
                )
            places[ArrayInfo(name, location, (*stored.shape, 1)[2])] = (stored.name, stored.shape)
    return places


def _load(path: Path, places: _Places, step: int, arrays: Sequence[ArrayInfo]) -> list[AnyArray]:
    loaded = []
    with open_hdf5(path) as file:
        for array in arrays:
            name, shape = places[array]
            stored = member(file, name)
            if getattr(stored, "shape", None) != shape:
                raise changed(path)
            loaded.append(read_bounded(stored, (step if shape[0] > 1 else 0,), complex_too=True))
    return loaded
