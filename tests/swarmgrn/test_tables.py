import sys
from xml.etree import ElementTree

import pytest

from swarmgrn.tables import dataframe, html_table


def test_a_missing_value_leaves_a_column_of_numbers():
    frame = dataframe(["name", "standoff"], iter([("a", None), ("b", None)]))
    assert frame["name"].tolist() == ["a", "b"]
    assert frame["standoff"].dtype == float


def test_without_pandas_the_message_says_what_to_install(monkeypatch):
    monkeypatch.setitem(sys.modules, "pandas", None)
    with pytest.raises(ImportError, match="pip install pandas"):
        dataframe(["x"], [[1]])


def test_text_in_a_table_stays_text():
    text = "<script>a & b</script> $x$"
    table = ElementTree.fromstring(html_table([text], [[text], [1 / 3], [None]], text))
    cells = ["".join(cell.itertext()) for cell in (table.find("caption"), *table.iter("tr"))]
    assert cells == [text, text, text, "0.33333", "none"]
    assert table.find(".//script") is None


def test_a_large_table_is_cut_short_but_keeps_its_last_columns():
    table = ElementTree.fromstring(html_table(list(map(str, range(99))), [range(99)] * 999))
    rows = list(table.iter("tr"))
    assert (len(rows), len(rows[1]), rows[1][-1].text) == (42, 25, "98")
