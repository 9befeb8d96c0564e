"""`swarmgrn studio`"""

from typing import Annotated

import typer

import swarmgrn
from swarmgrn.cli import options, picture_options


def studio(
    arena: picture_options.Arena = None,
    network: Annotated[
        str | None, typer.Option(help="A network or a circuit to begin with.")
    ] = None,
    conditions: options.Conditions = "ideal",
    seed: options.Seed = 0,
) -> None:
    """Draw a scene in a window, evolve a controller for it, and try it live."""
    swarmgrn.open_studio(arena, network=network, conditions=conditions, seed=seed)
