"""Selecting and formatting a mission's measures for tables, captions and files."""

from arenas.arena import Arena
from sim.measures import PLAIN_NUMBER, Measure, Measures, OpenMeasures
from sim.missions.catalog import MISSIONS, mission_for


def tabled(arena: Arena) -> tuple[Measure, ...]:
    """Return the measures that a table shows. The first is the measure of success."""
    return mission_for(arena).tabled()


def reported(measures: Measures) -> tuple[Measure, ...]:
    """What the mission that gave these measures reports."""
    if isinstance(measures, OpenMeasures):
        return measures.columns
    by_class = {mission.measures_class: mission for mission in MISSIONS}
    return next(by_class[kind] for kind in type(measures).__mro__ if kind in by_class).reported


def own_metrics(measures: Measures) -> dict[str, float | None]:
    """Return the measures by name, leaving out the fields that belong to other missions."""
    names = [*(measure.name for measure in reported(measures)), "steps", "robots", "seconds"]
    return {name: measures[name] for name in names}


def captioned(measure: Measure, value: float | None) -> str:
    """Format a value briefly, with its unit."""
    if value is None:
        return "\N{EN DASH}"
    if measure.is_count:
        return f"{value:,.0f}"
    if not measure.unit:
        return f"{value:.1%}"
    if measure.unit == PLAIN_NUMBER:
        return f"{value:,.0f}" if abs(value) >= 100 else f"{value:.3g}"
    return f"{value:.1f} s" if measure.unit == "s" else f"{value:.2f} {measure.unit}"
