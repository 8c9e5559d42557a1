"""A first run compiles on two cores: a second process puts some of the kernels on disk meanwhile."""

import os
import pickle
import subprocess
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

_CALL = "import pickle, sys; pickle.load(sys.stdin.buffer)()"


@contextmanager
def compiled_meanwhile(compile_: Callable[[], object]) -> Iterator[None]:
    """`compile_` must pickle. If it fails there, nothing is lost: its caller compiles what it does not find."""
    helper = None
    # In a program that embeds Python, the executable is that program.
    if Path(sys.executable or "").name.lower().startswith("python"):
        environment = os.environ | {"PYTHONPATH": os.pathsep.join(map(str, filter(None, sys.path)))}
        with suppress(OSError):
            helper = subprocess.Popen(
                [sys.executable, "-P", "-c", _CALL],
                stdin=subprocess.PIPE,
                stdout=subprocess.DEVNULL,
                stderr=subprocess.DEVNULL,
                env=environment,
            )
    try:
        if helper and helper.stdin:
            with suppress(OSError), helper.stdin:
                pickle.dump(compile_, helper.stdin)
        yield
        if helper:
            helper.wait()
    finally:
        if helper:
            helper.kill()
            helper.wait()
