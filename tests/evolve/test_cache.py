"""The compile cache, on a tiny kernel with a helper and a constant in files of their own."""

import errno
import importlib
import os
import sys
import time
from pathlib import Path

import numba
import pytest

import evolve
from evolve.compiled import cache

SOURCES = {
    "tiny_constant": "STEP = 1",
    "tiny_helper": """
import numba
from .tiny_constant import STEP
@numba.njit
def step(x):
    return x + STEP
""",
    "tiny_kernel": """
import numba
from evolve import tiny_helper
from evolve.tiny_cache import cached
def twice(x):
    return 2 * tiny_helper.step(x)
twice = cached(numba.njit(twice), twice)
""",
}


class Install:
    """Modules that import as a part of `evolve`, with their own copy of the cache's code."""

    def __init__(self, folder):
        self.folder = folder
        for name, text in (SOURCES | {"tiny_cache": Path(cache.__file__).read_text()}).items():
            (folder / f"{name}.py").write_text(text)

    def edit(self, name, old, new):
        path = self.folder / f"{name}.py"
        path.write_text(path.read_text().replace(old, new))

    def forget(self):
        for name in (*SOURCES, "tiny_cache"):
            sys.modules.pop(f"evolve.{name}", None)
            vars(evolve).pop(name, None)

    def run(self, *, afresh=True):
        """twice(10), as a new process would give it, and whether it came from the disk."""
        if afresh:
            self.forget()
        kernel = importlib.import_module("evolve.tiny_kernel").twice
        return kernel(10), bool(kernel.stats.cache_hits)

    def files(self):
        return sorted(cache.cache_folder().iterdir())


@pytest.fixture
def install(tmp_path, monkeypatch):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path / "cache"))
    monkeypatch.setattr(evolve, "__path__", [*evolve.__path__, str(tmp_path)])
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    yield (made := Install(tmp_path))
    made.forget()


def fill_the_disk(patch):
    def write_half(path, data, write=Path.write_bytes):
        write(path, data[: len(data) // 2])
        raise OSError(errno.ENOSPC, "No space left on device")

    patch.setattr(Path, "write_bytes", write_half)


def test_a_changed_constant_helper_or_kernel_is_never_served_stale(install):
    assert [install.run(), install.run()] == [(22, False), (22, True)]
    install.edit("tiny_constant", "1", "2")
    assert install.run() == (24, False)
    install.edit("tiny_helper", "x + STEP", "x - STEP")
    assert install.run() == (16, False)
    install.edit("tiny_kernel", "2 *", "3 *")
    assert [install.run(), install.run()] == [(24, False), (24, True)]


def test_a_change_met_first_on_a_full_disk_gives_the_new_code(install, monkeypatch):
    install.run()
    before = install.files()
    install.edit("tiny_helper", "x + STEP", "x - STEP")
    with monkeypatch.context() as patch:
        fill_the_disk(patch)
        assert install.run() == (18, False)
    assert install.files() == before
    assert install.run() == (18, False)


@pytest.mark.parametrize(
    "damage",
    [lambda data: b"", lambda data: data[:-9], lambda data: data[:999] + b"?!" + data[1001:]],
    ids=["emptied", "cut short", "altered"],
)
def test_a_damaged_file_is_compiled_again_and_mended(install, damage):
    install.run()
    (path,) = install.files()
    path.write_bytes(damage(path.read_bytes()))
    assert [install.run(), install.run()] == [(22, False), (22, True)]


def test_a_read_only_folder_is_read_and_is_no_error(install, monkeypatch):
    def refuse(*_, **__):
        raise OSError(errno.EROFS, "Read-only file system")

    install.run()
    for name in ("mkdir", "touch", "unlink", "write_bytes"):  # permissions would not stop root
        monkeypatch.setattr(Path, name, refuse)
    assert install.run() == (22, True)
    install.edit("tiny_constant", "1", "2")
    assert install.run() == (24, False)


def test_a_folder_that_cannot_be_made_is_no_error(install, monkeypatch):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(install.folder / "tiny_kernel.py"))
    assert install.run() == (22, False)


def test_a_reloaded_module_runs_its_new_code(install):
    install.run()
    time.sleep(0.02)  # a file's time is coarser than the clock
    install.edit("tiny_kernel", "2 *", "3 *")
    importlib.reload(sys.modules["evolve.tiny_kernel"])
    assert install.run(afresh=False) == (33, False)


def test_an_upgrade_under_a_running_process_files_no_old_code_as_new(install):
    for name in ("tiny_cache", "tiny_helper"):
        importlib.import_module(f"evolve.{name}")
    time.sleep(0.02)
    install.edit("tiny_constant", "1", "2")
    assert install.run(afresh=False) == (22, False)
    assert install.run() == (24, False)


def test_only_files_that_went_unused_are_deleted(install):
    install.run()
    (used,), unused = install.files(), cache.cache_folder() / "unused.code"
    unused.touch()
    for path in (used, unused):
        os.utime(path, (0, time.time() - cache.KEPT_SECONDS - 60))
    install.run()
    cache.save_entry(new := cache.cache_folder() / "new.code", 1)
    assert install.files() == [used, new]


def test_a_users_function_is_never_kept(install):
    def mine(x):
        return x + 1

    assert cache.cached(numba.njit(mine), mine)(1) == 2
    assert not cache.cache_folder().exists()
