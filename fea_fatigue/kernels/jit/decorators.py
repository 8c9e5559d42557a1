"""The decorators that make a function a kernel.

Kernels allocate nothing: they work in arrays that the caller hands them. That lets numba leave out its
reference counting, which otherwise costs as much as a short rainflow count. They do without `:=`, which
numba cannot always type.
"""

import hashlib
import logging
import re
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import numpy as np

try:
    from . import internals
except Exception:  # Another version of numba may break that module in any way.
    internals = None  # type: ignore[assignment]

Function = TypeVar("Function", bound=Callable[..., Any])

ZERO, YES, NO = cast(int, np.int64(0)), cast(bool, np.True_), cast(bool, np.False_)
"""For arguments: numba would compile the callee once more for a literal."""

_RELATIVE_IMPORT = re.compile(r"^from (\.+)([\w.]*) import (\([^)]*|.*)", re.MULTILINE)

# Without 'nnan' and 'ninf': kernels test for NaN and use infinity as a sentinel.
_SAFE_FAST_MATH = {"contract", "reassoc", "nsz", "arcp"}
# A callee would inherit each of these that it does not set.
_OPTIONS = {"nogil": True, "error_model": "numpy", "fastmath": _SAFE_FAST_MATH, "forceinline": False}


def kernel(function: Function) -> Function:
    """Compile on first use, for other kernels to call. Called from Python, it runs uncompiled."""
    return _compiled(function, is_entry=False)


def inline_kernel(function: Function) -> Function:
    """A `kernel` for an innermost loop, where a call would cost more than the work."""
    return _compiled(function, is_entry=False, forceinline=True)


def nanless_kernel(function: Function) -> Function:
    """A `kernel` that meets no NaN. Only then is a search for a maximum vectorised."""
    return _compiled(function, is_entry=False, fastmath=_SAFE_FAST_MATH | {"nnan"})


def entry_kernel(function: Function) -> Function:
    """Compile on first use, keep on disk, and run without the interpreter lock. For calls from Python."""
    # numba names a cache file after its function and watches only that function's own source file. With
    # the digest in the name, a change to any kernel that it calls cannot leave stale code running.
    function.__qualname__ = f"{function.__name__}_{_source_digest(Path(function.__code__.co_filename))}"
    try:
        return _compiled(function, is_entry=True, cache=True)
    except RuntimeError:
        _say_how_to_cache("Neither the installation nor your cache folder can be written to")
        return uncached_kernel(function)


def uncached_kernel(function: Function) -> Function:
    """An `entry_kernel` that is not kept on disk, since it holds a user's code."""
    return _compiled(function, is_entry=True)


def is_yet_to_be_kept(entry: Callable[..., Any]) -> bool:
    """Whether there is a folder to keep an `entry_kernel` in, which does not have it."""
    folder = internals and internals.cache_folder(entry)
    return bool(folder) and not any(Path(folder).glob(f"*.{entry.__qualname__}-*.nbi"))


def _compiled(function: Function, *, is_entry: bool, **options: Any) -> Function:
    if internals is None or numba.config.DISABLE_JIT:
        return cast(Function, numba.njit(function, **_OPTIONS | options))
    return cast(Function, internals.compiled(function, _OPTIONS | options, is_entry, _say_how_to_cache))


@cache
def _say_how_to_cache(cause: str) -> None:
    logging.getLogger("fea_fatigue").warning(
        f"{cause}, so every run compiles anew. Set NUMBA_CACHE_DIR to a folder with a short path that you can write to."
    )


@cache
def _source_digest(module: Path) -> str:
    """Of the module and of all that it imports from this package, directly or not."""
    sources = set()
    waiting = [module]
    while waiting:
        if (path := waiting.pop()) not in sources:
            sources.add(path)
            waiting += _text_and_imports(path)[1]
    texts = sorted(_text_and_imports(path)[0] for path in sources)
    return hashlib.sha256("".join(texts).encode()).hexdigest()[:10]


@cache
def _text_and_imports(module: Path) -> tuple[str, list[Path]]:
    text = module.read_text("utf-8")
    candidates = []
    for dots, name, members in _RELATIVE_IMPORT.findall(text):
        place = module.parents[len(dots) - 1].joinpath(*name.split("."))
        candidates.append(place.with_suffix(".py"))
        candidates += [place / f"{member}.py" for member in ("__init__", *re.findall(r"\w+", members))]
    return text, [path for path in candidates if path.is_file()]
