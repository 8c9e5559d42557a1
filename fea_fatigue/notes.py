"""What an analysis took for granted, and what it doubts. Both go into every output."""

from collections.abc import Mapping
from dataclasses import dataclass, field


@dataclass
class Notes:
    assumptions: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    curves_used: set[str] = field(default_factory=set)
    """The material's life curves that were taken as given, or that an estimate was made from."""

    def assume(self, text: str) -> None:
        if text not in self.assumptions:
            self.assumptions.append(text)

    def warn(self, text: str) -> None:
        if text not in self.warnings:
            self.warnings.append(text)

    def copy(self) -> "Notes":
        return Notes(list(self.assumptions), list(self.warnings))

    def extend(self, other: "Notes") -> None:
        for text in other.assumptions:
            self.assume(text)
        for text in other.warnings:
            self.warn(text)

    def with_those_of(self, methods: Mapping[str, "Notes"]) -> "Notes":
        """A sentence that does not hold for all of the methods names those for which it does."""
        merged = self.copy()
        for kind, add in (("assumptions", merged.assume), ("warnings", merged.warn)):
            for text in (text for notes in methods.values() for text in getattr(notes, kind)):
                labels = [label for label, notes in methods.items() if text in getattr(notes, kind)]
                add(text if len(labels) == len(methods) else f"{text} ({'; '.join(labels)})")
        return merged
