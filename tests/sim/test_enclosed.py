import math
from dataclasses import replace

import numpy as np
import pytest
import shapely

import swarmgrn
from sim.backend.workers import Workers
from sim.scenario import Scenario
from sim.simulation import run_totals
from swarmgrn import Arena, Disc, Polygon, Robots, Target, Task
from swarmgrn.control.catalog import load_controller, runnable

ALONG_A_WALL = Arena(
    "along_a_wall",
    (20, 10),
    Robots(12, ((1, 0.3), (5, 4))),
    (Target(((3, 2), (5, 0.4), (17, 0.4)), 0.3),),
)
NETWORK = "ANDN(p1, p2; 0.4)"


def guarded(arena):
    return replace(arena, task=replace(arena.task, walls_guard=True))


def widest_gap(arena, frame):
    """Between the guards and those of 720 rays that meet a wall within the standoff; or
    from any other ray to the nearest guard, if that is more."""
    target, angles = frame.targets[0].astype(float), np.arange(720) * math.tau / 720
    ends = target + arena.task.standoff * np.column_stack([np.cos(angles), np.sin(angles)])
    rays = shapely.linestrings([[target, end] for end in ends])
    walled = shapely.intersects(rays, arena.edge.core.exterior)
    for obstacle in arena.obstacles:
        walled |= shapely.dwithin(rays, obstacle.core, obstacle.radius)
    dx, dy = (frame.robots[frame.guard] - target).T
    if not len(guards := np.arctan2(dy, dx) % math.tau):
        return math.tau
    held = np.sort([*angles[walled], *guards])
    unwatched = abs(np.angle(np.exp(1j * (angles[~walled, None] - guards)))).min(axis=1)
    return max(np.diff(held, append=held[0] + math.tau).max(), unwatched.max(initial=0))


def test_enclosed_agrees_with_rays_cast_by_shapely():
    obstacles = (Disc((7, 2.2), 1), Disc((9, 1.6), 0.2), Polygon(((11, 1.3), (14, 1.5), (12, 3))))
    path = ((3, 2), (5, 0.6), (15, 0.6), (19.2, 0.9), (19, 3))
    arena = replace(ALONG_A_WALL, obstacles=obstacles, targets=(Target(path, 0.6),))
    arena = guarded(arena.with_robots(3))
    frames = list(swarmgrn.Episode(NETWORK, arena, seed=1).frames())[arena.settle_steps + 1 :]
    gaps = np.array([widest_gap(arena, frame) for frame in frames[::3]])
    enclosed = np.array([frame.entrapped[0] for frame in frames])
    clear = abs(gaps - math.pi / 2) > math.radians(1)
    assert np.array_equal(enclosed[::3][clear], gaps[clear] < math.pi / 2)
    assert 0.15 < enclosed.mean() < 0.85
    assert frames[-1].measures.enclosed == pytest.approx(enclosed.mean())
    unguarded = replace(arena, task=Task())
    assert swarmgrn.simulate(NETWORK, unguarded, seed=1).enclosed == frames[-1].measures.enclosed


def test_far_from_walls_enclosed_is_entrapped():
    arena = replace(ALONG_A_WALL, targets=(Target(((3, 4), (8, 5)), 0.3),)).with_robots(5)
    measures = swarmgrn.simulate(NETWORK, arena)
    assert measures.enclosed == measures.entrapped > 0


def test_walls_guard_changes_the_fitness_and_what_is_compared():
    def cost(arena):
        scenario, controller = Scenario(arena), runnable(load_controller("ring"))
        totals = run_totals(scenario, controller, [scenario.start(0)], Workers(1), score_every=5)
        return scenario.mission.cost(totals)[0]

    measures = swarmgrn.simulate("ring", ALONG_A_WALL)
    assert measures.entrapped < 0.3 < 0.9 < measures.enclosed
    assert cost(ALONG_A_WALL) - cost(guarded(ALONG_A_WALL)) > 0.6
    comparison = swarmgrn.compare(["ring"], [ALONG_A_WALL, guarded(ALONG_A_WALL)], episodes=2)
    assert [comparison.measures(name)[0] for name in comparison.arenas] == ["entrapped", "enclosed"]
