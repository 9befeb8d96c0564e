"""`explain`, on controllers that were built with both idle parts and vital ones."""

import csv
from pathlib import Path

import numpy as np
import pytest

import swarmgrn
from swarmgrn import Arena, InputError, Polygon, Robots, Target, Task, Term, Zone
from swarmgrn.design.training import TEST, Training
from swarmgrn.notebook import views

# The ring must bend to fit the strip. Nothing moves in it but the target.
STRIP = Arena(
    "strip", (8, 2.8), Robots(8, ((0.5, 0.5), (3, 2.3))), (Target(((2.5, 1.4), (5, 1.4)), 0.5),)
)
NETWORK = "POS(ANDN(p1, OR(p2, mover; 0.6); 0.3); 0.5) with turn=20"
SPOT = Arena(
    "spot",
    (3, 3),
    Robots(6, ((0.3, 0.3), (1.5, 2.7))),
    task=Task(duration=20, settle=10, clearance=0.1),
    zones=(Zone("spot", Polygon(((2, 0), (3, 0), (3, 3), (2, 3))), colour="black"),),
    score=(Term("inside", zone="spot"),),
)
# It stops once it has been on black. Nothing reads the gene `spare`, and no paint is white.
CIRCUIT = """
ahead = 1 + 0.5 white
avoid = 2
speed = 1 - 2 found
gene found (0.5 s) = black + 2 found
gene spare (5 s) = black
"""


def test_it_finds_the_idle_and_the_vital_parts_of_a_network():
    found = swarmgrn.explain(NETWORK, STRIP, episodes=16, sweep=False, workers=1)
    assert {"M (POS)", "mover", "turn=20"} <= set(found.parts("idle"))
    assert {"G2 (ANDN)", "p1", "p2"} <= set(found.parts("vital"))
    blind = next(each for each in found.knockouts if each.part == "p2")
    bypassed = next(each for each in found.knockouts if each.part == "G2 (ANDN)")
    assert blind.cost.mean == pytest.approx(bypassed.cost.mean, rel=0.1), "both draw a circle"


def test_it_finds_the_idle_and_the_vital_parts_of_a_circuit():
    found = swarmgrn.explain(CIRCUIT, SPOT, episodes=16, sweep=False, workers=1)
    assert {"ahead: 0.5 white", "white", "spare", "spare: black"} <= set(found.parts("idle"))
    assert {"found", "black", "speed: -2 found", "speed: 1"} <= set(found.parts("vital"))
    frozen = next(each for each in found.knockouts if each.part == "speed: 1")
    assert frozen.loss.mean == pytest.approx(found.score.mean), "no robot leaves the start"
    latch = found.levels["found"]
    assert latch[0].max() < 0.01 < 0.99 < latch[-1].max()
    assert (np.diff(latch, axis=0) >= 0).all()


@pytest.mark.parametrize("conditions", ["ideal", "realistic"])
def test_a_networks_levels_follow_from_its_morphogens(conditions):
    network = swarmgrn.parse_network("OR(ANDN(p1, p2; 0.3), AND3(p1, p1, NEG(p2; 0.2); 0.4); 1)")
    settings = {"conditions": conditions, "episodes": 2, "sweep": False, "workers": 1}
    levels = swarmgrn.explain(network, STRIP, **settings).levels
    assert list(levels) == ["p1", "p2", "G1", "G2", "G3", "M"]
    for name, gene in zip(list(levels)[2:], network.genes, strict=True):
        assert levels[name] == pytest.approx(
            gene.steady_state(levels["p1"], levels["p2"]), abs=1e-3
        )
    if conditions == "ideal":
        start = Training(STRIP, None, conditions, 0).start(0, TEST, 0, 0).positions
        distances = np.linalg.norm(start - (2.5, 1.4), axis=1)
        assert levels["p1"][0] == pytest.approx(np.exp(-distances / 1.5), abs=1e-3)


def test_the_command_prints_a_table_and_writes_the_figures(cli):
    swarmgrn.save_arena(STRIP, "strip.toml")
    command = "explain", "ANDN(p1, p2; 0.3)", "strip.toml", "--episodes", 4, "--out", "why"
    outcome = cli(*command)
    assert "no pattern is left" in outcome.out
    with Path("why/sweeps.csv").open() as file:
        scores = {
            (r["factor"], float(r["level"])): float(r["entrapped"]) for r in csv.DictReader(file)
        }
    assert scores["robots", 2] == 0 < scores["failures", 0.8] < scores["failures", 0]
    assert len(list(Path("why").glob("*.png"))) == 4
    assert "already holds a run" in cli(*command).err
    assert cli(*command, "--resume").out == outcome.out


def test_a_notebook_shows_the_table_and_the_figures():
    page = views.explanation(swarmgrn.explain(CIRCUIT, SPOT, episodes=2, sweep=False, workers=1))
    assert page.count("<img") == 3
    assert "Idle genes: spare" in page


def test_a_controller_without_genes_is_refused():
    with pytest.raises(InputError, match="no genes to knock out"):
        swarmgrn.explain("ring", STRIP)
