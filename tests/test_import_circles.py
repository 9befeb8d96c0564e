"""No module imports itself by way of others, even inside a function or for type checking."""

import grimp
import networkx as nx


def circles(*packages):
    """One for each knot of modules. The root of `swarmgrn`, which names everything, is left out."""
    found = grimp.build_graph(*packages, cache_dir=None)
    graph = nx.DiGraph(
        {name: found.find_modules_directly_imported_by(name) for name in found.modules}
    )
    graph.remove_edges_from(list(graph.out_edges(["swarmgrn"])))
    knots = (graph.subgraph(k) for k in nx.strongly_connected_components(graph) if len(k) > 1)
    return [sorted(name for name, _ in nx.find_cycle(knot)) for knot in knots]


def test_the_four_packages_have_none():
    assert circles("swarmgrn", "sim", "evolve", "arenas") == []


def test_a_circle_of_late_imports_is_found(tmp_path, monkeypatch):
    files = {
        "__init__": "",
        "a": "def draw():\n    from knotted import b",
        "b": "from typing import TYPE_CHECKING\nif TYPE_CHECKING:\n    from .a import draw",
    }
    (tmp_path / "knotted").mkdir()
    for name, text in files.items():
        (tmp_path / "knotted" / f"{name}.py").write_text(text)
    monkeypatch.syspath_prepend(tmp_path)
    assert circles("knotted") == [["knotted.a", "knotted.b"]]
