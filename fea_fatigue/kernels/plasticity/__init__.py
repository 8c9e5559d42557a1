"""Cyclic plasticity: elastic stress to local stress and strain, and a strain path to stress.

The material is Besseling's overlay: elastic, ideally plastic parts side by side, whose sum follows the
Ramberg-Osgood curve. In deviator space each part is a yield surface that the strain drags along, which gives kinematic
hardening with Masing's rule and material memory. The notch correction is a second set of surfaces, dragged by the
elastic stress and fitted to Neuber's or Glinka's rule (the pseudo-stress approach); it gives the local strain
that drives the material.
"""
