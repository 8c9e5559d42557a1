import numpy as np
import pytest

import fea_fatigue as ff
from fea_fatigue_readers.numbering import ABSENT, Numbering, Places


@pytest.mark.parametrize("count", [0, 1, 40])
@pytest.mark.parametrize(("stride", "kind"), [(1, np.int32), (1, np.uint32), (1000, np.int32), (10**15, np.int64)])
def test_places_are_those_of_a_plain_search(count, stride, kind):
    numbers = (np.random.default_rng(count).integers(5, 60, count) * stride).astype(kind)
    wanted = np.append(np.arange(-8, 70) * stride, [-(2**63), 2**63 - 1]).reshape(-1, 2)
    listed = numbers.tolist()
    expected = [[listed.index(number) if number in listed else ABSENT for number in row] for row in wanted.tolist()]
    assert Places(numbers).find(wanted).tolist() == expected


def test_a_repeated_or_missing_number_is_named():
    with pytest.raises(ff.InputError, match="node 7 is listed twice"):
        Numbering(np.array([9, 7, 3, 7]), "node")
    with pytest.raises(ff.InputError, match="node 4 is used but not listed"):
        Numbering(np.array([9, 7, 3]), "node").require(np.array([3, 4]))
