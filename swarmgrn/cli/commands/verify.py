"""`swarmgrn verify`"""

import json
from pathlib import Path
from typing import Annotated

from typer import Option

import swarmgrn
from swarmgrn.cli import options
from swarmgrn.cli.output import print_table


def verify(
    controller: options.Controller,
    arena: options.Arena,
    robots: options.Robots = None,
    conditions: options.RealRobot = None,
    episodes: Annotated[int, Option(help="The number of episodes in each simulator.")] = 1,
    seed: options.Seed = 0,
    workers: options.Workers = None,
    recording: Annotated[
        Path | None,
        Option(metavar="FILE.npz", help="Save MuJoCo's first episode for view and record."),
    ] = None,
    as_json: options.Json = False,
) -> None:
    """Run the exported C in MuJoCo, and compare its measures with our simulator's."""
    settings = dict(locals())
    del settings["as_json"]
    from sim.missions.reports import reported

    found = swarmgrn.verify(**settings)
    means = found.means()
    if as_json:
        ours, theirs = ({name: pair[k] for name, pair in means.items()} for k in (0, 1))
        print(json.dumps({"episodes": episodes, "simulator": ours, "mujoco": theirs}))
        return
    rows = [
        (each.name, *("none" if x is None else f"{x:.3f}" for x in means[each.name]), each.meaning)
        for each in reported(found.simulator[0])
    ]
    title = f"{controller} on {arena}"
    if episodes > 1:
        title += f", means of {episodes} episodes"
    print_table(("measure", "simulator", "MuJoCo", ""), rows, title)
