"""A criterion that uses every field of a cycle and of a material."""

import fea_fatigue as ff


@ff.plane_criterion("every-field", counts="shear-strain", calibrated_on="torsion", constants={"weight": 0.5})
def every_field(cycle, material):
    normal = cycle.normal_stress_amplitude + cycle.normal_stress_mean + cycle.normal_stress_max
    pressure = cycle.hydrostatic_stress_amplitude + cycle.hydrostatic_stress_mean + cycle.hydrostatic_stress_max
    shear = cycle.shear_stress_amplitude + cycle.shear_stress_max
    moduli = material.youngs_modulus + material.shear_modulus
    strengths = material.yield_strength / material.ultimate_strength
    others = cycle.normal_strain_amplitude + (normal + pressure + shear) / moduli
    return cycle.shear_strain_amplitude + material.weight * material.poisson_ratio * strengths * others


result = ff.analyze(ff.read("histories.h5"), "steel.toml", "every-field")
assert (result.status == ff.Status.COMPUTED).all()
