"""An explanation adds up to the field, and can be checked on paper."""

import csv
import json

import numpy as np
import pytest

import fea_fatigue as ff
from fea_fatigue.methods import SPECTRAL, TIME_DOMAIN
from tests.histories import CHECK_STEEL, matrices, random_stress, uniaxial
from tests.running import analyse, command, write_series
from tests.spectral.spectral_reference import GRID, THREE_CHANNELS, dirlik_damage

MODEL = ff.Model.from_arrays(1.8 * random_stress(2, 14), stress_unit="MPa")
STEEL = CHECK_STEEL | {"log10_life_deviation": 0.2, "endurance_cycles": 1e9}
DUTY = ff.DutyCycle(
    ff.Event(name, ff.StoredSteps(steps), repeats)
    for name, steps, repeats in (("a", range(6), 40), ("b", range(6, 10), 1), ("c", range(10, 14), 1.5))
)
WITH_OPTIONS = (
    "fatemi-socie:accumulation=morrow",
    "brown-miller:plane=max-range,normal-strain=excursion",
    "liu-energy:mode=tensile",
    "shang-wang:counter=dong,accumulation=morrow",
    "signed-von-mises:curve=strain-life",
)


@pytest.mark.parametrize("method", [*TIME_DOMAIN, *WITH_OPTIONS])
def test_the_cycles_add_up_to_the_field(method):
    for options in ({}, {"repeating": False, "plasticity": "none"}, {"load": DUTY, "survival_probability": 0.9}):
        result = ff.analyze(MODEL, STEEL, method, **options)
        for node in (1, 2):
            explanation = result.explain(node)
            assert explanation.cycles["damage"].sum() == pytest.approx(result.damage[node - 1], rel=1e-4)
            assert explanation.damage == result.damage[node - 1] > 0


def test_a_run_without_a_method_keeps_the_columns_of_fatemi_socie():
    earlier = ff.analyze(MODEL, "s460n", "fatemi-socie").explain().cycles
    for material in ("s460n", "ck45"):
        assert earlier.keys() <= ff.analyze(MODEL, material).explain().cycles.keys()


def test_each_cycle_of_fatemi_socie_can_be_checked_on_paper():
    result = ff.analyze(MODEL, CHECK_STEEL, plasticity="none")
    explanation = result.explain()
    cycles, histories = explanation.cycles, explanation.histories
    parameter = cycles["shear_strain_amplitude"] * (1 + 0.6 * cycles["normal_stress_max"] / 380)
    reversals = 2 * cycles["life"]
    np.testing.assert_allclose(505 / (205000 / 2.58) * reversals**-0.097 + 0.413 * reversals**-0.445, parameter, 1e-5)
    np.testing.assert_allclose(cycles["damage"], cycles["cycles"] / cycles["life"])
    assert 2 * cycles["shear_strain_amplitude"].max() == pytest.approx(np.ptp(histories["shear_strain"]), rel=1e-5)
    inside = 0
    for first, last, amplitude, opening in zip(*(cycles[key] for key in list(cycles)[1:5]), strict=True):
        if (first, last) != (0, histories["point"][-1]):
            instants, inside = np.append(np.arange(first, last), last), inside + 1
            shear, normal = (
                np.interp(instants, histories["point"], histories[key]) for key in ("shear_strain", "normal_stress")
            )
            assert (np.ptp(shear) / 2, normal.max()) == pytest.approx((amplitude, opening), rel=0.03, abs=1e-6)
    assert inside >= 2

    stored = 1.8 * random_stress(2, 14)[explanation.node_id - 1]
    normal = result.critical_plane_normal[explanation.node_id - 1]
    np.testing.assert_allclose(
        np.sort(histories["normal_stress"]), np.sort(matrices(stored) @ normal @ normal), atol=1e-3
    )
    (items,) = explanation._account.items
    assert 0.7 * explanation.damage < items.on_planes.max() < 1.02 * explanation.damage


def test_the_cycles_of_astms_example():
    history = uniaxial(50 * np.array([-2, 1, -3, 5, -1, 3, -4, 4, -2]))
    cycles = analyse(history, "normal-stress", repeating=False).explain().cycles
    counts = {}
    for amplitude, count in zip(cycles["normal_stress_amplitude"], cycles["cycles"], strict=True):
        counts[round(amplitude / 25)] = counts.get(round(amplitude / 25), 0) + count
    assert counts == {3: 0.5, 4: 1.5, 6: 0.5, 8: 1, 9: 0.5}


@pytest.mark.parametrize("method", SPECTRAL)
def test_spectral_events_beside_a_history(method, tmp_path):
    shaking = ff.RandomLoad(GRID, THREE_CHANNELS, [0, 1, 2], scale=0.003, duration=50)
    result = ff.analyze(
        MODEL, CHECK_STEEL, method, ff.DutyCycle([ff.Event("road", shaking, 2), ff.Event("kerb", ff.StoredSteps())])
    )
    cycles = result.explain(2).cycles
    assert cycles["damage"].sum() == pytest.approx(result.damage[1], rel=1e-4)
    (road,) = np.flatnonzero(cycles["event"] == "road")
    by_hand = 100 * dirlik_damage(*(cycles[f"moment_{order}"][road] for order in (0, 1, 2, 4)))
    assert cycles["damage"][road] == pytest.approx(by_hand, rel=1e-5)


def test_nodes_without_damage_or_without_a_life(tmp_path):
    result = analyse([uniaxial([0, 0]), uniaxial([np.nan, 1]), uniaxial([700, 690])])
    result.explain(1).write(tmp_path / "idle.html")
    assert (result.explain(1).cycles["damage"].sum(), result.explain().node_id) == (0, 3)
    assert "fails on first loading" in result.explain(3)._account.remarks[0]
    for node, words in ((2, "INVALID_INPUT"), (9, "no node 9")):
        with pytest.raises(ff.InputError, match=words):
            result.explain(node)


def test_the_command_writes_tables_in_which_no_cell_is_a_formula(tmp_path):
    write_series(tmp_path, {"stress": 2 * random_stress(12, 6)})
    names = ["=1+1", "+cmd|' /C calc'!A0", 'a;=2,"b"', "@SUM(A1)"]
    events = "".join(
        f'[[events]]\nname = {json.dumps(name)}\nsteps = "{n + 1}-{n + 3}"\nrepeats = 5\n'
        for n, name in enumerate(names)
    )
    (tmp_path / "job.toml").write_text(f'material = "s460n"\nplasticity = "none"\nmodel.file = "result.pvd"\n{events}')
    outputs = [word for name in ("c.csv", "p.png", "e.html") for word in ("-o", tmp_path / name)]
    outcome = command("explain", tmp_path / "job.toml", *outputs, "--histories", tmp_path / "h.csv", "--json")
    found, run = json.loads(outcome.stdout), json.loads(command("run", tmp_path / "job.toml", "--json").stdout)
    with (tmp_path / "c.csv").open() as file:
        rows = list(csv.DictReader(file))
    assert sum(float(row["damage"]) for row in rows) == pytest.approx(run["worst_nodes"][0]["damage"], rel=1e-4)
    assert found["node_id"] == run["worst_nodes"][0]["node_id"]
    assert {row["event"] for row in rows} == {
        "whole duty cycle",
        "'=1+1",
        "'+cmd|' /C calc'!A0",
        'a;\'=2,"b"',
        "'@SUM(A1)",
    }
    assert np.loadtxt(tmp_path / "h.csv", delimiter=",", skiprows=1).shape[1] == 17
    assert "sum" in command("explain", tmp_path / "job.toml", "--node", 3).stdout
