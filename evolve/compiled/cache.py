"""The disk cache of all compiled code, the simulator's too.

Numba's own cache notices a change only in a kernel's file, and reuses file names. Here a file is
named by a digest of all that its code was made from, so stale code is never asked for. It is
written whole or not at all and carries a checksum, so damage costs only a compilation.
"""

import ast
import hashlib
import os
import pickle
import sys
import time
import uuid
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from importlib.util import resolve_name
from pathlib import Path
from typing import Any

import llvmlite
import numba
import numpy as np
from numba.core import compiler, serialize
from numba.misc.appdirs import user_cache_dir

KEPT_SECONDS = 30 * 24 * 3600  # A file that nothing has loaded for this long is deleted.
_CHECKSUM_BYTES = 32
_START = time.time()
_OUR_PACKAGES = {"arenas", "evolve", "sim", "swarmgrn"}
# Numba's settings that change the code it makes.
_SETTINGS = ("BOUNDSCHECK", "DEBUGINFO_DEFAULT", "LOOP_VECTORIZE", "OPT", "SLP_VECTORIZE")


def cache_folder() -> Path:
    """Return the cache's folder, in NUMBA_CACHE_DIR if set, or else in the user's cache folder."""
    chosen = os.environ.get("NUMBA_CACHE_DIR")
    return Path(chosen, "swarmgrn") if chosen else Path(user_cache_dir("swarmgrn", False))


def cached(compiled: Any, function: Callable[..., Any]) -> Any:
    """Give the cache to `compiled`, which is Numba's dispatcher or C function for `function`.

    A user's function is never cached: the constants that it reads may differ from run to run.
    """
    ours = function.__module__.partition(".")[0] in _OUR_PACKAGES and _source(function.__module__)
    if ours and not function.__closure__:
        compiled._cache = _Cache(function)
    return compiled


def source_digest(module: str) -> str:
    """Hash the source of a module and of everything that it imports, directly or not.

    Only this project's modules and those of the module's own package count.
    """
    found, pending = set(), {module}
    while pending:
        found.add(name := pending.pop())
        pending |= _imports(name) - found
    if any(map(_edited_since_start, found)):  # The loaded code may not match the file.
        return uuid.uuid4().hex
    return hashlib.sha256(b"\0".join(map(_source, sorted(found)))).hexdigest()


def _edited_since_start(module: str) -> bool:
    """Test whether a module's file has changed since this process started, as in an upgrade."""
    with suppress(OSError):
        status = Path(getattr(sys.modules.get(module), "__file__", None) or __file__).stat()
        return any(_START < moment <= time.time() for moment in (status.st_mtime, status.st_ctime))
    return False


def load_entry(path: Path) -> Any:
    """What `save_entry` kept there, or None if it is missing or damaged."""
    with suppress(OSError):
        data = path.read_bytes()
        checksum, body = data[:_CHECKSUM_BYTES], data[_CHECKSUM_BYTES:]
        if hashlib.sha256(body).digest() == checksum:
            with suppress(OSError):
                path.touch()
            return pickle.loads(body)  # noqa: S301 - written by save_entry, never by a user
    return None


def save_entry(path: Path, entry: Any) -> None:
    """Save an entry atomically. A full or read-only disk only costs a later compilation."""
    body, scratch = serialize.dumps(entry), path.with_name(f"{uuid.uuid4().hex}.code")
    with suppress(OSError):
        try:
            path.parent.mkdir(parents=True, exist_ok=True, mode=0o700)
            scratch.write_bytes(hashlib.sha256(body).digest() + body)
            scratch.replace(path)
        finally:
            scratch.unlink(missing_ok=True)
        for other in path.parent.glob("*.code"):
            if time.time() - other.stat().st_mtime > KEPT_SECONDS:
                other.unlink()


class _Cache:
    """The cache interface that Numba's dispatcher uses."""

    def __init__(self, function: Callable[..., Any]) -> None:
        self._name = f"{function.__module__}.{function.__qualname__}"
        # The digest is taken now, while the files are still those that were imported.
        self._sources = source_digest(function.__module__), function.__code__.co_firstlineno

    @property
    def cache_path(self) -> str:
        return str(cache_folder())

    def load_overload(self, signature: Any, context: Any) -> Any:
        context.refresh()
        entry = load_entry(self._path(signature, context.codegen()))
        return entry and compiler.CompileResult._rebuild(context, *entry)

    def save_overload(self, signature: Any, result: Any) -> None:
        if not result.library.has_dynamic_globals:  # Such code holds this process's addresses.
            save_entry(self._path(signature, result.codegen), result._reduce())

    def flush(self) -> None:
        """There is never anything stale to drop."""

    def _path(self, signature: Any, codegen: Any) -> Path:
        made_from = (
            self._sources,
            (str(signature), codegen.magic_tuple()),
            (sys.version, numba.__version__, llvmlite.__version__, np.__version__),
            [str(getattr(numba.config, name)) for name in _SETTINGS],
        )
        digest = hashlib.sha256(repr(made_from).encode()).hexdigest()
        return cache_folder() / f"{self._name}-{digest[:32]}.code"


@cache
def _imports(module: str) -> frozenset[str]:
    """List the modules that a module imports outside functions. Compiled code cannot import."""
    names: set[str] = set()
    pending: list[ast.AST] = [ast.parse(_source(module))]
    while pending:
        node = pending.pop()
        if isinstance(node, ast.Import):
            names |= {alias.name for alias in node.names}
        elif isinstance(node, ast.ImportFrom):
            home = resolve_name("." * node.level + (node.module or ""), _package(module))
            names |= {home, *(f"{home}.{alias.name}" for alias in node.names)}
        elif not isinstance(node, ast.FunctionDef | ast.ClassDef | ast.expr):
            pending += ast.iter_child_nodes(node)
    roots = {*_OUR_PACKAGES, module.partition(".")[0]}
    return frozenset(name for name in names if name.partition(".")[0] in roots and _source(name))


def _package(module: str) -> str | None:
    return getattr(sys.modules.get(module), "__package__", None)


def _source(module: str) -> bytes:
    """Return a module's source, or nothing if it is not loaded or has no file."""
    path = getattr(sys.modules.get(module), "__file__", None)
    return _read(path) if path and path.endswith(".py") else b""


@cache
def _read(path: str) -> bytes:
    with suppress(OSError):
        return Path(path).read_bytes()
    return b""
