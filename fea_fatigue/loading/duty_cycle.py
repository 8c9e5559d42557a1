"""Events with repeats, joined into one block."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

from .._util.checks import positive
from ..errors import InputError
from ..model.model import Model
from ..notes import Notes
from .plan import Block, Load, Vibration

BETWEEN_EVENTS = "between events"
"""The name under which the damage of the large cycles from one event to another is reported."""


@dataclass(frozen=True)
class Event:
    name: str
    load: Load
    repeats: float = 1

    def __post_init__(self) -> None:
        if not isinstance(self.name, str) or not self.name.strip() or self.name == BETWEEN_EVENTS:
            raise InputError(f"{self.name!r} cannot be the name of an event", "Give it a name of its own.")
        if not isinstance(self.load, Load) or isinstance(self.load, DutyCycle):
            raise InputError(f"the event '{self.name}' has no single load", "Give it ff.Superposition, or the like.")
        if positive(self.repeats, f"the repeats of '{self.name}'") < 1:
            raise InputError(
                f"the event '{self.name}' occurs {self.repeats:g} times, less than once",
                "Describe a duty cycle long enough to hold every event, so that the cycles between them are right.",
            )


class DutyCycle(Load):
    """The events one after the other, each as often as it repeats.

    Life is in repeats of the whole; or in seconds, if all events are spectral.
    """

    def __init__(self, events: Iterable[Event]) -> None:
        self._events = list(events) if isinstance(events, Iterable) else []
        if not self._events or not all(isinstance(event, Event) for event in self._events):
            raise InputError("these are no events", "Give a list of ff.Event.")
        names = [event.name for event in self._events]
        if twice := next((name for name in names if names.count(name) > 1), None):
            raise InputError(f"two events are named '{twice}'", "Give each a name of its own.")

    def _blocks(self, model: Model, notes: Notes) -> list[Block | Vibration]:
        events = [
            replace(event.load._blocks(model, notes)[0], name=event.name, repeats=float(event.repeats))
            for event in self._events
        ]
        for event in (event for event in events if isinstance(event, Vibration) and event.duration is None):
            say = notes.warn if event.repeats == 1 else notes.assume
            say(f"The event '{event.name}' has no duration, so each of its repeats lasts 1 s.")
        histories = [event for event in events if isinstance(event, Block)]
        if histories:
            notes.assume("The events follow each other in the order given, each with all its repeats at once.")
        if 0 < len(histories) < len(events):
            notes.assume(
                "The damage of the spectral events is added to that of the histories, each on its own critical plane. "
                "No cycle from the one kind to the other is counted."
            )
        return events
