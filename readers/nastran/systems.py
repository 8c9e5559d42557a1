"""Nastran's coordinate systems, resolved to the basic one."""

from dataclasses import dataclass

import h5py
import numpy as np

from fea_fatigue.arrays import FloatArray
from fea_fatigue.errors import InputError

from ..files import damaged
from ..hdf5_files import datasets, read_records

RECTANGULAR, CYLINDRICAL, SPHERICAL = 1, 2, 3
_CARDS = {"CORD2R": RECTANGULAR, "CORD2C": CYLINDRICAL, "CORD2S": SPHERICAL}
_POINTS = [f"{point}{axis}" for point in "ABC" for axis in "123"]
_GROUP = "NASTRAN/INPUT/COORDINATE_SYSTEM"


@dataclass(frozen=True, eq=False)
class System:
    kind: int
    origin: FloatArray
    axes: FloatArray
    """One a column."""

    def to_basic(self, coordinates: FloatArray) -> FloatArray:
        """(points, 3), with angles in degrees."""
        radius, (theta, phi) = coordinates[:, 0], np.radians(coordinates[:, 1:]).T
        if self.kind == CYLINDRICAL:
            coordinates = np.column_stack([radius * np.cos(theta), radius * np.sin(theta), coordinates[:, 2]])
        elif self.kind == SPHERICAL:
            directions = [np.sin(theta) * np.cos(phi), np.sin(theta) * np.sin(phi), np.cos(theta)]
            coordinates = radius[:, None] * np.column_stack(directions)
        return np.asarray(self.origin + coordinates @ self.axes.T)


class Systems:
    def __init__(self, file: h5py.File) -> None:
        self._known = {0: System(RECTANGULAR, np.zeros(3), np.eye(3)), **_resolved_by_nastran(file)}
        tables = datasets(file, _GROUP)
        cards = [
            (kind, record.tolist())
            for name, kind in _CARDS.items()
            if name in tables
            for record in read_records(tables[name], "CID", "RID", *_POINTS)
        ]
        # A system may be given in another, in any order.
        while ready := [(kind, card) for kind, card in cards if card[0] not in self._known and card[1] in self._known]:
            for kind, (number, parent, *points) in ready:
                origin, on_z, in_xz = self._known[parent].to_basic(np.reshape(points, (3, 3)))
                z, y = unit(on_z - origin), unit(np.cross(on_z - origin, in_xz - origin))
                self._known[number] = System(kind, origin, np.column_stack([np.cross(y, z), y, z]))

    def __getitem__(self, number: int) -> System:
        system = self._known.get(number)
        if system is None or system.kind not in _CARDS.values():
            raise InputError(
                f"it uses coordinate system {number}, whose definition is missing or of an unknown kind",
                "Define it with CORD2R, CORD2C or CORD2S.",
            )
        if not np.allclose(system.axes.T @ system.axes, np.eye(3), atol=1e-5):
            raise damaged(f"the axes of coordinate system {number} are not perpendicular unit vectors")
        return system


def unit(vectors: FloatArray) -> FloatArray:
    """NaN for a zero vector."""
    return np.asarray(vectors / np.linalg.norm(vectors, axis=-1, keepdims=True))


def _resolved_by_nastran(file: h5py.File) -> dict[int, System]:
    """The table of transformations covers systems that are defined by grid points too."""
    tables = datasets(file, f"{_GROUP}/TRANSFORMATION")
    if not tables.keys() >= {"IDENTITY", "RDATA"}:
        return {}
    reals = read_records(tables["RDATA"], "DATA")["DATA"]
    systems = {}
    for number, kind, first in read_records(tables["IDENTITY"], "CID", "TYPE", "RINDEX").tolist():
        values = reals[first - 1 : first + 11]
        if len(values) == 12:
            systems[number] = System(kind, values[:3], values[3:].reshape(3, 3))
    return systems
