import pytest

from benchmarks.tables import publish


def test_a_table_replaces_only_its_own_place(tmp_path):
    page, other = tmp_path / "page.md", "<!-- table b -->\nkept\n<!-- end -->\n"
    page.write_text(f"Before\n<!-- table a -->\nstale\n<!-- end -->\n{other}")
    assert publish("a", ["x", "y"], [[1, "two"]], tmp_path) == page
    table = "| x | y |\n| --- | --- |\n| 1 | two |\n"
    assert page.read_text() == f"Before\n<!-- table a -->\n{table}<!-- end -->\n{other}"
    with pytest.raises(SystemExit, match="table c"):
        publish("c", ["x"], [], tmp_path)
