import math
import re
import shutil
import subprocess
from dataclasses import replace
from pathlib import Path

import networkx as nx
import numpy as np
import pytest

import swarmgrn
from sim.robots.wheeled import survey
from sim.scenario import Scenario
from sim.simulation import Simulation
from swarmgrn import Robots
from swarmgrn.control.catalog import runnable

STRICT = ["-std=c99", "-O2", "-pedantic", "-Wall", "-Wextra", "-Wdouble-promotion", "-Werror"]
needs_compiler = pytest.mark.skipif(not shutil.which("cc"), reason="needs a C compiler")


def recorded(network, scenario):
    """For each robot, its readings as text and its commands, at every step."""
    simulation = Simulation(scenario, runnable(network), [scenario.start(2)])
    (block,), robots = simulation.blocks, range(scenario.arena.robots.count)
    texts, commands = [[] for _ in robots], []
    while not simulation.finished:
        rows, rays = block.equipment.survey(simulation.step, 1)
        for robot in robots:
            own = rows[rows[:, survey.ROBOT] == robot].tolist()
            targets = [r for r in own if r[survey.SENDER] == survey.NO_SENDER]
            words = [len(targets), len(own) - len(targets)]
            for row in own:
                x, y = row[survey.X], row[survey.Y]
                words += [math.hypot(x, y), math.atan2(y, x)]
                if row[survey.SENDER] != survey.NO_SENDER:
                    words += [int(row[survey.HEARD]), *row[survey.MESSAGE :]]
            words += rays[robot, :, 0].tolist()
            words += block.equipment.hardware.commands.array[robot, :, 0].tolist()
            texts[robot].append(" ".join(map(str, words)))
        simulation.advance()
        hardware = block.equipment.hardware
        commands.append(np.column_stack([hardware.commands.array[..., 0], hardware.outbox[..., 0]]))
    return texts, np.swapaxes(commands, 0, 1)


@needs_compiler
@pytest.mark.parametrize(
    ("name", "arena", "robots", "rays"),
    [
        ("XOR(NEG(p2; 0.8), p1; 0)", "doors", Robots(10, ((0.5, 1), (10, 13))), 16),
        ("eh-grn-2", "tunnel", Robots(10, ((0.5, 9), (6.5, 16))), 9),
        ("ANDN(p1, p2; 0.4)", "doors", Robots(8, ((2.5, 6), (4.5, 8)), 0.037, 0.13), 16),
    ],
)
def test_the_c_gives_the_simulators_commands(tmp_path, name, arena, robots, rays):
    network, conditions = swarmgrn.load_controller(name), swarmgrn.Conditions(rays=rays, failures=0)
    arena = swarmgrn.load_arena(arena)
    arena = replace(arena, robots=robots, task=replace(arena.task, duration=40))
    swarmgrn.export(network, tmp_path / "controller.c", arena=arena, conditions=conditions)
    subprocess.run(["cc", *STRICT, "-c", "controller.c"], cwd=tmp_path, check=True)
    link = [
        "cc",
        "-I.",
        Path(__file__).with_name("replay.c"),
        "controller.o",
        "-lm",
        "-o",
        "replay",
    ]
    subprocess.run(link, cwd=tmp_path, check=True)

    texts, expected = recorded(network, Scenario(arena, conditions))
    outputs = (
        subprocess.check_output([tmp_path / "replay"], input="\n".join(t), text=True) for t in texts
    )
    replayed = np.array([np.loadtxt(output.splitlines()) for output in outputs])
    matches = np.isclose(replayed, expected, rtol=1e-3, atol=1e-3).all(axis=2)
    # Rounding may tip a rare choice, such as which ray is the shortest.
    assert matches.mean() >= 0.99


@needs_compiler
@pytest.mark.parametrize("name", ["p1", "grn-2"])
def test_the_c_needs_no_heap_and_nothing_but_maths(cli, tmp_path, name):
    assert "No physical robot" in cli("export", name, "--out", "robot.c").err
    source = (tmp_path / "robot.c").read_text()
    assert re.findall(r"#include (\S+)", source) == ["<math.h>"]
    subprocess.run(
        ["cc", *STRICT, "-fno-stack-protector", "-c", "robot.c"], cwd=tmp_path, check=True
    )
    wanted = subprocess.check_output(["nm", "-u", "robot.o"], cwd=tmp_path, text=True)
    assert {line.split()[-1].lstrip("_") for line in wanted.splitlines()} <= {
        "sqrtf",
        "expf",
        "sinf",
        "cosf",
        "sincosf",
        "sincosf_stret",
    }


def test_the_graph_formats_hold_the_network(cli, tmp_path):
    for suffix in ("graphml", "dot", "tex"):
        assert cli("export", "grn-2", "--out", f"net.{suffix}").status == 0
    graph = nx.read_graphml(tmp_path / "net.graphml")
    assert graph.nodes["G1"] == {"motif": "NAND", "theta": 0.8393}
    assert sorted(graph.edges()) == [("G1", "M"), ("p1", "G1"), ("p1", "G1"), ("p2", "M")]
    assert (tmp_path / "net.dot").read_text().count("p1 -> G1 [arrowhead=tee];") == 2
    # The thesis's equation 2-19.
    assert (
        r"\frac{dg_{1}}{dt} &= -g_{1} + 1 - s\big(p_1 p_1;\ 0.8393\big)"
        in (tmp_path / "net.tex").read_text()
    )


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["grn-1", "--out", "x.py"], "must end in .c, .graphml"),
        (["ring", "--out", "x.c"], "no gene network"),
        (["p2", "--out", "x.c"], "draws no pattern"),
        (["grn-1", "--out", "x.c", "--conditions", "ideal"], "no real robot is ideal"),
    ],
)
def test_what_cannot_be_exported_is_explained(cli, tmp_path, arguments, message):
    outcome = cli("export", *arguments)
    assert outcome.status == 2
    assert message in outcome.err
    assert not list(tmp_path.iterdir())
