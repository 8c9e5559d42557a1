"""The fatigue methods: one file each, and one line in the registry."""

from importlib import import_module
from typing import TYPE_CHECKING

from ..errors import InputError, suggest

if TYPE_CHECKING:
    from .method import AnyMethod, Method

AUTO = "auto"
DEFAULT_METHOD, DEFAULT_SPECTRAL_METHOD = "two-curve", "spectral-von-mises"
EARLIER_DEFAULT = "fatemi-socie"
"""That of release 0.1. A material that gives its constant keeps it."""

TIME_DOMAIN = (
    "two-curve",
    "fatemi-socie",
    "smith-watson-topper",
    "brown-miller",
    "shang-wang",
    "wang-brown",
    "liu-mahadevan",
    "liu-energy",
    "chu",
    "glinka",
    "ince-glinka",
    "findley",
    "matake",
    "mcdiarmid",
    "dang-van",
    "sines",
    "crossland",
    "papadopoulos",
    "papuga-pcr",
    "modified-wohler",
    "max-principal",
    "signed-von-mises",
    "signed-shear",
    "normal-stress",
    "kamal-rahman",
)
SPECTRAL = ("spectral-normal", "spectral-shear-normal", "spectral-von-mises", "spectral-octahedral")
REGISTRY = TIME_DOMAIN + SPECTRAL
"""Each is the `METHOD` of the module of that name."""

USERS_METHODS: dict[str, "Method"] = {}


def method_names() -> list[str]:
    return [*REGISTRY, *USERS_METHODS]


def method_named(name: str) -> "AnyMethod":
    if name in USERS_METHODS:
        return USERS_METHODS[name]
    if name not in REGISTRY:
        raise InputError(f"there is no method '{name}'", suggest(name, [AUTO, *method_names()]))
    method: AnyMethod = import_module(f".{name.replace('-', '_')}", __name__).METHOD
    return method
