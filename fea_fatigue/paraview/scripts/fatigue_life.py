"""The ParaView filter "Fatigue Life". It needs only VTK: the analysis runs in the Python that has fea-fatigue."""

import json
import os
import re
import subprocess
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any
from xml.sax.saxutils import escape, quoteattr

from paraview.util.vtkAlgorithm import VTKPythonAlgorithmBase, smdomain, smhint, smproperty, smproxy
from vtkmodules.util.numpy_support import numpy_to_vtk, vtk_to_numpy
from vtkmodules.vtkCommonCore import vtkOutputWindow
from vtkmodules.vtkCommonDataModel import vtkDataObject
from vtkmodules.vtkCommonExecutionModel import vtkStreamingDemandDrivenPipeline as Pipeline
from vtkmodules.vtkFiltersCore import vtkAppendFilter
from vtkmodules.vtkIOXML import vtkXMLUnstructuredGridReader, vtkXMLUnstructuredGridWriter

SETTINGS: dict[str, Any] = {}

AUTOMATIC = "automatic"
_INPUT = '<RequiredProperties><Property name="Input" function="Input"/></RequiredProperties>'
_ARRAYS = f'<ArrayListDomain name="array_list" none_string="{AUTOMATIC}">{_INPUT}</ArrayListDomain>'
_FILES = '<FileListDomain name="files"/>'
_GATHERING, _PREPARING = 0.2, 0.3  # Shares of the progress bar.


def _choice(values: list[str]) -> str:
    entries = "".join(f"<String value={quoteattr(value)}/>" for value in values)
    return f'<StringListDomain name="list">{entries}</StringListDomain>'


def _text_property(name: str, label: str, default: str, domain: str, text: str, panel: str = "default") -> Any:
    # No default may come from the domain: that would pick the first array, or a material that nobody chose.
    return smproperty.xml(
        f'<StringVectorProperty name="{name}" label="{label}" command="Set{name}" number_of_elements="1" '
        f'default_values={quoteattr(default)} panel_visibility="{panel}">{domain}'
        f"<Hints><NoDefault/></Hints><Documentation>{escape(text)}</Documentation></StringVectorProperty>"
    )


def _setter(key: str) -> Callable[[Any, str], None]:
    def set_value(self: Any, value: str) -> None:
        self.settings[key] = "" if value in (AUTOMATIC, "None", None) else value
        self.Modified()

    return set_value


def _leaves(data: Any) -> list[Any]:
    """The data sets that have points."""
    if not data.IsA("vtkCompositeDataSet"):
        return [data] if data.GetNumberOfPoints() else []
    found = []
    walk = data.NewIterator()
    walk.InitTraversal()
    while not walk.IsDoneWithTraversal():
        leaf = walk.GetCurrentDataObject()
        if leaf.IsA("vtkDataSet") and leaf.GetNumberOfPoints():
            found.append(leaf)
        walk.GoToNextItem()
    return found


@smproxy.filter(name="FatigueLife", label="Fatigue Life")
@smhint.xml('<ShowInMenu category="Fatigue"/>')
@smproperty.input(name="Input")
@smdomain.datatype(dataTypes=["vtkDataSet"], composite_data_supported=True)
class FatigueLife(VTKPythonAlgorithmBase):
    """Finds the critical plane and the fatigue life at every point, from all time steps of the input."""

    def __init__(self) -> None:
        super().__init__(nInputPorts=1, nOutputPorts=1, inputType="vtkDataObject", outputType="vtkDataObject")
        self.settings: dict[str, str] = {"python": SETTINGS["python"]}
        self._times: list[float] = []
        self._entries: list[str] = []
        self._step = 0
        self._scratch: Any = None
        self._first: Any = None

    SetStress = _text_property("Stress", "Stress Array", AUTOMATIC, _ARRAYS, "Found by its name if automatic.")(
        _setter("stress")
    )
    SetStrain = _text_property(
        "Strain", "Strain Array", AUTOMATIC, _ARRAYS, "Found by its name, or taken from the stress, if automatic."
    )(_setter("strain"))
    SetStressUnit = _text_property(
        "StressUnit",
        "Stress Unit",
        AUTOMATIC,
        _choice([AUTOMATIC, *SETTINGS["units"]]),
        "From stress over strain if automatic.",
    )(_setter("stress-unit"))
    SetMaterial = _text_property(
        "Material",
        "Material",
        AUTOMATIC,
        _choice([AUTOMATIC, *SETTINGS["materials"]]),
        "A built-in one; if automatic, that of the material file or the job.",
    )(_setter("material"))
    SetMaterialFile = _text_property(
        "MaterialFile", "Material File", "", _FILES, "Optional; it goes before a built-in material."
    )(_setter("material file"))
    SetMethod = _text_property(
        "Method",
        "Method",
        AUTOMATIC,
        _choice([AUTOMATIC, *SETTINGS["methods"]]),
        "If automatic, that of the job, or else the one that suits the material's curves.",
    )(_setter("method"))
    SetPlasticity = _text_property(
        "Plasticity", "Plasticity", AUTOMATIC, _choice([AUTOMATIC, *SETTINGS["rules"][1:]]), "The notch rule."
    )(_setter("plasticity"))
    SetJobFile = _text_property(
        "JobFile",
        "Job File",
        "",
        _FILES,
        "Optional: the load and all else. The input takes the place of its result file.",
    )(_setter("job"))
    SetPython = _text_property(
        "Python",
        "Python With fea-fatigue",
        SETTINGS["python"],
        _FILES,
        "The interpreter that runs the analysis.",
        "advanced",
    )(_setter("python"))

    def RequestDataObject(self, request: Any, inputs: Any, outputs: Any) -> int:
        given, own = vtkDataObject.GetData(inputs[0], 0), vtkDataObject.GetData(outputs, 0)
        if given is not None and (own is None or not own.IsA(given.GetClassName())):
            outputs.GetInformationObject(0).Set(vtkDataObject.DATA_OBJECT(), given.NewInstance())
        return 1

    def RequestInformation(self, request: Any, inputs: Any, outputs: Any) -> int:
        self._times = list(inputs[0].GetInformationObject(0).Get(Pipeline.TIME_STEPS()) or ())
        for key in (Pipeline.TIME_STEPS(), Pipeline.TIME_RANGE()):
            outputs.GetInformationObject(0).Remove(key)
        return 1

    def RequestUpdateExtent(self, request: Any, inputs: Any, outputs: Any) -> int:
        if self._times:
            inputs[0].GetInformationObject(0).Set(Pipeline.UPDATE_TIME_STEP(), self._times[self._step])
        return 1

    def RequestData(self, request: Any, inputs: Any, outputs: Any) -> int:
        """Is called once for each time step, and analyses after the last."""
        output = vtkDataObject.GetData(outputs, 0)
        try:
            folder = self._gather(vtkDataObject.GetData(inputs[0], 0))
            if self._step < len(self._times):
                request.Set(Pipeline.CONTINUE_EXECUTING(), 1)
                return 1
            self._fill(output, self._analyse(folder))
        except (OSError, RuntimeError) as error:
            output.Initialize()
            vtkOutputWindow.GetInstance().DisplayErrorText(f"Fatigue Life: {error}\n")
        request.Remove(Pipeline.CONTINUE_EXECUTING())
        if self._scratch is not None:
            self._scratch.cleanup()
        self._step, self._scratch, self._first = 0, None, None
        return 1

    def _gather(self, data: Any) -> Path:
        if not self._step:
            self._scratch = tempfile.TemporaryDirectory(prefix="fea-fatigue-")
            self._entries = []
            self._first = data.NewInstance()
            self._first.DeepCopy(data)
        folder = Path(self._scratch.name)
        time = self._times[self._step] if self._times else 0.0
        if self.GetAbortExecute():
            raise RuntimeError("stopped.")
        for part, leaf in enumerate(_leaves(data)):
            name = f"step{self._step}part{part}.vtu"
            grid = vtkAppendFilter()
            writer = vtkXMLUnstructuredGridWriter()
            grid.SetInputData(leaf)
            writer.SetInputConnection(grid.GetOutputPort())
            writer.SetFileName(str(folder / name))
            writer.SetCompressorTypeToNone()
            writer.EncodeAppendedDataOff()
            if not writer.Write():
                raise RuntimeError(f"the steps cannot be written to {folder}. Check the free space there.")
            self._entries.append(f'<DataSet timestep="{time!r}" part="{part}" file="{name}"/>')
        self._step += 1
        self._show("Gathering time steps", _GATHERING * self._step / max(len(self._times), 1))
        return folder

    def _analyse(self, folder: Path) -> Any:
        if not self._entries:
            raise RuntimeError("the input has no points.")
        series = folder / "input.pvd"
        contour = folder / "life.vtu"
        settings = dict(self.settings)
        series.write_text(f'<VTKFile type="Collection"><Collection>{"".join(self._entries)}</Collection></VTKFile>')
        python, job = settings.pop("python"), settings.pop("job", "")
        settings["material"] = settings.pop("material file", "") or settings.get("material", "")
        words = [python, "-E", "-P", "-m", "fea_fatigue", "run", "--json", f"--output={contour}"]
        words += [f"--{key}={value}" for key, value in settings.items() if value]
        with (folder / "summary.json").open("w+") as printed:
            errors = self._run([*words, "--", *filter(None, [job]), str(series)], printed)
            printed.seek(0)
            text = printed.read()
        if not text or not contour.exists():
            raise RuntimeError(errors.replace(f"{series}: ", "the input: ") or "the analysis gave no result.")
        summary = json.loads(text)
        unmet = [f"{each['name']} is NOT MET: {each['reason']}" for each in summary["requirements"] if not each["met"]]
        for warning in (*unmet, *summary["warnings"]):
            vtkOutputWindow.GetInstance().DisplayWarningText(f"Fatigue Life: {warning}\n")
        reader = vtkXMLUnstructuredGridReader()
        reader.SetFileName(str(contour))
        reader.Update()
        return reader.GetOutput()

    def _run(self, words: list[str], printed: Any) -> str:
        """Returns what it said beside its progress."""
        # ParaView's own libraries must not reach the other Python.
        libraries = [
            each for each in os.environ.get("LD_LIBRARY_PATH", "").split(":") if "paraview" not in each.lower()
        ]
        environment = {**os.environ, "LD_LIBRARY_PATH": ":".join(libraries), "FEA_FATIGUE_PROGRESS_SECONDS": "0.3"}
        hidden = getattr(subprocess, "CREATE_NO_WINDOW", 0)
        said = []
        with subprocess.Popen(
            words,
            stdout=printed,
            stderr=subprocess.PIPE,
            env=environment,
            text=True,
            errors="replace",
            creationflags=hidden,
        ) as engine:
            for line in engine.stderr or ():
                if self.GetAbortExecute():
                    engine.terminate()
                    raise RuntimeError("stopped.")
                if match := re.fullmatch(r"(Reading|Preparing|Finding)(.*?)(?:: (\d+)%)?", line.strip()):
                    done = int(match[3] or 0) / 100 * (match[1] == "Finding")
                    self._show(match[1] + match[2], _PREPARING + (1 - _PREPARING) * done)
                else:
                    said.append(line.strip().removeprefix("Error: "))
        return " ".join(said)

    def _fill(self, output: Any, contour: Any) -> None:
        """The contour has the points of all leaves, end to end."""
        output.ShallowCopy(self._first)
        fields = contour.GetPointData()
        start = 0
        for leaf in _leaves(output):
            stop = start + leaf.GetNumberOfPoints()
            for field in map(fields.GetArray, range(fields.GetNumberOfArrays())):
                part = numpy_to_vtk(vtk_to_numpy(field)[start:stop], deep=True)
                part.SetName(field.GetName())
                leaf.GetPointData().AddArray(part)
            leaf.GetPointData().SetActiveScalars("log10_life")
            start = stop
        output.GetFieldData().PassData(contour.GetFieldData())

    def _show(self, text: str, share: float) -> None:
        self.SetProgressText(text)
        self.UpdateProgress(share)
