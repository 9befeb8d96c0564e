"""Choosing the part of a map's floor that the target uses, and reporting the rest."""

import math
from collections.abc import Callable
from contextlib import suppress
from typing import NamedTuple

import numpy as np
import shapely
from scipy import ndimage

from arenas.inputs import values
from arenas.inputs.errors import InputError
from arenas.inputs.values import Point
from arenas.maps import outdoors
from arenas.maps.cleaning import SPECK, find_specks
from arenas.maps.floor import Floor, measure_floor
from arenas.maps.grid import Grid, TooTightError, warn
from arenas.maps.route import Trip, best_trip, widest_route

NOTABLE_SHARE = 0.15  # A piece below this fraction of the chosen floor is not offered instead.
NOTABLE_CLEARANCE = 0.3  # Nor is a piece whose clearance is everywhere below this, in metres.
RIVAL_SHARE = 0.5  # A separate piece of this relative size makes the choice a guess.
# A building is in doubt if its outer doors' total width exceeds this times the root of its area.
PLAIN_DOORS = 0.5
MAX_FLOORS = 8  # The most pieces of floor that are offered besides the chosen one.
SHORT_ROUTE = 0.25  # A route shorter than this fraction of the floor's width gets a warning.
DESPECKLE_GAIN = 1.5  # Despeckling is advised if it multiplies the trip's merit by this much.


class _FloorKind(NamedTuple):
    """A kind of floor to leave out, with the phrases that describe the rest and the part itself."""

    find: Callable[[Grid], np.ndarray]
    kept: str
    excluded: str


def _unmapped(grid: Grid) -> np.ndarray:
    return np.zeros_like(grid.blocked) if grid.unmapped is None else grid.unmapped & ~grid.blocked


_UNMAPPED = _FloorKind(_unmapped, "on mapped ground", "of unmapped grey")
_OUTSIDE = _FloorKind(outdoors.outside_building, "inside the outer walls", "outside the walls")
_INFIELD = _FloorKind(outdoors.infields, "", "sealed off within a loop")
_BEYOND = _FloorKind(outdoors.beyond_walls, "among the walls", "beyond the main walls")
_WALLED_OFF = _FloorKind(lambda grid: ~grid.blocked, "", "behind walls")


class FloorCandidate(NamedTuple):
    """A piece of floor that the user may have meant."""

    cells: np.ndarray
    kind: _FloorKind

    def described(self, cell: float) -> str:
        area = np.count_nonzero(self.cells) * cell**2
        return f"{area:,.{0 if area >= 10 else 1}f} square metres {self.kind.excluded}".strip()


class RouteChoice(NamedTuple):
    floor: Floor
    route: np.ndarray
    summary: str  # A sentence on the chosen floor, and on the others.
    guessed_among: tuple[FloorCandidate, ...] = ()  # All the floors, if the choice was a guess.


def choose_route(grid: Grid, number: int | None = None) -> RouteChoice:
    """Find a long, wide route on the floor with this number.

    Floor 1, the default, is the one that the user most likely means.
    """
    kept, floor, trip, route, excluded = _likeliest_floor(grid)
    own, words = _piece_at(kept, trip.start), ", ".join(kind.kept for kind in excluded if kind.kept)
    floors = _candidates(grid, own, words, excluded | {_WALLED_OFF: ~kept.blocked & ~own})
    chosen = 1 if number is None else values.integer("floor", number, 1, len(floors))
    if chosen > 1:
        kept = grid.without(~(own := floors[chosen - 1].cells))
        trip = best_trip(floor := measure_floor(kept))
        route = widest_route(floor, trip.start, trip.goal)
    if not _warn_of_specks(kept, trip):
        _warn_if_short(route, own, grid.cell)
    summary = _summary(floors, chosen, grid.cell)
    if number is None and any(_is_rival(each, own) for each in floors[1:]):
        warn(f"this is a guess: it {summary}; to use another, give its number as --floor")
        return RouteChoice(floor, route, _summary(floors[:1], 1, grid.cell), tuple(floors))
    return RouteChoice(floor, route, summary)


def _likeliest_floor(
    grid: Grid,
) -> tuple[Grid, Floor, Trip, np.ndarray, dict[_FloorKind, np.ndarray]]:
    """Exclude each kind of floor in turn, as long as a swarm fits on what is left.

    Returns the grid that is left, its clearances, the best trip and its route, and the cells that
    were excluded.
    """
    kept, floor, trip, excluded = grid, None, None, {}
    for kind in (*_kinds(grid), _INFIELD):
        cells = kind.find(kept)
        if cells.any() and (found := _floor_and_trip(kept.without(cells))):
            kept, (floor, trip), excluded[kind] = kept.without(cells), found, cells
    if floor is None or trip is None:
        floor = measure_floor(grid)
        trip = best_trip(floor)
    route = widest_route(floor, trip.start, trip.goal)

    if grid.may_have_margin and _OUTSIDE not in excluded:
        cells = _BEYOND.find(kept)
        if _runs_outside(route, cells, kept) and (found := _floor_and_trip(kept.without(cells))):
            kept, (floor, trip), excluded[_BEYOND] = kept.without(cells), found, cells
            route = widest_route(floor, trip.start, trip.goal)
    return kept, floor, trip, route, excluded


def route_between(grid: Grid, start: Point, goal: Point) -> RouteChoice:
    """Find the widest route between two points, on mapped ground and indoors if possible."""
    layers = [(grid, "")]
    for kind in _kinds(grid):
        kept = layers[-1][0]
        if (cells := kind.find(kept)).any():
            layers.append((kept.without(cells), f" that stays {kind.kept}"))
    for kept, words in layers[:0:-1]:
        with suppress(InputError):
            return _between(kept, start, goal, words)
    return _between(grid, start, goal, "")


def _between(grid: Grid, start: Point, goal: Point, words: str) -> RouteChoice:
    floor = measure_floor(grid)
    route = widest_route(floor, start, goal)
    return RouteChoice(floor, route, f"chose the roomiest way{words}")


def _kinds(grid: Grid) -> tuple[_FloorKind, ...]:
    return (_UNMAPPED, _OUTSIDE) if grid.may_have_margin else (_UNMAPPED,)


def _floor_and_trip(grid: Grid) -> tuple[Floor, Trip] | None:
    try:
        floor = measure_floor(grid)
        return floor, best_trip(floor)
    except TooTightError:
        return None


def _runs_outside(route: np.ndarray, beyond: np.ndarray, grid: Grid) -> bool:
    """Test whether the route mostly runs beyond the walls, despite ample floor among them."""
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
    clean = _floor_and_trip(grid._replace(blocked=grid.blocked & ~specks)) if count else None
    if not clean or clean[1].merit < DESPECKLE_GAIN * trip.merit:
        return False
    warn(f"{specks_advice(count)}, for a longer or roomier route")
    return True


def specks_advice(count: int) -> str:
    return (
        f"the floor has {count:,} speck{'' if count == 1 else 's'}, {SPECK:g} m across at most, "
        "in the way. If they are noise and not the legs of furniture, --despeckle drops them"
    )


def _warn_if_short(route: np.ndarray, own: np.ndarray, cell: float) -> None:
    length = shapely.LineString(route).length
    across = cell * max(np.count_nonzero(own.any(axis=axis)) for axis in (0, 1))
    if length < SHORT_ROUTE * across:
        warn(
            f"the route is only {length:.1f} m long on a floor {across:.0f} m across, because the "
            "rest is tight, so a good score on it says little; choose one with --start and --goal"
        )


def _candidates(
    grid: Grid, own: np.ndarray, words: str, excluded: dict[_FloorKind, np.ndarray]
) -> list[FloorCandidate]:
    """List the likeliest floor, and then each notable piece that was excluded, largest first."""
    least, pieces = NOTABLE_SHARE * np.count_nonzero(own), []
    for kind, cells in excluded.items():
        if np.count_nonzero(cells) >= least:
            labels = ndimage.label(cells)[0]
            sizes = np.bincount(labels.ravel())
            largest = np.argsort(-sizes[1:], kind="stable")[:MAX_FLOORS] + 1
            pieces += [FloorCandidate(labels == k, kind) for k in largest if sizes[k] >= least]
    roomy = [
        each
        for each in sorted(pieces, key=lambda each: -np.count_nonzero(each.cells))[:MAX_FLOORS]
        if measure_floor(grid.without(~each.cells)).clearance.max()
        >= NOTABLE_CLEARANCE * grid.scale.zoom
    ]
    return [FloorCandidate(own, _WALLED_OFF._replace(excluded=words)), *roomy]


def _is_rival(other: FloorCandidate, own: np.ndarray) -> bool:
    """Test whether the user may well have meant `other`. Few mean the ground round a house."""
    area = np.count_nonzero(own)
    if other.kind is _OUTSIDE:
        doors = np.count_nonzero(ndimage.binary_dilation(own) & other.cells)
        return bool(doors > PLAIN_DOORS * math.sqrt(area))
    if other.kind is _WALLED_OFF:
        return bool(np.count_nonzero(other.cells) >= RIVAL_SHARE * area)
    return other.kind is not _UNMAPPED


def _summary(floors: list[FloorCandidate], number: int, cell: float) -> str:
    described = [each.described(cell) for each in floors]
    others = [f"floor {k} is {text}" for k, text in enumerate(described, 1) if k != number]
    chosen = f"chose a floor of {described[number - 1]}"
    return f"{chosen} ({'; '.join(others)})" if others else chosen
