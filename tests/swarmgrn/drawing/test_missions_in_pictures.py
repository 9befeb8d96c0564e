"""Arenas with no target, and a mission from outside the package."""

import re
from dataclasses import replace

import av
import networkx as nx
import numpy as np
import pytest
from PIL import Image

import swarmgrn
from sim.measures import Measure
from sim.missions import catalog
from sim.missions.conduct import conduct_stages
from sim.missions.marks import Look, Mark
from sim.missions.mission import TRAVELLED, Mission, Referee
from sim.state import OWN_TOTALS
from swarmgrn import Arena, Disc, InputError, Lamp, Robots, Target, Task, Term, Zone
from swarmgrn.control.circuits.graph import graph_of
from swarmgrn.drawing import palette
from swarmgrn.drawing.circuit_layout import lay_out_circuit
from swarmgrn.drawing.episode_view import EpisodeView
from swarmgrn.drawing.history import FrameHistory
from swarmgrn.drawing.shapes import emptiest_corner

POSES = ((1, 1), (3, 1), (2, 2.5))
YARD = Arena(
    "yard",
    (4, 3),
    Robots(3, ((0, 0), (4, 3)), radius=0.1, poses=POSES),
    task=Task(settle=0, duration=1),
    zones=(
        Zone("source", Disc((1, 1), 0.6), colour="black"),
        Zone("nest", Disc((3, 1), 0.6), colour="white"),
    ),
    lamps=(Lamp((2, 9)),),
    score=(
        Term("carried", from_="source", to="nest"),
        Term("showing", zone="nest"),
        Term("crossed", line=[[0.5, 2], [1.5, 2]], weight=-2),
    ),
)
CIRCUIT = """
ahead = 0.5 - 0.5 fed
up(fed) = ANDN(white, heard(fed); 0.4)
gene fed (0.1 s) = OR(black, ANDN(fed, white; 0.4); 0.5)
"""


def glow_on_white(seen):
    return 0, 0, seen.floor


def drawn(controller, layer=None):
    """A function from a point of the floor to its colour, and the theme."""
    episode = swarmgrn.Episode(controller, YARD)
    view = EpisodeView(episode.setting, (640, 480), set(), "follow")
    view.layer, frame = layer, episode.advance(2)
    pixels = view.draw(FrameHistory(frame, 0.1).moment(frame.time)).pixels

    def colour_at(point):
        x, y = view.camera.to_pixels(point).astype(int)
        return tuple(pixels[y, x, 2::-1].tolist())

    return colour_at, view.theme, frame


def words_in(path):
    return re.findall(r"<!-- (.*) -->", path.read_text("utf-8"))


def test_paint_lamps_lines_loads_and_glow_are_drawn_where_they_are():
    colour_at, theme, _ = drawn(glow_on_white)
    assert [colour_at(p) for p in POSES] == [palette.ORANGE, palette.YELLOW, theme.sky]
    black, grey, white = (colour_at(p) for p in ((1, 0.55), (2.1, 0.3), (3, 0.55)))
    assert (black, white) == (theme.black, theme.white)
    assert sum(black) + 150 < sum(grey) < sum(white) - 150
    assert colour_at((2, 3)) == palette.YELLOW
    assert colour_at((0.6, 2)) == pytest.approx(theme.green, abs=30)


def test_robots_are_coloured_by_a_gene(tmp_path):
    colour_at, _, frame = drawn(CIRCUIT, "gene:fed")
    assert frame.layers["gene:fed"].round().tolist() == [1, 0, 0]
    assert colour_at(frame.robots[2]) == tuple(palette.LEVELS[0])
    assert colour_at(frame.robots[0] + (0.085, 0)) != colour_at(frame.robots[2] + (0.085, 0))
    with pytest.raises(InputError, match="did you mean 'fed'"):
        swarmgrn.record(CIRCUIT, YARD, out=tmp_path / "a.gif", colour_by="fedd")


def test_stills_and_charts_name_the_score_and_all_that_is_drawn(tmp_path):
    swarmgrn.record(glow_on_white, YARD, out=tmp_path / "a.svg", at=1)
    words = words_in(tmp_path / "a.svg")
    assert {"score 1", "carried 0", "showing 100.0%", "carrying", "glowing", "lamp"} <= set(words)
    assert not {"target", "guard", "too close"} & set(words)
    swarmgrn.draw_arena(YARD, tmp_path / "b.svg")
    assert "score = carried + showing - 2 crossed" in words_in(tmp_path / "b.svg")


def test_targets_that_share_a_goal_have_one_mark_and_the_scale_bar_keeps_off_a_target():
    targets = [Target([(1, y)], 0.5, goal=(5, 5)) for y in (1, 2, 3)]
    arena = Arena("pen", (8, 8), YARD.robots, targets, task=Task(duration=20))
    assert len(catalog.mission_for(arena).floor_marks()) == 1
    target, robots = np.array([(3, 97)]), np.array([(97, 97), (3, 3), (97, 3), (98, 3)])
    assert emptiest_corner((100, 100), (30, 10), target, robots) == (True, True)


def test_a_circuits_wiring_has_every_part_and_no_two_overlap(tmp_path):
    circuit = swarmgrn.parse_circuit(CIRCUIT)
    swarmgrn.draw_network(circuit, tmp_path / "a.svg", weights=[1, 0, 2, 3])
    assert {"black", "white", "fed", "0.1 s", "up(fed)", "ANDN"} <= set(
        words_in(tmp_path / "a.svg")
    )
    with pytest.raises(InputError, match="each of the 4 terms"):
        swarmgrn.draw_network(circuit, tmp_path / "a.svg", weights=[1])
    layout = lay_out_circuit(graph_of(circuit))
    for a in layout.ys:
        for b in (b for b in layout.ys if b != a and layout.columns[b] == layout.columns[a]):
            assert abs(layout.ys[a] - layout.ys[b]) > (layout.heights[a] + layout.heights[b]) / 2

    swarmgrn.export(circuit, tmp_path / "a.graphml")
    graph = nx.read_graphml(tmp_path / "a.graphml", force_multigraph=True)
    assert sum("term" in edge for *_, edge in graph.edges(data=True)) == circuit.nodes
    assert nx.has_path(graph, "sense:black", "drive:ahead")
    swarmgrn.export(circuit, tmp_path / "a.dot")
    wire = '"gene:fed" -> "drive:ahead" [arrowhead=tee, label="-0.5"]'
    assert wire in (tmp_path / "a.dot").read_text("utf-8")


class Marathon(Mission):
    """Robots are to cover two metres each, and a picture marks those east of the middle."""

    name = "marathon"
    totals = OWN_TOTALS
    reported = (Measure("finished", "share of the two metres", True), TRAVELLED)
    look = Look(in_place="in the east", elsewhere="in the west", shows_breaches=False)

    @staticmethod
    def fits(arena):
        return arena.name == "marathon"

    def referee(self, world, state, starts):
        return Steward(world, state)

    def floor_marks(self):
        return [Mark(Disc((2, 1.5), 0.4), "orange", 1.0, meaning="podium")]

    def metrics(self, totals):
        metrics = super().metrics(totals)
        return metrics | {"finished": metrics["travel"] / 2}

    def cost(self, totals):
        return 1 - self.metrics(totals)["finished"]


class Steward(Referee):
    def __init__(self, world, state):
        self.world, self.state = world, state

    def stages(self, score_every):
        return conduct_stages(self.world, self.state, score_every)

    def marks(self, lane):
        return np.zeros(0, bool), self.state.bodies.x[:, lane] > 2


def test_a_mission_from_outside_the_package_is_run_drawn_and_recorded(monkeypatch, tmp_path):
    monkeypatch.setattr(catalog, "MISSIONS", [Marathon, *catalog.MISSIONS])
    arena = replace(YARD, name="marathon", zones=(), lamps=(), score=())

    def eastwards(seen):
        return 0.5, 0

    measures = swarmgrn.simulate(eastwards, arena, recording=tmp_path / "run.npz")
    assert measures.finished == pytest.approx(0.25, abs=1e-4)
    with swarmgrn.load_recording(tmp_path / "run.npz") as recording:
        assert recording[-1].measures.finished == pytest.approx(measures.finished)
        assert recording[-1].guard.tolist() == [False, True, True]
        swarmgrn.record(recording, out=tmp_path / "a.svg")
        swarmgrn.record(recording, out=tmp_path / "a.gif", fps=4)
    assert {"podium", "in the east", "in the west"} <= set(words_in(tmp_path / "a.svg"))
    with av.open(str(tmp_path / "a.gif")) as video:
        middle = [frame.to_ndarray(format="rgb24")[180, 320] for frame in video.decode()]
    assert np.array(middle) == pytest.approx(np.array([palette.ORANGE] * 2), abs=4)
    swarmgrn.draw_arena(arena, tmp_path / "arena.png")
    assert (np.asarray(Image.open(tmp_path / "arena.png"))[..., :3] == (230, 159, 0)).all(-1).any()
