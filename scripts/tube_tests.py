"""The published tubes that a validation predicts, with their fitted curves and what kind of case each is."""

from collections.abc import Iterator

from part_tests import Test

from fea_fatigue.calibration.specimens import Specimen
from fea_fatigue.materials.material import Material
from fea_fatigue.methods.measured_scatter import MEAN_STRESS, OUT_OF_PHASE, Features
from fea_fatigue.validation.collection import Collection
from fea_fatigue.validation.own_curves import own_curves

_NOTABLE_MEAN = 0.1  # of the larger amplitude


def with_fitted_curves(collection: Collection, tests: list[Test]) -> Iterator[tuple[Material, list[Specimen]]]:
    """Each material with the specimens of its predicted `tests`, in their order."""
    predicted = {(test["material"], test["name"]) for test in tests}
    for series in collection.series:
        if specimens := [each for each in series.specimens if (each.material, each.name) in predicted]:
            pure = [each for each in series.specimens if each.pure_test]
            yield own_curves(pure, series.material).material, specimens


def life_in_blocks(specimen: Specimen) -> float:
    """A life is read as cycles of the slower channel. As blocks, some would outlast pure torsion of that amplitude."""
    counts_blocks = specimen.material == "S45C"
    return specimen.life if counts_blocks else specimen.life / min(specimen.cycles)


def features_of(specimen: Specimen) -> Features:
    amplitudes, means = specimen.strains[:2], specimen.strains[2:]
    if any(specimen.stresses):
        amplitudes, means = specimen.stresses[:2], specimen.stresses[2:]
    found = {
        MEAN_STRESS: max(map(abs, means)) > _NOTABLE_MEAN * max(amplitudes),
        OUT_OF_PHASE: specimen.kind_of_path == "nonproportional",
    }
    return frozenset(feature for feature, is_there in found.items() if is_there)
