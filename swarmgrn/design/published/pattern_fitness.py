"""The `pattern` fitness: the thesis's equation 2-2, on points of the contour. No robot runs."""

import math

import numpy as np

from arenas.geometry.distance import wall_distances
from arenas.inputs.errors import InputError, quote
from sim.backend import lanes
from sim.backend.compiling import kernel
from sim.backend.lane_math import decay, sigmoid
from sim.backend.lanes import broadcast, load, maximum, store, where
from sim.backend.records import pack
from sim.backend.workers import Workers
from sim.scenario import Scenario
from sim.world.tables import Rules
from swarmgrn.control.pattern.upper_layer import VALUE, WiredNetworks, evaluate, wire_networks
from swarmgrn.networks.alphabet import Encoded
from swarmgrn.networks.pattern import WALL_RANGE

MOMENTS = 32
DIRECTIONS = 24
SAMPLES = 24
STEEPNESS = 30.0  # the thesis's k1, k2 and k3, per standoff
REACH = 1.2  # times max_distance


class PatternFitness:
    """The pattern fitness, measured on rays cast from each target at moments along its path.

    A ray is scored where it first leaves the pattern, or else where it meets a wall or ends.
    """

    def __init__(self, scenario: Scenario, seed: np.random.SeedSequence) -> None:
        arena, self.rules = scenario.arena, scenario.world.rules
        if arena.mission != "encircle":
            raise InputError(
                f"arena {quote(arena.name)}: the pattern fitness scores a ring, and the mission "
                f"here is {arena.mission}; use the swarm fitness"
            )
        if arena.movers or any(target.flees for target in arena.targets):
            raise InputError(
                f"arena {quote(arena.name)}: the pattern fitness runs no episode, so it cannot "
                "follow a fleeing target or a mover; use the swarm fitness"
            )
        targets = arena.target_positions(np.linspace(arena.task.settle, arena.duration, MOMENTS))
        angles = math.tau * (np.arange(DIRECTIONS) + 0.5) / DIRECTIONS
        headings = np.column_stack([np.cos(angles), np.sin(angles)])
        rays = []
        for now in targets:
            starts, ways = np.repeat(now, DIRECTIONS, axis=0), np.tile(headings, (len(now), 1))
            lengths = _free_lengths(scenario, starts, ways, REACH * arena.task.max_distance)
            along = lengths[:, None] * np.linspace(0, 1, SAMPLES)
            points = starts[:, None] + along[..., None] * ways[:, None]
            to_target = np.linalg.norm(points[:, :, None] - now, axis=-1).min(axis=-1)
            to_wall = wall_distances(scenario.world.field, points).clip(min=0)
            rays.append(np.stack([to_target, to_wall], axis=-1))
        self.rays = np.concatenate(rays)

    def __call__(self, networks: Encoded, workers: Workers) -> np.ndarray:
        def run(first: int) -> np.ndarray:
            costs, own = lanes.zeros(1), networks[first : first + lanes.WIDTH]
            _mean_cost(pack(self.rules), wire_networks(own, SAMPLES), self.rays, costs)
            return costs[0, : len(own)]

        return np.concatenate(workers.map(run, range(0, len(networks), lanes.WIDTH)), dtype=float)


def _free_lengths(
    scenario: Scenario, starts: np.ndarray, ways: np.ndarray, reach: float
) -> np.ndarray:
    """How far each ray gets. Steps of most of the room at hand cannot jump a thin wall."""
    field = scenario.world.field
    lengths = np.zeros(len(starts))
    for _ in range(60):
        room = wall_distances(field, starts + lengths[:, None] * ways)
        lengths = np.minimum(lengths + (room - field.cell / 2).clip(min=0), reach)
    return lengths


@kernel
def _mean_cost(rules: Rules, wired: WiredNetworks, rays: np.ndarray, costs: np.ndarray) -> None:
    sign, level = wired.contour.sign, wired.contour.level
    total, steepness = broadcast(0.0), STEEPNESS / rules.standoff
    for ray in range(len(rays)):
        for k in range(SAMPLES):
            to_target, to_wall = broadcast(rays[ray, k, 0]), broadcast(rays[ray, k, 1])
            store(wired.slots, (0, k, VALUE), decay(to_target, rules.standoff))
            store(wired.slots, (1, k, VALUE), decay(to_wall, WALL_RANGE * rules.standoff))
        output = wired.slots[evaluate(wired, SAMPLES)]
        to_target, to_wall = broadcast(rays[ray, -1, 0]), broadcast(rays[ray, -1, 1])
        # The loop runs inwards, so that the innermost crossing is kept.
        for k in range(SAMPLES - 1, -1, -1):
            before = max(k - 1, 0)
            inside = sign * (load(output, (k, VALUE)) - level)
            was_inside = maximum(sign * (load(output, (before, VALUE)) - level), 0.0)
            back = inside / (inside - was_inside)
            left = inside < 0.0
            to_target = where(
                left, rays[ray, k, 0] + back * (rays[ray, before, 0] - rays[ray, k, 0]), to_target
            )
            to_wall = where(
                left, rays[ray, k, 1] + back * (rays[ray, before, 1] - rays[ray, k, 1]), to_wall
            )
        total += sigmoid(steepness * (to_target - rules.max_distance))
        total += sigmoid(steepness * (rules.min_distance - to_target))
        total += sigmoid(steepness * (rules.clearance - to_wall))
    store(costs, 0, total / len(rays))
