"""The fields of a MED file, and which of them are stress and mechanical strain."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial

import h5py

from fea_fatigue.arrays import FloatArray
from fea_fatigue.errors import InputError, listing, suggest
from fea_fatigue.model.options import NO_STRAIN, ReadOptions
from fea_fatigue.model.tensors import COMPONENTS
from fea_fatigue.notes import Notes

from ..files import damaged
from ..hdf5_files import attribute, read_whole, subgroups
from ..named_arrays.names import shows_yielding
from ..option_checks import require_one
from ..sampling import has_yielded

LOCATIONS = {"ELNO": "element nodes", "NOEU": "nodes", "ELGA": "integration points", "ELEM": "cells"}
"""The most preferred first."""
_NAME = re.compile(r"(.*?)([A-Z]{4})_(?:ELNO|NOEU|ELGA|ELEM)")
_NAME_LENGTH = 16
_STRESSES = ("SIGM", "SIEF", "")
_MECHANICAL_STRAINS, _TOTAL_STRAINS = ("EPME", "EPMG"), ("EPSI", "EPSL", "EPSG", "")
_INELASTIC = re.compile(r"(VARI|EPSP|EPFP|EPFD)_(ELNO|NOEU|ELGA|ELEM)")
"""Internal variables, plastic strain, and the two kinds of creep strain."""


@dataclass(frozen=True)
class Field:
    name: str
    result: str
    """What stands before code_aster's name for the quantity."""
    quantity: str
    """SIEF, EPSI and so on; empty for a field that the user named."""
    location: str
    mesh: str
    components: tuple[str, ...]
    units: tuple[str, ...]
    steps: dict[tuple[int, int], tuple[str, float]]
    """By step and iteration number: the group's name, and the time."""

    def order(self, prefix: str) -> tuple[str, ...]:
        """What each column holds of the tensor whose components begin with `prefix`; '-' for anything else."""
        known = {prefix + component.upper(): component for component in COMPONENTS}
        return tuple(known.get(name, "-") for name in self.components)

    def is_tensor(self, prefix: str) -> bool:
        return {"xx", "yy", "xy"} <= {*self.order(prefix)}


def choose(file: h5py.File, options: ReadOptions, notes: Notes) -> tuple[Field, list[Field]]:
    """The stress, and the fields that add up to the strain."""
    fields = [field for name, group in subgroups(file, "CHA").items() if (field := _field(name, group))]
    strains = [field for field in fields if field.is_tensor("EP")]
    stress = _stress(fields, strains, options)
    if options.strain == NO_STRAIN:
        return stress, []
    if options.strain:
        named = [_named(name.strip(), strains, "strain") for name in options.strain.split("+")]
        return stress, [_only(_beside(stress, fields) or fields, "strain") for fields in named]

    usable = _whole_strains(stress, strains)
    own = [field for field in fields if field.result == stress.result]
    if not usable:
        if strains:
            names = listing(field.name for field in strains)
            notes.warn(f"The file's strain ({names}) is not used: it is no whole strain stored with '{stress.name}'.")
        if any(field.quantity in ("VARI", "EPSP") for field in own):
            notes.warn("The solution is nonlinear and has no strain: the life is too long wherever the part yields.")
        return stress, []
    strain = _only(usable, "strain")
    if strain.quantity in _TOTAL_STRAINS and any("TEMP" in field.components for field in fields):
        notes.warn(f"The file has temperatures, and '{strain.name}' includes thermal strain. Ask for EPME.")
    elif strain.quantity in _TOTAL_STRAINS:
        notes.assume(f"'{strain.name}' is taken to hold no thermal strain.")
    return stress, [strain]


def is_inelastic(file: h5py.File, stress: Field) -> bool:
    """Judged by the fields of the stress's own result, and by any that the user named as plastic."""
    for name, group in subgroups(file, "CHA").items():
        is_own = (found := _INELASTIC.search(name)) and stress.result in ("", name[: found.start()])
        if is_own or (not _NAME.fullmatch(name) and shows_yielding(name)):
            states = [state for _, state in sorted(subgroups(group, ".").items())]
            if has_yielded(len(states), partial(_values, states)):
                return True
    return False


def _values(states: Sequence[h5py.Group], step: int) -> Iterator[FloatArray]:
    for entity in subgroups(states[step], ".").values():
        for part in subgroups(entity, ".").values():
            yield read_whole(part, "CO")


def _stress(fields: Sequence[Field], strains: Sequence[Field], options: ReadOptions) -> Field:
    found = [field for field in fields if field.is_tensor("SI")]
    found = _named(options.stress, found, "stress") if options.stress else [f for f in found if f.quantity in _STRESSES]
    if not found:
        raise InputError(
            f"it has no SIGM or SIEF field with the components SIXX, SIYY, ... (its fields: "
            f"{listing(field.name for field in fields)})",
            "Compute SIGM_ELNO with CALC_CHAMP and write it with IMPR_RESU.",
        )
    if options.location:
        found = [field for field in found if (field.location == "NOEU") == (options.location == "node")]
        if not found:
            raise InputError(f"it has no stress at {options.location}s", "Leave out --location (location=).")
    if len({field.result for field in found}) > 1:
        _only(found, "stress")

    def rank(field: Field) -> tuple[bool, int, bool]:
        lacks_strain = options.strain != NO_STRAIN and not _whole_strains(field, strains)
        return lacks_strain, list(LOCATIONS).index(field.location), field.quantity != "SIGM"

    best = min(map(rank, found))
    return _only([field for field in found if rank(field) == best], "stress")


def _beside(stress: Field, strains: Sequence[Field]) -> list[Field]:
    return [f for f in strains if (f.result, f.location, f.mesh) == (stress.result, stress.location, stress.mesh)]


def _whole_strains(stress: Field, strains: Sequence[Field]) -> list[Field]:
    for quantity in (*_MECHANICAL_STRAINS, *_TOTAL_STRAINS):
        if found := [field for field in _beside(stress, strains) if field.quantity == quantity]:
            return found
    return []


def _named(wanted: str, fields: Sequence[Field], what: str) -> list[Field]:
    """By its whole name, or without the result's: SIEF_ELNO."""
    found = [field for field in fields if field.name == wanted] or [
        field for field in fields if wanted.upper() in (field.name.upper(), field.name.removeprefix(field.result))
    ]
    if not found:
        raise InputError(f"it has no {what} field '{wanted}'", suggest(wanted, (field.name for field in fields)))
    return found


def _only(fields: Sequence[Field], what: str) -> Field:
    require_one([field.name for field in fields], what)
    return fields[0]


def _field(name: str, group: h5py.Group) -> Field | None:
    """None for a field without values."""
    states = subgroups(group, ".")
    steps = {
        (int(attribute(state, "NDT")), int(attribute(state, "NOR"))): (key, float(attribute(state, "PDT")))
        for key, state in states.items()
    }
    if len(steps) < len(states):
        raise damaged(f"two steps of '{name}' have the same number")
    entities = subgroups(next(iter(states.values())), ".") if states else {}
    if not entities:
        return None
    if "NOE" in entities:
        location = "NOEU"
    elif any(key.startswith("NOE.") for key in entities):
        location = "ELNO"
    else:
        parts = [part for entity in entities.values() for part in subgroups(entity, ".").values()]
        location = "ELGA" if any(attribute(part, "GAU") or attribute(part, "NGA") != 1 for part in parts) else "ELEM"
    count = attribute(group, "NCO")
    if not isinstance(count, int) or not 0 < count < 100_000:
        raise damaged(f"'{name}' has {count} components")
    components, units = (_names(group, key, count) for key in ("NOM", "UNI"))
    result, quantity = match.groups() if (match := _NAME.fullmatch(name)) else ("", "")
    return Field(name, result, quantity, location, str(attribute(group, "MAI")), components, units, steps)


def _names(group: h5py.Group, key: str, count: int) -> tuple[str, ...]:
    text = str(attribute(group, key) or "")
    return tuple(text[place * _NAME_LENGTH : (place + 1) * _NAME_LENGTH].strip() for place in range(count))
