"""Progress on standard error: bars on a terminal, a few plain lines in a log."""

import os
import re
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager

from .._util.progress import Progress

_PACE = "FEA_FATIGUE_PROGRESS_SECONDS"


@contextmanager
def progress_display() -> Iterator[Progress]:
    with _bars() if sys.stderr.isatty() else _lines() as progress:
        yield progress


@contextmanager
def _bars() -> Iterator[Progress]:
    from rich import console, progress

    columns = (*progress.Progress.get_default_columns(), progress.TimeElapsedColumn())
    with progress.Progress(*columns, console=console.Console(stderr=True), transient=True) as display:
        tasks: dict[str, progress.TaskID] = {}

        def show(stage: str, done: int, total: int) -> None:
            if stage not in tasks:
                # A single piece of work has no measure, and pulses.
                tasks[stage] = display.add_task(stage, total=total if total > 1 else None)
            display.update(tasks[stage], completed=done, total=total if done else None)

        yield show


@contextmanager
def _lines() -> Iterator[Progress]:
    last_shown: dict[str, float] = {}
    pace = float(text) if re.fullmatch(r"\d*\.?\d+", text := os.environ.get(_PACE, "")) else 10.0

    def show(stage: str, done: int, total: int) -> None:
        now = time.monotonic()
        if stage not in last_shown or (done < total and now - last_shown[stage] > pace):
            print(f"{stage}: {done / total:.0%}" if stage in last_shown else stage, file=sys.stderr, flush=True)
            last_shown[stage] = now

    yield show
