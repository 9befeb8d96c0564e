"""Which of a map's floor the target uses, and what its owner is told about the rest."""

from collections.abc import Callable
from contextlib import suppress
from typing import NamedTuple

import numpy as np
import shapely
from scipy import ndimage

from arenas.inputs.errors import InputError
from arenas.inputs.values import Point
from arenas.maps import outdoors
from arenas.maps.cleaning import SPECK, find_specks
from arenas.maps.floor import Floor, measure_floor
from arenas.maps.grid import Grid, TooTightError, warn
from arenas.maps.route import Trip, best_trip, roomiest_route

NOTABLE_SHARE = 0.15  # of the chosen floor; passing over less needs no warning
NOTABLE_ROOM = 0.3  # metres; nor does passing over mere cracks
SHORT_ROUTE = 0.25  # of the distance across the floor
SPECKS_COST = 1.5  # times the worth of the trip


class Choice(NamedTuple):
    floor: Floor
    route: np.ndarray
    account: str  # a sentence on what was chosen and what passed over


class _Kind(NamedTuple):
    """A kind of floor to pass over, with the words for what is left and for itself."""

    find: Callable[[Grid], np.ndarray]
    kept: str
    passed: str


def _unmapped(grid: Grid) -> np.ndarray:
    return np.zeros_like(grid.blocked) if grid.unmapped is None else grid.unmapped & ~grid.blocked


_UNMAPPED = _Kind(_unmapped, "on mapped ground", "of unmapped grey")
_OUTSIDE = _Kind(outdoors.outside_building, "inside the outer walls", "outside the walls")
_INFIELD = _Kind(outdoors.infields, "", "sealed off within it")
_BEYOND = _Kind(outdoors.beyond_walls, "among the walls", "beyond all the walls")
_WALLED_OFF = "that walls part from it"


def choose_route(grid: Grid) -> Choice:
    """A long and roomy route on the floor that a person would take the map to be about."""
    kept, floor, trip, passed = grid, None, None, {}
    for kind in (*_kinds(grid), _INFIELD):
        cells = kind.find(kept)
        if cells.any() and (found := _survey(kept.without(cells))):
            kept, (floor, trip), passed[kind] = kept.without(cells), found, cells
    if floor is None or trip is None:
        floor = measure_floor(grid)
        trip = best_trip(floor)
    route = roomiest_route(floor, trip.start, trip.goal)

    if grid.may_have_margin and _OUTSIDE not in passed:
        cells = _BEYOND.find(kept)
        if _skirts(route, cells, kept) and (found := _survey(kept.without(cells))):
            kept, (floor, trip), passed[_BEYOND] = kept.without(cells), found, cells
            route = roomiest_route(floor, trip.start, trip.goal)

    own = _piece_at(kept, trip.start)
    if not _warn_of_specks(kept, trip):
        _warn_if_short(route, own, grid.cell)
    others = {kind.passed: cells for kind, cells in passed.items()}
    others[_WALLED_OFF] = ~kept.blocked & ~own
    return Choice(floor, route, _account(grid, own, [kind.kept for kind in passed], others))


def route_between(grid: Grid, start: Point, goal: Point) -> Choice:
    """The roomiest route, on mapped ground and indoors if there is such a way."""
    layers = [(grid, "")]
    for kind in _kinds(grid):
        kept = layers[-1][0]
        if (cells := kind.find(kept)).any():
            layers.append((kept.without(cells), f" that stays {kind.kept}"))
    for kept, words in layers[:0:-1]:
        with suppress(InputError):
            return _between(kept, start, goal, words)
    return _between(grid, start, goal, "")


def _between(grid: Grid, start: Point, goal: Point, words: str) -> Choice:
    floor = measure_floor(grid)
    route = roomiest_route(floor, start, goal)
    return Choice(floor, route, f"chose the roomiest way{words}")


def _kinds(grid: Grid) -> tuple[_Kind, ...]:
    return (_UNMAPPED, _OUTSIDE) if grid.may_have_margin else (_UNMAPPED,)


def _survey(grid: Grid) -> tuple[Floor, Trip] | None:
    try:
        floor = measure_floor(grid)
        return floor, best_trip(floor)
    except TooTightError:
        return None


def _skirts(route: np.ndarray, beyond: np.ndarray, grid: Grid) -> bool:
    """Whether the route keeps away from the walls' own floor, though there is plenty of that."""
    along = shapely.line_interpolate_point(
        shapely.LineString(route), np.linspace(0, 1, 50), normalized=True
    )
    i, j = (shapely.get_coordinates(along) / grid.cell).astype(int).T
    free = np.count_nonzero(~grid.blocked)
    return beyond[j, i].mean() > 0.5 and free - beyond.sum() >= NOTABLE_SHARE * free


def _piece_at(grid: Grid, point: Point) -> np.ndarray:
    window = grid.floor_window()
    pieces = ndimage.label(~grid.blocked[window])[0]
    row, column = (int(at / grid.cell) - s.start for at, s in zip(point[::-1], window, strict=True))
    own = np.zeros_like(grid.blocked)
    own[window] = pieces == pieces[row, column]
    return own


def _warn_of_specks(grid: Grid, trip: Trip) -> bool:
    count, specks = find_specks(grid)
    clean = _survey(grid._replace(blocked=grid.blocked & ~specks)) if count else None
    if not clean or clean[1].worth < SPECKS_COST * trip.worth:
        return False
    warn(f"{specks_advice(count)}, for a longer or roomier route")
    return True


def specks_advice(count: int) -> str:
    return (
        f"the floor has {count:,} speck{'s' * (count != 1)}, {SPECK:g} m across at most, in the "
        "way. If they are noise and not the legs of furniture, --despeckle drops them"
    )


def _warn_if_short(route: np.ndarray, own: np.ndarray, cell: float) -> None:
    length = shapely.LineString(route).length
    across = cell * max(np.count_nonzero(own.any(axis=axis)) for axis in (0, 1))
    if length < SHORT_ROUTE * across:
        warn(
            f"the route is only {length:.1f} m long on a floor {across:.0f} m across, because the "
            "rest is tight, so a good score on it says little; choose one with --start and --goal"
        )


def _account(grid: Grid, own: np.ndarray, kept: list[str], others: dict[str, np.ndarray]) -> str:
    """Also warns of each notable part that was passed over, with the options that choose it."""

    def area(cells: np.ndarray) -> str:
        amount = np.count_nonzero(cells) * grid.cell**2
        return f"{amount:,.{0 if amount >= 10 else 1}f} square metres"

    chosen = " ".join(
        filter(None, [f"chose a floor of {area(own)}", ", ".join(filter(None, kept))])
    )
    minor = []
    for words, cells in others.items():
        share = np.count_nonzero(cells) / np.count_nonzero(own)
        found = _survey(grid._replace(blocked=~cells)) if share >= NOTABLE_SHARE else None
        if found and found[0].room.max() >= NOTABLE_ROOM * grid.scale.zoom:
            start, goal = (f"{x:.2f},{y:.2f}" for x, y in (found[1].start, found[1].goal))
            warn(
                f"{chosen}, and passed over {area(cells)} {words}; "
                f"to use that instead, give --start {start} --goal {goal}"
            )
        elif share >= 0.01:
            minor.append(f"{area(cells)} {words}")
    return f"{chosen}, and passed over {' and '.join(minor)}" if minor else chosen
