"""How a long analysis tells its caller how far it is."""

from collections.abc import Callable

Progress = Callable[[str, int, int], None]
"""Called with the stage in words, the work done, and all of that stage's work."""


def silent(stage: str, done: int, total: int) -> None:
    pass
