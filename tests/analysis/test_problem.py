"""What a `Problem` holds reaches the kernels, and an option's declaration reaches all that follows from it."""

import inspect
from dataclasses import replace
from enum import Enum

import numpy as np
import pytest
from scipy import sparse

import fea_fatigue as ff
from fea_fatigue.analysis.options import OPTIONS
from fea_fatigue.analysis.problem import StressOperator, set_up
from fea_fatigue.analysis.solve import solve
from fea_fatigue.job.schema import Job
from fea_fatigue.kernels.counting.cycles import AMPLITUDE, DAMAGE, NORMAL_STRESS
from fea_fatigue.kernels.jit.decorators import uncached_kernel
from fea_fatigue.methods.choice import Choice, choices_of
from fea_fatigue.methods.families.on_planes import NORMAL_OPTIONS, CycleKernel, Numbers, counted_on_planes
from fea_fatigue.methods.method import Method
from fea_fatigue.results.lives import lives_from
from tests.histories import CHECK_STEEL, random_stress, uniaxial
from tests.running import analyse, command

STRESS = random_stress(40, 6)


def problem_of(stress, **options):
    return set_up(ff.Model.from_arrays(stress, stress_unit="MPa"), CHECK_STEEL, plasticity="none", **options)


def fields_of(problem, choices):
    return lives_from(*solve(problem, choices)).fields


@uncached_kernel
def over_own_strength(cycles, rows, constants, tables):
    for row in range(rows):
        cycles[row, DAMAGE] = 1e-6 * (cycles[row, AMPLITUDE] / constants[0]) ** 5


def with_strength(setup):
    kernel = CycleKernel(over_own_strength, NORMAL_STRESS, [NORMAL_STRESS], point_data=("strength",))
    return counted_on_planes(setup, kernel, Numbers([0.0], [np.zeros(1)]))


@pytest.mark.parametrize("plane", ["max-damage", "max-range"])
def test_named_data_reach_a_methods_kernel_in_every_chunk(plane):
    strength = np.linspace(100, 300, 40)
    problem = problem_of([uniaxial([200, -200])] * 40, target_life=1e6, threads=2)
    texts = dict.fromkeys(("name", "equation", "source", "suits"), "mine")
    method = Method(**texts, needs=(), options=NORMAL_OPTIONS, procedure=with_strength)
    found = fields_of(replace(problem, point_data={"strength": strength}), [Choice(method, {"plane": plane})])
    np.testing.assert_allclose(found.life, 1e6 * (strength / 200) ** 5, rtol=1e-4)
    np.testing.assert_allclose(found.safety_factor, strength / 200, rtol=1e-3)


def test_each_point_can_have_its_own_residual_stress():
    residual = np.random.default_rng(0).normal(0, 50, (40, 6))
    problem = replace(problem_of(STRESS), point_data={"residual_stress": residual})
    expected = analyse(STRESS + residual[:, None], "smith-watson-topper").life
    np.testing.assert_allclose(fields_of(problem, choices_of("smith-watson-topper")).life, expected, rtol=1e-3)


def test_any_linear_operator_leads_from_stored_to_analysed_points():
    matrix = 1.67 * sparse.eye_array(40) - 0.67 * sparse.eye_array(40, k=1)
    problem = replace(problem_of(0.4 * STRESS), stress_operator=StressOperator(np.arange(40), matrix))
    expected = analyse(np.einsum("ap,psc->asc", matrix.toarray(), 0.4 * STRESS)).life
    np.testing.assert_allclose(fields_of(problem, choices_of("fatemi-socie")).life, expected, rtol=1e-3)


def test_every_option_is_a_keyword_a_job_key_a_flag_and_in_the_record():
    keywords = inspect.signature(ff.analyze).parameters
    recorded = analyse(STRESS[:2], nodes=np.array([2]), surface_factor=np.float32(0.5)).summary()["options"]
    printed = command("run", "--help").stdout
    for name, (option, _, _) in OPTIONS.items():
        assert keywords[name].default == Job.model_fields[name].default == option.default
        assert f"{name} : " in ff.analyze.__doc__
        assert option.flag.partition(" ")[0].partition("/")[0] in printed
        assert (name in recorded) == option.changes_lives
    assert (recorded["nodes"], recorded["surface_factor"]) == ([2], 0.5)


def test_a_misspelt_keyword_is_refused():
    with pytest.raises(TypeError, match="Did you mean 'target_life'"):
        analyse(STRESS, target_live=1e6)
    with pytest.raises(ff.InputError, match="Did you mean 'line'"):
        analyse(STRESS, critical_distance_method="lines")


def test_members_of_an_enumeration_of_texts_serve_as_options():
    Text = Enum("Text", {"RULE": "glinka", "GROUP": "all"}, type=str)
    expected = analyse(STRESS[:2], plasticity="glinka").life
    np.testing.assert_array_equal(analyse(STRESS[:2], plasticity=Text.RULE, groups=[Text.GROUP]).life, expected)
