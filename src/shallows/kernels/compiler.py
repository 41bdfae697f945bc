"""How kernels are compiled and cached.

Numba's own cache notices a change only in the file of the function that it caches, not in the
files of the functions that this one calls. So the cache folder is named after a hash of all the
sources that a kernel can reach.
"""

import functools
import hashlib
import inspect
import os
import sys
import tempfile
import threading
import uuid
from collections.abc import Callable, Hashable
from pathlib import Path
from typing import Any, TypeVar

import numba
import numpy as np
import platformdirs
from numba.core import event
from numba.core.runtime import rtsys
from numba.extending import register_jitable

from shallows.kernels.rows import Rows

Function = TypeVar("Function", bound=Callable[..., Any])

#: The folders whose kernels any model may call.
_SHARED = (Path(__file__).parent, Path(__file__).parents[1] / "models" / "shared")
# Kernels allocate nothing, so they can do without reference counts on the arrays they pass.
_OPTIONS = {"error_model": "numpy", "_nrt": False}
_announcements: dict[Any, str] = {}
#: Numba has one setting for its cache folder, and a small model's entries are made by whichever thread needs them.
_folder_lock = threading.Lock()


def kernel(function: Function) -> Function:
    """Mark a function as callable from compiled code, where it is inlined.

    From Python it stays the plain function, and most of them then work on NumPy arrays too.
    """
    register_jitable(forceinline=True, **_OPTIONS)(function)
    return function


def entry(what: str = "", cache: bool = True) -> Callable[[Function], Function]:
    """Compile a function that Python calls, on first use. `what` is announced while it does."""

    def decorate(function: Function) -> Function:
        with _folder_lock:
            before = numba.config.CACHE_DIR
            numba.config.CACHE_DIR = _cache_folder(Path(inspect.getfile(function)).parent)
            try:
                compiled = numba.njit(function, cache=cache, nogil=True, **_OPTIONS)
            finally:
                numba.config.CACHE_DIR = before
        if cache:
            compiled._cache._cache_file._data_name = _unique_name
            compiled._cache.load_overload = functools.partial(_load, compiled._cache)
        _announcements[compiled] = what
        compiled.typeof_pyval = _remembering(compiled.typeof_pyval)
        return compiled

    return decorate


def compiled_for(function: Any, *arguments: Any) -> Callable[..., Any]:
    """An `entry` that no longer checks the types of its arguments, for many short calls with ones like these."""
    return function.compile(tuple(map(function.typeof_pyval, arguments)))


def _unique_name(number: int) -> str:
    """Numba numbers its files without a lock, so two first compiles could take one name for different code."""
    return f"{uuid.uuid4().hex}.nbc"


def _load(cache: Any, signature: Any, context: Any) -> Any:
    """Numba would first import all that it needs to compile, SciPy included. Loading needs only its runtime."""
    rtsys.initialize(context)
    with cache._guard_against_spurious_io_errors():
        return cache._load_overload(signature, context)


def _remembering(typeof: Callable[[Any], Any]) -> Callable[[Any], Any]:
    """Numba works out the type of a tuple of `Rows` anew at each call, which takes a millisecond."""
    known: dict[Hashable, Any] = {}

    def remembered(value: Any) -> Any:
        key = _what_sets_the_type(value)
        return found if (found := known.get(key)) is not None else known.setdefault(key, typeof(value))

    return remembered


def _what_sets_the_type(value: Any) -> Hashable:
    if isinstance(value, Rows):
        return value.fields, value.data.ndim, value.dense
    if isinstance(value, np.ndarray):
        return value.dtype, value.ndim, value.flags.num
    if isinstance(value, tuple):
        return type(value), *map(_what_sets_the_type, value)
    if isinstance(value, float | int) and abs(value) < 2**63:
        return type(value).__name__
    return numba.typeof(value)


@functools.cache
def _cache_folder(package: Path) -> str:
    digest = hashlib.sha256(numba.__version__.encode())
    for source in (path for folder in (*_SHARED, package) for path in sorted(folder.glob("*.py"))):
        digest.update(source.read_bytes())
    root = os.environ.get("SHALLOWS_CACHE") or platformdirs.user_cache_dir("shallows", False)
    folder = Path(root, f"{package.name}-{digest.hexdigest()[:16]}")
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError:
        return tempfile.mkdtemp(prefix="shallows-")
    return str(folder)


class _Announcer(event.Listener):
    def on_start(self, happening: Any) -> None:
        if what := _announcements.get(happening.data["dispatcher"]):
            print(f"Compiling {what} for this machine, once only ...", file=sys.stderr, flush=True)

    def on_end(self, happening: Any) -> None:
        pass


event.register("numba:compile", _Announcer())
