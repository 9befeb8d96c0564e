"""Slips that once met a misleading message get their cause and their cure."""

import json
from pathlib import Path

import numpy as np
import pytest

import swarmgrn
from swarmgrn import Arena, Disc, InputError, Robots, Target, Task, Zone

ROBOTS, TARGET = Robots(6, ((1, 2), (4, 6))), Target(((3, 4), (4, 4)), 0.5)
ZONES = [Zone(name, Disc((5, 5), 1)) for name in ("cover", "rover", "p3", "pit")]
YARD = Arena("yard", (10, 8), ROBOTS, [TARGET], task=Task(settle=1), zones=ZONES)
SMALL = {"evaluations": 40, "workers": 1}


def test_a_zone_may_have_a_name_like_a_morphogens():
    standoffs = {swarmgrn.simulate(f"ANDN(p1, {z.name}; 0.4)", YARD).standoff for z in ZONES}
    assert len(standoffs) == 1
    with pytest.warns(UserWarning, match="no zone 'neigbour'.*did you mean 'neighbour'"):
        swarmgrn.simulate("ANDN(p1, neigbour; 0.4)", YARD)


def test_a_lone_morphogen_has_its_gains_tuned():
    assert swarmgrn.tune("p1", YARD, **SMALL).controller.gains


@pytest.mark.parametrize("value", [np.nan, 1e308])
def test_an_objective_that_rules_out_every_candidate_is_named(value):
    def broken(episodes):
        return np.full(len(episodes), value)

    with pytest.raises(InputError, match="check that broken does not always give NaN"):
        swarmgrn.evolve(YARD, fitness=broken, **SMALL)


@pytest.mark.parametrize(
    ("name", "cure"),
    [
        ("keyless.json", 'add "policy": "mlp"'),
        ("ppo.zip", "Policy(model, env)"),
        ("all", "name one"),
    ],
)
def test_what_is_nearly_a_controller_gets_a_way_forward(cli, name, cure):
    policy = json.loads((Path(__file__).parents[2] / "released/ddc9c06/policy.json").read_text())
    del policy["policy"]
    Path("keyless.json").write_text(json.dumps(policy))
    Path("ppo.zip").write_bytes(b"PK\x03\x04\0")
    swarmgrn.save_network(swarmgrn.parse_network("p1"), "all/seed-0/best.json")
    outcome = cli("simulate", name, "tunnel")
    assert outcome.status == 2 and cure in outcome.err


CIRCUIT = "ahead = 1 - 0.8 black\navoid = 1.5\n"
MACHINE = "--nstates 2 --s0 0 --rwm0 4 --n0 1 --n0x0 0 --c0x0 0 --p0x0 0.57 --s1 2"


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
@pytest.mark.parametrize(
    ("clean", "saved"),
    [
        (CIRCUIT, f"```text\n{CIRCUIT}```\n"),
        (CIRCUIT, f"# It beats --nstates 2.\n{CIRCUIT}"),
        (CIRCUIT, CIRCUIT.replace("-", "\N{MINUS SIGN}")),
        (CIRCUIT, CIRCUIT.replace("- ", "\N{EM DASH} \N{ZERO WIDTH SPACE}")),
        (MACHINE, f'<params readable="false" fsm-config="{MACHINE}"/>'),
        (MACHINE, f"\u201c{MACHINE}\u201d".replace("--", "\N{EN DASH}")),
        (MACHINE, MACHINE.replace(" --s", " \\ \n  --s")),
    ],
)
def test_a_controllers_text_reads_the_same_as_people_paste_it(tmp_path, clean, saved, encoding):
    (tmp_path / "pasted.txt").write_text(saved, encoding, newline="\r\n")
    assert str(swarmgrn.load_controller(tmp_path / "pasted.txt")) == clean.strip()


def test_text_that_is_no_controller_is_not_called_broken_json(tmp_path):
    (tmp_path / "titled.txt").write_text(f"My forager\n{CIRCUIT}")
    with pytest.raises(InputError, match="a circuit that begins with a line such as"):
        swarmgrn.load_controller(tmp_path / "titled.txt")
