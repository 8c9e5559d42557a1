"""Liu and Mahadevan 2005: strain on a characteristic plane, whose angle follows from the material's two curves.

    (1 + eta F) sqrt(en_a^2 + (gamma_a / s)^2 + k eH_a^2) / (beta (1 - sn_mean / yield)) = e(N),   s = g(N) / e(N)

The plane lies at the angle a from that of the largest normal strain amplitude. a, beta and k are such that tension
and torsion return their own curves. The paper covers constant amplitudes. Here each counted half cycle is closed by
its mirror image in the middle of its chord, which gives back any symmetric path.
"""

import math
from typing import NamedTuple

from ..arrays import FloatArray
from ..kernels.jit.decorators import NO, ZERO, entry_kernel, inline_kernel, kernel
from ..kernels.jit.tables import look_up
from ..kernels.procedures.half_cycles import ITS_STRAIN, ITS_STRESS
from ..kernels.procedures.life_solver import is_open, narrowed, solve_from
from ..kernels.procedures.procedure import Procedure
from ..kernels.procedures.shear_plane import effective_poisson_ratio
from ..kernels.search.widest import TIE, Ties, add_frames, largest_resolved, turned_about
from ..kernels.tensor.envelope import envelope_factor
from ..kernels.tensor.principal import applied, combined, hydrostatic, set_tensor_at, tensor_at
from ..kernels.tensor.vectors import Six, Vector, dot, frame_at, mix, set_frame
from ..materials.estimates import axial_curve, shear_curve
from .families.accumulation import INTERACTION
from .families.on_half_cycles import counted_in_half_cycles, counter_options
from .families.on_planes import Numbers
from .method import Constant, Method, Setup

_AXIAL, _SHEAR, _YOUNG, _POISSON, _YIELD, _ETA = 0, 4, 8, 9, 10, 11
_ELASTIC, _PLASTIC = 1e-4, 5e-4  # Plastic strain amplitudes between which the hardening sets in.
_LEAST_MEAN_FACTOR = 0.1
_AROUND = 16


class _Cycle(NamedTuple):
    samples: int
    mean_stress: Six
    poisson: float
    hydrostatic: float
    """eH_a / (1 - 2 v), which stays finite as v nears 0.5."""
    hardening: float
    """F, as far as the cycle is plastic."""


class _AtLife(NamedTuple):
    s: float
    cosine: float
    sine: float
    hydrostatic_term: float
    capacity: float


@kernel
def characteristic_angle(s: float, v: float) -> tuple[float, float]:
    """cos 2a and beta."""
    if s > 2:
        return 1.0, s / 2
    a, b = (1 + v) ** 2 + 4 - s**2 - 4 * (1 + v) ** 2 / s**2, 2 * (1 - v**2)
    c = (1 - v) ** 2 + 4 * (1 + v) ** 2 / s**2 - 4
    cosine = min(max(-2 * c / (b + math.sqrt(max(b**2 - 4 * a * c, 0.0))), -1.0), 1.0)
    return cosine, math.sqrt(s**2 * cosine**2 / 4 + 1 - cosine**2)


@kernel
def _at_life(log_cycles: float, cycle: _Cycle, constants: FloatArray) -> _AtLife:
    axial = _strain_at(constants[_AXIAL:], log_cycles)
    s = _strain_at(constants[_SHEAR:], log_cycles) / axial
    cosine, beta = characteristic_angle(s, cycle.poisson)
    eta = constants[_ETA] if constants[_ETA] >= 0 else 0.55 + 0.45 * math.cos(math.pi * (min(max(s, 1.0), 2.0) - 1))
    hydrostatic_term, capacity = 9 * max(s**2 / 4 - 1, 0.0) * cycle.hydrostatic**2, beta * axial
    halves = math.sqrt((1 + cosine) / 2), math.sqrt((1 - cosine) / 2)
    return _AtLife(s, halves[0], halves[1], hydrostatic_term, capacity / (1 + eta * cycle.hardening))


@inline_kernel
def _strain_at(curve: FloatArray, log_cycles: float) -> float:
    log_reversals = log_cycles + math.log(2.0)
    return float(curve[0] * math.exp(curve[1] * log_reversals) + curve[2] * math.exp(curve[3] * log_reversals))


@kernel
def _usage(
    half: Ties, cycle: _Cycle, life: _AtLife, axis: Vector, turn: float, strength: float
) -> tuple[float, Vector]:
    normal = mix(life.cosine, axis, life.sine, turned_about(axis, turn))
    normal_squared = 0.0
    shear_squared = 0.0
    for sample in range(cycle.samples):
        traction = applied(tensor_at(half.tensors, sample, ITS_STRAIN), normal)
        along = dot(traction, normal) ** 2
        normal_squared, shear_squared = max(normal_squared, along), max(shear_squared, dot(traction, traction) - along)
    mean_factor = max(1 - dot(applied(cycle.mean_stress, normal), normal) / strength, _LEAST_MEAN_FACTOR)
    demand = math.sqrt(normal_squared + 4 * shear_squared / life.s**2 + life.hydrostatic_term)
    return demand / (mean_factor * life.capacity), normal


@inline_kernel
def _closed(half: Ties, samples: int, constants: FloatArray) -> _Cycle:
    """Also moves the strains so that the middle of their chord is zero."""
    tensors, young, poisson = half.tensors, constants[_YOUNG], constants[_POISSON]
    v, plastic = effective_poisson_ratio(half, samples, young, poisson)
    stress = combined(0.5, tensor_at(tensors, ZERO, ITS_STRESS), 0.5, tensor_at(tensors, samples - 1, ITS_STRESS))
    strain = combined(0.5, tensor_at(tensors, ZERO, ITS_STRAIN), 0.5, tensor_at(tensors, samples - 1, ITS_STRAIN))
    pressure = 0.0
    for sample in range(samples):
        set_tensor_at(tensors, sample, ITS_STRAIN, combined(1.0, tensor_at(tensors, sample, ITS_STRAIN), -1.0, strain))
        pressure = max(pressure, abs(hydrostatic(tensor_at(tensors, sample, ITS_STRESS)) - hydrostatic(stress)))
    onset = min(max((plastic - _ELASTIC) / (_PLASTIC - _ELASTIC), 0.0), 1.0)
    hardening = onset * envelope_factor(tensors, samples, half.bounds) if onset else 0.0
    return _Cycle(samples - 1, stress, v, pressure * (1 - 2 * poisson) / (young * (1 - 2 * v)), hardening)


@entry_kernel
def cycle_damage(half: Ties, samples: int, constants: FloatArray, tables: FloatArray) -> float:
    cycle = _closed(half, samples, constants)
    amplitudes = half.bounds[0]
    strength = constants[_YIELD]
    largest, planes = 0.0, ZERO
    for sample in range(cycle.samples):
        amplitudes[sample] = largest_resolved(tensor_at(half.tensors, sample, ITS_STRAIN), NO)
        largest = max(largest, amplitudes[sample])
    for sample in range(cycle.samples):
        if amplitudes[sample] >= (1 - TIE) * largest:
            planes = add_frames(tensor_at(half.tensors, sample, ITS_STRAIN), NO, half.frames, planes)

    log_cycles = -math.log(look_up(tables, 0, largest) + 1e-300)
    normal = (1.0, 0.0, 0.0)
    for attempt in range(4):
        life = _at_life(solve_from(log_cycles).log_cycles, cycle, constants)
        worst = -1.0
        axis = normal
        turn = 0.0
        for plane in range(planes):
            usage, angle = _worst_turn(half, cycle, life, frame_at(half.frames, plane)[0], strength)
            if usage > worst * (1 + 1e-9):
                worst = usage
                axis = frame_at(half.frames, plane)[0]
                turn = angle
        solve = solve_from(log_cycles)
        before = log_cycles
        while is_open(solve):
            usage, normal = _usage(half, cycle, _at_life(solve.log_cycles, cycle, constants), axis, turn, strength)
            solve = narrowed(solve, usage)
        log_cycles = solve.log_cycles
        if attempt and abs(log_cycles - before) < 0.02:
            break
    set_frame(half.frames, ZERO, normal, normal)
    return math.exp(-log_cycles)


@inline_kernel
def _worst_turn(half: Ties, cycle: _Cycle, life: _AtLife, axis: Vector, strength: float) -> tuple[float, float]:
    """Of the planes at the angle a about the axis."""
    step = 2 * math.pi / _AROUND
    best = 0.0
    worst = -1.0
    for trial in range(_AROUND + 10 if life.sine else 1):
        if trial >= _AROUND and not trial % 2:
            step /= 2
        turn = trial * step if trial < _AROUND else best + (step if trial % 2 else -step)
        usage = _usage(half, cycle, life, axis, turn, strength)[0]
        if usage > worst * (1 + 1e-9):
            best, worst = turn, usage
    return worst, best


def procedure(setup: Setup) -> Procedure:
    material, notes = setup.material, setup.notes
    axial = axial_curve(material, notes)
    shear = shear_curve(material, notes)
    curves = [x for c in (axial, shear) for x in (c.elastic, c.elastic_exponent, c.plastic, c.plastic_exponent)]
    if (eta := setup.optional("eta")) is None:
        notes.assume(f"Estimated: eta of '{material.name}', at each life from its two curves by the paper's Eq. 19.")
    statics = [material.youngs_modulus, material.poisson_ratio, material.yield_strength, -1.0 if eta is None else eta]
    return counted_in_half_cycles(setup, cycle_damage, Numbers(curves + statics, [axial.damage_table()]))


METHOD = Method(
    name="liu-mahadevan",
    equation="(1 + eta F) sqrt(en_a^2 + (gamma_a / s)^2 + k eH_a^2) / (beta (1 - sn_mean / yield)) = e(N)",
    source="Liu and Mahadevan 2005, Eqs. 19 and 20",
    suits="metals with an axial and a shear curve, whether they crack in shear or in tension",
    needs=("strain_life", "shear_strain_life"),
    options=counter_options("chen-shang-liu"),
    constants={
        "eta": Constant(0, 3, "the loss by out-of-phase hardening; from the curves if not given"),
        **INTERACTION,
    },
    procedure=procedure,
)
