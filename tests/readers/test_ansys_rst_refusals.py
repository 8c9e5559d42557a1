"""Result files that cannot be read rightly, and damaged ones."""

import tracemalloc
from contextlib import suppress

import numpy as np
import pytest

import fea_fatigue as ff
from tests.histories import all_steps, random_stress
from tests.readers.rst_files import NODE_IDS, Element, Rst, elastic, two_cubes

STRESS = random_stress(12, 2)
BRICK, QUAD = NODE_IDS[:8], NODE_IDS[:4]
ROWS = STRESS[:8, 0]


def refused(path, words):
    with pytest.raises(ff.InputError, match=words) as caught:
        all_steps(ff.read(path))
    assert caught.value.path == path


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"stress_flags": 0x20}, "zlib.*/FCOMP,RST,0"),
        ({"stress_flags": 0x18}, "compressed in a way.*/FCOMP,RST,0"),
        ({"header": {49: 50}}, "distributed solution, with 12 of the 50 nodes"),
        ({"header": {8: 8}}, "spectrum"),
        ({"header": {8: 7}}, "analysis type, 7"),
        ({"header": {8: 2, 21: 12}}, "cyclic-symmetry"),
        ({"header": {21: 12}, "harmonic_index": 1}, "cyclic-symmetry"),
        ({"header": {9: 0}}, "no result sets"),
        ({"header": {4: 2**31 - 1, 9: 2**31 - 1}}, "damaged"),
        ({"node_ids": NODE_IDS + 1}, "node .* not listed"),
    ],
)
def test_kinds_of_file(tmp_path, settings, words):
    refused(two_cubes(STRESS, **settings).save(tmp_path), words)


@pytest.mark.parametrize(
    ("element", "records", "header", "words"),
    [
        (Element(1, 185, BRICK), {"EUL": np.ones(3)}, {}, "OUTRES,STRS,ALL.*MXPAND"),
        (Element(1, 185, BRICK), elastic(ROWS), {149: 5}, "mesh changes at set 1"),
        (Element(1, 185, BRICK), elastic(ROWS), {6: 999999}, "did not converge"),
        (Element(1, 185, BRICK), elastic(STRESS.reshape(-1, 6)), {}, "SOLID185 elements store 24 stress tensors"),
        (Element(1, 185, BRICK), elastic(ROWS, np.ones(7)), {}, "store 7 Euler angles"),
        (Element(1, 185, BRICK), elastic(ROWS, EPL=ROWS), {}, "EPL record has 48 items where 56"),
        (Element(1, 185, BRICK, coordinate_system=11), {"ENS": ROWS}, {}, "OUTRES,EANGL"),
        (Element(1, 181, QUAD), {"ENS": ROWS}, {}, "OUTRES,EANGL"),
        (Element(1, 181, QUAD, key_options={8: 2}), elastic(ROWS), {}, "SHELL181 elements store 8 stress tensors"),
        (Element(1, 70, BRICK), None, {}, "no structural .* only 1 SOLID70"),
    ],
)
def test_kinds_of_element(tmp_path, element, records, header, words):
    path = Rst([element]).add(1, [records], header).save(tmp_path)
    with pytest.raises(ff.InputError, match=words):
        all_steps(ff.read(path))


@pytest.fixture(params=[False, True], ids=["plain", "sparse"])
def path(request, tmp_path):
    rst = two_cubes(STRESS * (STRESS > 0), [(10, 20, 30), (0, 0, 0)], sparse=request.param, header={35: 1})
    rst.elements.append(Element(9, 181, QUAD, key_options={8: 1}, section=1))
    rst.sections, rst.components = {1: [2, 3]}, [(1, "A", [3, -21]), (2, "B", [7])]
    for _, results, _ in rst.sets:
        results.append(elastic(STRESS[:8].reshape(-1, 6), [0, 90, 0] * 4 + [0, 45]))
    return rst.save(tmp_path)


def test_a_file_cut_anywhere_is_refused(path):
    data = path.read_bytes()
    for size in [12, 700, *range(744, len(data), 173), len(data) - 1]:
        path.write_bytes(data[:size])
        refused(path, "cut short(:| within)")


def test_a_file_that_shrinks_after_opening_is_refused(path):
    model = ff.read(path)
    path.write_bytes(path.read_bytes()[:2000])
    with pytest.raises(ff.InputError, match="beyond its end"):
        model.read_step(1)


@pytest.mark.filterwarnings("error")
def test_mutations_end_in_a_result_or_an_input_error(path):
    words, generator = np.frombuffer(path.read_bytes(), "<i4"), np.random.default_rng(0)
    # Structure is in the small numbers and the flags; the rest is zeros and stress.
    structure = np.flatnonzero((words != 0) & ((np.abs(words) < 10000) | (words & 0xFFFFFF == 0)))
    for _ in range(100):
        changed, places = words.copy(), generator.choice(structure, 2)
        changed[places] = generator.choice([0, 1, -1, 33, 2**31 - 1, -(2**31), 1 << 28, *words[places] + 1], 2)
        path.write_bytes(changed.tobytes())
        with suppress(ff.InputError):
            all_steps(ff.read(path))


@pytest.mark.parametrize("position", [4, 5, 49], ids=["nodes", "elements", "components"])
def test_a_count_that_the_file_cannot_hold_is_refused_in_little_memory(path, position):
    ff.read(path)
    words = np.fromfile(path, "<i4")
    geometry = words[103 + 1 + 16]
    words[geometry + 1 + position] = 10**9
    words.tofile(path)
    tracemalloc.start()
    try:
        refused(path, "damaged")
        assert tracemalloc.get_traced_memory()[1] < 5e6
    finally:
        tracemalloc.stop()
