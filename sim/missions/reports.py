"""Which measures tables, captions and files show: those of the mission at hand."""

from arenas.arena import Arena
from sim.measures import Measures
from sim.missions.catalog import MISSIONS, mission_class
from sim.missions.mission import Measure


def tabled(arena: Arena) -> tuple[Measure, ...]:
    """The first is what counts as success."""
    return mission_class(arena).tabled(arena)


def reported(measures: Measures) -> tuple[Measure, ...]:
    """What the mission that gave these measures reports."""
    by_class = {mission.measures_class: mission for mission in MISSIONS}
    return next(by_class[kind] for kind in type(measures).__mro__ if kind in by_class).reported


def own_figures(measures: Measures) -> dict[str, float | None]:
    """By name, leaving out the fields that belong to other missions."""
    names = [*(measure.name for measure in reported(measures)), "steps", "robots", "seconds"]
    return {name: getattr(measures, name) for name in names}


def measure_named(name: str) -> Measure:
    return next(each for mission in MISSIONS for each in mission.reported if each.name == name)


def captioned(measure: Measure, value: float | None) -> str:
    """A short form, with its unit."""
    if value is None:
        return "\N{EN DASH}"
    if measure.is_count:
        return f"{value:,}"
    return {"m": f"{value:.2f} m", "s": f"{value:.1f} s"}.get(measure.unit, f"{value:.1%}")
