"""Run the example, with a report, on the lowest versions that pyproject.toml allows. Standard library only."""

import json
import math
import os
import subprocess
import sys
import tempfile
import tomllib
import venv
from pathlib import Path

from environment import ROOT, prepared_python

JOB = ROOT / "example_models" / "notched_shaft" / "job.toml"


def summary_by(python: Path, folder: Path, *words: str) -> dict[str, float]:
    command = [str(python), "-m", "fea_fatigue", "run", str(JOB), "--json", "-o", "life.vtu", *words]
    summary: dict[str, float] = json.loads(subprocess.check_output(command, cwd=folder))
    return summary


def main() -> None:
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    lowest = [each.replace(">=", "==") for each in project["dependencies"]]
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        expected = summary_by(prepared_python("test"), folder)["shortest_life"]
        print(f"Installing {' '.join(lowest)} ...", flush=True)
        venv.create(folder / "venv", with_pip=True, symlinks=os.name != "nt")
        python = folder / "venv" / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
        install = ["-m", "pip", "install", "--quiet", "--no-compile", "--disable-pip-version-check", "--editable"]
        subprocess.run([python, *install, ROOT, *lowest], check=True)
        os.environ["NUMBA_CACHE_DIR"] = str(folder / "kernels")
        found = summary_by(python, folder, "--report", "report.html", "--image", "life.png")["shortest_life"]
        if not math.isclose(found, expected, rel_tol=0.01):
            sys.exit(f"The lowest versions give a life of {found:.5g}, and the newest {expected:.5g}.")
        if "data:image/png" not in (folder / "report.html").read_text("utf-8"):
            sys.exit("The report has no plots on the lowest versions.")
    print(f"The lowest versions give a life of {found:.5g}, and a report.")


if __name__ == "__main__":
    main()
