"""How the package reports bad input and doubtful input."""

import difflib
import os
from collections.abc import Iterable


class InputError(ValueError):
    """Input that cannot give a right answer. Its text names the file, the cause and the remedy.

    Parameters
    ----------
    cause : str
        What is wrong.
    remedy : str, optional
        What to do about it.
    path : str or path, optional
        The file that is at fault.

    Attributes
    ----------
    cause, remedy : str
        As given. The remedy may be empty.
    path : str, path or None
        As given.

    Examples
    --------
    >>> try:
    ...     ff.read("missing.frd")
    ... except ff.InputError as error:
    ...     print(error.cause)
    there is no such file
    """

    def __init__(self, cause: str, remedy: str = "", path: str | os.PathLike[str] | None = None) -> None:
        super().__init__(cause, remedy, path)
        self.cause = cause
        self.remedy = remedy
        self.path = path

    def __str__(self) -> str:
        place = f"{os.fspath(self.path)}: " if self.path is not None else ""
        return f"{place}{self.cause.rstrip('.')}. {self.remedy}".rstrip()


class OutOfRangeError(InputError):
    """The load lies outside the range that a method is calibrated for."""


class FatigueWarning(UserWarning):
    """Something about an analysis that may make its lives wrong. `Result.warnings` lists it too.

    Examples
    --------
    Make a script stop at any doubt, here that the stress has no unit:

    >>> import warnings
    >>> model = ff.Model.from_arrays([[[250, 0, 0], [-250, 0, 0]]])
    >>> with warnings.catch_warnings():  # doctest: +ELLIPSIS
    ...     warnings.simplefilter("error", ff.FatigueWarning)
    ...     ff.analyze(model, "s460n")
    Traceback (most recent call last):
    fea_fatigue.errors.FatigueWarning: ...MPa...
    """


def suggest(word: str, valid: Iterable[str]) -> str:
    """A remedy for an unknown word: the nearest valid one, and all of them."""
    by_folded = {name.casefold(): name for name in valid}
    nearest = difflib.get_close_matches(word.casefold(), by_folded, n=1, cutoff=0.5)
    hint = f"Did you mean '{by_folded[nearest[0]]}'? " if nearest else ""
    return f"{hint}Valid: {listing(by_folded.values(), most=30)}."


def listing(items: Iterable[object], most: int = 12) -> str:
    """Items joined by commas, cut short so that a message stays readable."""
    texts = [str(item) for item in items]
    rest = f" and {len(texts) - most} more" if len(texts) > most else ""
    return ", ".join(texts[:most]) + rest if texts else "none"


def steps_in_words(steps: tuple[int, ...]) -> str:
    """'1-4, 7', counted from 1 as messages do."""
    runs: list[list[int]] = []
    for step in steps:
        if runs and step == runs[-1][1]:
            runs[-1][1] = step + 1
        else:
            runs.append([step + 1, step + 1])
    return ", ".join(str(first) if first == last else f"{first}-{last}" for first, last in runs)
