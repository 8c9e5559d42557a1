import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from fea_fatigue.io.tables.numbers import is_number, parse_number, parse_plain_numbers


@pytest.mark.parametrize(
    ("cell", "decimal", "value"),
    [
        ("  +56", ".", 56),
        ("15.", ".", 15),
        ("-.5", ".", -0.5),
        ("1.0597e-003", ".", 0.0010597),
        ("1.0D+03", ".", 1000),
        ("2,5d-1", ",", 0.25),
        ("1.0-100", ".", 1e-100),
        ("-0.25+101", ".", -2.5e100),
        ("\u22121.5e\u22122", ".", -0.015),
        ("\u20133", ".", -3),
        ("1,234.5", ".", 1234.5),
        ("1.234.567,5", ",", 1234567.5),
        ("1\u202f234,5", ",", 1234.5),
        ("1'234.5", ".", 1234.5),
        ("-Infinity", ",", -np.inf),
    ],
)
def test_spellings(cell, decimal, value):
    assert parse_number(cell, decimal) == value


@pytest.mark.parametrize(
    "cell",
    ["", ".", "-", "e5", "1e", "1_000", "10-100", "1.5-2", "1.2.3", "12,34.5", "0,123.5", "1 23", "5%", "(5)", "1²"],
)
def test_what_is_no_number(cell):
    assert not is_number(cell)


@settings(derandomize=True, max_examples=500, deadline=None)
@given(st.text("0123456789+-.,eEdD_ \t\u2212", max_size=7) | st.sampled_from(["nan", "-INF"]), st.sampled_from(".,"))
def test_the_quick_path_agrees_with_the_grammar(cell, decimal):
    quick = parse_plain_numbers(cell, decimal)
    if quick is not None:
        np.testing.assert_equal(quick[0], parse_number(cell, decimal))


@settings(derandomize=True, deadline=None)
@given(st.floats())
def test_every_float_is_read_exactly(value):
    np.testing.assert_equal(parse_number(repr(value)), value)
    np.testing.assert_equal(parse_plain_numbers(repr(value).replace(".", ","), ","), [value])
