"""An arena in which a swarm spells a word or forms a picture."""

from pathlib import Path

from arenas.arena import Arena
from arenas.inputs.errors import InputError, located
from arenas.inputs.files import PathLike
from arenas.shapes.lettering import lettering
from arenas.shapes.making import arena_for
from arenas.shapes.tracing import traced
from sim.robots.conditions import ConditionsLike, load_conditions
from sim.robots.scaling import scale_for


def shape_arena(
    word: str | None = None,
    *,
    picture: PathLike | None = None,
    robots: int | None = None,
    width: float | None = None,
    fill: bool = True,
    conditions: ConditionsLike = "ideal",
    invert: bool = False,
) -> Arena:
    """An arena whose shape is a word or a picture, with a target for each of its pieces.

    Pieces and holes that are too small to hold a fifth of a robot are left out.

    Args:
        word: Up to 60 characters, on one line or several.
        picture: In place of a word, a file whose figure is what differs from its ground, in
            colour or by being opaque. If that is a guess, a `MapWarning` says what was taken.
        robots: How many. By default about 60 for each letter or large piece.
        width: The figure's longer side, in metres. By default it suits the number of robots.
        fill: Whether robots fill the figure, rather than stand on its outline.
        conditions: A preset, a `Conditions` or a TOML file, to whose robot the arena is scaled.
        invert: Whether to swap the picture's figure and its ground.
    """
    if (word is None) == (picture is None):
        raise InputError("give either a word or a picture")
    if invert and picture is None:
        raise InputError("only a picture can be inverted")
    scale = scale_for(load_conditions(conditions))
    if word is not None:
        figure = lettering(word)
        return arena_for(" ".join(word.split()), figure, robots, width, fill, scale)
    assert picture is not None
    with located(picture):
        figure = traced(Path(picture), invert)
        name = "".join(c if c.isprintable() else "_" for c in Path(picture).stem)
        return arena_for(name, figure, robots, width, fill, scale)
