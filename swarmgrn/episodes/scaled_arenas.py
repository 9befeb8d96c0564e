"""Loading, generating and importing arenas, at the scale that suits a robot."""

from arenas import catalog, generators
from arenas.arena import Arena
from arenas.catalog import ArenaLike
from arenas.inputs.errors import located
from arenas.inputs.files import PathLike
from arenas.inputs.values import Point
from sim.missions.catalog import mission_for
from sim.robots.conditions import ConditionsLike, load_conditions, with_body
from sim.robots.scaling import scale_for


def load_arena(arena: ArenaLike, *, conditions: ConditionsLike = "ideal") -> Arena:
    """An arena, by its name or from its file.

    Args:
        arena: A built-in arena's name, a generated one's (`doors`, or `doors:7` for seed 7), a
            TOML file, or an `Arena`.
        conditions: A preset, a `Conditions` or a TOML file. The robots take its radius and top
            speed, if it has them, and a generated arena is scaled as by `generate_arena`.
    """
    robot = load_conditions(conditions)
    loaded = with_body(catalog.load_arena(arena, lambda: scale_for(robot)), robot)
    if loaded.score and not isinstance(arena, Arena):
        with located(arena):
            mission_for(loaded)  # the measures check their own keys
    return loaded


def generate_arena(
    kind: str,
    tightness: float | None = None,
    seed: int = 0,
    *,
    speed: float | None = None,
    conditions: ConditionsLike = "ideal",
) -> Arena:
    """A random arena, which its seed decides.

    Args:
        kind: `corridor`, `doors`, `clutter`, or `open` for a target that flees among discs.
            `herd_corridor`, `herd_doors` and `herd_clutter` have a target to herd instead.
            `outline` and `filled` have a shape to form in the open. In `outline_tunnel` and
            `filled_tunnel` it travels through a tunnel.
        tightness: In metres: the corridor's width (1.8 by default), the doors' width (1.6), the
            gap between the path and the clutter (0.75), the least between open discs (3), a
            shape's width (4), or its tunnel's (2.6).
        seed: Decides the walls and the path.
        speed: The target's speed, in metres a second. By default 0.3, or 0.5 in herding.
        conditions: A preset, a `Conditions` or a TOML file. If it gives a body or an `[arena]`
            table, then the floor, the task, the swarm and those defaults are scaled to that robot.
    """
    scale = scale_for(load_conditions(conditions))
    return generators.generate_arena(kind, tightness, seed, speed=speed, scale=scale)


def import_map(
    path: PathLike,
    *,
    cell_size: float | None = None,
    start: Point | None = None,
    goal: Point | None = None,
    despeckle: bool = False,
    conditions: ConditionsLike = "ideal",
    floor: int | None = None,
) -> Arena:
    """An arena from a map, with a route for the target and a start area for the robots.

    Without `start` and `goal`, the route is a long and roomy one on mapped ground, and inside the
    building or on the track if there is one. If that floor is a guess, a `MapWarning` says so, and
    numbers the others.

    Args:
        path: A ROS map's YAML file, a Moving AI `.map` file, or a picture with dark walls.
        cell_size: In metres. By default a ROS map's resolution, 1 for a Moving AI cell and 0.05
            for a pixel.
        start: Where the target starts, in metres from the map's lower left corner.
        goal: Where it ends. It takes the roomiest way there.
        despeckle: Whether to drop lone obstacles up to 0.15 m across, as a scan's noise.
        conditions: A preset, a `Conditions` or a TOML file, to whose robot the task, the speeds
            and the swarm are scaled. The map keeps its size.
        floor: The number of the floor to use, in place of the likeliest, which is 1.
    """
    from arenas.maps.importing import import_with_choice  # it is slow to load

    scale = scale_for(load_conditions(conditions))
    return import_with_choice(path, cell_size, start, goal, despeckle, scale, floor).arena
