"""Ordinary slips in a job or its load files give the right life, a warning or a refusal.

The curve is N = 1e6 (200 / amplitude)^5, and the two unit cases are 1 and 0.25 MPa.
"""

import json

import numpy as np
import pandas as pd
import pytest

import fea_fatigue as ff
from fea_fatigue.loading.load_units import conversion
from tests.running import command

MATERIAL = {"youngs_modulus": 2e5, "poisson_ratio": 0.3, "yield_strength": 800.0, "ultimate_strength": 900.0}
CURVE = {"fatigue_limit": 200.0, "slope": 5.0, "knee_cycles": 1e6}
STEEL = MATERIAL | {"stress_life": CURVE}
METHOD = "max-principal:mean-stress=none"
MODEL = ff.Model.from_arrays([[[1, 0, 0], [0.25, 0, 0]]], stress_unit="MPa")
CASES = "[cases]\nlift = 1\ndrag = 2\n"
WAVE = np.tile([1.0, -1.0], 20)


def life(*amplitudes):
    return pytest.approx(1e6 / sum((each / 200) ** 5 for each in amplitudes), rel=1e-3)


def table(path, header, *columns):
    np.savetxt(path, np.column_stack(columns), "%.10g", ",", header=header, comments="")
    return path


@pytest.fixture
def run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    table("cases.csv", "case,sxx (MPa)", [1, 2], [1, 0.25])
    keys = [f"{key} = {value}" for key, value in MATERIAL.items()]
    keys += [f"stress_life.{key} = {value}" for key, value in CURVE.items()]
    (tmp_path / "steel.toml").write_text("\n".join(keys))

    def of(text, *words):
        head = f'material = "steel.toml"\nmethod = "{METHOD}"\n[model]\nfile = "cases.csv"\n'
        (tmp_path / "job.toml").write_text(head + text)
        outcome = command("run", "job.toml", "--json", *words)
        if outcome.exit_code == 2:
            return outcome.stderr
        return json.loads(outcome.stdout) | {"exit_code": outcome.exit_code}

    return of


def analysed(load):
    return ff.analyze(MODEL, STEEL, METHOD, load)


def test_another_file_of_channels_keeps_the_scale_and_the_map(run):
    table("new.csv", "spare,F", [0, 0], [75, -75])
    found = run(
        '[load]\nchannels = "old.csv"\nscale = 2\nmap = { F = { case = 1, scale = 2 } }', "--channels", "new.csv"
    )
    assert (found["shortest_life"], found["warnings"]) == (life(300), [])


def test_another_spectrum_keeps_the_scale_and_the_duration(run):
    table("psd.csv", "frequency [Hz],load", [10, 50], [30, 30])
    text = '[load]\nspectrum = "psd.csv"\nsteps = 1\nscale = 2\nduration = 500'
    own, given = (run(text, "--method", "auto", *words) for words in ([], ["--spectrum", "psd.csv"]))
    assert given["worst_nodes"] == own["worst_nodes"]


def test_a_load_of_another_kind_names_what_it_drops(run):
    table("new.csv", "a,b", [300, -300], [0, 0])
    found = run(
        "[preload]\n2 = 8\n[load]\nratio = 0\nsteps = 1\nscale = 9", "--channels", "new.csv", "--preload", "1=0"
    )
    assert found["shortest_life"] == life(300)
    (warning,) = found["warnings"]
    assert all(key in warning for key in ("load.steps", "load.scale", "preload.2"))


def test_names_go_before_places(run):
    table("loads.csv", "drag,lift", [80, -80], [280, -280])
    assert run(f'{CASES}[load]\nchannels = "loads.csv"\nsteps = ["lift", "drag"]')["shortest_life"] == life(300)
    table("loads.csv", "drag,other", [80, -80], [280, -280])
    assert "by its place would drive another" in run(f'{CASES}[load]\nchannels = "loads.csv"\nsteps = "1-2"')


def test_events_pair_the_same_names_with_the_same_cases(tmp_path):
    first = ff.Event("a", ff.Superposition(table(tmp_path / "a.csv", "Fz,Fy", [200, -200], [0, 0])))
    second = table(tmp_path / "b.csv", "Fy,Fz", [80, -80], [280, -280])
    result = analysed(ff.DutyCycle([first, ff.Event("b", ff.Superposition(second))]))
    assert (result.life[0], result.warnings) == (life(200, 300), ())
    crossed = analysed(ff.DutyCycle([first, ff.Event("b", ff.Superposition(second, [0, 1]))]))
    assert "'Fy' drives step 2 in the event 'a', and step 1 in 'b'" in crossed.warnings[0]


def test_a_case_that_nothing_drives(run):
    table("loads.csv", "drag", [400, -400])
    text = f'{CASES}[load]\nchannels = "loads.csv"\n'
    assert [each[:30] for each in run(text)["warnings"]] == ["No load drives the cases lift."]
    assert run(text + "[preload]\nlift = 1")["warnings"] == []
    assert run(f"{CASES}[load]\nchannels = [[300, 0], [-300, 0]]")["warnings"] == []


@pytest.mark.parametrize(
    ("unit", "scale", "warns"), [("kN", 1, True), ("kN", 1100, False), ("N", 2, False), ("V", 1, True)]
)
def test_one_case_in_two_units(tmp_path, unit, scale, warns):
    files = [table(tmp_path / f"{n}.csv", f"F ({each})", [0.2, -0.2]) for n, each in enumerate(("N", unit))]
    loads = ff.Superposition(files[0], [0]), ff.Superposition(files[1], [0], scale=scale)
    result = analysed(ff.DutyCycle([ff.Event("a", loads[0]), ff.Event("b", loads[1])]))
    assert any("do not convert" in text for text in result.warnings) == warns


@pytest.mark.parametrize("pairing", ["", "steps = 1", 'map = { lift = "lift" }'])
def test_a_case_that_states_its_unit_converts_its_channels(run, pairing):
    table("a.csv", "lift (N m)", [1250, -1250])
    table("b.csv", "lift [kN-m]", [2, -2])
    events = "".join(f'[[events]]\nname = "{name}"\nchannels = "{name}.csv"\n{pairing}\n' for name in "ab")
    found = run('[cases]\nlift = { step = 1, unit = "5000 Nmm" }\n' + events)
    assert (found["shortest_life"], found["warnings"]) == (life(250, 400), [])
    assert "cannot be converted" in run('[cases]\nlift = { step = 1, unit = "kN" }\n' + events)
    assert "cannot be the unit" in run('[cases]\nlift = { step = 1, unit = "5" }\n' + events)


@pytest.mark.parametrize(
    ("unit", "into", "factor"),
    [
        ("KN", "N", 1000),
        ("kip", "kN", 4.44822),
        ("lbf\u00b7ft", "Nm", 1.35582),
        ("g", "mm/s^2", 9806.65),
        ("bar", "MPa", 0.1),
        ("MN", "kN", 1000),
        ("mN", "N", None),
        ("mPa", "Pa", None),
        ("N", "Nm", None),
    ],
)
def test_conversions(unit, into, factor):
    assert conversion(unit, into) == (factor and pytest.approx(factor, rel=1e-5))


@pytest.mark.parametrize("header", ["time", "Elapsed Time (s)", "clock [ms]", "Timestamp"])
def test_times_are_no_load_wherever_they_stand(tmp_path, header):
    columns = {"force": [300, -300, 300, -300], header: [0, 12.9, 24.7, 37.7]}
    for channels in (table(tmp_path / "loads.csv", ",".join(columns), *columns.values()), pd.DataFrame(columns)):
        assert analysed(ff.Superposition(channels, [0])).life[0] == life(300, 300)
        with pytest.raises(ff.InputError, match="1 load channels"):
            analysed(ff.Superposition(channels))


def test_a_torque_named_t_is_a_load_and_a_channel_that_only_rises_is_doubted(tmp_path):
    assert analysed(ff.Superposition(table(tmp_path / "a.csv", "F,T", [280, -280], [80, -80]))).life[0] == life(300)
    jittered = np.cumsum(np.random.default_rng(0).uniform(1, 2, 40))
    assert "2 of the array rises throughout" in analysed(ff.Superposition(np.c_[200 * WAVE, jittered])).warnings[0]


def test_times_that_fall_are_refused_with_a_map_too(tmp_path):
    with pytest.raises(ff.InputError, match="falls after sample 2"):
        ff.Superposition(table(tmp_path / "a.csv", "time,F", [0, 2, 1, 3], [9, 9, -9, -9]), {"F": 0})


@pytest.mark.parametrize(("unit", "per_second"), [("us", 1e6), ("\u00b5s", 1e6), ("min", 1 / 60)])
def test_times_in_any_unit_are_held_against_the_sample_rate(tmp_path, unit, per_second):
    rows = "".join(f"{n * per_second / 200},{np.sin(n * n)}\n" for n in range(200))
    (path := tmp_path / "a.csv").write_text(f"time [{unit}],F\n{rows}", "utf-8")
    ff.RandomLoad.from_channels(path, [0], sample_rate=200)
    with pytest.raises(ff.InputError, match=r"0\.005 s apart"):
        ff.RandomLoad.from_channels(path, [0], sample_rate=20)


@pytest.mark.parametrize(
    ("channel", "doubt"),
    [
        (np.append(2000 + 600 * WAVE, -999), "is -999 at 1 of its samples, first at sample 41"),
        (np.append(600 * WAVE, 32767), "is 32767"),
        (np.append(900 * WAVE, -999), None),
        (np.append(np.zeros(20), 2000 + 600 * WAVE), "zero in the first 20"),
        (np.append(np.zeros(20), 600 * WAVE), None),
        (np.append(0, 2000 + 600 * WAVE), None),
    ],
)
def test_lost_samples_and_filler(channel, doubt):
    both_curves = STEEL | {"shear_stress_life": CURVE | {"fatigue_limit": 120.0}}
    warnings = ff.analyze(MODEL, both_curves, load=ff.Superposition(channel, [0], scale=0.02)).warnings
    assert [doubt in text for text in warnings] == ([True] if doubt else [])


@pytest.mark.parametrize(
    ("scale", "damping", "doubt"),
    [(9810, 0.02, None), (386, 0.1, None), (1000, 0.02, "no g"), (9.81, 0.5, "give 0.005")],
)
def test_an_implausible_scale_or_damping(tmp_path, scale, damping, doubt):
    spectrum = table(tmp_path / "a.csv", "frequency [Hz],a [g^2/Hz]", [20, 100], [0.1, 0.1])
    load = ff.RandomLoad.from_break_points(spectrum, [0], modes=ff.Modes([90], damping, [200]), scale=scale)
    warnings = [text for text in ff.analyze(MODEL, STEEL, load=load).warnings if "nowhere above" not in text]
    assert [doubt in text for text in warnings] == ([True] if doubt else [])


@pytest.mark.parametrize("name", ["ASD g/sqrtHz", "g/rtHz", "g/Hz^0.5"])
def test_a_density_of_amplitude_is_refused(tmp_path, name):
    with pytest.raises(ff.InputError, match="does not seem to hold densities"):
        ff.RandomLoad.from_break_points(table(tmp_path / "a.csv", f"frequency [Hz],{name}", [20, 400], [0.3, 0.3]))


@pytest.mark.parametrize("curve", ["stress_life", "shear_stress_life"])
def test_a_fatigue_limit_above_the_strength_is_refused(curve):
    with pytest.raises(ff.InputError, match="above the ultimate strength"):
        ff.analyze(MODEL, MATERIAL | {curve: CURVE | {"fatigue_limit": 1200.0}})


@pytest.mark.parametrize("header", ["node,section point", "Element Label,Int Pt", "GRID,ply"])
def test_places_are_not_times(tmp_path, header):
    one_step = table(tmp_path / "a.csv", f"{header},sxx (MPa)", [7, 7], [1, 5], [300, -100])
    with pytest.raises(ff.InputError, match="two steps or more"):
        ff.analyze(ff.read(one_step), STEEL, METHOD)
    rows = [1, 1, 2, 2], [7] * 4, [1, 5, 1, 5], [100, -300, -100, 300]
    result = ff.analyze(ff.read(table(tmp_path / "b.csv", f"step,{header},sxx (MPa)", *rows)), STEEL, METHOD)
    assert (result.node_id.tolist(), result.life[0]) == ([7], life(300))


def test_strict_fails_the_gate_on_any_warning(run):
    table("loads.csv", "drag", [400, -400])
    doubtful = f'{CASES}[load]\nchannels = "loads.csv"\n'
    assert [run(doubtful, *words)["exit_code"] for words in ([], ["--strict"])] == [0, 1]
    assert "No load drives" in run(doubtful, "--strict")["requirements"][0]["reason"]
    assert run(doubtful + "[preload]\nlift = 1", "--strict")["exit_code"] == 0


@pytest.mark.parametrize("runouts", [[188], [188, 170], [200, 200]])
def test_run_outs_below_few_failures_do_not_tilt_their_line(runouts):
    tests = [{"stress_amplitude": each, "life": 1e6 * (200 / each) ** 7} for each in (340, 300, 260, 220)]
    tests += [{"stress_amplitude": each, "life": 2e7, "runout": True} for each in runouts]
    calibration = ff.calibrate(tests, STEEL, "stress-life", cross_validate=False)
    curve = calibration.material["stress_life"]
    assert curve["slope"] == pytest.approx(7, rel=1e-3)
    assert curve["knee_cycles"] == pytest.approx(1e6 * (200 / curve["fatigue_limit"]) ** 7, rel=1e-2)
    assert curve["knee_cycles"] * (curve["fatigue_limit"] / runouts[0]) ** curve["slope_below_knee"] > 1.99e7


@pytest.mark.parametrize("separator", ["\t", ",", ";", "|"])
def test_a_life_with_what_may_be_a_thousands_separator_is_refused(tmp_path, separator):
    (path := tmp_path / "tests.txt").write_text(
        "stress_amplitude life\n360 9.982\n300 40.969\n".replace(" ", separator)
    )
    with pytest.raises(ff.InputError, match="thousands separator"):
        ff.calibrate(path, STEEL, "stress-life")


def test_excluded_nodes_and_those_around_them_have_no_life():
    stress = np.multiply.outer(np.arange(500.0, 0, -100), [[1, 0, 0], [-1, 0, 0]])
    model = ff.Model.from_arrays(stress, stress_unit="MPa")
    result = ff.analyze(model, STEEL, METHOD, exclude_nodes=[1], exclude_distance=1)
    assert result.status.tolist() == [3, 3, 0, 0, 0]
    summary = result.summary()
    assert (summary["shortest_life"], summary["options"]["exclude_nodes"]) == (life(300), [1])
    assert "2 nodes are excluded, and have no life: node 1, and all within 1 of them." in result.assumptions
    for options, cause in (
        ({"exclude_nodes": [9]}, "no node numbered 9"),
        ({"exclude_groups": "all"}, "no node with a stress is selected"),
        ({"exclude_distance": 1}, "nothing to measure it from"),
    ):
        with pytest.raises(ff.InputError, match=cause):
            ff.analyze(model, STEEL, METHOD, **options)
