"""What a writer is given."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from ...arrays import AnyArray
from ...model.mesh import Mesh, MeshArrays

ACTIVE_SCALAR = "log10_life"


@dataclass(frozen=True)
class Output:
    mesh: Mesh
    fields: Mapping[str, AnyArray]
    """The results, one row a node."""
    metadata: Mapping[str, str]
    carried: MeshArrays = field(default_factory=MeshArrays)
    """The input's own arrays."""
