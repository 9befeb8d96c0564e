"""Circuits, held to closed forms and to the motifs' own definitions."""

from dataclasses import replace

import numpy as np
import pytest

import swarmgrn
from sim.backend.workers import Workers
from sim.simulation import run_totals
from swarmgrn import Arena, Disc, Lamp, Robots, Target, Task, Term, Zone
from swarmgrn.design.structure.circuit_space import Circuits
from swarmgrn.design.structure.machine_space import Machines
from swarmgrn.design.structure.space import as_rows
from swarmgrn.episodes.scenarios import load_scenario

EXACT = swarmgrn.Conditions(
    **dict.fromkeys(("wheel_noise", "floor_misses", "light_noise", "message_loss", "failures"), 0),
    neighbour_range=1.2,
    neighbour_range_noise=0,
    target_range_noise=0,
    target_bearing_noise=0,
)
ROBOTS = pytest.mark.parametrize("conditions", ["ideal", EXACT], ids=["ideal", "wheeled"])


def floor(*poses, seconds=3, zone="spot", **parts):
    robots = Robots(len(poses), ((1, 1), (9, 9)), poses=poses)
    zones = (Zone(zone, Disc((2, 5), 0.4), colour="black"),)
    task = Task(standoff=0.6, settle=0, duration=seconds)
    return Arena("floor", (10, 10), robots, task=task, zones=zones, **parts)


def frames(circuit, arena, conditions="ideal"):
    return list(swarmgrn.Episode(circuit, arena, conditions=conditions).frames())


@ROBOTS
def test_speed_scales_the_pace_along_the_heading(conditions):
    last = frames("ahead = 7; speed = 0.5", floor((5, 5, 90)), conditions)[-1]
    assert last.robots[0] == pytest.approx((5, 6.5), abs=1e-3)


@ROBOTS
def test_a_circuit_with_no_drive_stands_still(conditions):
    assert frames("glow = 1", floor((5, 5, 0)), conditions)[-1].measures.travel == 0


@ROBOTS
@pytest.mark.parametrize(("circuit", "goal"), [("light = 1", (5, 8)), ("to(spot) = 1", (2, 5))])
def test_a_drive_takes_a_robot_there(conditions, circuit, goal):
    arena = floor((4.5, 5.5, -45), seconds=6, lamps=(Lamp((5, 8)),))
    assert frames(circuit, arena, conditions)[-1].robots[0] == pytest.approx(goal, abs=0.25)


def test_a_gene_relaxes_with_its_time_constant():
    levels = [f.layers["gene:g"][0] for f in frames("glow = g; gene g (2 s) = 0.8", floor((5, 5)))]
    assert levels == pytest.approx(0.8 * (1 - (1 - 0.1 / 2) ** np.arange(31)), abs=1e-5)


@ROBOTS
def test_a_gene_that_reads_itself_remembers(conditions):
    circuit = "ahead = 1; gene seen (0.1 s) = OR(black, seen; 0.5); gene now (0.1 s) = black"
    last = frames(circuit, floor((1, 5, 0), (1, 8, 0)), conditions)[-1]
    assert last.layers["gene:seen"] == pytest.approx([1, 0], abs=1e-6)
    assert last.layers["gene:now"] == pytest.approx([0, 0], abs=1e-6)


def test_every_motif_is_a_ramp_of_its_drives():
    a, b, theta = 0.7, 0.45, 0.4
    lines, expected = [f"gene a (0.1) = {a}", f"gene b (0.1) = {b}"], {}
    for name, motif in swarmgrn.MOTIFS.items():
        lines.append(
            f"gene of_{name} (0.1) = 0.4 {name}({'a, b'[: 3 * motif.arity - 2]}; {theta}) + 0.1"
        )
        total = sum(np.clip(0.5 + 2.5 * (drive(a, b) - theta), 0, 1) for drive in motif.drives)
        expected[f"gene:of_{name.lower()}"] = 0.1 + 0.4 * (1 - total if motif.inverted else total)
    layers = frames("; ".join(lines), floor((5, 5)))[-1].layers
    assert {name: layers[name][0] for name in expected} == pytest.approx(expected, abs=1e-6)


@ROBOTS
def test_diffusion_along_a_chain_reaches_its_steady_state(conditions):
    """Each hears only the next and the last, so g = black + 0.8 * (their mean) is linear."""
    chain = floor(*[(2 + k, 5, 0) for k in range(4)], seconds=30)
    circuit = "gene g (0.3 s) = 0.3 black + 0.8 heard(g)"
    means = np.array([[0, 1, 0, 0], [0.5, 0, 0.5, 0], [0, 0.5, 0, 0.5], [0, 0, 1, 0]])
    steady = np.linalg.solve(np.eye(4) - 0.8 * means, [0.3, 0, 0, 0])
    assert frames(circuit, chain, conditions)[-1].layers["gene:g"] == pytest.approx(
        steady, abs=1e-3
    )


@ROBOTS
def test_the_loudest_falls_off_with_the_way_through_the_swarm(conditions):
    bent = floor((2, 5, 0), (3, 5, 0), (3, 6, 0), (3.8, 6, 0), (8, 8, 0))
    last = frames("gene g (0.1 s) = black + 0.9 loudest(g)", bent, conditions)[-1]
    ways = np.array([0, 1, 2, 2.8, np.inf])
    expected = 0.9 ** np.arange(5) * np.exp(-ways / 1.2)
    assert last.layers["gene:g"] == pytest.approx(expected, abs=0.01)


def test_without_messages_nothing_diffuses():
    circuit, silent = "gene g (0.3 s) = black + heard(g)", replace(EXACT, messages=False)
    with pytest.warns(UserWarning, match="pass no messages"):
        last = frames(circuit, floor((2, 5, 0), (3, 5, 0)), silent)[-1]
    assert last.layers["gene:g"] == pytest.approx([1, 0], abs=1e-3)


@ROBOTS
def test_a_robot_goes_up_a_genes_slope(conditions):
    circuit = "up(g) = 1; speed = 1 - 9 black - 9 POS(g; 0.3); gene g (0.1 s) = black"
    arena = floor((2, 5, 0), (3, 5, 90), (3.9, 5, 0), seconds=1)
    assert frames(circuit, arena, conditions)[-1].robots[1, 0] < 2.9


@ROBOTS
def test_aligning_makes_one_heading_of_several(conditions):
    arena = floor((5, 5, 0), (5, 5.6, 70), (4.5, 5.3, -50), score=(Term("aligned", when="end"),))
    assert frames("ahead = 1; align = 2", arena, conditions)[-1].measures.aligned > 0.97
    assert frames("ahead = 1", arena, conditions)[-1].measures.aligned < 0.7


@ROBOTS
def test_a_ring_revolves_at_its_speed_over_its_radius(conditions):
    """`to(target)` changes sign where p1 = exp(-d / standoff) is 0.2, at 0.97 m."""
    parts = {"targets": (Target(((5, 5),), 0),), "score": (Term("circling", when="end"),)}
    circuit = "to(target) = 4 - 20 p1; round(target) = 1; speed = 0.3"
    last = frames(circuit, floor((6.5, 5, 0), seconds=20, **parts), conditions)[-1]
    radius = np.hypot(*(last.robots[0] - 5))
    assert radius == pytest.approx(0.6 * np.log(5), abs=0.05)
    assert last.measures.circling == pytest.approx(0.3 / radius, rel=0.1)


def test_a_users_own_name_wins():
    as_zone = frames("glow = black", floor((2.6, 5), zone="black"))[-1].layers["glow"]
    assert as_zone == pytest.approx([np.exp(-0.2 / 0.2)], abs=1e-3)
    as_gene = frames("glow = black; gene black (0.1) = 0.25", floor((2, 5)))[-1].layers["glow"]
    assert as_gene == pytest.approx([0.25])


def test_chance_is_uniform_and_each_robots_own():
    drawn = np.array(
        [f.layers["glow"] for f in frames("glow = chance", floor((3, 3), (7, 7), seconds=100))[1:]]
    )
    assert np.histogram(drawn, 4, (0, 1))[0] == pytest.approx([500] * 4, abs=70)
    assert abs(np.corrcoef(drawn.T)[0, 1]) < 0.1
    assert abs(np.corrcoef(drawn[1:, 0], drawn[:-1, 0])[0, 1]) < 0.1


@pytest.mark.parametrize("kind", ["circuit", "machine"])
def test_a_controller_does_the_same_alone_and_among_fifteen_others(kind):
    arena = swarmgrn.load_arena("foraging")
    arena = replace(arena, task=replace(arena.task, duration=15))
    scenario = load_scenario(arena, None, replace(swarmgrn.load_conditions("argos"), messages=True))
    space, rng = Circuits([scenario]) if kind == "circuit" else Machines(), np.random.default_rng(1)
    rows = as_rows(space.varied(space.fresh(rng), space.fresh(rng), rng) for _ in range(16))
    starts = [scenario.start(seed) for seed in range(16)]
    together = run_totals(scenario, space.batch(rows), starts, Workers(1))
    for k in range(16):
        alone = run_totals(scenario, space.batch(rows[[k]]), starts[k : k + 1], Workers(1))
        assert alone[:, 0].tolist() == together[:, k].tolist(), rows[k]
