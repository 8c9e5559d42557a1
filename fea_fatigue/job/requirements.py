"""What a result must reach, overall or in a group."""

from collections.abc import Mapping, Sequence
from typing import Annotated, Any

import numpy as np
from pydantic import Field

from ..io.tables.toml_files import Section
from ..results.lives import Lives
from ..status import Status

Limit = Annotated[float, Field(gt=0)] | None
Outcome = dict[str, Any]

_KINDS = {
    "min_life": ("life", 1, "Required life of {bound:g} {unit}", "the shortest life"),
    "max_damage": ("damage", -1, "Damage of at most {bound:g}", "the largest damage"),
    "min_safety_factor": ("safety_factor", 1, "Required safety factor of {bound:g}", "the least safety factor"),
    "max_usage": ("usage", -1, "Usage of at most {bound:g}", "the largest usage"),
}
"""The field, whether more of it is better, the name, and what its extreme is called."""


class Requirements(Section):
    min_life: Limit = None
    max_damage: Limit = None
    min_safety_factor: Limit = None
    max_usage: Limit = None


def judge(lives: Lives, by_group: Mapping[str | None, Requirements]) -> list[Outcome]:
    """The group None is the whole model."""
    outcomes = []
    for group, requirements in by_group.items():
        for kind, (field, sign, name, extreme) in _KINDS.items():
            if (bound := getattr(requirements, kind)) is not None:
                named = name.format(bound=bound, unit=lives.unit)
                outcomes.append(outcome_of(lives, group, kind, named, bound, field, sign, extreme))
    return outcomes


def outcome_of(
    lives: Lives, group: str | None, kind: str, name: str, bound: float, field: str, sign: int, extreme: str
) -> Outcome:
    """A node without a known life breaks every requirement that covers it."""
    status = lives.fields.status[lives.nodes_of(group)]
    worst = lives.extreme(field, sign, group)
    if np.any(status == Status.INVALID_INPUT):
        reason = "some nodes have invalid input or lie beyond the calibration, so their life is unknown"
    elif np.any(status == Status.FAILS_ON_FIRST_LOADING):
        reason = "some nodes fail on first loading"
    elif worst is None:
        reason = f"no node has a {field.replace('_', ' ')}"
    elif group is not None and not lives.covers(group):
        reason = "some of the group is left out by the choice of groups or nodes"
    else:
        reason = (
            f"{extreme} is {worst[field]:.6g}, at node {worst['node_id']}" if sign * (worst[field] - bound) < 0 else ""
        )
    return {
        "name": name + (f" in {group}" if group is not None else ""),
        "kind": kind,
        "group": group,
        "bound": bound,
        "value": worst and worst[field],
        "node_id": worst and worst["node_id"],
        "met": not reason,
        "reason": reason or None,
    }


def without_warnings(warnings: Sequence[str]) -> Outcome:
    return {
        "name": "No warning",
        "kind": "strict",
        "group": None,
        "bound": 0,
        "value": len(warnings),
        "node_id": None,
        "met": not warnings,
        "reason": f"the run has {len(warnings)}; the first is: {warnings[0]}" if warnings else None,
    }
