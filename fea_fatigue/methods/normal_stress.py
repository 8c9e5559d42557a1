"""The normal stress on each plane, counted as if it were uniaxial: Eq. 4.1 of Kamal 2015, in three dimensions.

On a strain-life curve the normal strain is counted.
"""

from .families.on_planes import NORMAL_OPTIONS, counted_on_planes
from .families.uniaxial import UNIAXIAL_CONSTANTS, UNIAXIAL_OPTIONS, uniaxial_kernel
from .method import Method

METHOD = Method(
    name="normal-stress",
    equation="sn on each plane, on the axial curve",
    source="as in commercial codes; Kamal 2015, Eq. 4.1",
    suits="brittle materials under any load; unsafe for ductile metals in shear",
    needs=("stress_life",),
    options=UNIAXIAL_OPTIONS | NORMAL_OPTIONS,
    constants=UNIAXIAL_CONSTANTS,
    procedure=lambda setup: counted_on_planes(setup, *uniaxial_kernel(setup)),
)
