import pytest

import swarmgrn
from swarmgrn import InputError


@pytest.mark.parametrize("name", ["grn-1", "eh-grn-2", "ring", "voronoi", "neural"])
def test_a_controller_survives_saving(name, tmp_path):
    controller = swarmgrn.load_controller(name)
    swarmgrn.save_network(controller, tmp_path / "best.json", notes={"why": "a test"})
    assert swarmgrn.load_controller(str(tmp_path / "best.json")) == controller
    assert swarmgrn.load_controller(tmp_path) == controller


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_file_saved_on_windows_reads_like_a_clean_one(encoding, tmp_path):
    path = tmp_path / "réseau (1).json"
    path.write_bytes('{\r\n"Format": 1.0,\r\n"Expression": "andn(P1,p2; .4)"}\r\n'.encode(encoding))
    assert str(swarmgrn.load_controller(str(path))) == "ANDN(p1, p2; 0.4000)"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('{"format": 1}', "'expression' is missing"),
        ('{"format": 1, "expresion": "p1"}', "did you mean 'expression'"),
        ('{"format": 9, "genes": []}', "upgrade swarmgrn"),
        ('{"format": 1, "expression": 3}', "must be text"),
        (
            '{"format": 1, "baseline": "ring", "parameters": {}}',
            "parameters: the key 'inertia' is missing",
        ),
        ('{"format": 1, "baseline": "rign", "parameters": {}}', "did you mean 'ring'"),
        ("[1]", "expected a table"),
        ("{", "not valid JSON"),
    ],
)
def test_a_broken_file_is_explained(text, message, tmp_path):
    (tmp_path / "bad.json").write_text(text)
    with pytest.raises(InputError, match=f"bad.json: .*{message}"):
        swarmgrn.load_controller(tmp_path / "bad.json")
