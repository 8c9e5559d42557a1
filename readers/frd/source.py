"""A .frd file as a mesh and a catalogue of nodal arrays."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np

from fea_fatigue.errors import InputError, listing
from fea_fatigue.model.mesh import Mesh, cell_dimensions, is_plane
from fea_fatigue.notes import Notes

from ..files import IndexedFile, damaged
from ..named_arrays import ArrayInfo, ArraySource, CellGroups
from ..numbering import Numbering
from .elements import Elements, binary_elements, text_elements
from .index import Index, Step, index_blocks
from .records import decode_rows
from .results import Results
from .step_kinds import steps_that_are_no_instants

_STRESS = "STRESS"
_STRAIN_KINDS = {"TOSTRAIN": "total", "MESTRAIN": "mechanical", "THSTRAIN": "thermal"}


def frd_source(path: Path, stress_name: str | None) -> ArraySource:
    file = IndexedFile.at(path)
    with path.open("rb") as stream:
        index = index_blocks(stream)
    mesh, nodes, groups = _mesh(file, index)
    name, steps = _steps_with_stress(index.steps, stress_name)
    notes = Notes()
    arrays = _arrays_of_every_step(steps, notes)
    _report(steps, name, {array.name for array in arrays}, notes)
    results = Results(file, steps, nodes)
    _report_shells_and_beams(mesh, results, arrays, len(steps), notes)
    return ArraySource(
        format_name="CalculiX .frd",
        files=(path,),
        mesh=mesh,
        times=np.array([step.header.time for step in steps]),
        arrays=arrays,
        load=results.load,
        load_parts=results.load_complex,
        covered=results.covered,
        groups=groups,
        shear_strain="tensor",
        strain_kinds=_STRAIN_KINDS,
        not_instants=steps_that_are_no_instants(steps, name, notes),
        notes=notes,
    )


def _mesh(file: IndexedFile, index: Index) -> tuple[Mesh, Numbering, CellGroups | None]:
    if index.nodes is None or not index.nodes.size:
        raise InputError("it has no nodes", "Check that CalculiX ran without an error and was asked for *EL FILE.")
    numbers, coordinates = decode_rows(index.nodes.read(file), index.nodes.encoding, 3)
    if len(numbers) < index.nodes.count:
        raise damaged(f"it announces {index.nodes.count} nodes and holds {len(numbers)}")
    if not np.isfinite(coordinates).all():
        raise damaged("a node's coordinates are not finite")
    nodes = Numbering(numbers, "node")
    elements = _elements(file, index)
    connectivity = nodes.require(elements.node_numbers)
    mesh = Mesh(coordinates.astype(np.float64), numbers, elements.cell_types, elements.offsets, connectivity)
    materials, group = np.unique(elements.materials, return_inverse=True)
    names = tuple(index.material_names.get(number) or str(number) for number in materials.tolist())
    if len(set(names)) < len(names):
        names = tuple(str(number) for number in materials.tolist())
    return mesh, nodes, CellGroups(group, names) if names else None


def _elements(file: IndexedFile, index: Index) -> Elements:
    if (block := index.elements) is None:
        return binary_elements(b"")
    data = block.read(file)
    elements = (
        binary_elements(data) if block.encoding.binary_value else text_elements(data, block.encoding.number_width)
    )
    if len(elements.cell_types) < block.count:
        raise damaged(f"it announces {block.count} elements and holds {len(elements.cell_types)}")
    return elements


def _steps_with_stress(steps: Sequence[Step], wanted: str | None) -> tuple[str, list[Step]]:
    names = dict.fromkeys(name for step in steps for name in step.blocks)
    name = next((name for name in names if name.casefold() == (wanted or "").casefold()), _STRESS)
    if name not in names:
        raise InputError(f"it has no {name} block (its results: {listing(names)})", "Ask for S under *EL FILE.")
    return name, [step for step in steps if name in step.blocks]


def _arrays_of_every_step(steps: Sequence[Step], notes: Notes) -> list[ArrayInfo]:
    arrays = []
    for name in dict.fromkeys(name for step in steps for name in step.blocks):
        layouts = [step.blocks[name].components for step in steps if name in step.blocks]
        if len(layouts) == len(steps) and len(set(layouts)) == 1:
            arrays.append(ArrayInfo(name, "node", len(layouts[0]), layouts[0]))
        elif (name == _STRESS or name in _STRAIN_KINDS) and len(set(layouts)) > 1:
            raise damaged(f"the components of {name} differ from step to step")
        elif name in _STRAIN_KINDS or name == "PE":
            notes.warn(f"{name} is stored at only {len(layouts)} of the {len(steps)} steps, so it is not used.")
    return arrays


def _report(steps: Sequence[Step], stress: str, arrays: set[str], notes: Notes) -> None:
    notes.assume("Results are in the global frame; a .frd file does not show whether GLOBAL=NO was set.")
    if len({step.blocks[stress].count for step in steps}) > 1:
        notes.warn(f"{stress} is stored at more nodes in some steps than in others. A node that misses one is invalid.")
    if "NDTEMP" in arrays and "TOSTRAIN" in arrays and not arrays & {"MESTRAIN", "THSTRAIN"}:
        notes.warn("The file has temperatures, and TOSTRAIN includes thermal strain. Ask for ME under *EL FILE.")


def _report_shells_and_beams(
    mesh: Mesh, results: Results, arrays: Sequence[ArrayInfo], steps: int, notes: Notes
) -> None:
    dimensions = cell_dimensions(mesh)
    if (dimensions == 1).any():
        notes.warn(
            "Some elements are beams. Their nodes hold the mean stress over the section, without bending; or, under "
            "SECTION FORCES, forces and moments, which are no stress at all. Ask for *EL FILE, OUTPUT=3D."
        )
    if (dimensions == 2).any() and not _stays_in_its_plane(mesh, results, arrays, steps):
        notes.warn(
            "Some elements are surfaces. If they are shells, their nodes hold the mean over the section, without "
            "bending: ask for *EL FILE, OUTPUT=3D. U under *NODE FILE would show a plane model to be one."
        )


def _stays_in_its_plane(mesh: Mesh, results: Results, arrays: Sequence[ArrayInfo], steps: int) -> bool:
    """As plane stress, plane strain and axisymmetric models do. A shell that does so is not bent."""
    displacement = [array for array in arrays if array.name == "DISP" and array.columns >= 3]
    if not displacement or not is_plane(mesh):
        return False
    moves = (np.nan_to_num(np.abs(results.load(step, displacement)[0])) for step in range(steps))
    return all(each[:, 2].max() <= 1e-4 * each.max() for each in moves)
