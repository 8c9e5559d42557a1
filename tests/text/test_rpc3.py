"""RPC-III files, from a plain writer that follows the format's description and from nCode."""

import struct

import numpy as np
import pytest

from fea_fatigue import InputError
from fea_fatigue.io.tables.table import read_table
from fea_fatigue.loading.channel_files import read_channels
from tests.text.damage import refusals_of_mutations

pytestmark = pytest.mark.filterwarnings("error")

COUNTS = np.random.default_rng(0).integers(-32752, 32752, (40, 3))
SCALES = (0.5, 2e-3, -4.0)


def rpc3(counts=COUNTS, order="<", code="h", frame=8, group=16, pad=b"\0", **changes):
    keys = {"FORMAT": "BINARY", "NUM_HEADER_BLOCKS": 7, "NUM_PARAMS": 28, "FILE_TYPE": "TIME_HISTORY"}
    keys |= {"DELTA_T": "4.000000E-03", "CHANNELS": counts.shape[1], "FRAMES": -(-len(counts) // frame)}
    keys |= {"PTS_PER_FRAME": frame, "PTS_PER_GROUP": group}
    for number, (name, unit, scale) in enumerate(
        zip(['"Fx left"', "", "\u00b5"], ["kN", "N m", ""], SCALES, strict=True), 1
    ):
        keys |= {f"DESC.CHAN_{number}": name, f"UNITS.CHAN_{number}": unit}
        keys[f"SCALE.CHAN_{number}"] = scale if code == "h" else 1
    records = [(key, value) for key, value in (keys | changes).items() if value is not None]
    data = b"".join(key.encode().ljust(32, pad) + str(value).encode("cp1252").ljust(96, pad) for key, value in records)
    data = data.ljust(7 * 512, pad)
    for start in range(0, len(counts), group):
        for channel in counts[start : start + group].T.tolist():
            data += struct.pack(f"{order}{group}{code}", *channel, *[0] * (group - len(channel)))
    return data


@pytest.mark.parametrize(
    ("order", "name"), [("<", "BINARY"), ("<", "BINARY_IEEE_LITTLE_END"), (">", "BINARY_IEEE_BIG_END")]
)
@pytest.mark.parametrize(
    ("code", "kind"), [("h", None), ("h", "SHORT_INTEGER"), ("f", "FLOATING_POINT"), ("d", "DOUBLE_PRECISION")]
)
@pytest.mark.parametrize(("group", "pad"), [(8, b"\0"), (16, b" "), (64, b"\0")])
def test_channels_come_back(read, order, name, code, kind, group, pad):
    table = read(rpc3(order=order, code=code, group=group, pad=pad, FORMAT=name, DATA_TYPE=kind))
    np.testing.assert_array_equal(table.values, COUNTS * (SCALES if code == "h" else 1))
    assert (table.names, table.units) == (("Fx left", "channel 2", "\u00b5"), ("kN", "N m", ""))
    assert table.time_step == 0.004
    assert not table.notes.warnings


def test_text_has_no_time_step(read):
    assert read("time,force\n0,1\n1,2\n").time_step is None


def test_the_filling_of_the_last_frame(read):
    assert len(read(rpc3(COUNTS[:35], SAMPLES=35)).values) == 35
    table = read(rpc3(COUNTS[:35]))
    assert len(table.values) == 40
    assert "The last 5 samples" in table.notes.warnings[0]


def test_doubtful_keywords_give_warnings(read):
    table = read(rpc3(code="f", DATA_TYPE="FLOATING_POINT", HALF_FRAMES=1, **{"SCALE.CHAN_2": 0.1}))
    np.testing.assert_array_equal(table.values, COUNTS)
    assert ["SCALE" in table.notes.warnings[0], "HALF_FRAMES" in table.notes.warnings[1]] == [True, True]


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"FORMAT": "ASCII"}, "FORMAT is 'ASCII'"),
        ({"FILE_TYPE": "MATRIX"}, "FILE_TYPE is 'MATRIX'"),
        ({"DATA_TYPE": "COMPLEX"}, "DATA_TYPE is 'COMPLEX'"),
        ({"SCALE.CHAN_2": None}, "no SCALE.CHAN_2"),
        ({"SCALE.CHAN_2": "nan"}, "SCALE.CHAN_2 is 'nan'"),
        ({"DELTA_T": 0}, "DELTA_T is '0'"),
        ({"SAMPLES": 41}, "SAMPLES is '41'"),
        ({"PTS_PER_GROUP": 0}, "PTS_PER_GROUP is '0'"),
        ({"NUM_PARAMS": 29}, "NUM_PARAMS is '29'"),
        ({"NUM_HEADER_BLOCKS": 10**12}, "cut short"),
        ({"FRAMES": 10**15}, "cut short"),
        ({"CHANNELS": 10**15}, "cut short"),
        ({"FRAMES": 1, "counts": np.tile(COUNTS, (9, 1))}, "accounts for only 96"),
    ],
)
def test_refusals(read, changes, cause):
    with pytest.raises(InputError, match=rf"loads\.csv: .*{cause}"):
        read(rpc3(**changes))


def test_cuts_and_mutations(read):
    whole = rpc3()
    for length in [*range(0, len(whole), 13), len(whole) - 1]:
        with pytest.raises(InputError):
            read(whole[:length])
    assert refusals_of_mutations(read, whole, 300) > 0


@pytest.mark.parametrize("name", ["SignalExample.rsp", "long_series.csv"])
def test_real_files_match_their_manifest(solver_files, manifest, name):
    expected, table = manifest[f"loads/{name}"], read_table(solver_files / "loads" / name)
    channels = expected["channels"]
    assert table.values.shape == (expected["n_steps"], len(channels))
    assert table.time_step == expected.get("dt")
    assert list(zip(table.names, table.units, strict=True)) == [(c["name"], c["unit"]) for c in channels if c["name"]]
    np.testing.assert_allclose(table.values.min(axis=0), [channel["min"] for channel in channels], rtol=1e-7)
    np.testing.assert_allclose(table.values.max(axis=0), [channel["max"] for channel in channels], rtol=1e-7)
    np.testing.assert_array_equal(read_channels(solver_files / "loads" / name, None).values, table.values)


def test_the_real_file_peaks_where_its_writer_says(solver_files):
    """From NCODE_STAT2_CHAN_n in its header, counted from 1."""
    values = read_table(solver_files / "loads" / "SignalExample.rsp").values
    assert (values.argmax(axis=0) + 1).tolist() == [1155, 654, 575, 1119, 1119]
    assert (values.argmin(axis=0) + 1).tolist() == [1707, 1100, 1959, 281, 1050]
