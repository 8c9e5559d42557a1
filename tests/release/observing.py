"""What the installed release offers and gives, as seen through its public interface alone.

`freeze.py` stores what these functions return, and the tests compare that with what they return now.
"""

import contextlib
import csv
import inspect
import io
import json
import runpy
import sys
from importlib.metadata import entry_points
from pathlib import Path
from unittest import mock

import h5py
import netCDF4
import numpy as np
import pytest
import pyvista as pv
import typer
from defusedxml import ElementTree

import fea_fatigue as ff
from fea_fatigue.cli import app, main

JSON_TYPES = {dict: "object", list: "array", str: "string", int: "number", float: "number", bool: "boolean"}


def run_command(line, stdout=None):
    """The exit code, and what was printed."""
    printed = io.StringIO()
    code = 0
    with mock.patch.object(sys, "argv", ["fea-fatigue", *line.split()]), contextlib.redirect_stdout(stdout or printed):
        try:
            main()
        except SystemExit as leaving:
            code = leaving.code or 0
    return code, printed.getvalue()


def printed_json(line):
    code, text = run_command(f"{line} --json")
    assert code in (0, 1), line
    return json.loads(text)


def signature_of(name):
    """Of a public name such as `Model.from_arrays`: what a call may rely on, and what it must give."""
    target = ff
    for part in name.split("."):
        target = getattr(target, part)
    parameters = [each for each in inspect.signature(target).parameters.values() if each.name != "self"]
    offers, needs = [], []
    for place, each in enumerate(parameters):
        if each.kind in (each.VAR_POSITIONAL, each.VAR_KEYWORD):
            offers.append(f"any {each.kind.description}")
            continue
        if each.kind != each.KEYWORD_ONLY:
            offers.append(f"{each.name} at {place}")
        if each.kind != each.POSITIONAL_ONLY:
            offers.append(each.name)
        if each.default is each.empty:
            needs.append(each.name)
        else:
            offers.append(f"{each.name}={each.default!r}")
    return {"offers": offers, "needs": needs}


def command_signatures():
    """Likewise for the program and each of its commands."""
    program = typer.main.get_command(app)
    commands = {"fea-fatigue": program, **program.commands}
    return {name: _command_signature(command) for name, command in commands.items()}


def _command_signature(command):
    arguments = [each for each in command.params if each.param_type_name == "argument"]
    offers, needs = [], []
    for each in command.params:
        names = [f"argument {arguments.index(each)}"] if each in arguments else [*each.opts, *each.secondary_opts]
        value = "" if getattr(each, "is_flag", False) else " VALUE"
        offers += [name + value for name in names]
        if each.multiple or each.nargs == -1:
            offers.append(f"{names[0]} ...")
        if each.required:
            needs.append(names[0])
        else:
            offers.append(f"{names[0]}={each.default}")
    return {"offers": offers, "needs": needs}


def catalogues():
    """Lists of names, to which later releases may only add."""
    return {
        "public names": list(ff.__all__),
        "status codes": [f"{each.name}={each.value}" for each in ff.Status],
        "readers": sorted(entry_points(group="fea_fatigue.readers").names),
        "materials": [each["id"] for each in printed_json("materials")],
        "plugin": _plugin_properties(),
        **{f"method {each['name']}": _method_offers(each) for each in printed_json("methods")},
    }


def _method_offers(method):
    offers = [f"domain {method['domain']}"]
    offers += [f"constant {name}" for name in method["constants"]]
    for option, values in method["options"].items():
        offers += [f"{option}={value}" for value in values]
        offers.append(f"{option}={values[0]} by default")
    return offers


def _plugin_properties():
    """A state file holds the names, and pvpython makes its own from the labels. A mock stands in for ParaView."""
    run_command("paraview plugin")
    paraview = mock.MagicMock(VTKPythonAlgorithmBase=object)
    with pytest.MonkeyPatch.context() as patch:
        for module in ("paraview", "paraview.util", "paraview.util.vtkAlgorithm"):
            patch.setitem(sys.modules, module, paraview)
        runpy.run_path("plugin/fatigue_life.py")
    declared = [call.kwargs for call in paraview.smproxy.filter.call_args_list]
    declared += [ElementTree.fromstring(call.args[0]).attrib for call in paraview.smproperty.xml.call_args_list]
    return [f"{each.get('name')}: {each.get('label')}" for each in declared]


def instances():
    """One object of each class whose attributes the docs describe."""
    model = ff.read("part.h5")
    load = ff.Superposition("loads.csv")
    result = ff.analyze(model, "steel.toml", "fatemi-socie", load)
    return {
        "Model": model,
        "Mesh": model.mesh,
        "Result": result,
        "Explanation": result.explain(),
        "Cycles": ff.rainflow([0, 2, 1, 3]),
        "ParetoPlanes": ff.genetic_planes(model, "steel.toml", [101], load, evaluations=600)[0],
        "Calibration": ff.calibrate("smooth.csv", "steel.toml", "cyclic", cross_validate=False),
        "ReadOptions": ff.ReadOptions(),
        "InputError": ff.InputError("a cause"),
    }


def key_paths(value, path="$"):
    """Each path with its JSON type. A null gives only the path, so that it may get a value later."""
    paths = {path}
    if value is not None:
        paths.add(f"{path}: {JSON_TYPES[type(value)]}")
    if isinstance(value, dict):
        for key, item in value.items():
            paths |= key_paths(item, f"{path}.{key}")
    if isinstance(value, list):
        for item in value:
            paths |= key_paths(item, f"{path}[]")
    return paths


def outputs_of(line):
    """The exit code of a command, the key paths that it prints, and the names in each file that it writes."""
    before = set(Path().iterdir())
    code, text = run_command(line)
    written = sorted(set(Path().iterdir()) - before)
    names = {path.name: _names_in(path) for path in written}
    if "--json" in line.split() and text:
        names["printed"] = sorted(key_paths(json.loads(text)))
    return {"exit_code": code, "names": names}


def _names_in(path):
    match path.suffix:
        case ".vtu":
            grid = pv.UnstructuredGrid(path)
            return [*grid.point_data, *_of_the_record(grid.field_data)]
        case ".vtkhdf":
            with h5py.File(path) as file:
                return [*file["VTKHDF/PointData"], *_of_the_record(file["VTKHDF/FieldData"])]
        case ".e" | ".exo" | ".ex2":
            with netCDF4.Dataset(path) as file:
                record = json.loads("".join(_exodus_texts(file["info_records"])))
                return [*_exodus_texts(file["name_nod_var"]), *_of_the_record(record)]
        case ".xdmf" | ".xmf":
            return [each.get("Name") for each in ElementTree.parse(path).iter("Attribute")]
        case ".h5":
            with h5py.File(path) as file:
                return _of_the_record(file.attrs)
        case ".json":
            return _of_the_record(json.loads(path.read_text("utf-8")))
        case ".csv":
            return next(csv.reader(path.read_text("utf-8-sig").splitlines()))
    return []


def _of_the_record(keys):
    return [f"record {key}" for key in keys]


def _exodus_texts(variable):
    variable.set_auto_mask(False)
    variable.set_auto_chartostring(False)
    return [row.tobytes().rstrip(b"\0").decode() for row in variable[:]]


def fields_of(job):
    """The numbers that a job gives at each node."""
    result = ff.run_job(job)
    names = ("node_id", "status", "life", "usage", "safety_factor", "rms_stress")
    fields = {name: getattr(result, name) for name in names}
    fields |= {f"damage_share {event}": share for event, share in result.damage_shares.items()}
    return {name: values for name, values in fields.items() if values is not None}


def requirements_of(job):
    """The bound and the verdict of each, by its kind and group."""
    requirements = printed_json(f"run {job}")["requirements"]
    return {f"{each['kind']} of {each['group'] or 'all'}": [each["bound"], each["met"]] for each in requirements}


def lives_of(method, case):
    """At the four nodes of `histories.h5`, or at three of `part.h5`. A case is a load and a plasticity rule."""
    kind, plasticity = case.split()
    if kind == "histories":
        return ff.analyze(ff.read("histories.h5"), "steel.toml", method, plasticity=plasticity).life
    if kind == "duty-cycle":
        model = ff.Model.from_arrays([[[1, 0, 0, 0, 0, 0]]], stress_unit="MPa")
        small = ff.Event("small", ff.ConstantAmplitude(0, 0.1, scale=420), 200)
        large = ff.Event("large", ff.ConstantAmplitude(0, -1, scale=380), 5)
        return ff.analyze(model, "steel.toml", method, ff.DutyCycle([small, large]), plasticity).life
    loads = {
        "spectrum": ff.RandomLoad.from_break_points("spectrum.csv", [0, 1], correlation=0.4),
        "dwell": ff.SineDwell(30, [1.0, 0.8], [0, 1], phases_degrees=[0, 60]),
    }
    result = ff.analyze(ff.read("part.h5"), "steel.toml", method, loads[kind], plasticity)
    return result.life[np.isin(result.node_id, [101, 104, 107])]
