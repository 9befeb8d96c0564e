"""The C is given what the simulator's robots read, and must give every command of theirs."""

import re
import shutil
from dataclasses import replace
from functools import cache
from itertools import pairwise

import numpy as np
import pytest

import swarmgrn
from sim.backend.stages import Plan
from sim.scenario import Scenario
from swarmgrn import Conditions, Robots
from swarmgrn.exports.c99.program import Program
from swarmgrn.exports.c99.source_file import source_file
from swarmgrn.verification.firmware import NEIGHBOUR, Firmware, Senses

pytestmark = pytest.mark.skipif(not shutil.which("cc"), reason="needs a C compiler")

STRICT = ["-pedantic", "-Wall", "-Wextra", "-Wdouble-promotion", "-Werror"]
SCATTERED = Robots(6, ((0.5, 1), (10, 13)))  # some see nothing, and wander
NEAR = Robots(6, ((2.5, 6), (4.5, 8)))
SLOW = replace(NEAR, radius=0.037, max_speed=0.13)
EVERY_SOURCE = "XOR(NEG(p2; 0.8), OR3(lead, p1, AND(neighbour, mover; 0.9); 0.2); 0)"


def brief(name):
    arena = swarmgrn.load_arena(name).with_robots(5)
    return replace(arena, task=replace(arena.task, settle=2, duration=15))


def doors(robots=SCATTERED, **changes):
    arena = swarmgrn.load_arena("doors")
    return replace(arena, robots=robots, task=replace(arena.task, settle=2, duration=15), **changes)


def e_pucks():
    arena = swarmgrn.load_arena("doors", conditions="e-puck2")
    return replace(arena, task=replace(arena.task, settle=1, duration=15))


CASES = {
    "fast": lambda: ("XOR(NEG(p2; 0.8), p1; 0)", doors(), Conditions()),
    "lost": lambda: ("p1", doors(NEAR), Conditions(target_range=1.0, neighbour_range=1.0)),
    "slow": lambda: ("ANDN(p1, p2; 0.4) with pull=3", doors(SLOW), Conditions(rays=9)),
    "sources": lambda: (
        EVERY_SOURCE,
        doors(NEAR, movers=(swarmgrn.Mover(((1.5, 5), (1.5, 9)), 0.3, 0.3),)),
        Conditions(),
    ),
    "lagging": lambda: (
        "XOR(NEG(p2; 0.8), p1; 0)",
        doors(),
        Conditions(delay=0.25, max_acceleration=1.5, target_field_of_view=100, variation=0.05),
    ),
    "e-puck2": lambda: ("ring", e_pucks(), swarmgrn.load_conditions("e-puck2")),
    "ring": lambda: ("ring", doors(), Conditions()),
    "voronoi": lambda: ("voronoi", doors(), Conditions()),
    "herding": lambda: ("OR(lead, p2; 0.3)", brief("pen"), Conditions()),
    "arc": lambda: ("arc", brief("pen"), Conditions()),
    "neural": lambda: ("neural", doors(), Conditions()),
}


def memories_of(program, step):
    """Every robot's `swarmgrn_memory`, as words."""
    robots = program.mind.robots
    parts = [np.full((robots, 1), step, np.int32)]
    for thing in program.data.memory.values():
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
        neighbours = np.zeros(len(others), NEIGHBOUR)
        neighbours["range"], neighbours["bearing"] = others.T
        neighbours["heard"], neighbours["message"] = readings.heard[:, 0], readings.messages[..., 0]
        own = ((each[robot] if each.several else each) for each in program.sensed.values())
        extras = np.concatenate([[], *(each.array[:, 0] for each in own)])
        wheels = readings.odometry.array[:, 0].copy()
        rows.append((targets, neighbours, readings.rays[:, 0].copy(), wheels, extras))
    return Senses(*map(np.array, zip(*rows, strict=True)))


@cache
def recorded(case):
    """The C, and for each step the memories, the senses and the commands."""
    controller, arena, conditions = CASES[case]()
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
        own = memories.copy()
        commands = firmware.step(own, senses)
        tolerance = 1e-3 * program.mind.rules.max_speed
        count += (~np.isclose(commands, expected, rtol=1e-3, atol=tolerance)).sum()
        count += (~np.isclose(own, after, rtol=1e-3, atol=tolerance)).sum()
    return count


@pytest.mark.parametrize("case", CASES)
def test_the_c_gives_every_command_of_the_simulator(case):
    assert mismatches(case, recorded(case)[1], STRICT) == 0


@pytest.mark.parametrize(
    ("rule", "without"),
    [
        (r"on_x - 2\.0f \* into \* nx", "on_x"),  # the bounce off a wall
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
