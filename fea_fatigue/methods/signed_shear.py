"""Tresca's value with the sign of the largest principal one, counted as uniaxial (Kamal 2015, section 4.4)."""

from ..kernels.procedures.signed_scalar import TRESCA
from .families.uniaxial import UNIAXIAL_CONSTANTS, UNIAXIAL_OPTIONS, counted_as_scalar
from .method import Method

METHOD = Method(
    name="signed-shear",
    equation="the first principal value less the third, signed, on the axial curve",
    source="as in commercial codes; Kamal 2015, section 4.4",
    suits="proportional loads on ductile metals; a little safer than signed-von-mises",
    needs=("stress_life",),
    options=UNIAXIAL_OPTIONS,
    constants=UNIAXIAL_CONSTANTS,
    procedure=lambda setup: counted_as_scalar(setup, TRESCA),
)
