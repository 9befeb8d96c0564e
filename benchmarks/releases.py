"""Robot-steps a second on one core, beside an earlier release, which it takes from git."""

import argparse
import io
import os
import subprocess
import sys
import tarfile
import tempfile
from pathlib import Path

from swarmgrn.cli.output import print_table

RELEASE = "ddc9c06"  # 0.2.0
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
    "the default evolution on tunnel, ideal": "evolution('tunnel')",
    "a short one, realistic": "evolution('tunnel', conditions='realistic', evaluations=2000)",
    "realistic episodes: 20 robots in tunnel": "episodes('tunnel', 20, 'realistic')",
    "10 in clutter": "episodes('clutter', 10, 'realistic')",
    "that release's e-puck2: 20 in corridor": "episodes('corridor', 20, sys.argv[1])",
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rounds", type=int, default=3, help="the first also loads the code")
    rounds, rows = parser.parse_args().rounds, []
    with tempfile.TemporaryDirectory() as folder:
        archive = subprocess.check_output(["git", "archive", RELEASE], cwd=CHECKOUT)
        with tarfile.open(fileobj=io.BytesIO(archive)) as files:
            files.extractall(folder, filter="data")
        preset = Path(folder, "sim/robots/presets/e-puck2.toml")  # today's has more faults
        with _start(Path(folder), preset) as old, _start(CHECKOUT, preset) as new:
            for name, work in WORKS.items():
                rates = [[_rate(each, work) for each in (old, new)] for _ in range(rounds)]
                then, now = map(max, zip(*rates, strict=True))
                rows.append((name, f"{then / 1e6:.1f}", f"{now / 1e6:.1f}", f"{now / then:.2f}"))
    title = f"Million robot-steps a CPU second, all included; the best of {rounds} rounds"
    print_table(("work", RELEASE, "now", "ratio"), rows, title)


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
