"""The C is given what the simulator's robots read, and must give every command of theirs."""

import re
import shutil
from dataclasses import replace
from functools import cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import pytest

import swarmgrn
from sim.backend import lanes
from sim.backend.compiling import inlined
from sim.backend.lanes import load, store
from sim.backend.stages import Plan, robot_stage
from sim.block import Block
from sim.scenario import Scenario
from swarmgrn import Arena, Conditions, Mover, Polygon, Robots, Target, Task
from swarmgrn.control.catalog import runnable
from swarmgrn.control.mind.belief import Belief, Velocity
from swarmgrn.exports.c99.program import Program
from swarmgrn.exports.c99.source_file import source_file
from swarmgrn.verification.firmware import NEIGHBOUR, Firmware, Senses

pytestmark = pytest.mark.skipif(not shutil.which("cc"), reason="needs a C compiler")

STRICT = ["-pedantic", "-Wall", "-Wextra", "-Wdouble-promotion", "-Werror"]
SCATTERED = Robots(5, ((0.3, 0.3), (6, 5.7)))  # some see nothing, and wander
NEAR = Robots(5, ((2, 2), (3.8, 4)))
SLOW = replace(NEAR, radius=0.037, max_speed=0.13)
HERDED = Target(((3, 3),), 0.5, goal=(7, 3))
OUTLINE = Target(((2, 3),), 0, shape=((-1, -1), (1, -1), (0, 1)))
FILLED = replace(OUTLINE, path=((5.5, 3),), fill=True)
LAGGING = Conditions(delay=0.25, max_acceleration=1.5, target_field_of_view=100, variation=0.05)
EVERY_SOURCE = "XOR(NEG(p2; 0.8), OR3(lead, p1, AND(neighbour, mover; 0.9); 0.2); 0)"


def yard(*targets, robots=SCATTERED, duration=8, **more):
    """Two rooms, with a door between them."""
    walls = (Polygon(((4, y), (4.2, y), (4.2, y + 2), (4, y + 2))) for y in (0, 4))
    targets = targets or (Target(((3, 3), (7, 3)), 0.5),)
    task = Task(settle=1, duration=duration)
    return Arena("yard", (8, 6), robots, targets, tuple(walls), task, **more)


class Notes(NamedTuple):
    weights: np.ndarray  # (row, column)
    history: np.ndarray  # (robot, slot, lane)
    slots: int


@inlined
def _split(whole: int, row: np.ndarray) -> tuple[int, float]:
    if whole < -3:
        return -whole % 4, row[0]
    return whole // 2, row[-1] * (whole / 4)


@robot_stage
def _awkward(notes: Notes, belief: Belief, velocity: Velocity, step: int, robot: int) -> None:
    """Python that means something else if it is copied into C as it stands."""
    count, double = 3, belief.distance
    for k in range(count, -1, -1):
        count += 1
        short, weight = _split(k - step % 7 + robot, notes.weights[k % 2])
        double = double - (weight - short) * 0.1
    total = 0
    while total < count and not 2 < total <= 3:
        total += 0.75
    past = load(notes.history, (robot, (3 - step) % notes.slots))
    store(notes.history, (robot, step % notes.slots), double * total**2)
    velocity.x, velocity.y = velocity.y - 0.1 * past / count, 0.5 * (1 - (1 - velocity.x))


def awkward_rule(mind):
    notes = Notes(np.array([[1.5, -2.0], [0.25, 3.0]]), lanes.zeros(mind.robots, 5), 5)
    notes.history[:, 2] = 0.5
    return [_awkward(notes, mind.belief, mind.velocity)]


CASES = {
    "fast": ("XOR(NEG(p2; 0.8), p1; 0)", yard(), Conditions()),
    "slow": ("ANDN(p1, p2; 0.4) with pull=3", yard(robots=SLOW), Conditions(rays=9)),
    "lost": ("p1", yard(robots=NEAR, duration=15), Conditions(target_range=1, neighbour_range=1)),
    "sources": (
        EVERY_SOURCE,
        yard(robots=NEAR, movers=(Mover(((1, 1), (1, 5)), 0.3, 0.3),)),
        Conditions(),
    ),
    "lagging": ("XOR(NEG(p2; 0.8), p1; 0)", yard(), LAGGING),
    "ring": ("ring", yard(), swarmgrn.load_conditions("robotarium")),
    "voronoi": ("voronoi", yard(), Conditions()),
    "neural": ("neural", yard(), Conditions()),
    "herding": ("OR(lead, p2; 0.3)", yard(HERDED), Conditions()),
    "arc": ("arc", yard(HERDED), Conditions()),
    "shapes": ("ANDN(p1, p2; 0.4)", yard(OUTLINE, FILLED), Conditions()),
    "outline": ("outline", yard(OUTLINE), Conditions(delay=0.1)),
    "mean-shift": ("mean-shift", yard(FILLED), Conditions()),
    "awkward": (awkward_rule, yard(), Conditions()),
}


def memories_of(program, step):
    """Every robot's `swarmgrn_memory` up to any scratch, as words."""
    robots = program.mind.robots
    parts = [np.full((robots, 1), step, np.int32)]
    for thing in program.data.kept().values():
        numbers = program.data.own_numbers(thing)
        numbers = np.broadcast_to(numbers, [robots, *numbers.shape[1:]]).reshape(robots, -1)
        words = numbers.astype(np.float32 if numbers.dtype.kind == "f" else np.int32)
        parts.append(words if words.size else np.zeros((robots, 1), np.int32))
    return np.hstack([part.view(np.float32) for part in parts])


def senses_of(program, plans, step):
    """A plan for the first k robots leaves the k-th robot's readings in place."""
    readings, rows = program.equipment.readings, []
    for robot, plan in enumerate(plans):
        plan.run(step)
        targets, others = (
            np.column_stack([np.hypot(x, y), np.arctan2(y, x)])
            + np.where((seen > 0) & (np.arange(len(x)) < count), 0, np.nan)[:, None]
            for (x, y, seen), count in zip(
                (
                    [a[:, 0].astype(float) for a in each]
                    for each in (readings.targets, readings.neighbours)
                ),
                readings.counts,
                strict=True,
            )
        )
        if program.tags:
            targets = np.column_stack([targets, program.tags.seen[:, 0]])
        neighbours = np.zeros(len(others), NEIGHBOUR)
        neighbours["range"], neighbours["bearing"] = others.T
        neighbours["heard"], neighbours["message"] = readings.heard[:, 0], readings.messages[..., 0]
        own = ((each[robot] if each.several else each) for each in program.sensed.values())
        extras = np.concatenate([[], *(each.array[:, 0] for each in own)])
        wheels = readings.odometry.array[:, 0].copy()
        rows.append((targets, neighbours, readings.rays[:, 0].copy(), wheels, extras))
    return Senses(*map(np.array, zip(*rows, strict=True)))


def program_with(rule, scenario):
    ring = swarmgrn.load_controller("ring")
    mind = runnable(ring).mind(Block(scenario, [scenario.start(0)], range(1)))
    return Program(ring, mind, mind.steering(rule(mind)))


@cache
def recorded(case):
    """The C, and for each step the memories, the senses and the commands."""
    controller, arena, conditions = CASES[case]
    if callable(controller):
        program = program_with(controller, Scenario(arena, conditions))
    else:
        program = Program.of(swarmgrn.load_controller(controller), Scenario(arena, conditions))
    source, block, steps = source_file(program), program.mind.block, []
    plans = [Plan(program.mind.sensing, robot + 1) for robot in range(program.mind.robots)]
    block.plan().run(0)
    whole = block.plan(program.steering)
    for step in range(1, arena.steps + 1):
        before = memories_of(program, step - 1), senses_of(program, plans, step)
        whole.run(step)
        given = program.equipment.hardware.commands, program.mind.message
        steps.append((*before, np.hstack([each.array[..., 0] for each in given])))
    return program, source, steps


def mismatches(case, source, flags=()):
    """The memory is the simulator's at each step, so that rounding cannot grow into a choice."""
    program, _, steps = recorded(case)
    firmware, count = Firmware(source, program.numbered, flags), 0
    for (memories, senses, expected), (after, _, _) in pairwise(steps):
        own = firmware.new_memories(len(memories))
        if memories is not steps[0][0]:
            own[:, : memories.shape[1]] = memories
        commands = firmware.step(own, senses)
        # Mean-shift divides by a sum of weights that may be nearly 0, which magnifies rounding.
        tolerance = (3e-3 if case == "mean-shift" else 1e-3) * program.mind.rules.max_speed
        given, wanted = (
            np.hstack([commands, own[:, : after.shape[1]]]),
            np.hstack([expected, after]),
        )
        count += (~np.isclose(given, wanted, rtol=1e-3, atol=tolerance)).any(axis=1).sum()
    return count


@pytest.mark.parametrize("case", CASES)
def test_the_c_gives_every_command_of_the_simulator(case):
    assert mismatches(case, recorded(case)[1], STRICT) == 0


@pytest.mark.parametrize(
    ("rule", "without"),
    [
        (r"x - 2\.0f \* into \* nx", "x"),  # the bounce off a wall
        (r"vx < 0\.0f \? -vy : vy", "vy"),  # steering in reverse
        (r"shift->x < 0\.0f \? -1\.0f : 1\.0f", "1.0f"),  # going on backwards
    ],
)
def test_the_replay_notices_a_missing_rule(rule, without):
    source, deleted = re.subn(rule, without, recorded("lost")[1])
    assert deleted == 1
    assert mismatches("lost", source) > 0


@pytest.mark.parametrize("bad", [np.nan, np.inf, -np.inf])
def test_a_reading_that_is_no_number_is_as_good_as_none(bad):
    program, source, steps = recorded("sources")
    firmware = Firmware(source, program.numbered, ())

    def outcome(senses):
        own = memories.copy()
        return np.hstack([firmware.step(own, senses), own])

    for memories, senses, _ in steps[::10]:
        spoilt, missing = (Senses(*(each.copy() for each in senses)) for _ in range(2))
        spoilt.targets[..., 1], missing.targets[..., 0] = bad, -1
        spoilt.neighbours["bearing"][:, 0], missing.neighbours["range"][:, 0] = bad, -1
        spoilt.neighbours["message"][:, 1, 2], missing.neighbours["heard"][:, 1] = bad, 0
        spoilt.rays[:, 3], missing.rays[:, 3] = bad, 99
        spoilt.wheels[:], missing.wheels[:] = bad, memories[:, 1:3]
        spoilt.extras[:, 1], missing.extras[:] = bad, 0
        assert np.isfinite(outcome(spoilt)).all()
        assert (outcome(spoilt) == outcome(missing)).all()


@robot_stage
def _sums_a_slice(notes: Notes, velocity: Velocity) -> None:
    velocity.x = 0.0
    velocity.y = notes.weights[:, 0].sum()


@robot_stage
def _peeks(state, velocity: Velocity, robot: int) -> None:
    velocity.x = load(state.bodies.x, robot)


def test_what_cannot_be_translated_is_named_with_its_line():
    scenario, notes = recorded("fast")[0].scenario, Notes(np.ones((2, 2)), lanes.zeros(1), 0)
    line = _sums_a_slice.function.__code__.co_firstlineno + 3
    with pytest.raises(swarmgrn.InputError, match=f"replay.py, line {line}, in _sums_a_slice"):
        program_with(lambda mind: [_sums_a_slice(notes, mind.velocity)], scenario)
    with pytest.raises(swarmgrn.InputError, match=r"in _peeks: .* a robot does not"):
        program_with(lambda mind: [_peeks(mind.block.state, mind.velocity)], scenario)


def test_a_crowd_larger_than_the_simulated_one_stays_within_memory_and_the_nearest_count():
    program, source, steps = recorded("mean-shift")
    firmware, (memories, senses, _) = Firmware(source, program.numbered, ()), steps[50]
    crowd = np.zeros((1, 200), NEIGHBOUR)
    crowd["range"], crowd["bearing"] = np.linspace(0.4, 0.2, 200), np.arange(200)
    crowd["heard"] = 1

    def command(neighbours):
        own = firmware.new_memories(2)
        own[0, : memories.shape[1]] = memories[0]
        alone = Senses(*(each[:1] for each in senses))._replace(neighbours=neighbours)
        given = firmware.step(own[:1], alone)
        assert not own[1].any()
        return given

    assert command(crowd) == pytest.approx(command(crowd[:, -24:]), abs=1e-4)
