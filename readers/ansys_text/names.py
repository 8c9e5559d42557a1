"""The rule by which file names make a set: they differ only in quantity, component, shell face and step."""

import re
from collections.abc import Iterable
from itertools import pairwise
from math import gcd
from pathlib import Path
from typing import NamedTuple

from fea_fatigue.errors import InputError, listing
from fea_fatigue.model.points import Face
from fea_fatigue.model.tensors import symmetric_name
from fea_fatigue.notes import Notes

STRESS, ANY_STRAIN = "S", "strain"

_QUANTITIES = {
    **dict.fromkeys(["epel", "elastic"], "EPEL"),
    **dict.fromkeys(["eppl", "plastic"], "EPPL"),
    **dict.fromkeys(["epcr", "creep"], "EPCR"),
    **dict.fromkeys(["epto", "total"], "EPTO"),
    **dict.fromkeys(["strain", "strains", "eps", "e"], ANY_STRAIN),
    **dict.fromkeys(["stress", "stresses", "sigma", "sig", "tau", "s"], STRESS),
}
FACES = {"top": Face.TOP, "bot": Face.BOTTOM, "bottom": Face.BOTTOM, "mid": Face.MIDDLE, "middle": Face.MIDDLE}
_PLAIN_WORDS = {"normal", "shear", "prnsol", "nodes", "nlist", "elements", "elist", "types", "etlist"}
_COMPONENT = re.compile(rf"({'|'.join(_QUANTITIES)})?([xyz]{{1,2}})")
_WORD = re.compile(r"[0-9]+|[^\W0-9_]+")
_NOT_A_STEP = re.compile(r"\d+|v|ver|version|rev|revision|design|variant|dp|mat|material|body|part|mesh|layer|copy")
_MOST_STEP_DIGITS = 6


class Name(NamedTuple):
    family: tuple[str, ...]
    """The words that are none of the following."""
    quantity: str | None
    component: str | None
    face: Face
    step: int | None


def parse_name(path: Path, with_component: bool = True) -> Name:
    words = _WORD.findall(re.sub(r"(?<=[a-z])(?=[A-Z])", "_", path.stem).lower())
    found = {at: match for at, word in enumerate(words) if with_component and (match := _COMPONENT.fullmatch(word))}
    # Of load_x_sxy, the component is sxy.
    chosen = max(found, key=lambda at: (bool(found[at][1]), at), default=None)
    component = None
    if chosen is not None:
        component = symmetric_name((2 * found[chosen][2])[:2])
        words[chosen] = found[chosen][1] or "normal"
    quantity = next((kind for word, kind in _QUANTITIES.items() if word in words), None)
    face = next((face for word, face in FACES.items() if word in words), Face.NONE)
    rest = [at for at, word in enumerate(words) if word not in {*_QUANTITIES, *FACES, *_PLAIN_WORDS}]
    step = None
    if rest and _is_step(words, rest[-1]) and not path.stem.endswith(")"):
        step = int(words[rest.pop()])
    return Name(tuple(words[at] for at in rest), quantity, component, face, step)


def files_of_the_set(path: Path, with_component: bool, notes: Notes) -> dict[Path, Name]:
    """`path` comes first."""
    own = parse_name(path, with_component)
    members = {path: own}
    near = []
    for other in sorted(path.parent.iterdir()):
        if other.suffix.lower() != path.suffix.lower() or other.name.startswith((".", "~")) or not other.is_file():
            continue
        name = parse_name(other, with_component)
        if (name.component is None) != (own.component is None) or other.samefile(path):
            continue
        if name.family == own.family and (name.step is None) == (own.step is None):
            members[other] = name
        elif _without_numbers(name) == _without_numbers(own) and name.quantity == own.quantity:
            near.append(other.name)
    if near:
        notes.warn(
            f"These files are named alike but not as steps of {path.name}, and are not read: {listing(near, 4)}."
        )
    return members


def check_step_numbers(steps: Iterable[int], notes: Notes) -> None:
    numbers = sorted(set(steps))
    stride = gcd(*numbers) or 1
    for before, after in pairwise(numbers):
        if after - before != stride:
            raise InputError(
                f"the files are numbered {listing(numbers)}, so step {before + stride} is missing",
                "Restore it, number the files without gaps, or move those of other runs away.",
            )
    if len(numbers) > 1 and (stride > 1 or numbers[0] > 1):
        notes.warn(f"The files are numbered {listing(numbers)}. Check that no step is missing.")


def _is_step(words: list[str], at: int) -> bool:
    is_number = words[at].isascii() and words[at].isdigit() and len(words[at]) <= _MOST_STEP_DIGITS
    return is_number and not (at and _NOT_A_STEP.fullmatch(words[at - 1]))


def _without_numbers(name: Name) -> list[str]:
    return [word for word in name.family if not word.isdigit()]
