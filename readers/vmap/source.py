"""A VMAP file as a stored result."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import h5py
import numpy as np

from fea_fatigue.arrays import FloatArray
from fea_fatigue.errors import InputError, listing
from fea_fatigue.model.mesh import cell_dimensions
from fea_fatigue.model.options import ReadOptions
from fea_fatigue.model.stored import StoredResult
from fea_fatigue.model.tensors import COMPONENTS, Tensors, parse_component_order, to_six_columns
from fea_fatigue.notes import Notes

from ..element_rows import ElementRows, has_false_zz_strain, warn_of_skipped
from ..files import damaged
from ..hdf5_files import attribute, member, open_hdf5, read_whole
from ..named_arrays.names import shows_yielding
from ..option_checks import refuse_options
from ..sampling import has_yielded
from .layout import LOCATIONS, NODE, Support, part_patches
from .list_lengths import check_list_lengths
from .parts import Part, material_groups, named_groups, read_parts
from .system import System
from .variables import State, choose

_NO_UNIT = -1


def vmap_result(path: Path, options: ReadOptions) -> StoredResult:
    refuse_options(options, "VMAP", "location", "group_array", "mesh")
    order = parse_component_order(options.component_order) if options.component_order else COMPONENTS
    notes = Notes()
    skipped: Counter[str] = Counter()
    with open_hdf5(path) as file, np.errstate(all="ignore"):
        check_list_lengths(file, path)
        choice = choose(file, options, notes)
        system = System(file)
        parts, mesh = read_parts(file, choice.parts, system)
        stresses = [_variable(file, choice.states[0], part, choice.stress) for part in parts]
        layouts: list[_Layout] = []
        patches = []
        for part, variable in zip(parts, stresses, strict=True):
            support = Support.of(variable, part, system)
            of_part, count = part_patches(part, support, sum(layout.rows for layout in layouts), skipped, notes)
            layouts.append(_Layout(part, support, count))
            patches += of_part
        if not patches:
            raise InputError(
                f"its stress is in shells, beams or unknown elements ({listing(skipped)}), whose frames it lacks",
                "Only solids and two-dimensional continua are read from VMAP; export shells in another format.",
            )
        rows = ElementRows(patches, *material_groups(file, parts, mesh.cell_count))
        inelastic = has_yielded(len(choice.states), lambda step: _inelastic_values(file, choice.states[step], parts))
        has_own_unit = any(attribute(variable, "MYUNIT") not in (None, _NO_UNIT) for variable in stresses)
        if has_own_unit:
            notes.warn(f"'{choice.stress}' has a unit of its own, which is not read. Give --stress-unit.")
        unit = None if options.stress_unit or has_own_unit else system.stress_unit(notes)

    warn_of_skipped(skipped, "They have no stress in the file, or are neither solids nor plane continua.", notes)
    if len(np.unique(mesh.node_ids)) < mesh.node_count:
        notes.assume("Each part numbers its own nodes, so a node number may occur in several parts.")
    locations = dict.fromkeys(layout.support.location for layout in layouts)
    if NODE in locations:
        notes.assume("Nodal stress is used as the solver averaged it, also where groups meet.")
    whole_path = path.absolute()

    def read_rows(step: int) -> Tensors:
        state = choice.states[step]
        with open_hdf5(whole_path) as file, np.errstate(all="ignore"):
            stress = read_tensor(file, state, choice.stress)
            terms = [sign * read_tensor(file, state, name) for sign, name in choice.strain]
            return Tensors(stress, np.sum(terms, axis=0) if terms else None)

    def read_tensor(file: h5py.File, state: State, name: str) -> FloatArray:
        stored = []
        for layout in layouts:
            variable = _variable(file, state, layout.part, name)
            if not Support.of(variable, layout.part, system).is_like(layout.support):
                raise InputError(
                    f"'{variable.name}' is not stored at the same places as the first state's stress",
                    "Export stress and strain alike in every state; --strain none leaves the strain out.",
                )
            values = read_whole(variable, "MYVALUES", "f")
            if values.shape[1:] != (len(order),):
                cause = f"'{variable.name}' has the shape {values.shape}, not {len(order)} columns"
                raise InputError(cause, "Choose a tensor, or name its columns with --component-order.")
            if len(values) != layout.rows:
                cause = f"'{variable.name}' has {len(values)} rows where its elements call for {layout.rows}"
                raise InputError(cause, "Export it without layers or section points, which are not read.")
            stored.append(values)
        return rows.gather(to_six_columns(np.concatenate(stored), order))

    times = [state.time for state in choice.states]
    signed_names = " ".join(f"{'+' if sign > 0 else '-'} {name}" for sign, name in choice.strain)
    return StoredResult(
        format_name="VMAP",
        files=(path,),
        mesh=mesh,
        times=np.arange(1.0, len(times) + 1) if None in times else np.array(times, np.float64),
        average=rows.average,
        read_rows=read_rows,
        stress_name=choice.stress,
        strain_name=signed_names.removeprefix("+ ") or None,
        location=" and ".join(LOCATIONS[location] for location in locations),
        component_order=f"{' '.join(order)} (from the {'option' if options.component_order else 'format'})",
        stress_unit=unit,
        shear_strain="engineering" if system.is_from_abaqus else None,
        strain_lacks_zz=bool((cell_dimensions(mesh) == 2).any()) and has_false_zz_strain(read_rows, len(times)),
        inelastic=inelastic,
        named_groups=named_groups(parts, rows, mesh.cell_count),
        notes=notes,
    )


@dataclass(frozen=True, eq=False)
class _Layout:
    part: Part
    support: Support
    rows: int


def _inelastic_values(file: h5py.File, state: State, parts: list[Part]) -> Iterator[FloatArray]:
    for part in parts:
        for name in filter(shows_yielding, state.variables[part.key]):
            yield read_whole(_variable(file, state, part, name), "MYVALUES")


def _variable(file: h5py.File, state: State, part: Part, name: str) -> h5py.Group:
    variable = member(file, place := f"VMAP/VARIABLES/{state.key}/{part.key}/{name}")
    if not isinstance(variable, h5py.Group):
        raise damaged(f"it has no variable '{place}'")
    return variable
