"""Von Mises' value with the sign of the largest principal one, counted as uniaxial (Kamal 2015, section 4.4)."""

from ..kernels.procedures.signed_scalar import VON_MISES
from .families.uniaxial import UNIAXIAL_CONSTANTS, UNIAXIAL_OPTIONS, counted_as_scalar
from .method import Method

METHOD = Method(
    name="signed-von-mises",
    equation="von Mises' value, signed, on the axial curve",
    source="as in commercial codes; Kamal 2015, section 4.4",
    suits="proportional loads on ductile metals; comparison with other codes",
    needs=("stress_life",),
    options=UNIAXIAL_OPTIONS,
    constants=UNIAXIAL_CONSTANTS,
    procedure=lambda setup: counted_as_scalar(setup, VON_MISES),
)
