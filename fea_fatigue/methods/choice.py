"""A method with its options, as a user writes it: `brown-miller:plane=max-range,accumulation=morrow`."""

import difflib
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

from ..errors import InputError, suggest
from ..materials.material import Material
from ..notes import Notes
from . import AUTO, USERS_METHODS, method_named, method_names
from .method import AnyMethod, Setup, SpectralMethod

_FORM = "Write it as brown-miller, or with options as brown-miller:plane=max-range,accumulation=morrow."
_AUTOMATIC = AnyMethod(name=AUTO, equation="", source="", suits="", needs=())
"""`automatic` puts a method in its place for each material."""


@dataclass(frozen=True, eq=False)
class Choice:
    method: AnyMethod
    options: Mapping[str, str]

    @property
    def label(self) -> str:
        options = ",".join(f"{key}={self.options[key]}" for key in self.method.options if key in self.options)
        return self.method.name + (f":{options}" if options else "")

    @property
    def is_automatic(self) -> bool:
        return self.method is _AUTOMATIC

    @property
    def is_spectral(self) -> bool:
        return isinstance(self.method, SpectralMethod)

    def __reduce__(self) -> tuple[Any, ...]:
        """Kernels do not pickle, so it is looked up again."""
        return _same_choice, (self.label, self.method.fingerprint)

    def set_up(self, material: Material, notes: Notes, exhaustive_degrees: float | None) -> Setup:
        return Setup(
            method=self.method,
            material=material,
            notes=notes,
            exhaustive_degrees=exhaustive_degrees,
            given_options=self.options,
            given_constants=_given_constants(self.method, material, notes),
        )


AUTO_CHOICE = Choice(_AUTOMATIC, {})


def _same_choice(label: str, fingerprint: str) -> Choice:
    (choice,) = choices_of(label)
    if choice.method.fingerprint != fingerprint:
        raise InputError(f"the criterion {label} is not the one that the run had", "Register that one, or run again.")
    return choice


def choices_of(methods: object) -> list[Choice]:
    """Of one text or several. Commas may part methods too."""
    texts = [methods] if isinstance(methods, str) or not isinstance(methods, Iterable) else list(methods)
    found: list[tuple[AnyMethod, dict[str, str]]] = []
    for text in texts:
        if not isinstance(text, str):
            raise InputError(f"{text!r} is not the name of a method", _FORM)
        words = re.findall(r"[^\s,;:]+", re.sub(r"\s*=\s*", "=", _folded(text)))
        if not words or "=" in words[0]:
            raise InputError(f"'{text}' does not start with the name of a method", _FORM)
        for word in words:
            key, is_option, value = word.partition("=")
            if is_option:
                _add_option(*found[-1], key, value)
                continue
            for option, values in found[-1][0].options.items() if found else ():
                if word in values and word not in method_names():
                    raise InputError(f"'{word}' in '{text}' lacks the name of its option", f"Write {option}={word}.")
            found.append((_AUTOMATIC if word == AUTO and word not in USERS_METHODS else method_named(word), {}))
    if not found:
        raise InputError("no method is named", _FORM)
    choices = [Choice(method, options) for method, options in found]
    return list({choice.label: choice for choice in choices}.values())


def with_constants(material: Material, method: str, constants: Mapping[str, Any], kept: Iterable[str] = ()) -> Material:
    """These in place of the method's own, but for the `kept` ones."""
    others = {section: entries for section, entries in material.methods.items() if _folded(section) != method}
    staying = {name.lower() for name in kept} - {name.lower() for name in constants}
    own = [item for section, entries in material.methods.items() if section not in others for item in entries.items()]
    entries = {key: value for key, value in own if key.lower() in staying} | dict(constants)
    return material.model_copy(update={"methods": others | {method: entries}})


def constants_given_for(material: Material, method: str) -> set[str]:
    """Their names, in lower case."""
    return {
        key.lower() for section, entries in material.methods.items() if _folded(section) == method for key in entries
    }


def _folded(text: str) -> str:
    """Word processors turn hyphens into dashes."""
    return re.sub("[_\u2010-\u2014]", "-", text.lower()).replace("ö", "o")


def _add_option(method: AnyMethod, options: dict[str, str], key: str, value: str) -> None:
    if key in map(str.lower, method.constants):
        raise InputError(
            f"{key} is a constant, not an option", f"Give it in the material, under [methods.{method.name}]."
        )
    if key not in method.options:
        without = "Name the method that is to have it." if method is _AUTOMATIC else "It has no options."
        remedy = suggest(key, method.options) if method.options else without
        raise InputError(f"{method.name} has no option '{key}'", remedy)
    if value not in method.options[key]:
        raise InputError(f"{method.name} cannot have {key}={value}", suggest(value, method.options[key]))
    if options.setdefault(key, value) != value:
        raise InputError(f"{method.name} is given {key} twice", f"To compare the two, name {method.name} twice.")


def _given_constants(method: AnyMethod, material: Material, notes: Notes) -> dict[str, float | list[float]]:
    for section in material.methods:
        if _folded(section) in method_names():
            continue
        if difflib.get_close_matches(_folded(section), method_names(), cutoff=0.75):
            raise InputError(f"[methods.{section}] names no method", suggest(section, method_names()), material.file)
        notes.warn(f"[methods.{section}] of '{material.name}' is not used: no such method is built in or registered.")
    names = {name.lower(): name for name in method.constants}
    given = {}
    for section, entries in material.methods.items():
        for key, value in entries.items() if _folded(section) == method.name else ():
            if key.lower() not in names:
                cause = f"'methods.{method.name}.{key}' is not a known key"
                raise InputError(cause, suggest(key, method.constants), material.file)
            name = names[key.lower()]
            low, high, _, per_level = method.constants[name]
            values = value if per_level and isinstance(value, list) and value else [value]
            if name in given or not all(isinstance(each, float | int) and low <= each <= high for each in values):
                cause = f"methods.{method.name}.{key} = {value} cannot be right"
                raise InputError(cause, f"Give it once, between {low:g} and {high:g}.", material.file)
            given[name] = value
    return given
