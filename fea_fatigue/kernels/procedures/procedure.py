"""What the engine needs of a method, and what it gets back."""

from collections.abc import Callable
from dataclasses import dataclass
from enum import Enum
from typing import Any

from ...arrays import FloatArray
from ..columns import DIRECTION, NORMAL
from ..history.path import Sampling
from ..history.paths import Layout, Paths
from ..jit.decorators import inline_kernel
from ..jit.pointers import Pointer
from ..tensor.vectors import Vector


class Counting(Enum):
    """How a procedure finds cycles, for an explanation."""

    NONE, ON_PLANES, SCALAR, HALF_CYCLES = range(4)


@dataclass(frozen=True, kw_only=True, eq=False)
class Procedure:
    kernel: Callable[..., bool]
    """(paths, outputs, workspace, *pointers) fills a row of `columns` a point. False: it needs more space."""
    workspace: Callable[[Layout, int], Any]
    """For one thread. The second argument starts at 1, and grows as long as the workspace is too small."""
    pointers: Callable[[Any], tuple[Pointer, ...]]
    """Compiles them, given a workspace."""
    search: str
    """How planes are found, for the record."""
    strain_based: bool
    counting: Counting = Counting.NONE
    cost: int = 1
    """Roughly, beside the fast plane search."""
    bound: Callable[[Layout], Callable[[Paths, int], FloatArray]] | None = None
    """Compiles what gives, for each of some paths, a damage that the procedure's cannot pass."""
    sampling: Sampling = Sampling.CORNERS
    point_data: tuple[str, ...] = ()
    """The names of what its kernel finds in `Paths.point_data`: "non_proportionality", or any of the problem's."""
    gives_usage: bool = False
    doubt: str = ""
    """A warning, with `{nodes}` for where it applies. It is given if highly stressed nodes are among them."""
    valid_range: str = ""
    """In words, if loads outside some range are refused."""


@inline_kernel
def set_normal(output: FloatArray, normal: Vector) -> None:
    output[NORMAL], output[NORMAL + 1], output[NORMAL + 2] = normal


@inline_kernel
def set_plane(output: FloatArray, frame: tuple[Vector, Vector], is_conjugate: bool) -> None:
    set_normal(output, frame[1] if is_conjugate else frame[0])
    output[DIRECTION], output[DIRECTION + 1], output[DIRECTION + 2] = frame[0] if is_conjugate else frame[1]
