"""Robot-steps a second on one core, beside the first release, which it takes from git."""

import io
import os
import subprocess
import sys
import tarfile
import tempfile
from pathlib import Path

from swarmgrn.cli.output import print_table

RELEASE, ROUNDS = "e8ad560", 3
CHECKOUT = Path(__file__).resolve().parent.parent
# Each release runs this in a process of its own. A line in names a work, and gets its rate back.
PROGRAM = """
import sys, time, swarmgrn
is_new = hasattr(swarmgrn, "GAINS")
def episodes(arena, robots):
    runs = swarmgrn.simulate_many("XOR(NEG(p2; 0.8), p1; 0)", arena, range(1000), robots=robots,
                                  conditions="realistic", workers=1)
    return sum(run.steps * run.robots for run in runs)
def evolution(**new):
    return swarmgrn.evolve("tunnel", workers=1, **(new if is_new else {})).robot_steps
WORKS = [lambda: evolution(search="published"), evolution, lambda: episodes("tunnel", 20),
         lambda: episodes("doors", 10), lambda: episodes("clutter", 10)]
for line in sys.stdin:
    began = time.process_time()
    print(WORKS[int(line)]() / (time.process_time() - began), flush=True)
"""
WORKS = (
    "ideal, the published search",
    "ideal, each release's default search",
    "realistic, 20 robots in tunnel",
    "realistic, 10 in doors",
    "realistic, 10 in clutter",
)


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        archive = subprocess.check_output(["git", "archive", RELEASE], cwd=CHECKOUT)
        with tarfile.open(fileobj=io.BytesIO(archive)) as files:
            files.extractall(folder, filter="data")
        with _start(Path(folder)) as old, _start(CHECKOUT) as new:
            rows = []
            for index, work in enumerate(WORKS):
                rates = [[_rate(each, index) for each in (old, new)] for _ in range(ROUNDS)]
                then, now = map(max, zip(*rates, strict=True))
                rows.append((work, f"{then / 1e6:.1f}", f"{now / 1e6:.1f}", f"{now / then:.2f}"))
    title = f"Million robot-steps a CPU second, all included; the best of {ROUNDS} rounds"
    print_table(("work", RELEASE, "now", "ratio"), rows, title)


def _start(tree: Path) -> subprocess.Popen[str]:
    environment = os.environ | {"PYTHONPATH": str(tree), "OPENBLAS_NUM_THREADS": "1"}
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    return subprocess.Popen(
        [sys.executable, "-c", PROGRAM], cwd=tree, env=environment, text=True, **pipes
    )  # type: ignore[call-overload]


def _rate(process: subprocess.Popen[str], work: int) -> float:
    assert process.stdin
    assert process.stdout
    print(work, file=process.stdin, flush=True)
    return float(process.stdout.readline())


if __name__ == "__main__":
    main()
