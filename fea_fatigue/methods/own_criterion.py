"""A user's own parameter for the cycles on a plane, compiled into the same search as the built-in ones."""

import re
from collections import namedtuple
from collections.abc import Callable, Mapping
from typing import Any, TypeVar

import numpy as np

from .._util.checks import checked_mapping, number
from .._util.fingerprints import digest_of
from .._util.lookup_tables import stack, tabulate
from ..arrays import FloatArray
from ..errors import InputError, suggest
from ..kernels.columns import UNDEFINED
from ..kernels.counting import cycles as table
from ..kernels.counting.criterion import CycleDamage
from ..kernels.counting.cycles import amplitude, extremes_of, magnitude, mean
from ..kernels.jit.decorators import inline_kernel, uncached_kernel
from ..kernels.jit.pointers import COMPILER_ERRORS, returns_a_number
from ..kernels.jit.simd import as_tuple
from ..kernels.jit.tables import look_up
from ..kernels.procedures.procedure import Procedure
from ..kernels.procedures.rainflow_workspace import cycle_pointer
from . import REGISTRY, USERS_METHODS
from .families.accumulation import INTERACTION
from .families.curve_tests import own_curve
from .families.on_planes import NORMAL_OPTIONS, SHEAR_OPTIONS, CycleKernel, counted_on_planes
from .method import Constant, Method, Setup

Parameter = TypeVar("Parameter", bound=Callable[[Any, Any], float])

_OF_ANY_PLANE = [
    f"{stress}_stress_{value}" for stress in ("normal", "hydrostatic") for value in ("amplitude", "mean", "max")
]
NormalCycle = namedtuple("NormalCycle", [*_OF_ANY_PLANE, "normal_strain_amplitude"])  # type: ignore[misc]
_OF_SHEAR = ("shear_strain_amplitude", "shear_stress_amplitude", "shear_stress_max")
ShearCycle = namedtuple("ShearCycle", [*NormalCycle._fields, *_OF_SHEAR])  # type: ignore[misc]
_OF_MATERIAL = ("youngs_modulus", "shear_modulus", "poisson_ratio", "yield_strength", "ultimate_strength")
_PROBED_STEEL, _PROBES = (2e5, 7.7e4, 0.3, 400.0, 600.0), 4096


def plane_criterion(
    name: str, *, counts: str, calibrated_on: str, constants: Mapping[str, float] | None = None
) -> Callable[[Parameter], Parameter]:
    """Make a decorator that registers your function `parameter(cycle, material)` as a critical-plane method.

    The function gives the damage parameter of one cycle on one plane. It is compiled, so it may use arithmetic, `if`
    and `math`, but no arrays. A parameter at or below zero does no damage, and NaN gives its node the status
    `INVALID_INPUT`. The method exists only in the script that registers it.

    Parameters
    ----------
    name : str
        What `analyze` knows it by: a small letter, then small letters, digits and hyphens. It cannot be a built-in
        method's. Registering it again replaces it.
    counts : {"shear-strain", "normal-strain"}
        The signal on the plane that rainflow counts.
    calibrated_on : {"tension", "torsion"}
        The life curve is what the parameter gives in this fully reversed test, along the material's strain-life curve.
        It must fall with life.
    constants : mapping of str to float, optional
        Names and defaults. A material overrules them in its table `methods.NAME`.

    Returns
    -------
    callable
        The decorator. It gives the function back unchanged.

    Raises
    ------
    InputError
        If an argument is not valid; and from the decorator, if the function cannot be compiled.

    Notes
    -----
    Stresses are in MPa, and shear strain is engineering strain. `cycle` has, over its whole loop:

    - `normal_strain_amplitude`;
    - `normal_stress_amplitude`, `normal_stress_mean` and `normal_stress_max`;
    - `hydrostatic_stress_amplitude`, `hydrostatic_stress_mean` and `hydrostatic_stress_max`;
    - with "shear-strain" also `shear_strain_amplitude`, `shear_stress_amplitude`, and `shear_stress_max`, which is a
      magnitude.

    `material` has `youngs_modulus`, `shear_modulus`, `poisson_ratio`, `yield_strength`, `ultimate_strength`, and your
    constants.

    Examples
    --------
    >>> @ff.plane_criterion("opened-shear", counts="shear-strain", calibrated_on="torsion", constants={"weight": 0.5})
    ... def opened_shear(cycle, material):
    ...     opening = max(cycle.normal_stress_max, 0.0) / material.yield_strength
    ...     return cycle.shear_strain_amplitude * (1 + material.weight * opening)
    >>> model = ff.Model.from_arrays([[[250, 0, 0], [-250, 0, 0]]], stress_unit="MPa")
    >>> list(ff.analyze(model, "s460n", "opened-shear").by_method)
    ['opened-shear']
    """
    defaults = {
        str(key): number(value, f"the constant {key}")
        for key, value in checked_mapping(constants, "constants", "{'weight': 0.5}").items()
    }
    _check(name, counts, calibrated_on, defaults)
    shear = counts == "shear-strain"

    def register(parameter: Parameter) -> Parameter:
        cycle_damage = _compiled(name, parameter, shear, [*_OF_MATERIAL, *defaults])
        followed = [table.NORMAL_STRESS, table.HYDROSTATIC_STRESS]
        if shear:
            followed += [table.NORMAL_STRAIN, table.SHEAR_STRESS]
        counted = table.SHEAR_STRAIN if shear else table.NORMAL_STRAIN
        kernel = CycleKernel(cycle_damage, counted, extremes_of(*followed), rough=True)

        def procedure(setup: Setup) -> Procedure:
            own = [setup.assumed(key, value, "the criterion's default") for key, value in defaults.items()]
            numbers = [*(getattr(setup.material, key) for key in _OF_MATERIAL), *own]
            return counted_on_planes(setup, kernel, own_curve(setup, kernel, numbers, calibrated_on))

        USERS_METHODS[name] = Method(
            name=name,
            equation=(parameter.__doc__ or name).strip(),
            source="a user's own criterion",
            suits="",
            needs=("strain_life" if calibrated_on == "tension" else "shear_strain_life",),
            options=SHEAR_OPTIONS if shear else NORMAL_OPTIONS,
            constants={**{key: Constant(-1e30, 1e30, "") for key in defaults}, **INTERACTION},
            procedure=procedure,
            fingerprint=digest_of(
                (counts, calibrated_on, defaults, *_behaviour(parameter, cycle_damage, len(defaults)))
            ),
        )
        return parameter

    return register


def _behaviour(parameter: Any, cycle_damage: CycleDamage, constants: int) -> tuple[object, FloatArray]:
    """Its code, and its values on many cycles, which show what it takes from globals and from other functions."""
    generator = np.random.default_rng(0)
    # Each row has a size of its own. An extreme may be of either sign, as under a mean stress.
    cycles = generator.uniform(-0.5, 1, (_PROBES, table.COLUMNS)) * 10 ** generator.uniform(0, 3.5, (_PROBES, 1))
    cycles[:, table.AMPLITUDE] = np.abs(cycles[:, table.AMPLITUDE])
    cycles[:, [table.AMPLITUDE, *extremes_of(table.NORMAL_STRAIN)]] /= _PROBED_STEEL[0]
    itself = stack(tabulate(lambda value: value, 1e-36, 1e15))
    for some in np.split(cycles, 16):
        cycle_damage(some, len(some), np.append(_PROBED_STEEL, generator.uniform(0, 2, constants)), itself)
    return getattr(parameter, "py_func", parameter).__code__, cycles[:, table.DAMAGE].clip(max=1e30).astype(np.float32)


def _check(name: object, counts: object, calibrated_on: object, defaults: Mapping[str, float]) -> None:
    if not isinstance(name, str) or not re.fullmatch(r"[a-z][a-z0-9-]*", name) or name in REGISTRY:
        remedy = "Use small letters, digits and hyphens, and no built-in method's name."
        raise InputError(f"{name!r} cannot be the name of a criterion", remedy)
    for what, value, valid in (
        ("counts", counts, ("shear-strain", "normal-strain")),
        ("calibrated_on", calibrated_on, ("tension", "torsion")),
    ):
        if value not in valid:
            raise InputError(f"{what}={value!r} is not known", suggest(str(value), valid))
    try:
        namedtuple("Material", [*_OF_MATERIAL, *INTERACTION, *defaults])
    except ValueError as error:
        remedy = f"Give each a Python name of its own, other than d and {', '.join(_OF_MATERIAL)}."
        raise InputError(f"the constants of {name} cannot be so named: {error}", remedy) from None


@inline_kernel
def _on_any_plane(cycles: FloatArray, row: int) -> tuple[float, ...]:
    normal, pressure = table.NORMAL_STRESS, table.HYDROSTATIC_STRESS
    of_normal = amplitude(cycles, row, normal), mean(cycles, row, normal), cycles[row, normal]
    return *of_normal, amplitude(cycles, row, pressure), mean(cycles, row, pressure), cycles[row, pressure]


@inline_kernel
def _normal_cycle(cycles: FloatArray, row: int) -> NormalCycle:
    return NormalCycle(*(*_on_any_plane(cycles, row), cycles[row, table.AMPLITUDE]))


@inline_kernel
def _shear_cycle(cycles: FloatArray, row: int) -> ShearCycle:
    strains = amplitude(cycles, row, table.NORMAL_STRAIN), cycles[row, table.AMPLITUDE]
    stresses = amplitude(cycles, row, table.SHEAR_STRESS), magnitude(cycles, row, table.SHEAR_STRESS)
    return ShearCycle(*(_on_any_plane(cycles, row) + strains + stresses))


def _compiled(name: str, parameter: Callable[[Any, Any], float], shear: bool, keys: list[str]) -> CycleDamage:
    material_type = namedtuple("Material", keys)  # type: ignore[misc]
    count = len(keys)
    cycle_at = _shear_cycle if shear else _normal_cycle
    compiled = inline_kernel(getattr(parameter, "py_func", parameter))

    @uncached_kernel
    def cycle_damage(cycles: FloatArray, rows: int, constants: FloatArray, tables: FloatArray) -> None:
        material = material_type(*as_tuple(constants, count))
        for row in range(rows):
            value = compiled(cycle_at(cycles, row), material)
            # An undefined parameter must not pass for a harmless one.
            cycles[row, table.DAMAGE] = look_up(tables, 0, value * 1.0) if value == value else UNDEFINED

    try:
        cycle_pointer(cycle_damage)
        if not returns_a_number(compiled):
            raise TypeError("not every branch returns a number")
    except COMPILER_ERRORS as error:
        lines = [line.strip() for line in re.sub(r"\x1b\[[\d;]*m", "", str(error)).splitlines()]
        reason = next((line for line in lines if line and not line.startswith("Failed in")), "").split(" of type ")[0]
        fields = ", ".join((ShearCycle if shear else NormalCycle)._fields)
        raise InputError(
            f"the criterion {name} cannot be compiled: {reason}",
            f"Write it as parameter(cycle, material), returning one number, with arithmetic, `math` and no arrays. "
            f"The cycle has {fields}; the material has {', '.join(keys)}.",
        ) from error
    return cycle_damage
