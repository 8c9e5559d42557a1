"""Whether any element has yielded or crept. A sample of the elements could miss the notch, so all are read."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from fea_fatigue.arrays import FloatArray

from ..sampling import has_yielded
from .records import Records
from .sets import Item, element_pointers, read_index
from .survey import Survey

_CHUNK, _MOST_ITEMS = 1 << 12, 1 << 10
_EQUIVALENT_STRAINS = (3, 4)
"""Where the plastic and the creep strain stand among a corner's nonlinear data."""


def is_inelastic(records: Records, found: Survey) -> bool:
    items = [item for item in (Item.EPL, Item.ECR, Item.ENL) if found.sets_with(item)]
    return bool(items) and has_yielded(len(found.sets), partial(_inelastic_strains, records, found, items))


def _inelastic_strains(records: Records, found: Survey, items: list[Item], step: int) -> Iterator[FloatArray]:
    covered = np.flatnonzero(found.stress_rows)
    pointers = element_pointers(records, found.sets[step])
    for elements in np.array_split(covered, len(covered) // _CHUNK + 1):
        index = read_index(records, pointers[elements])
        for item in items:
            if not (index.offsets[:, item] > 0).any():
                continue
            width = int(np.clip(index.read(records, item, 1)[1].max(), 1, min(_MOST_ITEMS, records.size)))
            values, lengths = index.read(records, item, width)
            if item is Item.ENL:
                a_corner, rest = np.divmod(lengths, found.stress_rows[elements])
                is_strain = np.isin(np.arange(width) % a_corner.clip(min=1)[:, None], _EQUIVALENT_STRAINS)
                values = values[is_strain & (rest == 0)[:, None]]
            yield values
