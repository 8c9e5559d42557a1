"""The way back from a result to its input, for what is worked out only when it is asked for."""

import pickle
from typing import Any, cast

from ..errors import InputError
from .solve import Solved


class Replay:
    """It unpickles its input on first use, so a result's pickle opens without the files or a user's criterion."""

    def __init__(self, solved: Solved | bytes) -> None:
        self._solved = solved

    def __reduce__(self) -> tuple[Any, ...]:
        return Replay, (self._solved if isinstance(self._solved, bytes) else pickle.dumps(self._solved),)

    def __deepcopy__(self, memo: dict[int, Any]) -> "Replay":
        return self

    def unchanged(self) -> Solved:
        """Or a refusal, if the input is no longer what the run read."""
        if isinstance(self._solved, bytes):
            self._solved = cast(Solved, pickle.loads(self._solved))
        model = self._solved.problem.model
        if model.source.checksum_now() != self._solved.checksum:
            raise InputError("the input has changed since it was analysed", "Analyse it again.", model.stored.path)
        return self._solved
