"""Numba kernels, compiled once and kept in the user's cache folder.

The cache only saves time: one that is read-only, damaged or being written by another run costs a compile.
"""

import hashlib
import os
import pickle
import sys
import tempfile
import threading
from collections.abc import Callable
from contextlib import suppress
from functools import wraps
from pathlib import Path
from typing import Any, TypeVar

from platformdirs import user_cache_path

from aedyn import progress

Value = TypeVar("Value")

_DIGEST_BYTES = hashlib.sha256().digest_size


def _entry(key: str) -> Path:
    folder = Path(os.environ.get("AEDYN_CACHE") or user_cache_path("aedyn"))
    return folder / hashlib.sha256(f"{sys.version}\n{key}".encode()).hexdigest()[:40]


def _load(key: str) -> Any:
    # The checksum comes first because damaged machine code would crash the process, not raise.
    with suppress(OSError):
        stored = _entry(key).read_bytes()
        if hashlib.sha256(stored[_DIGEST_BYTES:]).digest() == stored[:_DIGEST_BYTES]:
            return pickle.loads(stored[_DIGEST_BYTES:])
    return None


def _store(key: str, value: Any) -> None:
    path, content = _entry(key), pickle.dumps(value)
    with suppress(OSError):
        path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(dir=path.parent) as scratch:
            draft = Path(scratch, path.name)
            draft.write_bytes(hashlib.sha256(content).digest() + content)
            draft.replace(path)


def remembered(key: str, derive: Callable[[], Value]) -> Value:
    """`derive()`, kept on disk. `key` must hold all that the value depends on: see `source_of`."""
    value = _load(key)
    if value is None:
        value = derive()
        _store(key, value)
    return value


def source_of(*folders: Path) -> str:
    """A digest of the Python files in these folders, for keys that must change when the code does."""
    files = sorted(file for folder in folders for file in folder.glob("*.py"))
    return hashlib.sha256(b"".join(file.read_bytes() for file in files)).hexdigest()


class _KernelCache:
    """Stands in for Numba's own cache, which needs a source file and trusts whatever it finds."""

    def __init__(self, key: str, description: str) -> None:
        self._key, self._description = key, description

    def attach(self, dispatcher: Any) -> None:
        compiler = dispatcher._compiler
        compile_silently = compiler.compile

        def compile_with_progress(*arguments: Any) -> Any:
            with progress.task(f"Compiling {self._description} (first use only)"):
                return compile_silently(*arguments)

        compiler.compile = compile_with_progress
        dispatcher._cache = self

    def _full_key(self, signature: Any, codegen: Any) -> str:
        import numba

        return repr((self._key, str(signature), codegen.magic_tuple(), numba.__version__))

    def load_overload(self, signature: Any, context: Any) -> Any:
        from numba.core.compiler import CompileResult
        from numba.core.runtime import rtsys

        stored = _load(self._full_key(signature, context.codegen()))
        if stored is None:
            return None
        rtsys.initialize(context)
        return CompileResult._rebuild(context, *pickle.loads(stored))

    def save_overload(self, signature: Any, result: Any) -> None:
        from numba.core.serialize import dumps

        _store(self._full_key(signature, result.codegen), dumps(result._reduce()))


def compile_kernel(function: Callable[..., Any], key: str, description: str, **options: Any) -> Any:
    """`function` under Numba, free of the GIL, and cached under `key`."""
    import numba

    dispatcher = numba.njit(nogil=True, error_model="numpy", **options)(function)
    if not numba.config.DISABLE_JIT:
        _KernelCache(f"{key} {function.__qualname__}", description).attach(dispatcher)
    return dispatcher


def kernel(description: str, **options: Any) -> Callable[[Callable[..., Value]], Callable[..., Value]]:
    """Decorate a kernel that Python calls. Its helpers are plain `numba.njit` functions in its package."""

    def decorate(function: Callable[..., Value]) -> Callable[..., Value]:
        lock, dispatchers = threading.Lock(), list[Any]()

        @wraps(function)
        def call(*arguments: Any) -> Value:
            with lock:
                if not dispatchers:
                    key = function.__module__ + source_of(Path(function.__code__.co_filename).parent)
                    dispatchers.append(compile_kernel(function, key, description, **options))
            return dispatchers[0](*arguments)

        return call

    return decorate
