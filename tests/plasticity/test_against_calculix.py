"""The notch correction against an elastic-plastic CalculiX run of the shaft (scripts/solve_plastic_shaft.py)."""

import json
from pathlib import Path

import numpy as np
import pytest

from fea_fatigue.kernels.plasticity.knots import RambergOsgood
from tests.histories import matrices
from tests.running import analyse, local_loop

SOLVED = json.loads(Path(__file__).with_name("notch_root.json").read_text())
CURVE = RambergOsgood(*list(SOLVED["material"].values())[:4])


def ranges(strain):
    """Axial, torsional, and the largest shear strain range on any plane."""
    principal = np.linalg.eigvalsh(matrices(strain[:, None] - strain[None]))
    return np.array([np.ptp(strain[:, 0]), np.ptp(strain[:, 5]), np.ptp(principal, axis=-1).max()])


@pytest.mark.parametrize("phase", ["in_phase", "out_of_phase"])
def test_the_corrected_strain_range_at_the_root(phase):
    case = {name: np.array(values) for name, values in SOLVED["cases"][phase].items()}
    elastic, solved = case["load_factors"] @ case["unit_stress"], ranges(case["strain"])
    material = {"based_on": "sae-1045", "methods": {"fatemi-socie": {"k": 0.6}}}
    life = analyse(case["stress"], strain=case["strain"], material=material).life[0]
    errors = {rule: ranges(local_loop(elastic, CURVE, rule)[1]) / solved - 1 for rule in ("neuber", "glinka")}
    for rule in (*errors, "none"):
        ratio = analyse(elastic, material=material, plasticity=rule).life[0] / life
        print(phase, rule, np.round(100 * errors.get(rule, np.nan), 1), f"life over the solver's {ratio:.2f}")
    assert np.abs(errors["neuber"]).max() < 0.15
