"""People call their scripts evolve.py and sim.py."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

CHECKOUT = Path(__file__).resolve().parents[2]
WHERE = "import swarmgrn, arenas, evolve, sim\nprint({Path(m.__file__).parents[1] for m in %s})"
OURS = "from pathlib import Path\n" + WHERE % "(arenas, evolve, sim)"

WITH_WORKERS = """
import multiprocessing
import lab

def home(_):
    import evolve.settings
    return evolve.settings.__name__

if __name__ == "__main__":
    from evolve.search import solve
    from swarmgrn.runs.processes import in_processes
    print(solve.__module__, *dict(in_processes(home, [0, 1], 2)).values())
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        print(*pool.map(home, [0]))
"""


@pytest.fixture
def python(tmp_path):
    def run(files, *words):
        for name, text in files.items():
            (tmp_path / name).parent.mkdir(exist_ok=True)
            (tmp_path / name).write_text(text)
        environment = os.environ | {"PYTHONPATH": str(CHECKOUT)}
        options = {"capture_output": True, "text": True, "timeout": 120}
        return subprocess.run([sys.executable, *words], cwd=tmp_path, env=environment, **options)

    return run


@pytest.mark.parametrize("words", ["sim.py", "evolve.py", "arenas.py", "-m evolve", "other.py"])
def test_scripts_may_have_the_packages_names(python, words):
    scripts = dict.fromkeys(["sim.py", "evolve.py", "arenas.py", "other.py"], OURS)
    outcome = python(scripts, *words.split())
    assert (outcome.stdout, outcome.stderr) == (f"{ {CHECKOUT} }\n", "")


def test_worker_processes_never_import_the_script(python):
    outcome = python({"evolve.py": WITH_WORKERS, "lab.py": "import swarmgrn"}, "evolve.py")
    assert outcome.stdout.split() == ["evolve.search", *["evolve.settings"] * 3], outcome.stderr


@pytest.mark.parametrize(
    ("culprit", "text", "program"),
    [
        ("sim.py", "def run(): pass", "import swarmgrn; swarmgrn.simulate"),
        ("sim.py", "def run(): pass", "import swarmgrn.cli; swarmgrn.cli.main(['--version'])"),
        ("sim.py", "import swarmgrn", "import sim, swarmgrn; swarmgrn.simulate"),
        ("sim.py", "import swarmgrn\ndef run(): pass", "import swarmgrn; from sim import run"),
        ("sim/__init__.py", "import swarmgrn", "import swarmgrn; swarmgrn.simulate"),
    ],
)
def test_a_module_or_package_that_clashes_is_named(python, culprit, text, program):
    outcome = python({culprit: text}, "-c", program)
    assert outcome.returncode
    name = culprit.partition("/")[0]
    assert f"{name} shadows the package 'sim'" in outcome.stderr.splitlines()[-1]
