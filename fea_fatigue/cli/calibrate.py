"""`fea-fatigue calibrate`"""

from pathlib import Path
from typing import Annotated, Any

import typer

from ..errors import InputError
from ..report.wording import numbers_in_words
from . import options
from .options import option
from .terminal import say, say_json, say_list, say_table

_WHAT, _HYBRID = "What is fitted", "The hybrid model"


def calibrate(
    tests: Annotated[list[Path], typer.Argument(metavar="TESTS...", help="Tables of fatigue tests.", readable=False)],
    material: Annotated[
        str, option(_WHAT, "--material", "NAME_OR_FILE", "The static properties, and all that is not fitted.")
    ],
    fit: Annotated[
        list[str] | None,
        option(
            _WHAT,
            "--fit",
            "WHAT",
            "`kamal-rahman` by default; `strain-life`, `stress-life`, `cyclic` or a method. May be repeated.",
        ),
    ] = None,
    output: Annotated[Path | None, option(_WHAT, "--output -o", "FILE.toml", "The material file to write.")] = None,
    cross_validate: Annotated[
        bool,
        option(
            "Checking the fit",
            "--cross-validate/--no-cross-validate",
            None,
            "Leave tests out in turn, if none is a check.",
        ),
    ] = True,
    hybrid_model: options.HybridModel = 1,
    bounds: Annotated[
        list[str] | None, option(_HYBRID, "--bound", "NAME=LOW:HIGH", "Or NAME=VALUE; may be repeated.")
    ] = None,
    interpolate: Annotated[
        bool, option(_HYBRID, "--interpolate", None, "A set of coefficients for each load level.")
    ] = False,
    polish: Annotated[
        bool, option(_HYBRID, "--polish/--no-polish", None, "Least squares after the genetic search.")
    ] = True,
    evaluations: Annotated[int, option(_HYBRID, "--evaluations", "N", "7500 by default.")] = 7500,
    seed: options.Seed = 0,
    as_json: options.AsJson = False,
) -> None:
    """Fit life curves, or a method's constants, to fatigue tests, and write the material."""
    from ..calibration import workflow
    from ..calibration.outcome import check_material_destination
    from ..calibration.plan import HYBRID

    if output:
        check_material_destination(output, [*tests, Path(material)])
    calibration = workflow.calibrate(
        tests,
        material,
        fit or HYBRID,
        hybrid_model=hybrid_model,
        bounds={
            name: _pair(name, text) for name, text in options.pairs(bounds or [], "--bound", "NAME=LOW:HIGH").items()
        },
        interpolate=interpolate,
        polish=polish,
        evaluations=evaluations,
        seed=seed,
        cross_validate=cross_validate,
    )
    if output:
        calibration.write(output)
    (say_json if as_json else _say_calibration)(calibration.summary() | {"output": output and str(output)})


def _pair(name: str, text: str) -> tuple[float, float]:
    low, _, high = text.partition(":")
    try:
        return float(low), float(high or low)
    except ValueError:
        raise InputError(
            f"--bound {name}={text} has no numbers", "Write it as R=0:2, or as m=1 for one value."
        ) from None


def _say_calibration(summary: dict[str, Any]) -> None:
    for name, comparison in summary["comparisons"].items():
        say(f"{name}: {_in_words('fit to', comparison['fit'])}")
        if comparison["left_out"]:
            say(f"{name}: {_in_words('left out', comparison['left_out'])}")
    say_list("Warnings", summary["warnings"])
    for name, report in summary["fitted"].items():
        say()
        scatter = report.get("log10_life_deviation")
        say(f"{name}, from {report['tests']} tests" + (f"; scatter {scatter:.3g} in log10 life" if scatter else ""))
        open_ = report.get("undetermined", ())
        say_table(
            [
                (key, numbers_in_words(value), ("not determined" if key in open_ else ""))
                for key, value in report["constants"].items()
            ],
            "  ",
        )
        if "weighted_mean" in report:
            stages = [
                f"{stage.replace('_', ' ')} {10 ** report[stage]:.4g}"
                for stage in ("best_set", "weighted_mean", "polished")
                if stage in report
            ]
            worse = (
                "" if report["weighted_mean_fits"] else " The mean fits worse than its sets, so the best set was taken."
            )
            say(f"  Off by a factor of (rms), after {report['evaluations']} evaluations: {', '.join(stages)}.{worse}")
    for name, comparison in summary["comparisons"].items():
        rows = [("test", "use", "life", "predicted", "without it")]
        for test in comparison["tests"]:
            lives = [f"{test[key]:.4g}" if test[key] else "" for key in ("life", "predicted", "predicted_without_it")]
            rows.append((test["name"], test["use"], "> " * test["runout"] + lives[0], lives[1], lives[2]))
        say()
        say(f"Lives by {name}")
        say_table(rows, "  ")
    say_list("Assumptions", summary["assumptions"])
    say()
    say(f"Output: {summary['output'] or 'none; -o fitted.toml writes the material'}")


def _in_words(kind: str, found: dict[str, Any] | None) -> str:
    if not found:
        return f"{kind} no test"
    return (
        f"{kind} {found['tests']} tests, off by a factor of {found['rms_factor']:.3g} (rms); "
        f"{found['within_factor_2']} within 2, {found['within_factor_3']} within 3"
    )
