"""`fea-fatigue planes`"""

from typing import Annotated, Any

from .._util.options import ANALYSIS
from ..errors import InputError
from . import options
from .options import option
from .terminal import say, say_json, say_list, say_table


@options.with_flags("nodes", "material", "steps", "channels", "ratio", "scale", "plasticity", "stress_unit")
def planes(
    files: options.ResultsOrJob,
    objectives: Annotated[
        int, option(ANALYSIS, "--objectives", "N", "1: the parameter; 2: the variance of shear too.")
    ] = 1,
    hybrid_model: options.HybridModel = 1,
    evaluations: Annotated[int, option(ANALYSIS, "--evaluations", "N", "At each node; 1800 by default.")] = 1800,
    seed: options.Seed = 0,
    as_json: options.AsJson = False,
    **given: Any,
) -> None:
    """Search the planes at chosen nodes by a genetic algorithm, for the hybrid model's parameter."""
    from ..calibration.genetic_planes import search_planes
    from ..job.execution import problem_of, read_job

    job_file, overrides = options.as_job(given | {"files": files})
    job = read_job(job_file, overrides)
    if not job.options["nodes"]:
        raise InputError("no node is named", "Add --node; `fea-fatigue run` lists the worst.")
    found, notes = search_planes(problem_of(job, job_file), objectives, hybrid_model, evaluations, seed)
    rows = {
        each: list(zip(each.normals.tolist(), each.parameter.tolist(), each.shear_variance.tolist(), strict=True))
        for each in found
    }
    if as_json:
        keys = ("normal", "parameter", "shear_variance")
        listed = [
            {
                "node_id": each.node_id,
                "evaluations": each.evaluations,
                "planes": [dict(zip(keys, row, strict=True)) for row in rows[each]],
            }
            for each in found
        ]
        say_json({"format_version": 1, "nodes": listed, "assumptions": notes.assumptions, "warnings": notes.warnings})
        return
    for each in found:
        say(f"Node {each.node_id}, after {each.evaluations} evaluations")
        cells = [
            (" ".join(f"{round(x, 4) + 0.0:7.4f}" for x in normal), f"{parameter:.5g}", f"{variance:.5g}")
            for normal, parameter, variance in rows[each]
        ]
        say_table([("plane normal", "parameter", "shear variance in MPa^2"), *cells], "  ")
    say_list("Warnings", notes.warnings)
    say_list("Assumptions", notes.assumptions)
