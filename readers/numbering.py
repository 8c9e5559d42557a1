"""From the solver's numbers of nodes or elements to the rows that they have in a list."""

import numpy as np

from fea_fatigue.arrays import AnyArray, IntArray

from .files import damaged

ABSENT = -1
_MOST_SLOTS_A_NUMBER = 8


class Places:
    """Where each number first stands in a list of them."""

    def __init__(self, numbers: IntArray) -> None:
        self.numbers = numbers
        self._distinct, self._first = np.unique(numbers, return_index=True)
        self._table: IntArray | None = None
        # Where the numbers have few gaps, a table is much quicker than a search.
        if len(numbers) and (span := int(numbers.max()) - int(numbers.min())) < _MOST_SLOTS_A_NUMBER * len(numbers):
            self._table = np.full(span + 1, ABSENT)
            self._table[self._distinct.astype(np.int64) - int(self._distinct[0])] = self._first

    def find(self, numbers: IntArray) -> IntArray:
        """`ABSENT` for a number that is not listed."""
        if not len(self._first):
            return np.full(numbers.shape, ABSENT)
        if self._table is None:
            nearest = np.searchsorted(self._distinct[:-1], numbers)
            return np.where(self._distinct[nearest] == numbers, self._first[nearest], ABSENT)
        lowest, highest = self._distinct[[0, -1]].astype(np.int64)
        places = self._table.take(numbers.astype(np.int64, copy=False) - lowest, mode="clip")
        return np.where((numbers >= lowest) & (numbers <= highest), places, ABSENT)


class Numbering(Places):
    """A list in which no number may stand twice."""

    def __init__(self, numbers: IntArray, what: str) -> None:
        super().__init__(numbers)
        self._what = what
        if len(self._first) < len(numbers):
            raise damaged(f"{what} {np.delete(numbers, self._first).min()} is listed twice")

    def require(self, numbers: IntArray) -> IntArray:
        places = self.find(numbers)
        if (places == ABSENT).any():
            raise damaged(f"{self._what} {numbers[places == ABSENT][0]} is used but not listed")
        return places


def earlier_copies(keys: IntArray) -> IntArray:
    """For each row, how many rows before it have its key. As `apart`, this keeps them out of one average."""
    order = np.argsort(keys, kind="stable")
    copies = np.empty(len(keys), np.int64)
    copies[order] = np.arange(len(keys)) - np.searchsorted(keys[order], keys[order])
    return copies


def distinct(keys: AnyArray) -> tuple[IntArray, IntArray]:
    """The first row with each key, in the order of the keys, and each row's place among those."""
    _, first, inverse = np.unique(keys + 0, axis=0 if keys.ndim > 1 else None, return_index=True, return_inverse=True)
    return first, inverse.ravel()
