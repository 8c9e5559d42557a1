"""Each way to give a vibration, against closed forms and against each other."""

import h5py
import numpy as np
import pytest
from scipy import signal

import fea_fatigue as ff
from fea_fatigue.methods import SPECTRAL
from tests.running import own_warnings
from tests.spectral.spectral_reference import BROAD, GRID, TENSION, TORSION, band, cases, gaussian_channels, rate

RNG = np.random.default_rng(0)
NATURAL, DAMPING = np.array([42.0, 47.0, 260.0]), np.array([0.05, 0.07, 0.04])
MODE_STRESS, PARTICIPATION = 2e4 * RNG.normal(size=(5, 3, 6)), np.array([[1, 0.1], [-0.2, 1.5], [0.7, 0.4]])
MODES = ff.Modes(PARTICIPATION, DAMPING, NATURAL)
DELAY = np.exp(-2j * np.pi * GRID * 0.006)
INPUT = (
    band(10, 150, 2)[:, None, None] * np.array([[1 + 0 * DELAY, 0.8 * DELAY], [0.8 / DELAY, 1 + 0 * DELAY]]).T.conj()
)
"""The second channel follows the first by 6 ms."""


def responses(frequencies=GRID):
    """(nodes, channels, frequencies, 6), from each mode's equation of motion."""
    w, s = 2 * np.pi * NATURAL, 2j * np.pi * frequencies[:, None]
    return np.einsum("nmi,mc,fm->ncfi", MODE_STRESS, PARTICIPATION, 1 / (s**2 + 2 * DAMPING * w * s + w**2))


def harmonic_model(frequencies=GRID):
    return ff.Model.from_harmonic(np.tile(frequencies, 2), responses(frequencies).reshape(5, -1, 6), stress_unit="MPa")


STRESS_SPECTRA = np.einsum("ncfi,fcd,ndfj->nfij", responses().conj(), INPUT, responses())


def write_hdf5(path, frequencies, stress, **attributes):
    with h5py.File(path, "w") as file:
        file["frequencies"], file["stress"] = frequencies, np.swapaxes(stress, 0, 1)
        file.attrs.update({"stress_unit": "MPa"} | attributes)
    return path


def test_one_mode_under_a_flat_input_gives_miles_equation():
    load = ff.RandomLoad([0, 4000], [3.0, 3.0], modes=ff.Modes([0.5], 0.004, [100]), scale=2)
    static = 0.5 * 2 * 4e4 / (2 * np.pi * 100) ** 2
    result = rate(cases(4e4 * TENSION), load)
    assert result.rms_stress[0] == pytest.approx(static * np.sqrt(np.pi / 2 * 100 / 0.008 * 3.0), rel=5e-4)
    assert ["the highest mode is at 100 Hz" in text for text in own_warnings(result)] == [True]


@pytest.mark.parametrize("method", SPECTRAL)
def test_modes_harmonic_responses_and_stress_spectra_agree(method, tmp_path):
    stored = rate(ff.Model.from_spectra(GRID, STRESS_SPECTRA, stress_unit="MPa"), None, method)
    transfer = np.linalg.lstsq(MODE_STRESS[0].T, responses()[0].reshape(-1, 6).T)[0].T.reshape(2, -1, 3)
    of_modes = np.einsum("cfm,fcd,dfk->fmk", transfer.conj(), INPUT, transfer)
    harmonic = write_hdf5(tmp_path / "h.h5", np.tile(GRID, 2), responses().reshape(5, -1, 6))
    order = [0, 1, 2, 4, 5, 3]
    in_pascal = 1e12 * STRESS_SPECTRA[:, :, order][..., order].astype(np.complex64)
    spectra = write_hdf5(tmp_path / "s.h5", GRID, in_pascal, stress_unit="Pa", component_order="xx,yy,zz,yz,xz,xy")
    for model, load in (
        (MODE_STRESS, ff.RandomLoad(GRID, INPUT, modes=MODES)),
        (
            ff.read(write_hdf5(tmp_path / "m.h5", NATURAL, MODE_STRESS)),
            ff.RandomLoad(GRID, INPUT, modes=ff.Modes(PARTICIPATION, DAMPING)),
        ),
        (MODE_STRESS, ff.RandomLoad(GRID, of_modes)),
        (harmonic_model(), ff.RandomLoad(GRID, INPUT)),
        (ff.read(harmonic), ff.RandomLoad(GRID, INPUT)),
        (ff.read(spectra), ff.StoredSpectra(duration=60)),
    ):
        result = rate(model, load, method)
        np.testing.assert_allclose(result.life, stored.life, rtol=3e-3)
        assert not own_warnings(result)


def test_modes_under_measured_channels_against_their_motion_in_time():
    """This holds the sign of every phase: with the delay reversed, the RMS is another."""
    first, noise = gaussian_channels(GRID, band(10, 150, 2)[:, None, None] * np.eye(2), 60, 4000).T
    channels = np.column_stack([first, 0.8 * np.roll(first, 24) + 0.6 * noise])
    motion = [
        signal.lfilter(*signal.bilinear([1], [1, 2 * damping * w, w**2], 4000), channels @ factors)
        for w, damping, factors in zip(2 * np.pi * NATURAL, DAMPING, PARTICIPATION, strict=True)
    ]
    xx, yy, zz, *shear = np.einsum("nmi,mt->int", MODE_STRESS, motion)
    rms = np.sqrt(np.mean(((xx - yy) ** 2 + (yy - zz) ** 2 + (zz - xx) ** 2) / 2 + 3 * np.square(shear).sum(0), 1))
    measured = ff.RandomLoad.from_channels(channels, sample_rate=4000, modes=MODES)
    np.testing.assert_allclose(rate(MODE_STRESS, measured).rms_stress, rms, rtol=0.02)
    np.testing.assert_allclose(rate(harmonic_model(), ff.RandomLoad(GRID, INPUT)).rms_stress, rms, rtol=0.04)
    assert np.abs(rate(harmonic_model(), ff.RandomLoad(GRID, INPUT.conj())).rms_stress / rms - 1).max() > 0.1


def test_a_dwell_on_modes_and_on_harmonic_responses():
    phasors = np.array([30, 20 * np.exp(0.25j * np.pi)])
    stress = np.einsum("nci,c->ni", responses(np.array([47.0]))[:, :, 0], phasors)
    expected = rate(
        np.stack([stress.real, stress.imag], 1), ff.SineDwell(47, [1, 1], phases_degrees=[0, 90]), SPECTRAL[1]
    )
    for model, modes in ((MODE_STRESS, MODES), (harmonic_model(), None)):
        result = rate(model, ff.SineDwell(47, [30, 20], phases_degrees=[0, 45], modes=modes), SPECTRAL[1])
        np.testing.assert_allclose(result.life, expected.life, rtol=1e-5)
    assert "interpolated" in rate(harmonic_model(), ff.SineDwell(47.1, [30, 20])).warnings[0]


def test_a_narrow_input_between_two_solved_frequencies_is_not_lost():
    model = ff.Model.from_harmonic([10, 100], [[TENSION, TENSION]], stress_unit="MPa")
    load = ff.RandomLoad(GRID, band(40, 44, 400))
    assert rate(model, load).life == pytest.approx(rate(cases(TENSION), load).life)


def test_matlabs_complex_numbers_and_plane_stress_spectra(tmp_path):
    stress = responses()[:, 0]
    pairs = np.rec.fromarrays([stress.real, stress.imag], names="real,imag")
    model, load = ff.read(write_hdf5(tmp_path / "m.h5", GRID, pairs)), ff.RandomLoad(GRID, band(10, 150))
    assert rate(model, load).life == pytest.approx(rate(ff.Model.from_harmonic(GRID, stress), load).life)
    plane = ff.Model.from_spectra(GRID, [BROAD[:, None, None] * np.diag([0, 0, 1 / 3])])
    assert rate(plane, None).life[0] == pytest.approx(5.5323e7, rel=1e-4)


def test_break_points_are_straight_on_log_log_axes(tmp_path):
    points = np.array([[20, 0.01], [80, 0.04], [350, 0.04], [2000, 0.007]])
    variance = (80 * 0.04 - 20 * 0.01) / 2 + 270 * 0.04 + 350 * 0.04 * np.log(2000 / 350)
    assert rate(cases(TENSION), ff.RandomLoad.from_break_points(points)).rms_stress[0] == pytest.approx(
        variance**0.5, 1e-5
    )
    table = tmp_path / "two.csv"
    np.savetxt(table, points[:, [0, 1, 1]], delimiter=",", header="f [Hz],left,right", comments="")
    for correlation in (0, 0.5, -1, [[1, 1], [1, 1]]):
        result = rate(cases(TENSION, TENSION), ff.RandomLoad.from_break_points(table, correlation=correlation))
        assert result.rms_stress[0] ** 2 == pytest.approx(variance * (2 + 2 * np.mean(correlation)), 1e-5)
    ramps = ff.RandomLoad.from_break_points([[0, 1], [10, 3], [20, 0]])
    assert rate(cases(TENSION), ramps).rms_stress[0] ** 2 == pytest.approx(35)


def test_welchs_estimate_gives_the_life_of_the_true_spectra():
    spectra, model = BROAD[:, None, None] * [[1, 0.5], [0.5, 1]], cases(TENSION, TORSION)
    load = ff.RandomLoad.from_channels(gaussian_channels(GRID, spectra, 300, 512), sample_rate=512)
    result = rate(model, load, "spectral-shear-normal")
    assert result.life == pytest.approx(rate(model, ff.RandomLoad(GRID, spectra), SPECTRAL[1]).life, rel=0.03)
    assert not own_warnings(result)


@pytest.mark.parametrize(
    ("distort", "warning"),
    [
        (lambda x: x**3 / 20, "is not Gaussian.*too long"),
        (lambda x: x * np.where(np.arange(len(x)) < 4000, 3, 1)[:, None], "is not Gaussian"),
        (lambda x: 5 * np.sin(np.arange(len(x)) / 3), "kurtosis is 1.50.*too short"),
        (lambda x: x + x**2 / 30, "skewness 0.[5-9]"),
        (lambda x: x[:500], "too few"),
    ],
)
def test_channels_that_do_not_suit_a_spectrum_get_a_warning(distort, warning):
    channels = distort(gaussian_channels(GRID, BROAD[:, None, None] / 100, 100, 512))
    with pytest.warns(ff.FatigueWarning, match=warning):
        rate(cases(TENSION), ff.RandomLoad.from_channels(channels, sample_rate=512))


@pytest.mark.parametrize("centre", [100.0, 100.4, 101.0])
@pytest.mark.parametrize(("step", "is_coarse"), [(0.5, False), (1.0, False), (4.0, True), (20.0, True)])
def test_a_grid_too_coarse_for_a_resonance_gets_a_warning(step, is_coarse, centre):
    """The half-power width is 4 Hz."""
    grid = np.arange(0, 400, step)
    gain = 1 / (1 - (grid / centre) ** 2 + 0.04j * grid / centre)
    squares, flat = np.abs(gain) ** 2, ff.RandomLoad(grid, np.ones(len(grid)))
    for model, load in (
        (cases(TENSION), ff.RandomLoad(grid, squares)),
        (ff.Model.from_harmonic(grid, [np.outer(gain, TENSION)], stress_unit="MPa"), flat),
        (ff.Model.from_spectra(grid, [squares[:, None, None] * np.diag(TENSION)], stress_unit="MPa"), None),
    ):
        assert any("too coarse" in text for text in rate(model, load).warnings) == is_coarse


def changed(spectra, place, value):
    spectra = np.array(spectra, complex)
    spectra[place] = value
    return spectra


EYE = np.ones((3, 1, 1)) * np.eye(2)


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: ff.RandomLoad([1, 2, 3], [1, -1, 1]), "at 2 Hz the density of channel 1 is negative"),
        (lambda: ff.RandomLoad([1, 3, 2], [1, 1, 1]), "do not rise: 2 Hz follows 3 Hz"),
        (lambda: ff.RandomLoad([1, 2, 2], [1, 1, 1]), "do not rise"),
        (lambda: ff.RandomLoad([-1, 0, 1], [1, 1, 1]), "one-sided"),
        (lambda: ff.RandomLoad([1, 2, 3], [1, np.nan, 1]), "row 2 of the spectra holds nan"),
        (lambda: ff.RandomLoad([1, 2, 3], [1, 1]), r"shape \(2,\)"),
        (lambda: ff.RandomLoad([], []), "shape"),
        (lambda: ff.RandomLoad([1, 2, 3], "psd.csv"), "cannot be read as numbers"),
        (lambda: ff.RandomLoad([1, 2, 3], changed(EYE, (1, 0, 1), 0.5)), "at 2 Hz .* not Hermitian"),
        (lambda: ff.RandomLoad([1, 2, 3], changed(EYE, (2, [0, 1], [1, 0]), 0.5j)), "at 3 Hz .* not Hermitian"),
        (lambda: ff.RandomLoad([1, 2, 3], changed(EYE, (0, [0, 1], [1, 0]), 1.01)), "not positive semi-definite"),
        (lambda: ff.RandomLoad([1], [[[1e12, 2], [2, 1e-12]]]), "not positive semi-definite"),
        (lambda: ff.RandomLoad([1], [[[1, 2j], [-2j, 1]]]), "not positive semi-definite"),
        (lambda: ff.RandomLoad([1, 2], [1, 1], duration=0), "duration"),
        (lambda: ff.RandomLoad([1, 2], [1, 1], modes=[1]), "not a set of modes"),
        (lambda: ff.RandomLoad.from_break_points([[20, -3], [80, 0]]), "negative"),
        (lambda: ff.RandomLoad.from_break_points([[20, 1]]), "shape"),
        (lambda: ff.RandomLoad.from_break_points([[1, 1, 1, 1], [2, 1, 1, 1]], correlation=-0.9), "correlation of 3"),
        (lambda: ff.RandomLoad.from_channels(np.ones(20), sample_rate=10), "too few"),
        (lambda: ff.RandomLoad.from_channels(np.ones(200), sample_rate=0), "sample rate"),
        (lambda: ff.SineDwell(10, [1, 2], phases_degrees=[0]), "2 amplitudes and 1 phases"),
        (lambda: ff.Modes([1, 2], 2), "0.02 for 2 %"),
        (lambda: ff.Modes([1, 2], 0.02, [10]), "1 values of the frequencies"),
        (lambda: ff.Model.from_spectra([1, 2], np.ones((1, 2, 6))), "shape"),
        (lambda: ff.Model.from_harmonic([1, 2, 3], np.ones((1, 2, 6))), "3 frequencies"),
        (lambda: rate(ff.Model.from_spectra([1, 2], [[np.eye(6), -np.eye(6)]]), None), "at 2 Hz .* negative density"),
        (lambda: rate(ff.Model.from_spectra([1], [[np.tri(6)]]), None), "row 1 is not Hermitian"),
        (lambda: rate(ff.Model.from_spectra([1], [[np.eye(6)]]), ff.ConstantAmplitude(0, -1)), "no unit cases"),
        (lambda: rate(cases(TENSION), ff.StoredSpectra()), "holds no spectra"),
        (lambda: rate(cases(TENSION), ff.RandomLoad([1, 2, 3], EYE)), "2 channels for 1 unit load cases"),
        (lambda: rate(MODE_STRESS, ff.RandomLoad(GRID, BROAD, modes=MODES)), "participation is for 2 channels"),
        (lambda: rate(MODE_STRESS, ff.RandomLoad(GRID, BROAD, modes=ff.Modes([1] * 3, 0.1))), "no frequencies"),
        (lambda: rate(MODE_STRESS, ff.RandomLoad(GRID, BROAD, modes=ff.Modes([1], 0.1, [9]))), "3 steps are taken"),
        (lambda: rate(harmonic_model(), ff.RandomLoad(GRID, BROAD)), "are the steps 1-801, 802-1602"),
        (lambda: rate(harmonic_model(GRID[:400]), ff.RandomLoad(GRID, INPUT)), "outside the solved 0 to 99.75 Hz"),
        (
            lambda: rate(ff.Model.from_harmonic([5, 5], [[TENSION, TORSION]]), ff.SineDwell(5, 1)),
            "are the steps 1-1, 2-2",
        ),
        (lambda: rate(harmonic_model(), None), "no history.*--spectrum"),
        (lambda: rate(cases(TENSION), ff.RandomLoad(GRID, BROAD), "findley"), "rates histories"),
        (lambda: rate(cases(TENSION, TORSION), None, "spectral-normal"), "rates spectra"),
        (lambda: rate(cases(TENSION), ff.RandomLoad(GRID, BROAD), plasticity="neuber"), "needs a history"),
        (lambda: ff.genetic_planes(cases(TENSION), "s460n", [1], ff.RandomLoad(GRID, BROAD)), "needs a history"),
    ],
)
def test_bad_input_is_refused(make, cause):
    with pytest.raises(ff.InputError, match=cause):
        make()


@pytest.mark.parametrize(
    "header",
    [
        *(f"{first},psd" for first in ("omega [rad/s]", "f [kHz]", "time_s", "speed [1/min]", "bending")),
        *(f"f,{second}" for second in ("level_db", "a [g]", "a [g/rtHz]", "a [g/Hz^0.5]", "a [g^2 s/rad]")),
    ],
)
def test_a_table_in_other_units_is_refused(tmp_path, header):
    (tmp_path / "psd.csv").write_text(f"{header}\n1,2\n3,4\n")
    with pytest.raises(ff.InputError, match=r"psd\.csv"):
        ff.RandomLoad.from_break_points(tmp_path / "psd.csv")


@pytest.mark.parametrize(
    "text", [",f,a\n0,10,2\n1,30,2", "Frequenz [cycles/s];a [(m/s^2)^2/Hz]\n10;2\n30;2", "Hz,a [g²/Hz]\n10,2\n30,2"]
)
def test_usual_headers_of_a_spectrum(tmp_path, text):
    (tmp_path / "psd.csv").write_text(text + "\n", "utf-8")
    assert rate(cases(TENSION), ff.RandomLoad.from_break_points(tmp_path / "psd.csv")).rms_stress ** 2 == pytest.approx(
        40
    )


def test_a_record_gives_its_duration_and_its_times_check_the_rate(tmp_path):
    path, values = tmp_path / "record.csv", gaussian_channels(GRID, BROAD[:, None, None], 10, 500)

    def load(header, times, sample_rate):
        np.savetxt(path, np.column_stack([times, values]), delimiter=",", header=f"{header},pull", comments="")
        return ff.RandomLoad.from_channels(path, sample_rate=sample_rate)

    even = np.arange(5000) / 500
    result = rate(cases(TENSION), load("time [ms]", 1000 * even, 500))
    assert result.damage * result.life == pytest.approx(10)
    with pytest.raises(ff.InputError, match=r"50 Hz, and its times are 0\.002 s apart"):
        load("t", even, 50)
    with pytest.raises(ff.InputError, match="not evenly spaced"):
        load("t", even**2 / 10, 500)


def test_segments_too_short_for_a_peak_get_a_warning():
    channels = gaussian_channels(GRID, band(29.5, 30.5, 4)[:, None, None], 200, 512)
    for segment, is_coarse in ((256, True), (None, False)):
        load = ff.RandomLoad.from_channels(channels, sample_rate=512, segment=segment)
        assert any("longer segments" in text for text in rate(cases(TENSION), load).warnings) == is_coarse
