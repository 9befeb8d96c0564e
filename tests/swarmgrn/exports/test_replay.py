"""The C and the Python get what the simulator's robots read, and must give all their commands."""

import os
import re
import shutil
import subprocess
from dataclasses import astuple, fields, is_dataclass, replace
from functools import cache
from itertools import pairwise
from pathlib import Path
from types import ModuleType
from typing import NamedTuple

import numpy as np
import pytest

import swarmgrn
from sim.backend import lanes
from sim.backend.compiling import inlined
from sim.backend.lanes import load, store
from sim.backend.stages import StagePlan, robot_stage
from sim.block import Block
from sim.scenario import Scenario
from swarmgrn import Arena, Conditions, Mover, Polygon, Robots, Target, Task
from swarmgrn.control.catalog import runnable
from swarmgrn.control.mind.belief import Belief, Velocity
from swarmgrn.exports.c99.program import Program
from swarmgrn.exports.c99.source_file import source_file
from swarmgrn.exports.python.source_file import python_file
from swarmgrn.verification.firmware import NEIGHBOUR, Firmware, SensorReadings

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


def briefly(name):
    arena = swarmgrn.load_arena(name).with_robots(6)
    return replace(arena, task=replace(arena.task, duration=10))


ARGOS = swarmgrn.load_conditions("argos")
FORAGER = """
ahead = 2.3 - 1.8 black + 0.2 chance
light = 2.9 fed - 1.9 white + 1.1 XOR(fed, crowd; 0.3) + 0.5 lit
avoid = 0.5
gene fed (3 s) = OR(black, ANDN(fed, white; 0.4); 0.5)
"""
TALKER = """
ahead = 0.3; align = 1; up(seen) = 2; to(target) = p2; space = near; glow = seen
gene seen (1 s) = p1 + 0.8 heard(seen)
"""
ESCORT = "pattern = 1 - 0.5 wary; space = wary; gene wary (1 s) = p2"
MACHINE = (
    "--nstates 3 --s0 0 --rwm0 9 --n0 2 --n0x0 0 --c0x0 3 --p0x0 1 --w0x0 2 --n0x1 1 --c0x1 1 "
    "--p0x1 0.1 --s1 4 --att1 3 --n1 1 --n1x0 0 --c1x0 5 --p1x0 0.2 "
    "--s2 2 --n2 1 --n2x0 0 --c2x0 2 --p2x0 0.5"
)
CASES = {
    "forager": (FORAGER, briefly("foraging"), ARGOS),
    "talker": (TALKER, yard(), Conditions()),
    "pattern drive": (ESCORT, yard(), LAGGING),
    "pattern drive, herding": ("pattern = 1; avoid = 0.3", yard(HERDED), Conditions()),
    "no genes": ("ahead = 1; avoid = 1", briefly("foraging"), ARGOS),
    "chocolate": (MACHINE, briefly("foraging"), ARGOS),
    "neural-raw": ("neural-raw", briefly("foraging"), ARGOS),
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
        numbers = program.data.without_lanes(thing)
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
        ambient = readings.ambient.array[:, 0].copy()
        rows.append((targets, neighbours, readings.rays[:, 0].copy(), wheels, extras, ambient))
    return SensorReadings(*map(np.array, zip(*rows, strict=True)))


def program_with(rule, scenario):
    ring = swarmgrn.load_controller("ring")
    mind = runnable(ring).mind(Block(scenario, [scenario.start(0)], range(1)))
    return Program(ring, mind, mind.steering(rule(mind)))


def program_for(controller, scenario):
    if callable(controller):
        return program_with(controller, scenario)
    return Program.of(swarmgrn.load_controller(controller), scenario)


def obeyed(program, wheels):
    """What is left of the commands within the robot's speed and rate of turning."""
    devices, top = program.equipment.devices, program.mind.rules.max_speed
    left, right = wheels.clip(-top, top).T
    most = devices.max_turn_rate * devices.half_base
    speed, turn = (left + right) / 2, ((right - left) / 2).clip(-most, most)
    return np.column_stack([speed - turn, speed + turn])


class Interpreted:
    """The exported Python, behind the methods of `Firmware`."""

    def __init__(self, case):
        controller, arena, conditions = CASES[case]
        self.program = program_for(controller, Scenario(arena, conditions))
        self.module = ModuleType("controller")
        exec(python_file(self.program), vars(self.module))  # noqa: S102 - it is our own

    def new_memories(self, robots):
        return np.zeros((robots, len(flat(astuple(self.module.Memory())))), np.float32)

    def step(self, memories, senses):
        code, commands = self.module, []
        for number, (memory, *own) in enumerate(zip(memories, *senses, strict=True)):
            robot, (targets, others, rays, wheels, extras, ambient) = code.Controller(), own
            fill(robot.memory, iter([int(memory[:1].view(np.int32)[0]), *memory[1:].tolist()]))
            readings = code.Readings(
                [code.Target(*row) for row in targets.tolist()],
                [code.Neighbour(*row[:3], row[3].tolist()) for row in others.tolist()],
                rays.tolist(),
                *wheels.tolist(),
            )
            numbers = iter(extras.tolist())
            for name in self.program.sensed:
                fill(getattr(readings, name), numbers)
            readings.floor, readings.light_x, readings.light_y = ambient.tolist()
            if self.program.numbered:
                readings.robot = number
            commands.append(flat(astuple(robot.step(readings))))
            memory[:] = flat(astuple(robot.memory))
            memory[:1].view(np.int32)[0] = robot.memory.step
        return np.array(commands)


def flat(thing):
    return [x for each in thing for x in flat(each)] if isinstance(thing, list | tuple) else [thing]


def fill(thing, numbers):
    """Put the numbers in a structure or a list, in the order in which C keeps them."""
    if isinstance(thing, list):
        return [fill(each, numbers) for each in thing]
    if not is_dataclass(thing):
        return next(numbers)
    for each in fields(thing):
        setattr(thing, each.name, fill(getattr(thing, each.name), numbers))
    return thing


@cache
def recorded(case):
    """The C, and for each step the memories, the senses and the commands."""
    controller, arena, conditions = CASES[case]
    program = program_for(controller, Scenario(arena, conditions))
    source, block, steps = source_file(program), program.mind.block, []
    plans = [StagePlan(program.mind.sensing, robot + 1) for robot in range(program.mind.robots)]
    block.plan().run(0)
    whole = block.plan(program.steering)
    for step in range(1, arena.steps + 1):
        before = memories_of(program, step - 1), senses_of(program, plans, step)
        whole.run(step)
        wheels = obeyed(program, program.equipment.hardware.commands.array[..., 0])
        said, glow = program.mind.message.array[..., 0], block.state.bodies.glow[:, :1]
        steps.append((*before, np.hstack([wheels, said, glow])))
    return program, source, steps


def mismatches(case, firmware, every=1):
    """The memory is the simulator's at each step, so that rounding cannot grow into a choice."""
    program, _, steps = recorded(case)
    count = 0
    for (memories, senses, expected), (after, _, _) in list(pairwise(steps))[::every]:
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
def test_the_c_and_the_python_give_every_command_of_the_simulator(case):
    program, source, _ = recorded(case)
    assert mismatches(case, Firmware(source, program.numbered, STRICT)) == 0
    assert mismatches(case, Interpreted(case), every=3) == 0


@pytest.mark.skipif(not os.environ.get("SWARMGRN_SANITIZERS"), reason="run by make sanitizers")
@pytest.mark.parametrize("case", [*CASES, "filled"])
def test_wild_readings_cause_no_bad_access_and_no_wild_command(case, tmp_path):
    controller, arena, conditions = CASES.get(case, ("p1", yard(FILLED), Conditions()))
    program = program_for(controller, Scenario(arena, conditions))
    (tmp_path / "controller.c").write_text(source_file(program))
    checks = "-fsanitize=address,undefined,float-cast-overflow", "-fno-sanitize-recover=all"
    wild = Path(__file__).with_name("wild_readings.c")
    subprocess.run(["cc", *checks, "-I.", wild, "-lm", "-o", "wild"], cwd=tmp_path, check=True)
    assert (
        subprocess.run([tmp_path / "wild"], env={"ASAN_OPTIONS": "detect_leaks=0"}).returncode == 0
    )


@pytest.mark.parametrize("case", ["lagging", "shapes", "mean-shift", "talker", "chocolate"])
def test_wild_readings_never_make_the_python_raise_or_exceed_the_limits(case):
    program, _, steps = recorded(case)
    python, rng = Interpreted(case), np.random.default_rng(0)
    memories = python.new_memories(program.mind.robots)
    for _, senses, _ in steps[:40]:
        spoilt = SensorReadings(*(each.copy() for each in senses))
        others = (spoilt.neighbours[name] for name in ("range", "bearing", "message"))
        for part in (spoilt.targets, *others, *spoilt[2:]):
            chosen = rng.random(part.shape) < 0.2
            part[chosen] = rng.choice([np.nan, np.inf, 0, -1, 3, 9e3, 1e30, -1e30], chosen.sum())
        commands = python.step(memories, spoilt)
        assert np.isfinite(commands).all()
        assert commands[:, :2] == pytest.approx(obeyed(program, commands[:, :2]), abs=1e-6)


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
    assert mismatches("lost", Firmware(source, False, ())) > 0


@pytest.mark.parametrize("bad", [np.nan, np.inf, -np.inf, 1e36])
def test_a_reading_that_is_no_number_is_as_good_as_none(bad):
    program, source, steps = recorded("sources")
    firmware = Firmware(source, program.numbered, ())

    def outcome(senses):
        own = memories.copy()
        return np.hstack([firmware.step(own, senses), own])

    for memories, senses, _ in steps[::10]:
        spoilt, missing = (SensorReadings(*(each.copy() for each in senses)) for _ in range(2))
        spoilt.targets[..., 1], missing.targets[..., 0] = bad, -1
        spoilt.neighbours["bearing"][:, 0], missing.neighbours["range"][:, 0] = bad, -1
        spoilt.neighbours["message"][:, 1, 2], missing.neighbours["heard"][:, 1] = bad, 0
        spoilt.rays[:, 3], missing.rays[:, 3] = bad, 99
        spoilt.wheels[:], missing.wheels[:] = bad, memories[:, 1:3]
        spoilt.extras[:, 1], missing.extras[:] = bad, 0
        spoilt.rays[:, 4], missing.rays[:, 4] = 0, 99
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
        alone = SensorReadings(*(each[:1] for each in senses))._replace(neighbours=neighbours)
        given = firmware.step(own[:1], alone)
        assert not own[1].any()
        return given

    assert command(crowd) == pytest.approx(command(crowd[:, -24:]), abs=1e-4)


EXACT = {name: 0 for name in vars(ARGOS) if name.endswith(("_noise", "_loss", "_misses"))}
EXACT |= {"failures": 0, "floor_votes": 1, "infrared": False, "true_ray_angles": None}


@pytest.mark.parametrize("case", ["sources", "lagging", "shapes", "chocolate"])
def test_poses_and_a_map_give_the_readings_that_the_simulator_gives_without_noise(case):
    controller, arena, conditions = CASES[case]
    program = program_for(controller, Scenario(arena, replace(conditions, **EXACT, variation=0)))
    code, block = ModuleType("controller"), program.mind.block
    exec(python_file(program), vars(code))  # noqa: S102 - it is our own
    plans = [StagePlan(program.mind.sensing, robot + 1) for robot in range(program.mind.robots)]
    block.plan().run(0)
    whole, agreed = block.plan(program.steering), []
    for step in range(1, arena.steps):
        whole.run(step)
        if step % 5:
            continue
        frame, senses = block.frame(0, step, 0), senses_of(program, plans, step + 1)
        poses = np.column_stack([frame.robots, frame.headings])
        movers = [(*at, m.radius) for at, m in zip(frame.movers, arena.movers, strict=True)]
        for robot, (targets, others, rays, _, extras, ambient) in enumerate(
            zip(*senses, strict=True)
        ):
            read = code.readings_from_poses(robot, poses, frame.targets, movers=movers)
            further = flat([astuple(getattr(read, name)) for name in program.sensed])
            given = [flat([astuple(each) for each in read.targets]), read.rays]
            given += [flat([astuple(each)[:2] for each in read.neighbours])]
            given += [further, [read.floor, read.light_x, read.light_y]]
            others = np.column_stack([others["range"], others["bearing"]])
            wanted = [targets[targets[:, 0] >= 0].ravel(), rays, others[others[:, 0] >= 0].ravel()]
            wanted += [extras * (extras[0] if case == "sources" else 1), ambient]
            pairs = zip(given, wanted, strict=True)
            agreed.append([len(a) == len(b) and np.allclose(a, b, atol=2e-3) for a, b in pairs])
    assert np.mean(agreed, axis=0).min() > 0.97  # they differ at the very edge of a shadow
