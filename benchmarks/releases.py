"""Robot-steps a second on one core, beside an earlier release, which it takes from git."""

import argparse
import io
import os
import subprocess
import sys
import tarfile
import tempfile
from pathlib import Path

from benchmarks.tables import median_and_range, report

RELEASE = "ddc9c06"  # 0.2.0
ROUNDS = 9
CHECKOUT = Path(__file__).resolve().parent.parent
# Each release runs this in a process of its own. A line in is a work, and gets its rate back.
PROGRAM = """
import sys, time, swarmgrn
def episodes(arena, robots, conditions):
    runs = swarmgrn.simulate_many("XOR(NEG(p2; 0.8), p1; 0)", arena, range(320), robots=robots,
                                  conditions=conditions, workers=1)
    return sum(run.steps * run.robots for run in runs)
def evolution(arena, **options):
    return swarmgrn.evolve(arena, workers=1, **options).robot_steps
for line in sys.stdin:
    began = time.process_time()
    print(eval(line) / (time.process_time() - began), flush=True)
"""
WORKS = {
    "the default evolution on `tunnel`, ideal": "evolution('tunnel')",
    "a short one, realistic": "evolution('tunnel', conditions='realistic', evaluations=2000)",
    "realistic episodes: 20 robots in `tunnel`": "episodes('tunnel', 20, 'realistic')",
    "10 in `clutter`": "episodes('clutter', 10, 'realistic')",
    "that release's `e-puck2`: 20 in `corridor`": "episodes('corridor', 20, sys.argv[1])",
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rounds", type=int, default=ROUNDS)
    rounds, rows = parser.parse_args().rounds, []
    with tempfile.TemporaryDirectory() as folder:
        archive = subprocess.check_output(["git", "archive", RELEASE], cwd=CHECKOUT)
        with tarfile.open(fileobj=io.BytesIO(archive)) as files:
            files.extractall(folder, filter="data")
        preset = Path(folder, "sim/robots/presets/e-puck2.toml")  # today's has more faults
        with _start(Path(folder), preset) as old, _start(CHECKOUT, preset) as new:
            for name, work in WORKS.items():
                # The first round only loads the code.
                _, *rates = ([_rate(each, work) for each in (old, new)] for _ in range(rounds + 1))
                ratios = [now / then for then, now in rates]
                print(f"{name}: {rates[-1][1]:,.0f} robot-steps a second", flush=True)
                rows.append((name, *median_and_range(ratios)))
    title = f"Robot-steps a CPU second, all included, over those of 0.2; {rounds} paired rounds"
    report("releases", ("work", "median ratio", "range"), rows, title, is_whole=rounds >= ROUNDS)


def _start(tree: Path, preset: Path) -> subprocess.Popen[str]:
    environment = os.environ | {"PYTHONPATH": str(tree), "OPENBLAS_NUM_THREADS": "1"}
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    return subprocess.Popen(
        [sys.executable, "-c", PROGRAM, preset], cwd=tree, env=environment, text=True, **pipes
    )  # type: ignore[call-overload]


def _rate(process: subprocess.Popen[str], work: str) -> float:
    assert process.stdin
    assert process.stdout
    print(work, file=process.stdin, flush=True)
    return float(process.stdout.readline())


if __name__ == "__main__":
    main()
