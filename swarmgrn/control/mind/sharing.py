"""Sharing ideal robots out among targets that are too far apart to share one pattern."""

from typing import NamedTuple

import numpy as np

from sim.backend import lanes
from sim.backend.compiling import inlined
from sim.backend.lane_math import HUGE, pick
from sim.backend.lanes import Lanes, broadcast, first_lane, lane_value, load, maximum, store, where
from sim.backend.stages import Call, stage
from sim.scenario import Scenario
from sim.state import State
from sim.world.tables import Rules
from swarmgrn.control.mind.gains import ScaledGains
from swarmgrn.networks.gains import CHOICE, HANDOVER, SHARING

SHARE_EVERY = 10  # steps
# Escorts may differ in size by this fraction of the largest, since a robot guards nothing while it
# moves between them.
TOLERATED = 0.25


def target_gain_groups(scenario: Scenario) -> set[str]:
    """Return the extra groups of gains that serve to share the robots among several targets.

    Targets that stay together are best held by one ring, which choosing between them would spoil.
    """
    arena, realistic = scenario.arena, scenario.conditions is not None
    if len(arena.targets) < 2:
        return set()
    paths = arena.target_positions(np.linspace(0, arena.steps * arena.task.time_step, 100))
    extent = np.linalg.norm(np.ptp(paths, axis=1), axis=-1).max()
    if extent <= arena.task.standoff and not scenario.mission.steers_targets:
        return {SHARING} if realistic else set()
    return {CHOICE, SHARING, HANDOVER} if realistic else {CHOICE}


class Escorts(NamedTuple):
    sizes: np.ndarray  # (target, lane)


class Pledges(NamedTuple):
    errands: np.ndarray  # (robot, lane): the errand that loyalty gave it in the last step, or 0


def sharing_stages(rules: Rules, gains: ScaledGains, state: State) -> list[Call]:
    if (targets := len(state.targets.x)) < 2:
        return []
    sharing = _share_out(rules, gains, state, Escorts(lanes.zeros(targets)))
    if not gains.loyalty.any():
        return [sharing]
    return [_keep_targets(gains, state, Pledges(lanes.zeros(len(state.bodies.x)))), sharing]


@stage
def _keep_targets(gains: ScaledGains, state: State, pledges: Pledges) -> None:
    """A loyal robot keeps its target until another is much nearer. So targets that are close
    together each have a whole ring, and none is left open on the inside when they part."""
    bodies, senses = state.bodies, state.senses
    for i in range(len(bodies.x)):
        errand = load(bodies.errand, i)
        sent = (errand > 0.0) & ~(errand == load(pledges.errands, i))
        near = (1.0 - gains.loyalty) * load(senses.target_distance, i) < load(bodies.to_target, i)
        pledge = where(near & ~sent & (gains.loyalty > 0.0), load(senses.target, i) + 1.0, 0.0)
        store(pledges.errands, i, pledge)
        store(bodies.errand, i, where(sent, errand, pledge))


@stage
def _share_out(rules: Rules, gains: ScaledGains, state: State, escorts: Escorts, step: int) -> None:
    """Send a robot from the largest escort to the smallest."""
    bodies, targets = state.bodies, state.targets
    if step % SHARE_EVERY:
        return
    richest, poorest, most, fewest = _count_escorts(state.senses.target, escorts.sizes)
    x, y = pick(targets.x, poorest), pick(targets.y, poorest)
    dx, dy = pick(targets.x, richest) - x, pick(targets.y, richest) - y
    uneven = most - fewest > maximum(TOLERATED * most, 1.0)
    sending = uneven & ((dx * dx + dy * dy > (2 * rules.standoff) ** 2) | (gains.loyalty > 0.0))
    sending = sending & (gains.rearward + gains.yielding == 0.0)  # such herders choose their own
    if not sending:
        return
    least, chosen = broadcast(HUGE), broadcast(-1.0)
    for i in range(len(bodies.x)):
        dx, dy = load(bodies.x, i) - x, load(bodies.y, i) - y
        nearer = sending & (load(state.senses.target, i) == richest) & (dx * dx + dy * dy < least)
        least, chosen = where(nearer, dx * dx + dy * dy, least), where(nearer, i, chosen)
    for i in range(len(bodies.x)):
        store(bodies.errand, i, where(chosen == i, poorest + 1.0, load(bodies.errand, i)))


@inlined
def _count_escorts(target_of: np.ndarray, escorts: np.ndarray) -> tuple[Lanes, Lanes, Lanes, Lanes]:
    for t in range(len(escorts)):
        store(escorts, t, 0.0)
    for i in range(len(target_of)):
        target = load(target_of, i)
        pending = target == target
        while pending:
            t = int(lane_value(target, first_lane(pending)))
            store(escorts, t, load(escorts, t) + where(target == t, 1.0, 0.0))
            pending = pending & ~(target == t)
    richest = poorest = most = broadcast(0.0)
    fewest = broadcast(HUGE)
    for t in range(len(escorts)):
        count = load(escorts, t)
        richest, most = where(count > most, t, richest), where(count > most, count, most)
        poorest, fewest = where(count < fewest, t, poorest), where(count < fewest, count, fewest)
    return richest, poorest, most, fewest
