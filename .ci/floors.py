"""Install the oldest version of each dependency that pyproject.toml allows, and try the product.

Run it with the oldest Python that swarmgrn supports, since old wheels exist for no newer one.
"""

import re
import subprocess
import sys
import tempfile
import tomllib
import venv
from pathlib import Path

CHECKOUT = Path(__file__).resolve().parent.parent
ENVIRONMENT = CHECKOUT / ".venv-floors"
PYTHON = ENVIRONMENT / ("Scripts" if sys.platform == "win32" else "bin") / "python"

# The closed forms show a library that runs but is wrong, as moocore 0.2 was about IGD.
CHECKS = """
import math, numpy, swarmgrn
from PIL import Image
from evolve.analysis.indicators import igd

for name in swarmgrn.__all__:
    getattr(swarmgrn, name)
found = igd(numpy.array([[0.0, 0.0]]), numpy.array([[3.0, 4.0], [0.0, 1.0]]))
assert math.isclose(found, 3), f"IGD is {found}, not 3"
room = Image.new("L", (240, 160), "black")
room.paste("white", (4, 4, 236, 156))
room.save("room.png")
"""
COMMANDS = (
    "arena import room.png --cell-size 0,05 --out room.toml",
    "evolve tunnel --evaluations 8e2 --out run",
    "record run room.toml --until 2 --size 320x180 --out film.mp4",
    "record run room.toml --until 1 --size 320x180 --out film.gif",
    "optimize nsga2 zdt1 --evaluations 1000 --out front.csv --plot front.png",
)
KERNEL = """
import swarmgrn
from sim.backend.cuda.kernels import ENTRY, ptx_of
from sim.workloads import workload_of
from swarmgrn.control.catalog import runnable
from swarmgrn.episodes.scenarios import load_scenario

scenario, controller = load_scenario("tunnel"), runnable(swarmgrn.load_controller("p1"))
(block,) = workload_of(scenario, controller, [scenario.start(0)]).blocks
assert f".entry {ENTRY}(" in ptx_of(list(dict.fromkeys(block.template.parts)))
"""


def floors(extra: str, alone: bool = False) -> list[str]:
    project = tomllib.loads((CHECKOUT / "pyproject.toml").read_text("utf-8"))["project"]
    wanted = [*([] if alone else project["dependencies"]), *project["optional-dependencies"][extra]]
    return [re.sub(r">=([^,;]+)(,<[^;]+)?", r"==\1", each) for each in wanted]


def python(*words: str, folder: Path | str = CHECKOUT) -> None:
    if status := subprocess.run([PYTHON, *words], cwd=folder, check=False).returncode:
        sys.exit(f"At the floors, this failed with status {status}: python {' '.join(words)}")


def main() -> None:
    venv.create(ENVIRONMENT, with_pip=True)
    options = ("--quiet", "--no-compile", "--disable-pip-version-check", "--only-binary=:all:")
    python("-m", "pip", "install", *options, *floors("cluster"), "-e", ".")
    with tempfile.TemporaryDirectory() as folder:
        python("-c", CHECKS, folder=folder)
        for command in COMMANDS:
            python("-m", "swarmgrn", *command.split(), folder=folder)
        if sys.platform != "darwin":  # NVIDIA has no bindings for it
            python("-m", "pip", "install", *options, *floors("gpu", alone=True))
            python("-c", KERNEL, folder=folder)
    print("The floors hold.")


if __name__ == "__main__":
    main()
