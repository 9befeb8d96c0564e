import subprocess
import sys
from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from matplotlib.colors import to_rgb
from matplotlib.figure import Figure
from PIL import Image

import swarmgrn
from swarmgrn.design.comparison.comparison import MEASURES, Trial
from swarmgrn.design.comparison.plots import plot_summary
from swarmgrn.design.comparison.stresses import UNSTRESSED
from swarmgrn.drawing.arena_chart import WALL
from swarmgrn.drawing.network_layout import lay_out
from swarmgrn.networks.motifs import ALL_MOTIFS


def genes(inputs):
    def of(motif):
        sources = st.tuples(*[inputs] * motif.arity)
        return st.builds(swarmgrn.Network, st.just(motif.name), sources, st.floats(0, 1))

    return st.sampled_from(list(ALL_MOTIFS.values())).flatmap(of)


networks = st.recursive(st.sampled_from(["p1", "p2"]).map(swarmgrn.Network), genes, max_leaves=16)


@given(networks)
def test_a_layout_keeps_nodes_apart_and_names_them_as_the_graph_does(network):
    nodes = list(lay_out(network).walk())
    assert len(nodes) == network.nodes
    for level in range(network.depth + 1):
        assert (np.diff(sorted(node.slot for node in nodes if node.level == level)) >= 1).all()
    motifs = {node.name: node.network.symbol if node.inputs else None for node in nodes}
    assert motifs == dict(network.to_networkx().nodes(data="motif"))


@pytest.mark.parametrize("style", ["tree", "wiring"])
@pytest.mark.parametrize("name", ["p1", "eh-grn-1"])
def test_a_drawing_shows_every_gene(name, style, tmp_path):
    swarmgrn.draw_network(name, tmp_path / "network.svg", style=style)
    text = (tmp_path / "network.svg").read_text(encoding="utf-8")
    assert "<!-- p1 -->" in text
    for gene in swarmgrn.load_controller(name).genes:
        assert f"<!-- {gene.symbol} -->" in text
        assert f"= {gene.theta:.3f} -->" in text


def test_a_hole_in_a_wall_is_left_open(tmp_path):
    outline, hole = [(9, 1), (19, 1), (19, 11), (9, 11)], [(10, 2), (18, 2), (18, 7), (10, 7)]
    arena = replace(swarmgrn.load_arena("tunnel"), name="$ \\not{maths $")
    inked = []
    for holes in ([], [hole]):
        walls = [swarmgrn.Polygon(outline, holes)]
        swarmgrn.draw_arena(replace(arena, obstacles=walls), tmp_path / "arena.png")
        pixels = np.asarray(Image.open(tmp_path / "arena.png").convert("RGB"))
        inked.append((pixels == np.round(255 * np.array(to_rgb(WALL)))).all(axis=-1).sum())
    assert inked[1] / inked[0] == pytest.approx(0.6, abs=0.05)


def test_bad_requests_are_refused(tmp_path):
    with pytest.raises(swarmgrn.InputError, match=r"must end in \.png, \.svg or \.pdf"):
        swarmgrn.draw_arena("tunnel", tmp_path / "arena.bmp")
    with pytest.raises(swarmgrn.InputError, match="did you mean 'wiring'"):
        swarmgrn.draw_network("p1", tmp_path / "network.png", style="wirng")
    assert not list(tmp_path.iterdir())


def test_charts_and_evolution_need_no_pygame(tmp_path):
    script = (
        "import sys, swarmgrn; sys.modules['pygame'] = None\n"
        "swarmgrn.evolve, swarmgrn.simulate, swarmgrn.draw_arena\n"
        "swarmgrn.draw_network('grn-2', sys.argv[1])"
    )
    subprocess.run([sys.executable, "-c", script, tmp_path / "tree.pdf"], check=True)
    assert (tmp_path / "tree.pdf").read_bytes().startswith(b"%PDF")


def test_a_png_gets_copies_only_while_they_are_asked_for(tmp_path):
    with swarmgrn.plot_formats("PDF, svg"):
        swarmgrn.draw_network("p1", tmp_path / "a.png")
    swarmgrn.draw_network("p1", tmp_path / "b.png")
    heads = {file.name: file.read_bytes()[1:4] for file in tmp_path.iterdir()}
    assert heads == {"a.png": b"PNG", "a.pdf": b"PDF", "a.svg": b"?xm", "b.png": b"PNG"}
    with (
        pytest.raises(swarmgrn.InputError, match="use pdf, svg or png"),
        swarmgrn.plot_formats("eps"),
    ):
        pass


@pytest.mark.parametrize("spread", [1e-2, 4e-5])
def test_the_tick_labels_of_a_summary_stand_apart(tmp_path, monkeypatch, spread):
    figures = []
    monkeypatch.setattr(Figure, "savefig", lambda figure, *_, **__: figures.append(figure))
    trials = [
        Trial("ring", "a long name " * 4, "", seed, UNSTRESSED, dict.fromkeys(MEASURES, score))
        for seed, score in enumerate([1 - spread, 1])
    ]
    plot_summary(swarmgrn.Comparison(tuple(trials)), tmp_path / "summary.png")
    figures[0].draw_without_rendering()
    boxes = [
        label.get_window_extent()
        for axes in figures[0].axes
        for label in axes.get_xticklabels()
        if axes.get_xlim()[0] <= label.get_position()[0] <= axes.get_xlim()[1]
    ]
    assert len(boxes) >= 6
    assert min(after.x0 - before.x1 for before, after in pairwise(boxes)) > 10
