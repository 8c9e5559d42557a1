"""Miner's rule, or Morrow's (Eq. 5 of Chen, Jin and Kim 2006): damage times (amplitude / largest amplitude)^d."""

from ..method import Constant, Setup

ACCUMULATION = {"accumulation": ("miner", "morrow")}
INTERACTION = {"d": Constant(-2.0, 0.0, "the exponent of accumulation=morrow; -0.5 if not given")}


def interaction_exponent(setup: Setup) -> float:
    if setup.option("accumulation") == "miner":
        setup.notes.assume("Damage adds up by Miner's rule.")
        return 0.0
    setup.notes.assume("Damage adds up by Morrow's interaction rule.")
    return setup.assumed("d", -0.5, "as Chen, Jin and Kim found for type 304 stainless steel")
