"""From the frames of elements and their layers to the global one."""

import numpy as np

from fea_fatigue.arrays import FloatArray, IntArray
from fea_fatigue.errors import InputError
from fea_fatigue.model.ansys_cells import Kind, element_name

from .errors import EXPORT
from .geometry import Elements
from .layout import MOST_LAYERS, Batch, first_mentions, takes_layers
from .records import Records
from .sets import ElementIndex, Item

_XX, _YY, _ZZ, _XY, _YZ, _XZ = range(6)
# For a turn that takes axis a towards b, about c: the columns aa, bb, ab, ac, bc.
_ABOUT_Z, _ABOUT_X, _ABOUT_Y = (_XX, _YY, _XY, _XZ, _YZ), (_YY, _ZZ, _YZ, _XY, _XZ), (_ZZ, _XX, _XZ, _YZ, _XY)
_TURNS = (_ABOUT_Z, _ABOUT_X, _ABOUT_Y, _ABOUT_Z)


def read_angles(records: Records, index: ElementIndex, batch: Batch, corners: IntArray) -> FloatArray:
    """(elements, rows, 4) in degrees: the element's turns about its z, x and y in this order, then the layer's.

    A record has three angles for the whole element or for each corner, then one for each layer.
    """
    angles = np.zeros((len(index.pointers), len(batch.taken), 4))
    stored = index.offsets[:, Item.EUL] > 0
    if not stored.any():
        return angles
    definition = batch.definition
    lengths = index.read(records, Item.EUL, 1)[1]
    layered = takes_layers(definition)
    stride = definition.stress_nodes
    # A collapsed layered SOLID186 stores tensors at its repeated corners, but no angles.
    distinct = np.cumsum(first_mentions(corners), axis=1)
    compact = (lengths < 3 * stride) | (layered and definition.number == 186)
    places = np.where(compact[:, None], distinct - 1, np.arange(corners.shape[1])) * (lengths > 3)[:, None]
    first_layer = 3 * np.where(lengths > 3, np.where(compact, distinct[:, -1], stride), 1)

    layers = lengths - first_layer
    known = (layers >= 0) & (layers <= (MOST_LAYERS if layered else 0))
    if batch.kind is not Kind.SHELL and batch.stored_rows > stride:
        known &= layers == batch.stored_rows // stride
    if (unknown := stored & ~known).any():
        name = element_name(definition.number)
        cause = f"its {name} elements store {lengths[unknown][0]} Euler angles each, a layout that is not known here"
        raise InputError(cause, f"Instead, {EXPORT}.")

    values = index.read(records, Item.EUL, max(int(lengths[stored].max()), 3 * stride) + 1)[0]
    rows = np.arange(len(values))[:, None]
    angles[..., :3] = values[rows[..., None], 3 * places[:, batch.corner, None] + np.arange(3)]
    last_layer = first_layer + np.maximum(layers - 1, 0) * stored
    angles[..., 3] = values[rows, np.where(batch.upper, last_layer[:, None], first_layer[:, None])]
    return angles


def require_angles(index: ElementIndex, batch: Batch, elements: Elements, chosen: slice) -> None:
    """Refuse stress in a frame of the element's own that the file does not give."""
    own_frame = batch.kind is Kind.SHELL or takes_layers(batch.definition)
    rows = batch.elements[chosen]
    lost = (index.offsets[:, Item.EUL] == 0) & (index.offsets[:, Item.ENS] > 0)
    lost &= own_frame | (elements.coordinate_system[rows] != 0)
    if lost.any():
        raise InputError(
            f"element {elements.numbers[rows[lost][0]]} ({element_name(batch.definition.number)}) has stress in its "
            "own frame, but no Euler angles to turn it to the global one",
            f"Solve with OUTRES,EANGL,ALL (Mechanical: Output Controls, Euler Angles), or {EXPORT}.",
        )


def turn_to_global(tensors: FloatArray, angles: FloatArray) -> None:
    """In place, for (..., 6) with tensor shear. Each turn is undone, the last one first."""
    for place, (aa, bb, ab, ac, bc) in reversed(list(enumerate(_TURNS))):
        if angles[..., place].any():
            radians = np.radians(angles[..., place])
            cos = np.cos(radians)
            sin = np.sin(radians)
            cos2, sin2 = cos * cos - sin * sin, 2 * sin * cos
            mean, half = (tensors[..., aa] + tensors[..., bb]) / 2, (tensors[..., aa] - tensors[..., bb]) / 2
            half, tensors[..., ab] = half * cos2 - tensors[..., ab] * sin2, half * sin2 + tensors[..., ab] * cos2
            tensors[..., aa], tensors[..., bb] = mean + half, mean - half
            first, second = tensors[..., ac], tensors[..., bc]
            tensors[..., ac], tensors[..., bc] = first * cos - second * sin, first * sin + second * cos
