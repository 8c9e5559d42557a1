"""Set everything up and run the tests. Arguments go to pytest."""

import os
import subprocess
import sys
from pathlib import Path

from environment import ROOT, prepared_python

# Compiling first, in two halves that share little, spares each test process from doing it all side by side.
_COMPILE = """
import sys
import fea_fatigue as ff
model = ff.Model.from_arrays([[[399, 0, 0], [0, 0, 0]]], stress_unit="MPa")
ff.analyze(model, "s460n", sys.argv[1])
"""
_HALVES = (
    "two-curve fatemi-socie smith-watson-topper brown-miller chu liu-energy signed-shear",
    "shang-wang liu-mahadevan findley crossland dang-van fatemi-socie:plane=max-range",
)

if __name__ == "__main__":
    python = prepared_python("test")
    if reference_data := os.environ.get("FEA_FATIGUE_REFERENCE_DATA"):
        os.environ["FEA_FATIGUE_REFERENCE_DATA"] = str(Path(reference_data).resolve())
    print("Compiling the kernels ...", flush=True)
    for compiling in [subprocess.Popen([python, "-W", "ignore", "-c", _COMPILE, half], cwd=ROOT) for half in _HALVES]:
        compiling.wait()
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # Its idle threads spin, and the test processes need the cores.
    workers = str(min(os.cpu_count() or 1, 4))
    sys.exit(
        subprocess.run(
            [python, "-m", "pytest", "-q", "-n", workers, "--dist=worksteal", *sys.argv[1:]], cwd=ROOT
        ).returncode
    )
