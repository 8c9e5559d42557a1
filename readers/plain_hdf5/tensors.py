"""Where the HDF5 layout keeps stress and strain, and whether their shapes are right."""

from functools import partial

import h5py

from fea_fatigue.errors import InputError
from fea_fatigue.model.mesh import Mesh

from ..hdf5_files import member
from ..named_arrays import Location
from .layout import check_attributes, check_members, dataset

_FACES = ("top", "bottom", "middle")


def tensor_datasets(file: h5py.File, name: str) -> dict[str, h5py.Dataset]:
    """By array name: 'stress', or 'stress_top' and 'stress_bottom' for a shell. Empty where it is absent."""
    group = member(file, name)
    read = partial(dataset, complex_too=name == "stress" and "frequencies" in file)
    if isinstance(group, h5py.Group):
        check_attributes(group)
        check_members(group, _FACES)
        if "top" not in group or "bottom" not in group:
            raise InputError(f"the group /{name} lacks 'top' or 'bottom'", "A shell needs both of its faces.")
        found = {f"{name}_{face}": read(group, face) for face in _FACES}
    else:
        found = {name: read(file, name)}
    datasets = {array: stored for array, stored in found.items() if stored is not None}
    for stored in datasets.values():
        check_attributes(stored)
    return datasets


def common_shape(tensors: list[h5py.Dataset], columns: int, location: Location, are_spectra: bool) -> tuple[int, int]:
    """The steps and the rows."""
    first = tensors[0]
    remedy = f"Store it as (steps, {location}s, {columns})"
    if first.ndim == 2 and first.shape[1] == columns:
        remedy += "; for a single step, add an axis with array[None]."
    elif first.ndim == 3 and first.shape[0] == columns:
        remedy += ". MATLAB and Fortran reverse the axes: there, the components come first."
    else:
        remedy += ", or name the components in the attribute component_order."
    if are_spectra:
        remedy = (
            f"Store spectra as (frequencies, nodes, {columns}, {columns}), or name the components in component_order."
        )
    last_axes = (columns, columns) if are_spectra else (columns,)
    if first.shape[2:] != last_axes or not first.size:
        raise InputError(f"{first.name} has the shape {first.shape}", remedy)
    for other in tensors[1:]:
        if other.shape != first.shape:
            cause = f"{other.name} has the shape {other.shape} and {first.name} {first.shape}"
            raise InputError(cause, f"Store them at the same steps and {location}s.")
    return first.shape[0], first.shape[1]


def check_rows(steps: int, rows: int, mesh: Mesh, location: Location) -> None:
    wanted = mesh.node_count if location == "node" else mesh.cell_count
    if rows == wanted:
        return
    if steps == wanted:
        remedy = swapped_axes(location)
    elif rows in (mesh.cell_count, mesh.node_count):
        remedy = f"Set the attribute location to '{'cell' if location == 'node' else 'node'}' if it is stored there."
    else:
        remedy = f"Store it as (steps, {location}s, components), with the mesh in /coordinates and /cells."
    raise InputError(f"/stress has {steps} steps of {rows} rows, and there are {wanted} {location}s", remedy)


def swapped_axes(location: Location) -> str:
    return f"Its first two axes seem swapped: store (steps, {location}s, components), as array.transpose(1, 0, 2)."
