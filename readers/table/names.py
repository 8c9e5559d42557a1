"""What one column's name says it holds."""

import re
import unicodedata
from typing import NamedTuple

from ..named_arrays.names import STRESS, meaning

_GREEK = str.maketrans({"\u03c3": " sigma ", "\u03c4": " tau ", "\u03b5": " epsilon ", "\u03b3": " gamma "})
_COMPONENT = re.compile(r"[xyz]{1,2}|[0-3]{2}")
_SHEAR_WORDS = {"tau": "stress", "gamma": "strain"}
_SHEAR_LETTERS = {"t": "tau", "g": "gamma"}
_DIRECTIONS = dict.fromkeys(["normal", "axial", "bending", "nominal"], "xx") | dict.fromkeys(
    ["shear", "torsion", "torsional"], "xy"
)
_WHOLE_WORDS = {"stress", "sigma", "strain", "epsilon", "eps"}
_POINT = re.compile(
    r"(?<![a-z0-9])(?:(?:node|point|pt|gauge|gage|sg|element|elem|el|location|loc|n|p) ?\d+"
    r"|(?:node|point|gauge|gage) [a-w])(?![a-z0-9])"
)
_AT = re.compile(r"@| at ", re.IGNORECASE)

_DERIVED = re.compile(
    r"mises|tresca|principal|equivalent|effective|intensity|invariant|hydrostatic|pressure|energy|rate|triax"
    r"|\b(?:vm|v|eqv?|seqv|sint|smises|peeq|dev|deviatoric|max|min|mean|rms|abs|amp|amplitude|range|yield|error)\b"
    r"|^(?:s|e|sig|sigma|eps|epsilon) ?[123]$"
)
_NO_POINT = re.compile(r"\b(?:re|im|real|imag|imaginary|phase|membrane|bending|residual|initial|back|alternating)\b")
_TENSOR_LIKE = re.compile(
    r"stress|strain|sig(?!n)|\b(?:tau|gamma|eps)|\b(?:s|t|e|le|g) ?(?:[xyzrt\u03b8\u03c6]{2}|\d\d)\b"
    r"|\b[se] ?(?:r|t|\u03b8|hoop|radial)\b"
)


class TensorName(NamedTuple):
    field: str
    """In our spelling: 'stress', 'stress_top', 'plastic_strain'."""
    component: str
    """Letters, or two digits."""
    stem: str
    """The field as the file spells it."""
    is_gamma: bool = False
    point: str = ""
    point_is_sure: bool = True
    """False if the point is merely what is left of the name."""

    @property
    def is_stress(self) -> bool:
        return self.field.startswith(STRESS)


def words_of(name: str) -> str:
    """In lower case and set apart by blanks."""
    text = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", unicodedata.normalize("NFKC", name)).casefold().translate(_GREEK)
    return " ".join(re.findall(r"[^\W_]+", text))


def tensor_name(name: str, given: dict[str, str]) -> TensorName | None:
    """`given` has the stems that options name, each with 'stress' or 'strain'."""
    name, *place = _AT.split(name, maxsplit=1)
    text = words_of(name)
    point = words_of(place[0]) if place else ""
    if whole := _tensor(text.split(), given):
        return whole._replace(point=point)
    if point:
        return None
    if found := _POINT.search(text):
        parts = _tensor(f"{text[: found.start()]} {text[found.end() :]}".split(), given)
        return parts and parts._replace(point=found[0])
    words = text.split()
    for count in range(1, min(len(words), 5)):
        for label, rest in ((words[-count:], words[:-count]), (words[:count], words[count:])):
            point = " ".join(label)
            parts = _tensor(rest, given)
            if parts is None or is_derived(text) or _NO_POINT.search(point) or looks_like_a_tensor(point):
                continue
            # Without a component, 'stress 1' may be a principal stress, and 'hoop stress' is at no point.
            if parts.stem != " ".join(rest):
                return parts._replace(point=point, point_is_sure=point.isdigit())
    return None


def is_derived(name: str) -> bool:
    """Von Mises stress and the like: computed from a tensor, and no component of it."""
    return _DERIVED.search(words_of(name)) is not None


def looks_like_a_tensor(name: str) -> bool:
    return _TENSOR_LIKE.search(words_of(name)) is not None


def _tensor(words: list[str], given: dict[str, str]) -> TensorName | None:
    for index, word in enumerate(words):
        for size in (2, 1):
            if len(word) >= size and _COMPONENT.fullmatch(word[-size:]):
                stem = [*words[:index], word[:-size], *words[index + 1 :]]
                component = word[-size:] * (2 // size)
                if found := _named([word for word in stem if word], component, given):
                    return found
    direction = next((_DIRECTIONS[word] for word in words if word in _DIRECTIONS), "xx")
    if _SHEAR_WORDS.keys() & words:
        return _named(words, "xy", given)
    return _named(words, direction, given) if _WHOLE_WORDS.intersection(words) or " ".join(words) in given else None


def _named(words: list[str], component: str, given: dict[str, str]) -> TensorName | None:
    stem = " ".join(words)
    is_shear = component[0] != component[1]
    if len(words) == 1 and component.isalpha():
        words = [_SHEAR_LETTERS.get(stem, stem)]
    says_shear = any(word in _SHEAR_WORDS or _DIRECTIONS.get(word) == "xy" for word in words)
    if (says_shear and not is_shear) or (any(map(str.isdigit, words)) and stem not in given):
        return None
    plain = [_SHEAR_WORDS.get(word, word) for word in words if word not in _DIRECTIONS]
    parts = meaning(" ".join(plain))
    # meaning() reads only Latin letters, and would pass over any others.
    kind = parts.kind if stem.isascii() else None
    if kind is None:
        return TensorName(given[stem], component, stem) if stem in given else None
    field = STRESS if kind == STRESS else "strain" if kind == "total" else f"{kind}_strain"
    return TensorName(f"{field}_{parts.face.name.lower()}" if parts.face else field, component, stem, "gamma" in words)
