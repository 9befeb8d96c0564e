"""Our helper packages have short names, which a user's own files can hide.

Python looks in a script's folder first. A script there called `evolve.py` is only run, never
imported, so our package can take the name. A module or package that its owner imports cannot share
it, and gets a message.
"""

import importlib.util
import os
import re
import sys
from collections.abc import Callable
from pathlib import Path

HELPER_PACKAGES = ("arenas", "sim", "evolve")
HOME = Path(__file__).resolve().parent.parent
SCRIPT_VARIABLE = "SWARMGRN_SCRIPT"  # It tells worker processes which script started them.


class ShadowedError(ImportError):
    """Python would import someone else's module in place of one of ours."""


def step_around_scripts() -> None:
    """Load each of our packages that a user's script of the same name would hide."""
    for name in HELPER_PACKAGES:
        theirs = None if name in sys.modules else _shadowing_file(name)
        if theirs and _is_script(theirs):
            spec = importlib.util.spec_from_file_location(name, HOME / name / "__init__.py")
            assert spec and spec.loader
            package = sys.modules[name] = importlib.util.module_from_spec(spec)
            spec.loader.exec_module(package)
            vars(package)["__getattr__"] = _getattr_for(name, theirs)


def check_not_shadowed() -> None:
    for name in HELPER_PACKAGES:
        if theirs := _shadowing_file(name):
            raise _shadowed(name, theirs)


def _shadowing_file(name: str) -> Path | None:
    """The file that `import name` would run in place of ours, found without running it."""
    if name in sys.modules:
        origin = getattr(sys.modules[name], "__file__", None)
    else:
        origin = getattr(importlib.util.find_spec(name), "origin", None)
    path = Path(origin).resolve() if origin else None
    return None if path == (HOME / name / "__init__.py").resolve() else path


def _is_script(path: Path) -> bool:
    """Test whether a file is the running program, or another program that uses swarmgrn."""
    if path.name == "__init__.py":
        return False
    mains = (getattr(sys.modules.get(name), "__file__", "") for name in ("__main__", "__mp_main__"))
    if any(main and Path(main).resolve() == path for main in (*mains, os.getenv(SCRIPT_VARIABLE))):
        os.environ[SCRIPT_VARIABLE] = str(path)
        return True
    return _contains(path, r"^[ \t]*(import [\w, ]*|from )\bswarmgrn\b")


def _getattr_for(name: str, script: Path) -> Callable[[str], object]:
    """Make a module `__getattr__` that explains the clash if the script was meant instead."""

    def missing(attribute: str) -> object:
        is_ours = any((HOME / name / f"{attribute}{suffix}").exists() for suffix in ("", ".py"))
        word = re.escape(attribute)
        defined = rf"^((def|class) +{word}\b|{word} *[:=])"
        if not is_ours and not attribute.startswith("__") and _contains(script, defined):
            raise _shadowed(name, script)
        raise AttributeError(f"module {name!r} has no attribute {attribute!r}")

    return missing


def _contains(path: Path, pattern: str) -> bool:
    try:
        return bool(re.search(pattern, path.read_text("utf-8-sig", "replace"), re.MULTILINE))
    except OSError:
        return False


def _shadowed(name: str, theirs: Path) -> ShadowedError:
    culprit = theirs.parent if theirs.name == "__init__.py" else theirs
    return ShadowedError(
        f"{culprit} shadows the package {name!r}, which swarmgrn needs; "
        f"rename it, for example to my_{culprit.name}"
    )
