"""Runs every benchmark, or the named ones: python -m benchmarks [NAME...] [--publish]"""

import argparse
import ast
import os
import platform
import re
import subprocess
import sys
from importlib import metadata
from pathlib import Path

from llvmlite import binding

from benchmarks.tables import PUBLISH
from sim.backend.workers import worker_count

VECTORS = {"avx512f": "AVX-512", "avx2": "AVX2", "neon": "NEON"}
TAKING_MAPS = ("planning", "real_maps")


def main() -> None:
    summaries = discover()
    parser = argparse.ArgumentParser(
        "python -m benchmarks",
        description="\n".join(f"{name:16} {line}" for name, line in summaries.items()),
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("names", nargs="*", metavar="NAME", help="by default, all of them")
    parser.add_argument("--maps", metavar="FOLDER", help=f"for {' and '.join(TAKING_MAPS)}")
    parser.add_argument("--publish", action="store_true", help="write tables into the manual")
    given = parser.parse_args()
    if given.publish:
        os.environ[PUBLISH] = "1"
    names = given.names or list(summaries)
    for name in set(names) - set(summaries):
        parser.error(f"no benchmark is called {name!r}; choose from {', '.join(summaries)}")
    print(hardware())
    failed = []
    for name in names:
        print(f"\n== {name}: {summaries[name]}", flush=True)
        maps = [given.maps] if given.maps and name in TAKING_MAPS else []
        command = [sys.executable, "-m", f"benchmarks.{name}", *maps]
        # Each has its own process, so that none inherits another's memory, threads or arguments.
        if subprocess.run(command, check=False).returncode:
            failed.append(name)
    if failed:
        sys.exit(f"failed: {', '.join(failed)}")


def discover() -> dict[str, str]:
    """The first line of each module that defines `main`, read without running it."""
    modules = sorted(Path(__file__).parent.glob("[!_]*.py"))
    return {
        name: (ast.get_docstring(tree) or "").partition("\n")[0]
        for name, tree in ((path.stem, ast.parse(path.read_bytes())) for path in modules)
        if any(isinstance(node, ast.FunctionDef) and node.name == "main" for node in tree.body)
    }


def hardware() -> str:
    info = Path("/proc/cpuinfo")
    model = re.search(r"model name\s*: (.*)", info.read_text() if info.exists() else "")
    features = binding.get_host_cpu_features()
    vectors = next((name for flag, name in VECTORS.items() if features.get(flag)), "no AVX2")
    versions = ", ".join(f"{name} {metadata.version(name)}" for name in ("numpy", "numba"))
    return (
        f"{worker_count(None)} cores of {model[1] if model else binding.get_host_cpu_name()} "
        f"({vectors}); {platform.system()}, Python {platform.python_version()}, {versions}"
    )


if __name__ == "__main__":
    main()
