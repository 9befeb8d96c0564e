"""A slip in TOML or JSON is named, and is never read as something else."""

import pytest

from arenas.inputs import values
from arenas.inputs.errors import InputError
from arenas.inputs.syntax import parse_json, parse_toml


@pytest.mark.parametrize(
    ("parse", "text", "cause"),
    [
        (parse_toml, "```toml\nrays = 4\n```", "remove the ``` lines"),
        (parse_toml, "rays = 4\nmessage_loss = 0,4\n", "line 2.*with a point and no comma"),
        (parse_toml, "message_loss = .4", "a digit on each side"),
        (parse_toml, "message_loss = 40%", "leave out the unit"),
        (parse_toml, "ray_range = 2.5 m # far\n", "leave out the unit"),
        (parse_toml, "name = \u201cyard\u201d", "straight quotes"),
        (parse_toml, "origin = [\u22121, 0, 0]", "a plain -"),
        (parse_toml, "name = yard", "text in quotes"),
        (parse_toml, "avoid = True", "lower case"),
        (parse_toml, "rays: 4", "key = value"),
        (parse_toml, "size = [1, 2", r"end of document\)$"),
        (parse_json, " \n", "the file is empty"),
        (parse_json, '{"a": 1,\n}', "comma"),
        (parse_json, '// mine\n{"a": 1}', "no comments"),
        (parse_json, "{'a': 1}", "write double quotes"),
        (parse_json, '{"a": 0,5}', "with a point and no comma"),
        (parse_json, '{"expression": "p1", "expression": "p2"}', "'expression' is given twice"),
    ],
)
def test_a_slip_is_named(parse, text, cause):
    with pytest.raises(InputError, match=cause):
        parse(text)


def test_a_number_in_quotes_is_named():
    with pytest.raises(InputError, match=r"not '0\.4'; remove the quotes"):
        values.number("message_loss", "0.4", 0, 1)
