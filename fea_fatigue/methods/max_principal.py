"""The principal value of largest magnitude, counted as if it were uniaxial (Kamal 2015, section 4.4)."""

from ..kernels.procedures.signed_scalar import PRINCIPAL
from .families.uniaxial import UNIAXIAL_CONSTANTS, UNIAXIAL_OPTIONS, counted_as_scalar
from .method import Method

METHOD = Method(
    name="max-principal",
    equation="the principal value of largest magnitude, on the axial curve",
    source="as in commercial codes; Kamal 2015, section 4.4",
    suits="proportional loads on brittle materials; unsafe for ductile metals in shear",
    needs=("stress_life",),
    options=UNIAXIAL_OPTIONS,
    constants=UNIAXIAL_CONSTANTS,
    procedure=lambda setup: counted_as_scalar(setup, PRINCIPAL),
)
