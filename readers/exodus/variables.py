"""Read Exodus variables as the numbers and names that they must be."""

import netCDF4
import numpy as np

from fea_fatigue.arrays import AnyArray, FloatArray, IntArray

from ..files import damaged
from .containers import Variables


def count_of(variables: Variables, dimension: str) -> int:
    """0 where the file lacks it."""
    return (variables.shape(dimension) or (0,))[0]


def reals(variables: Variables, name: str, index: tuple[int, ...] = (), length: int | None = None) -> FloatArray:
    """A row of numbers, NaN where the file has its fill value."""
    values = _read(variables, name, index, "fiu", length)
    if values.ndim != 1:
        raise damaged(f"'{name}' has the shape {variables.shape(name)}")
    fill = variables.attribute(name, "_FillValue")
    unwritten = values == (netCDF4.default_fillvals.get(values.dtype.str[1:]) if fill is None else fill)
    if unwritten.size and unwritten.all():
        raise damaged(f"'{name}' was never written{f' at step {index[0] + 1}' if name.startswith('vals') else ''}")
    return np.where(unwritten, np.nan, values)


def integers(variables: Variables, name: str, length: int | None = None) -> IntArray:
    return _read(variables, name, (), "iu", length).astype(np.int64)


def texts(variables: Variables, name: str) -> list[str]:
    """Empty where the file lacks the variable."""
    if not all(variables.shape(name) or (0,)):
        return []
    characters = _read(variables, name, (), "S", None)
    rows = characters.reshape(-1, characters.shape[-1])
    # What follows the terminator is whatever the writer's memory held.
    decoded = (row.tobytes().partition(b"\0")[0].decode(errors="replace") for row in rows)
    return ["".join(filter(str.isprintable, text)).strip() for text in decoded]


def _read(variables: Variables, name: str, index: tuple[int, ...], kinds: str, length: int | None) -> AnyArray:
    shape = variables.shape(name)
    if shape is None:
        raise damaged(f"it has no '{name}'")
    if len(shape) <= len(index) or (length is not None and shape[len(index) :] != (length,)):
        raise damaged(f"'{name}' has the shape {shape}")
    if any(place >= size for place, size in zip(index, shape, strict=False)):
        raise damaged(f"'{name}' of shape {shape} ends before step {index[0] + 1}")
    values = variables.read(name, index)
    if values.dtype.kind not in kinds:
        raise damaged(f"'{name}' holds {values.dtype}")
    return values
