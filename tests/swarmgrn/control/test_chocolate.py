"""AutoMoDe's state machines and its e-puck, against the facts and the scores of ARGoS."""

from dataclasses import replace

import numpy as np
import pytest

import swarmgrn
from benchmarks.automode import IN_ARGOS, scores
from swarmgrn import Arena, Disc, InputError, Robots, Task, Zone
from swarmgrn.control.rivals.chocolate.machine import parse_machine
from swarmgrn.design.structure.machine_space import Machines

ARGOS = swarmgrn.load_conditions("argos")
FORAGER = (
    "--nstates 3 --s0 0 --rwm0 5 --n0 1 --n0x0 1 --c0x0 0 --p0x0 0.5 --s1 1 --s2 2 "
    "--n2 1 --n2x0 1 --c2x0 3 --p2x0 4 --w2x0 7.5"
)


@pytest.mark.parametrize("mission", IN_ARGOS)
def test_the_published_machines_score_as_they_do_in_argos(shared, mission):
    ours = scores(shared / "data" / "automode", mission, 16)
    assert np.mean(ours) == pytest.approx(np.mean(IN_ARGOS[mission]), rel=0.15)
    assert np.corrcoef(ours, IN_ARGOS[mission])[0, 1] > 0.8


def test_a_text_file_with_automodes_line_is_a_controller(tmp_path):
    (tmp_path / "fsm.txt").write_text(f"automode_main -c foraging.argos --fsm-config {FORAGER}\n")
    machine = swarmgrn.load_controller(tmp_path / "fsm.txt")
    assert (str(machine), machine.nodes) == (FORAGER, 5)
    assert [move.to for state in machine.states for move in state.moves] == [2, 1]
    swarmgrn.save_network(machine, tmp_path / "fsm.json")
    assert swarmgrn.load_controller(tmp_path / "fsm.json") == machine


def test_whatever_the_search_breeds_is_a_legal_machine():
    space, rng = Machines(), np.random.default_rng(0)
    machine = space.plainest
    for _ in range(500):
        machine = space.varied(machine, space.fresh(rng), rng)
        assert str(parse_machine(str(machine))) == str(machine)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("--nstates 3", "--nstates 5", "--nstates must be from 1 to 4"),
        ("--rwm0 5", "", "--rwm0 is missing"),
        ("--p0x0 0.5", "--p0x0 0,5", "--p0x0 must be a number"),
        ("--n2x0 1", "--n2x0 2", "--n2x0 must be from 0 to 1"),
        ("--s1 1", "--s1 1 --s7 1", "'--s7' is no part of this machine"),
        ("--s1 1", "--s1", "'--s1' has no value"),
        ("7.5", "7.5\n--nstates 1 --s0 1", "it holds 2 machines"),
    ],
)
def test_a_mistake_names_its_option(old, new, message):
    with pytest.raises(InputError, match=message):
        swarmgrn.load_controller(FORAGER.replace(old, new))


def table(*poses, seconds, **parts):
    robots = Robots(len(poses), ((0.1, 0.1), (1.9, 1.9)), 0.035, 0.12, poses)
    return Arena("table", (2, 2), robots, task=Task(settle=0, duration=seconds), **parts)


def test_a_machine_stops_on_black_with_ideal_robots_too():
    stopper = "--nstates 2 --s0 0 --rwm0 1 --n0 1 --n0x0 0 --c0x0 0 --p0x0 1 --s1 1"
    arena = table((0.5, 1, 0), seconds=10, zones=(Zone("it", Disc((1.3, 1), 0.3), colour="black"),))
    for conditions in ("ideal", ARGOS):
        last = swarmgrn.Episode(stopper, arena, conditions=conditions).advance(100)
        assert np.hypot(*(last.robots[0] - (1.3, 1))) < 0.3


def test_the_e_puck_loses_messages_misreads_black_and_cannot_hear_through_a_robot():
    seen = []

    def still(readings):
        seen.append((readings.floor, np.isfinite(readings.neighbour_range).sum(axis=1)))
        assert np.isnan(readings.messages).all()
        return 0, 0

    paint = (Zone("all", Disc((1, 1), 0.9), colour="black"),)
    arena = table((0.8, 1, 0), (1, 1, 0), (1.2, 1, 0), seconds=30, zones=paint)
    swarmgrn.simulate_many(still, arena, range(16), conditions=ARGOS)
    floors, heard = np.transpose(seen, (1, 0, 2))
    assert (floors[:3] == 0).all(), "a colour shows at its fourth step"
    assert (floors[5:] == 0).mean() == pytest.approx(0.164, abs=0.02)
    assert heard.reshape(-1, 3).mean(axis=0) == pytest.approx([0.15, 0.3, 0.15], abs=0.02)


@pytest.mark.parametrize(("pushers", "moves"), [([0], False), ([-32, 32], True)])
def test_one_robot_cannot_push_a_stopped_one_but_two_can(pushers, moves):
    poses = [
        (1 - 0.072 * np.cos(np.radians(a)), 1 - 0.072 * np.sin(np.radians(a)), a) for a in pushers
    ]
    speeds = np.array([0, *[0.12] * len(pushers)])
    arena, exact = table((1, 1, 0), *poses, seconds=1), replace(ARGOS, wheel_noise=0)
    last = swarmgrn.Episode(lambda _: (speeds, speeds), arena, conditions=exact).advance(10)
    assert (last.robots[0, 0] > 1.002) == moves
    assert last.measures.robot_contacts > 0
    assert min(np.hypot(*(last.robots[1:] - last.robots[0]).T)) >= 0.07
