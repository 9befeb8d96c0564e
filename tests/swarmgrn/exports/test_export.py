import networkx as nx
import pytest


def test_the_graph_formats_hold_the_network(cli, tmp_path):
    for suffix in ("graphml", "dot", "tex"):
        assert cli("export", "grn-2", "--out", f"net.{suffix}").status == 0
    graph = nx.read_graphml(tmp_path / "net.graphml")
    assert graph.nodes["G1"] == {"motif": "NAND", "theta": 0.8393}
    assert sorted(graph.edges()) == [("G1", "M"), ("p1", "G1"), ("p1", "G1"), ("p2", "M")]
    assert (tmp_path / "net.dot").read_text().count('"p1" -> "G1" [arrowhead=tee];') == 2
    # The thesis's equation 2-19.
    assert (
        r"\frac{dg_{1}}{dt} &= -g_{1} + 1 - s\big(p_1 p_1;\ 0.8393\big)"
        in (tmp_path / "net.tex").read_text()
    )


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["grn-1", "--out", "x.rs"], "must end in .c, .py, .graphml"),
        (["grn-1", "--for", "lego", "--out", "x"], "unknown target 'lego'"),
        (["grn-1", "--for", "c", "--out", "x.h"], "must end in .c"),
        (["ring", "--out", "x.dot"], "no gene network"),
        (["arc", "--out", "x.c"], "give --arena"),
        (["p2", "--out", "x.c"], "draws no pattern"),
        (["grn-1", "--out", "x.c", "--conditions", "ideal"], "no real robot is ideal"),
    ],
)
def test_what_cannot_be_exported_is_explained(cli, tmp_path, arguments, message):
    outcome = cli("export", *arguments)
    assert outcome.status == 2
    assert message in outcome.err
    assert not list(tmp_path.iterdir())


def test_a_folder_of_several_runs_says_to_name_one(cli, tmp_path):
    (tmp_path / "runs/seed-3").mkdir(parents=True)
    (tmp_path / "runs/seed-3/best.json").touch()
    outcome = cli("export", "runs", "--out", "x.c")
    assert (outcome.status, "several runs" in outcome.err, "seed-3" in outcome.err) == (2, 1, 1)
