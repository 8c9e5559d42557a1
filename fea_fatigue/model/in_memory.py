"""A stored result that lives in the caller's arrays."""

from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import AnyArray, FloatArray
from ..errors import InputError
from ..notes import Notes
from .frequency_steps import check_frequencies, uncorrelated_parts
from .mesh import Mesh, MeshArrays
from .points import NodalAverage
from .stored import HARMONIC, SPECTRA, StoredResult, WholeStress
from .tensors import COMPONENTS, Tensors, to_six_columns

_ORDERS = {6: COMPONENTS, 3: ("xx", "yy", "xy")}


def stored_arrays(
    stress: ArrayLike, strain: ArrayLike | None, mesh: Mesh | None, times: ArrayLike | None
) -> StoredResult:
    histories = {"stress": _history("stress", stress)}
    nodes, steps, columns = shape = histories["stress"].shape
    if strain is not None:
        histories["strain"] = _history("strain", strain)
        if histories["strain"].shape != shape:
            cause = f"strain has the shape {histories['strain'].shape} and stress {shape}"
            raise InputError(cause, "Give both at the same nodes and steps.")
    if not isinstance(mesh, Mesh | None):
        raise InputError(f"a {type(mesh).__name__} is not a mesh", "Make one with ff.Mesh.from_blocks.")
    mesh = mesh or Mesh.from_blocks(np.arange(nodes, dtype=float)[:, None])
    if mesh.node_count != nodes:
        raise InputError(f"the mesh has {mesh.node_count} nodes and the stress {nodes}", "Give one row a node.")
    step_times = np.arange(1.0, steps + 1) if times is None else np.asarray(times)
    if step_times.shape != (steps,) or step_times.dtype.kind not in "fiu":
        raise InputError(f"there are {step_times.size} times for {steps} steps", "Give one number a step.")

    order = _ORDERS[columns]
    plane_stress = columns == 3

    def read_rows(step: int) -> Tensors:
        return Tensors(*(to_six_columns(array[:, step], order) for array in histories.values()))

    return StoredResult(
        format_name="arrays",
        files=(),
        arrays=tuple(histories.values()),
        is_in_memory=True,
        mesh=mesh,
        times=step_times.astype(np.float64),
        average=NodalAverage(nodes, np.arange(nodes), np.arange(nodes)),
        read_rows=WholeStress(histories["stress"]) if strain is None and not plane_stress else read_rows,
        stress_name="stress",
        strain_name=None if strain is None else "strain",
        location="nodes",
        component_order=" ".join(order),
        shear_strain="tensor",
        stress_lacks_zz=plane_stress,
        strain_lacks_zz=plane_stress,
        notes=Notes(["Three components are plane stress."] if plane_stress else []),
        read_arrays=lambda step: MeshArrays({name: array[:, step] for name, array in histories.items()}),
    )


def stored_harmonic(frequencies: ArrayLike, stress: ArrayLike, mesh: Mesh | None) -> StoredResult:
    values = _complex(stress, "(nodes, frequencies, 6)")
    real, imaginary = (stored_arrays(part, None, mesh, None) for part in (values.real, values.imag))
    return replace(
        real,
        arrays=(values,),
        times=_one_a_step(check_frequencies(frequencies, sweeps=True), values),
        not_instants=dict.fromkeys(range(values.shape[1]), HARMONIC),
        read_parts=lambda step: [real.read_rows(step).stress, imaginary.read_rows(step).stress],
    )


def stored_spectra(frequencies: ArrayLike, spectra: ArrayLike, mesh: Mesh | None) -> StoredResult:
    values = _complex(spectra, form := "(nodes, frequencies, 6, 6)")
    if values.ndim != 4 or values.shape[2] != values.shape[3] or values.shape[2] not in _ORDERS or not values.size:
        raise InputError(f"the spectra have the shape {values.shape}", f"Give {form}, in the order xx yy zz xy yz xz.")
    grid = _one_a_step(check_frequencies(frequencies), values)

    def read_parts(step: int) -> list[FloatArray]:
        parts = to_six_columns(uncorrelated_parts(values[:, step], grid[step]), _ORDERS[values.shape[2]])
        return list(np.swapaxes(parts, 0, 1))

    return replace(
        stored_arrays(values[:, :, 0].real, None, mesh, grid),
        arrays=(values,),
        not_instants=dict.fromkeys(range(len(grid)), SPECTRA),
        read_rows=lambda step: Tensors(read_parts(step)[0]),
        read_parts=read_parts,
        read_arrays=lambda step: MeshArrays(),
    )


def _complex(values: ArrayLike, form: str) -> AnyArray:
    try:
        array = np.ma.filled(values, np.nan) if np.ma.is_masked(values) else np.asarray(values)
    except (TypeError, ValueError):
        array = np.array(None)
    if array.dtype.kind not in "cfiu":
        raise InputError("this is not an array of numbers", f"Give complex numbers of shape {form}.")
    return array


def _one_a_step(frequencies: FloatArray, values: AnyArray) -> FloatArray:
    if len(frequencies) != values.shape[1]:
        cause = f"there are {len(frequencies)} frequencies for an array of shape {values.shape}"
        raise InputError(cause, "Its first axis is the nodes, and its second the frequencies.")
    return frequencies


def _history(name: str, values: ArrayLike) -> AnyArray:
    remedy = "Give real numbers of shape (nodes, steps, 6), in the order xx yy zz xy yz xz."
    try:
        array = np.ma.filled(values, np.nan) if np.ma.is_masked(values) else np.asarray(values)
    except (TypeError, ValueError) as error:
        raise InputError(f"{name} is not an array of numbers", remedy) from error
    if array.dtype.kind not in "fiu":
        raise InputError(f"{name} holds values of type {array.dtype}", remedy)
    if array.ndim != 3 or array.shape[2] not in _ORDERS or not array.size:
        raise InputError(f"{name} has the shape {array.shape}", remedy)
    return array
