"""Put the columns together as stress and strain, and refuse what is not whole."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from fea_fatigue.arrays import FloatArray
from fea_fatigue.errors import InputError, listing
from fea_fatigue.model.mesh import Mesh
from fea_fatigue.model.options import NO_STRAIN, ReadOptions
from fea_fatigue.model.points import Face
from fea_fatigue.model.tensors import COMPONENTS
from fea_fatigue.notes import Notes

from ..named_arrays import ArrayInfo, ArraySource
from ..named_arrays.choice import Quantity, StrainTerms, choose_strain, quantities
from ..named_arrays.columns import ColumnReader
from ..named_arrays.fields import stored_components
from ..named_arrays.names import STRESS
from .headings import Heading
from .series import Series

_AXIAL = ({"xx"}, {"xx", "xy"})
_PLANE = {"xx", "yy", "xy"}


class History(NamedTuple):
    values: FloatArray
    """(steps, faces x points, 6)."""
    components: set[str]
    headings: list[Heading]


class Histories(NamedTuple):
    stress: History | None
    strain: History | None
    faces: list[Face]


def choose_histories(series: Series, options: ReadOptions, notes: Notes) -> Histories:
    steps, points = next(iter(series.arrays.values())).shape
    # With every sample as a node of one step, the rules for named arrays convert the whole table at once.
    source = ArraySource(
        format_name="table",
        files=(),
        mesh=Mesh.from_blocks(np.zeros((steps * points, 3))),
        times=np.ones(1),
        arrays=[ArrayInfo(name, "node") for name in series.arrays],
        load=lambda step, arrays: [series.arrays[array.name].ravel() for array in arrays],
    )
    found = quantities(source)
    columns = ColumnReader(source, None)
    stresses = [quantity for quantity in found if quantity.kind == STRESS]
    lead = (stresses or found)[0]
    if Face.NONE in lead.faces and len(lead.faces) > 1:
        raise InputError("only some of its columns name a shell face", "Name top or bottom in each, or in none.")
    if options.strain not in (None, NO_STRAIN):
        named = [quantity.name for quantity in found if quantity.kind != STRESS]
        options = replace(options, strain="+".join(named))
    terms = choose_strain(source, found, lead, options, notes)
    if not stresses and not terms:
        cause = f"it has no stress, and only a part of the strain ({listing(quantity.name for quantity in found)})"
        raise InputError(cause, "Add the stress, the total strain, or the elastic and the plastic strain.")

    def history(parts: StrainTerms) -> History | None:
        if not parts:
            return None
        components = _same_components([quantity for _, quantity in parts])
        with np.errstate(over="ignore", invalid="ignore"):
            total = np.sum([sign * columns.read(0, [quantity])[0] for sign, quantity in parts], axis=0)
        values = total.reshape(-1, steps, points, 6).transpose(1, 0, 2, 3).reshape(steps, -1, 6)
        arrays = [array for _, quantity in parts for field in quantity.fields for array in field.arrays]
        return History(values, components, [heading for array in arrays for heading in series.headings[array.name]])

    histories = Histories(history([(1.0, lead)] if stresses else []), history(terms), sorted(lead.faces))
    if histories.strain:
        _check_strain(histories.strain.components, histories.stress)
    return histories


def is_axial(components: set[str]) -> bool:
    return components in _AXIAL


def _same_components(parts: list[Quantity]) -> set[str]:
    held = {field.name: stored_components(field.named_order or ()) for quantity in parts for field in quantity.fields}
    (first, components), *others = held.items()
    for name, other in others:
        if other != components:
            raise InputError(f"'{first}' and '{name}' do not have the same components", "Add the missing columns.")
    return components


def _check_strain(components: set[str], stress: History | None) -> None:
    if stress is None:
        if components not in (*_AXIAL, _PLANE, set(COMPONENTS)):
            raise InputError(
                f"it has no stress, and its strain ({listing(sorted(components))}) does not settle one",
                "Give all six strains; or xx, yy and xy of a free surface; or an axial strain xx, with or without xy. "
                "Add a column of zeros for a component that is zero.",
            )
    elif missing := (stress.components | {"xx", "yy"}) - components - {"zz"}:
        raise InputError(
            f"its strain has no {listing(sorted(missing))} component, which is not zero under this stress",
            "Add it, or use the stress alone with --strain none, or the strain alone with --stress none.",
        )
