"""One uniform grid as a piece."""

import math
from collections.abc import Sequence
from functools import partial
from xml.etree.ElementTree import Element

import numpy as np

from fea_fatigue.arrays import FloatArray

from ..files import damaged
from ..named_arrays import ArrayInfo, Location
from ..vtk.pieces import Loader, Piece
from .document import Document, Unsupported, setting
from .items import Item, item_of
from .topology import topology_of

# The number of DataItems, and the columns in each.
_GEOMETRIES = {"xyz": (1, 3), "xy": (1, 2), "x_y_z": (3, 1), "x_y": (2, 1)}
_CENTRES: dict[str, Location] = {"node": "node", "cell": "cell"}


def uniform_piece(document: Document, grid: Element) -> Piece:
    topology, cell_count = topology_of(document, _first(document, grid, "Topology"))
    geometry = _first(document, grid, "Geometry")
    kind = setting(geometry, "GeometryType", "Type", default="xyz")
    if kind not in _GEOMETRIES:
        raise Unsupported(f"the geometry '{kind.upper()}'")
    items = [item_of(document, element) for element in document.children(geometry, "DataItem")]
    item_count, columns = _GEOMETRIES[kind]
    node_count = items[0].size // columns if items else 0
    if len(items) != item_count or any(
        _columns(item, node_count) != columns for item in items if item.size or node_count
    ):
        raise damaged(f"its geometry does not hold {kind.upper()} coordinates")

    arrays: list[tuple[ArrayInfo, Loader]] = []
    unread = []
    for attribute in document.children(grid, "Attribute"):
        name = attribute.get("Name", "")
        centre = setting(attribute, "Center", default="node")
        # A value for the grid as a whole is no field.
        if centre == "grid":
            continue
        try:
            arrays.append(_array(document, attribute, centre, node_count if centre == "node" else cell_count))
        except Unsupported as error:
            unread.append(f"'{name}' ({error.feature})")
    return Piece(
        path=document.path,
        node_count=node_count,
        cell_count=cell_count,
        coordinates=partial(_coordinates, items, columns),
        cells=topology,
        cells_place=topology,
        arrays=arrays,
        unread=tuple(unread),
    )


def _first(document: Document, grid: Element, tag: str) -> Element:
    found = document.children(grid, tag)
    if not found:
        raise damaged(f"the grid '{grid.get('Name', '')}' has no <{tag}>")
    return found[0]


def _array(document: Document, attribute: Element, centre: str, rows: int) -> tuple[ArrayInfo, Item]:
    if setting(attribute, "ItemType") == "finiteelementfunction":
        raise Unsupported("a FiniteElementFunction")
    if centre not in _CENTRES:
        raise Unsupported(f"values centred on '{attribute.get('Center')}'")
    elements = document.children(attribute, "DataItem")
    if len(elements) != 1:
        raise Unsupported(f"{len(elements)} DataItems")
    item = item_of(document, elements[0])
    columns = _columns(item, rows)
    if not columns:
        raise Unsupported(f"the shape {item.dimensions} for {rows} {centre}s")
    return ArrayInfo(attribute.get("Name", ""), _CENTRES[centre], columns), item


def _columns(item: Item, rows: int) -> int:
    """0 unless the item is flat or its leading axes run over the rows."""
    shape = item.dimensions
    leading = {math.prod(shape[:axis]) for axis in range(len(shape) + 1)}
    fits = rows in leading or (leading == {1, item.size} and rows and item.size % rows == 0)
    return item.size // rows if fits and rows else 0


def _coordinates(items: Sequence[Item], columns: int) -> FloatArray:
    with np.errstate(invalid="ignore"):
        stored = np.hstack([item().reshape(-1, columns) for item in items])
    return np.pad(stored, ((0, 0), (0, 3 - stored.shape[1])))
