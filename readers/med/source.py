"""A MED file as a stored result."""

from contextlib import suppress
from pathlib import Path

import h5py
import numpy as np

from fea_fatigue.arrays import FloatArray
from fea_fatigue.errors import InputError, listing
from fea_fatigue.model.mesh import cell_dimensions
from fea_fatigue.model.options import ReadOptions
from fea_fatigue.model.stored import StoredResult
from fea_fatigue.model.tensors import COMPONENTS, Tensors, to_six_columns
from fea_fatigue.model.units import stress_unit_named
from fea_fatigue.notes import Notes

from ..element_rows import ElementRows, has_false_zz_strain, is_plane, warn_of_skipped
from ..hdf5_files import attribute, open_hdf5, subgroups
from ..option_checks import refuse_options
from .fields import LOCATIONS, Field, choose, is_inelastic
from .geometry import Geometry
from .pieces import Piece, patches, read_pieces, read_values

_NO_STRAIN_REMEDY = "Write stress and strain alike, or leave the strain out with --strain none."


def med_result(path: Path, options: ReadOptions) -> StoredResult:
    refuse_options(options, "MED", "component_order", "group_array", "mesh")
    notes = Notes()
    with open_hdf5(path) as file, np.errstate(all="ignore"):
        header = subgroups(file, "/").get("INFOS_GENERALES")
        if header is None or attribute(header, "MAJ") not in (3, 4):
            raise InputError("it is not a MED file of version 3 or 4", "Write it with IMPR_RESU(VERSION_MED='4.0.0').")
        stress, strains = choose(file, options, notes)
        geometry = Geometry(file, stress.mesh)
        rank = _rank(stress, geometry)
        steps = sorted(stress.steps)
        pieces = read_pieces(file, stress, steps[0], geometry, rank)
        rows = ElementRows(patches(pieces, geometry, rank, notes))
        _report_other_cells(file, stress, geometry, rank, notes)
        inelastic = is_inelastic(file, stress)
    _check_components(stress, strains, rank, notes)
    if stress.location == "NOEU":
        notes.assume("Nodal stress is used as the solver averaged it, also where materials meet.")
    if len(steps) > 1:
        notes.assume("The steps are instants; a MED file does not show whether they are mode shapes.")
    whole_path = path.absolute()

    def read_tensor(file: h5py.File, field: Field, prefix: str, step: int) -> FloatArray:
        found = read_pieces(file, field, steps[step], geometry, rank)
        if len(found) != len(pieces) or not all(map(Piece.is_like, found, pieces)):
            raise InputError(
                f"at step {step + 1}, '{field.name}' is not stored at the same places as the first step's stress",
                "Write the same elements at every step." if field is stress else _NO_STRAIN_REMEDY,
            )
        return rows.gather(to_six_columns(read_values(file, field, found), field.order(prefix)))

    def read_rows(step: int) -> Tensors:
        with open_hdf5(whole_path) as file, np.errstate(all="ignore"):
            stress_rows = read_tensor(file, stress, "SI", step)
            terms = [read_tensor(file, strain, "EP", step) for strain in strains]
            return Tensors(stress_rows, np.sum(terms, axis=0) if terms else None)

    return StoredResult(
        format_name="code_aster MED",
        files=(path,),
        mesh=geometry.mesh,
        times=np.array([stress.steps[step][1] for step in steps]),
        average=rows.average,
        read_rows=read_rows,
        stress_name=stress.name,
        strain_name=" + ".join(strain.name for strain in strains) or None,
        location=LOCATIONS[stress.location],
        component_order=f"{' '.join(stress.order('SI'))} (from the components' names)",
        stress_unit=_stress_unit(stress),
        shear_strain="tensor",
        stress_lacks_zz="zz" not in stress.order("SI"),
        strain_lacks_zz=any("zz" not in strain.order("EP") for strain in strains)
        or (rank == 2 and has_false_zz_strain(read_rows, len(steps))),
        inelastic=inelastic,
        named_groups=geometry.named_groups(rows),
        notes=notes,
    )


def _rank(stress: Field, geometry: Geometry) -> int:
    """The dimension of the cells that are read. Only shells have transverse shear in a mesh without solids."""
    rank = int(cell_dimensions(geometry.mesh).max(initial=0))
    if rank == 3 or (rank == 2 and is_plane(geometry.mesh.coordinates) and not {"xz", "yz"} & {*stress.order("SI")}):
        return rank
    raise InputError(
        "its stress is in shells or beams, whose local frames and layers the file does not give",
        "Only solids and two-dimensional continua are read from MED; export shells in another format.",
    )


def _report_other_cells(file: h5py.File, stress: Field, geometry: Geometry, rank: int, notes: Notes) -> None:
    """Cells of a lower dimension are mostly faces that carry loads, and count only if they have nodes of their own."""
    mesh = geometry.mesh
    in_continuum = np.zeros(mesh.node_count, bool)
    in_continuum[mesh.connectivity[np.repeat(cell_dimensions(mesh) == rank, np.diff(mesh.offsets))]] = True
    entities = subgroups(file, f"CHA/{stress.name}/{stress.steps[min(stress.steps)][0]}")
    with_stress = {entity.partition(".")[2] for entity in entities}
    counts = {
        key: len(block.cells) if key in with_stress else int((~in_continuum[block.nodes]).any(axis=1).sum())
        for key, block in geometry.blocks.items()
        if cell_dimensions(mesh)[block.cells[:1]].tolist() != [rank]
    }
    warn_of_skipped(counts, "The file does not give the local frames of shells and beams.", notes)
    if unknown := sorted({*geometry.unknown_types, *with_stress} - {"", *geometry.blocks}):
        notes.warn(f"Cells of these types are not read: {listing(unknown)}.")


def _check_components(stress: Field, strains: list[Field], rank: int, notes: Notes) -> None:
    stored = {*stress.order("SI")} - {"-"}
    if missing := [name for name in (COMPONENTS if rank == 3 else COMPONENTS[:4]) if name not in stored]:
        notes.warn(f"'{stress.name}' has no {listing(missing)} component, so that is taken as zero. Write them all.")
    for strain in strains:
        if lacking := stored - {"zz", *strain.order("EP")}:
            raise InputError(f"'{strain.name}' has no {listing(sorted(lacking))} component", _NO_STRAIN_REMEDY)
        if strain.mesh != stress.mesh or any(
            step not in strain.steps or strain.steps[step][1] != time for step, (_, time) in stress.steps.items()
        ):
            raise InputError(f"'{strain.name}' is not stored at every step of '{stress.name}'", _NO_STRAIN_REMEDY)


def _stress_unit(stress: Field) -> str | None:
    """code_aster leaves units blank, but the format has room for them."""
    with suppress(InputError):
        return stress_unit_named(stress.units[stress.order("SI").index("xx")])
    return None
