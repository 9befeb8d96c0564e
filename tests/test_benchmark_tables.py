import re
from importlib import import_module
from pathlib import Path

import pytest

from benchmarks import tables
from benchmarks.__main__ import discover
from benchmarks.tables import publish


def test_a_table_replaces_only_its_own_place(tmp_path):
    page, other = tmp_path / "page.md", "<!-- table b -->\nkept\n<!-- end -->\n"
    page.write_text(f"Before\n<!-- table a -->\nstale\n<!-- end -->\n{other}")
    assert publish("a", ["x", "y"], [[1, "two"]], tmp_path) == page
    table = "| x | y |\n| --- | --- |\n| 1 | two |\n"
    assert page.read_text() == f"Before\n<!-- table a -->\n{table}<!-- end -->\n{other}"
    with pytest.raises(SystemExit, match="table c"):
        publish("c", ["x"], [], tmp_path)


def test_a_partial_run_is_not_published(tmp_path, monkeypatch):
    monkeypatch.setenv(tables.PUBLISH, "1")
    monkeypatch.setattr(tables, "MANUAL", tmp_path)
    page = tmp_path / "page.md"
    page.write_text("<!-- table a -->\nkept\n<!-- end -->\n")
    tables.report("a", ["x"], [[1]], "Title", is_whole=False)
    assert "kept" in page.read_text()
    tables.report("a", ["x"], [[1]], "Title")
    assert "kept" not in page.read_text()


@pytest.mark.parametrize("name", discover())
def test_a_benchmark_imports_and_its_tables_each_have_one_place(name):
    source = Path(import_module(f"benchmarks.{name}").__file__).read_text("utf-8")
    manual = "".join(page.read_text("utf-8") for page in tables.MANUAL.rglob("*.md"))
    for table in re.findall(r'\breport\(\s*"(\w+)"', source):
        assert manual.count(f"<!-- table {table} -->") == 1, table
