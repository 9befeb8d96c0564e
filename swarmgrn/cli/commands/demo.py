"""`swarmgrn demo`"""

import shutil
import sys
from contextlib import ExitStack
from pathlib import Path
from typing import Annotated

import typer

import swarmgrn
from swarmgrn.cli import options
from swarmgrn.cli.measures import print_front, print_measures
from swarmgrn.cli.output import progress_bar, shell_word, tell

NEXT = """The videos are {video} and {forager}.
The controllers and their plots are beside them.

Try next:
  {program} view {run} tunnel
  {program} explain {run} tunnel
  {program} evolve tunnel clutter:1-8 --out runs/escorts
  {program} record runs/escorts scattered --out scattered.mp4
  {program} evolve aggregation --conditions argos --out runs/aggregation
  {program} studio"""


def demo(
    out: Annotated[
        Path | None, typer.Option(help="The folder for the results.", show_default="runs/demo")
    ] = None,
    seed: options.Seed = 0,
    evaluations: options.Evaluations = 20_000,
    overwrite: options.Overwrite = False,
) -> None:
    """Start here: evolve an escort and a forager, print their measures and film them."""
    tell("Evolving a gene network for 20 robots that escort two targets through a tunnel,")
    tell("and then a circuit for 20 e-pucks that are told nothing but to forage.")
    tell("The first run compiles the simulator, which can take a minute, once.")
    with ExitStack() as bar:
        reports = {"Evolving": bar.enter_context(progress_bar("Evolving"))}

        def progress(stage: str, done: int, total: int) -> None:
            if stage not in reports:
                bar.close()
                reports[stage] = bar.enter_context(progress_bar(stage))
            reports[stage](done, total)

        result = swarmgrn.demo(
            out=out, seed=seed, evaluations=evaluations, overwrite=overwrite, progress=progress
        )
    print_front(result.evolution)
    print_measures(result.measures, "The chosen network on tunnel")
    assert result.forager
    print(f"{result.forager.evolution.best}\n")
    print_measures(result.forager.measures, "That circuit on foraging")
    run = shell_word(result.folder / "best.json")
    tell(NEXT.format(video=result.video, forager=result.forager.video, run=run, program=_program()))


def _program() -> str:
    """Return how to invoke this program. Under `make demo`, it is not on the PATH."""
    if shutil.which("swarmgrn") or Path(sys.argv[0]).stem != "swarmgrn":
        return "swarmgrn"
    return shell_word(sys.argv[0])
