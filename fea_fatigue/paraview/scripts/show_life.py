"""Show a result of fea-fatigue in ParaView: life on a log scale with short lives in red, and the critical planes."""

import math
from pathlib import Path
from typing import Any

from paraview import simple

SETTINGS: dict[str, str] = {}

_LEAST_DECADES, _DECADES, _DECADES_WITH_PLANES, _MOST_PLANES = 3, 6, 1.0, 40
_READERS = {".vtkhdf": "VTKHDFReader", ".xdmf": "Xdmf3ReaderS", ".xmf": "Xdmf3ReaderS"}
_RED_TO_BLUE = ((0.65, 0.0, 0.15), (0.96, 0.43, 0.26), (1.0, 1.0, 0.75), (0.45, 0.68, 0.82), (0.19, 0.21, 0.58))


def opened(path: Path) -> Any:
    reader = getattr(simple, _READERS.get(path.suffix.lower(), ""), None)
    source = reader(FileName=[str(path)], registrationName=path.name) if reader else simple.OpenDataFile(str(path))
    source.UpdatePipeline()
    return source


def show_contour(source: Any, view: Any, shortest: float, longest: float) -> None:
    display = simple.Show(source, view)
    simple.ColorBy(display, ("POINTS", "life"))
    low = math.floor(math.log10(shortest))
    decades = min(max(math.ceil(math.log10(longest)) - low, _LEAST_DECADES), _DECADES)
    colours = simple.GetColorTransferFunction("life")
    colours.AutomaticRescaleRangeMode = "Never"
    colours.ColorSpace = "RGB"
    colours.NanColor = [0.63] * 3
    colours.RGBPoints = [x for step, rgb in enumerate(_RED_TO_BLUE) for x in (10 ** (low + decades * step / 4), *rgb)]
    colours.UseLogScale = 1
    display.SetScalarBarVisibility(view, True)
    bar = simple.GetScalarBar(colours, view)
    bar.UseCustomLabels = 1
    bar.CustomLabels = [10.0 ** (low + power) for power in range(decades + 1)]
    bar.AddRangeLabels, bar.AutomaticLabelFormat, bar.LabelFormat = 0, 0, "%.0e"


def show_planes(source: Any, view: Any, shortest: float) -> None:
    """A disc in each plane, where life is short."""
    worst = simple.Threshold(source, registrationName="Short lives", Scalars=["POINTS", "life"], AllScalars=0)
    worst.LowerThreshold = 0.0
    worst.UpperThreshold = shortest * 10**_DECADES_WITH_PLANES
    discs = simple.Glyph(worst, registrationName="Critical planes", GlyphType="Cone", ScaleArray=["POINTS", ""])
    discs.GlyphType.Height, discs.GlyphType.Resolution = 0.02, 16
    names = [name for name in source.PointData.keys() if name.startswith("critical_plane_normal")]  # noqa: SIM118
    bounds = source.GetDataInformation().GetBounds()
    discs.OrientationArray = ["POINTS", names[0]]
    discs.ScaleFactor = 0.015 * math.dist(bounds[::2], bounds[1::2])
    discs.GlyphMode = "Every Nth Point"
    worst.UpdatePipeline()
    discs.Stride = worst.GetDataInformation().GetNumberOfPoints() // _MOST_PLANES + 1
    display = simple.Show(discs, view)
    display.ColorArrayName = ["POINTS", ""]
    display.DiffuseColor = [1.0] * 3


contour = opened(Path(SETTINGS["result"]))
render_view = simple.GetActiveViewOrCreate("RenderView")
least, most = contour.PointData["life"].GetRange()
show_contour(contour, render_view, least, most)
show_planes(contour, render_view, least)
simple.SetActiveSource(contour)
simple.ResetCamera(render_view)
simple.Render(render_view)
