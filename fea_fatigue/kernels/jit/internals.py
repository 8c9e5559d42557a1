"""Every use of numba's internals. If importing this module fails, kernels are compiled the plain way.

It does without reference counting, and outlives a cache that cannot be used. It also saves work that numba would do
more than once: numba optimises every function and turns it into machine code, and does so again in each of its
callers; and it looks up every `+` and `[]` anew among hundreds of overloads. Those two shortcuts are taken only with
the versions that they were tested on. Any other gives the same numbers after a longer wait.
"""

import gc
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from typing import Any

import numba
from llvmlite import binding
from numba.core import caching, codegen, compiler, cpu, registry, types
from numba.core.targetconfig import ConfigStack

_IS_TESTED = (0, 68) <= numba.version_info.short <= (0, 68)
_RESOLVED: dict[object, Any] = {}
_OF_ENTRIES = {"_nrt": False}
_OF_INNER_KERNELS = _OF_ENTRIES | {"no_cpython_wrapper": True, "no_cfunc_wrapper": True}

if not all(hasattr(cpu.CPUTargetOptions, option) for option in _OF_INNER_KERNELS):
    raise ImportError("this numba lacks an option")


def compiled(
    function: Callable[..., Any], options: dict[str, Any], is_entry: bool, on_cache_failure: Callable[[str], None]
) -> Any:
    """As `numba.njit` gives it for these options."""
    if _IS_TESTED:
        options = options | {"pipeline_class": _Entry if is_entry else _Inner}
    dispatcher = numba.njit(function, **options, **(_OF_ENTRIES if is_entry else _OF_INNER_KERNELS))
    if not is_entry:
        dispatcher.__class__ = _InnerDispatcher
    if isinstance(getattr(dispatcher, "_cache", None), caching.FunctionCache):
        for name in ("load_overload", "save_overload"):
            setattr(dispatcher._cache, name, partial(_if_possible, getattr(dispatcher._cache, name), on_cache_failure))
    return dispatcher


def cache_folder(dispatcher: Any) -> str:
    return getattr(getattr(dispatcher, "stats", None), "cache_path", None) or ""


def _if_possible(use_cache: Callable[..., Any], on_failure: Callable[[str], None], *arguments: Any) -> Any:
    try:
        return use_cache(*arguments)
    except OSError as error:
        on_failure(f"The compiled kernels cannot be kept on disk ({error.strerror})")
        return None


class _InnerDispatcher(registry.CPUDispatcher):  # type: ignore[misc]
    def __call__(self, *arguments: Any, **named: Any) -> Any:
        """Its machine code has no way in from Python, and numba would jump there all the same."""
        try:
            return self.py_func(*arguments, **named)
        except NotImplementedError:
            raise TypeError(f"{self.__name__} needs the compiler: call it from an entry_kernel") from None


class _Linked(codegen.JITCodeLibrary):  # type: ignore[misc]
    def _optimize_functions(self, module: Any) -> None:
        """Those passes only prune reference counts."""
        module.data_layout = self._codegen._data_layout

    def _optimize_final_module(self) -> None:
        """What nothing else can call, LLVM may rid of unused arguments; and most of a tuple's are."""
        for function in self._final_module.functions:
            if function.linkage == binding.Linkage.linkonce_odr:
                function.linkage = binding.Linkage.internal
        super()._optimize_final_module()


class _OnlyForLinking(_Linked):
    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        self._finalized = True


class _Entry(compiler.Compiler):  # type: ignore[misc]
    def compile_extra(self, function: Any) -> Any:
        self.state.library = _Linked(self.state.targetctx.codegen(), function.__qualname__)
        self.state.library.enable_object_caching()
        with _remembering_overloads(), _without_collecting():
            return super().compile_extra(function)


class _Inner(compiler.Compiler):  # type: ignore[misc]
    def compile_extra(self, function: Any) -> Any:
        context = self.state.targetctx  # A copy for this function.
        self.state.library = _OnlyForLinking(context.codegen(), function.__qualname__)
        # Python never calls it, but numba wants some built-in function to know it by.
        context.get_executable = lambda library, *_: library.finalize() or object().__sizeof__
        return super().compile_extra(function)


@contextmanager
def _remembering_overloads() -> Iterator[None]:
    """numba's lock is held meanwhile, so no other compilation sees this."""
    resolve = types.functions.BaseFunction.get_call_type

    def remembered(function: Any, context: Any, arguments: Any, named: Any) -> Any:
        key = function, tuple(arguments), tuple(dict(named).items()), str(ConfigStack().top().fastmath)
        if key not in _RESOLVED:
            _RESOLVED[key] = resolve(function, context, arguments, named)
        return _RESOLVED[key]

    types.functions.BaseFunction.get_call_type = remembered
    try:
        yield
    finally:
        types.functions.BaseFunction.get_call_type = resolve


@contextmanager
def _without_collecting() -> Iterator[None]:
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()
