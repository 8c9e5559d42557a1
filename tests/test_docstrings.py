"""`help()` is enough for the public interface: each parameter is described, and the examples run."""

import dataclasses
import doctest
import inspect
import re
from functools import cached_property

import numpy as np
import pytest

import fea_fatigue as ff
from fea_fatigue.methods import USERS_METHODS

NEVER_CONSTRUCTED = {"Calibration", "Cycles", "Explanation", "Mesh", "Model", "ParetoPlanes", "Result", "Status"}
"""Users get these back, so they describe their attributes in place of their parameters."""

HEADING = re.compile(r"^(\w[\w ]*)\n-{3,}\n", re.MULTILINE)


def public_objects():
    for name in ff.__all__:
        if callable(value := getattr(ff, name)):
            yield name, value
        for owner in value.__mro__ if inspect.isclass(value) else ():
            for member in vars(owner) if owner.__module__.startswith("fea_fatigue") else ():
                if not member.startswith("_") and is_described(found := getattr(value, member)):
                    yield f"{name}.{member}", found


def is_property(value):
    return isinstance(value, property | cached_property)


def is_described(member):
    return is_property(member) or inspect.isfunction(member) or inspect.ismethod(member)


PUBLIC = dict(public_objects())
CALLABLES = [name for name, value in PUBLIC.items() if not is_property(value)]


def docstring_of(name):
    """Its own: `inspect.getdoc` would fall back on that of a base class."""
    return inspect.cleandoc(PUBLIC[name].__doc__ or "")


def section(name, heading):
    _, *parts = HEADING.split(docstring_of(name))
    return dict(zip(parts[::2], parts[1::2], strict=True)).get(heading, "")


def names_in(text):
    """Of entries such as `start, end : ndarray` and `**options`, with a description below them."""
    entries = re.findall(r"^([\w*][\w*, ]*?)(?: : .+)?\n +\S", text, re.MULTILINE)
    return {name.strip("* ") for entry in entries for name in entry.split(",")}


def parameters_of(value):
    if inspect.isclass(value) and not inspect.isfunction(value.__init__):
        return set()  # It takes what its built-in base takes.
    return inspect.signature(value).parameters.keys() - {"self"}


def test_methods_classmethods_and_properties_are_found():
    assert {"read", "Model.read_step", "Model.from_arrays", "Model.groups", "Result.by_method"} <= PUBLIC.keys()


@pytest.mark.parametrize("name", PUBLIC)
def test_it_has_a_summary_line_and_stands_alone(name):
    text = docstring_of(name)
    assert re.match(r".+\.(\n\n|$)", text)
    assert not re.search(r"docs/|\.md\b|\{options\}", text)


@pytest.mark.parametrize("name", [name for name in CALLABLES if name not in NEVER_CONSTRUCTED])
def test_the_parameters_are_those_of_the_signature(name):
    assert names_in(section(name, "Parameters")) == parameters_of(PUBLIC[name])


@pytest.mark.parametrize("name", sorted(NEVER_CONSTRUCTED))
def test_what_users_get_back_has_its_attributes(name):
    value = PUBLIC[name]
    fields = [field.name for field in dataclasses.fields(value)] if dataclasses.is_dataclass(value) else []
    described = names_in(section(name, "Attributes"))
    assert described
    assert described >= {*fields, *getattr(value, "__members__", ())}


@pytest.fixture
def no_criterion_is_left():
    yield
    USERS_METHODS.clear()


@pytest.mark.usefixtures("no_criterion_is_left")
@pytest.mark.parametrize("name", CALLABLES)
def test_it_has_examples_that_run(name, tmp_path, monkeypatch):
    assert ">>> " in section(name, "Examples")
    monkeypatch.chdir(tmp_path)
    examples = doctest.DocTestParser().get_doctest(docstring_of(name), {"ff": ff, "np": np}, name, None, 0)
    report = []
    outcome = doctest.DocTestRunner(verbose=False).run(examples, out=report.append)
    assert not outcome.failed, "".join(report)
