import json
from pathlib import Path

import numpy as np
import pytest

import swarmgrn
from swarmgrn import InputError, parse_circuit
from swarmgrn.design.structure.circuit_space import Circuits
from swarmgrn.episodes.scenarios import load_scenario

FORAGER = """\
ahead = 2.3 - 1.8 black
light = 2.9 black - 1.9 white + 1.1 AND(fed, crowd; 0.3)
avoid = 0.5
gene fed (3 s) = OR(black, ANDN(fed, white; 0.4); 0.5)"""


def test_the_written_form_reads_back_and_counts_each_mention():
    circuit = parse_circuit(FORAGER)
    assert (str(circuit), circuit.nodes, circuit.genes) == (FORAGER, 2 + 5 + 1 + 5, ("fed",))
    assert parse_circuit(circuit.expression) == circuit == swarmgrn.load_controller(FORAGER)


def test_whatever_the_search_breeds_reads_back():
    space, rng = Circuits([load_scenario("band", 4, "realistic")]), np.random.default_rng(0)
    circuit = space.plainest
    for _ in range(300):
        circuit = space.varied(circuit, space.fresh(rng), rng)
        assert parse_circuit(str(circuit)) == circuit
        for line in circuit.lines:
            assert len({term.node.shape for term in line.terms}) == len(line.terms)


def test_it_reads_as_people_type_it(tmp_path):
    typed = (
        "# A forager\r\n\r\n  Ahead=2.3 \N{MINUS SIGN} 1.8*Black   # slow down\r\n"
        "light = 2.9black + -1.9 white\r\n\t+ 1.1 \N{MULTIPLICATION SIGN} and(fed,crowd;.3)\r\n"
        "avoid = 5e-1;\r\nGENE fed (3000 ms) = OR(black, ANDN(fed, white; 0.4); 0.5)\r\n"
    )
    for encoding in ("utf-8-sig", "utf-16"):
        (tmp_path / "typed.txt").write_bytes(typed.encode(encoding))
        assert swarmgrn.load_controller(tmp_path / "typed.txt") == parse_circuit(FORAGER)


def test_its_file_has_a_format_that_earlier_releases_refuse(tmp_path):
    swarmgrn.save_network(parse_circuit(FORAGER), tmp_path / "it.json")
    assert json.loads((tmp_path / "it.json").read_text())["format"] == 3
    assert str(swarmgrn.load_controller(tmp_path / "it.json")) == FORAGER


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (
            "ahead = 1\nligth = 2",
            "line 2, character 1: unknown drive 'ligth'; did you mean 'light'",
        ),
        ("ahead = black * white", "found '.' .for two senses at once, write AND"),
        ("ahead = 1,5", "line 1, character 10: expected .* found ',' .decimals take a point"),
        ("ahead = AND(black; 0.5)", "character 9: AND takes two inputs, not 1"),
        ("ahead = AND(black, white, 0.5)", "a threshold goes after ';'"),
        ("ahead = NANT(black, white; 1)", "unknown motif 'NANT'; did you mean 'NAND'"),
        ("ahead = POS(black; 3)", "threshold of POS must be from 0 to 1"),
        ("ahead = 1 +", "found the end of the line"),
        ("ahead = 1e999", "a weight must be from 0 to 1,000"),
        ("gene a = black", "a time constant, as in 'gene a .3 s.'"),
        ("gene a (0 s) = 1", "the time constant must be from"),
        ("ahead = 1\n\nahead = 2", "line 3: ahead was given already, in line 1"),
        ("ahead = heard(a)", "line 1: there is no gene 'a'"),
        ("# nothing", "it has no line"),
        ("ahead = 1" + " + near" * 256, "257 nodes; the limit is 256"),
        ("ahead = " + "POS(" * 5000, "nested deeper than the limit of 8"),
        ("#" * 60_000, "longer than the limit"),
        ("align = 1; " + "; ".join(f"up({g}) = 1; gene {g} (1) = 1" for g in "abc"), "5 words"),
    ],
    ids=lambda text: text[:24],
)
def test_a_mistake_gets_its_place_and_cause(text, message):
    with pytest.raises(InputError, match=message):
        parse_circuit(text)


def test_a_sense_is_checked_against_the_arena_and_the_robots(cli):
    Path("it.txt").write_text("# walk\nahead = 1\nlight = blak\n")
    outcome = cli("simulate", "it.txt", "foraging")
    assert "it.txt: line 3: unknown sense 'blak'; did you mean 'black'?" in outcome.err
    outcome = cli("simulate", "to(nest) = 1", "foraging", "--conditions", "argos", "--json")
    assert "to(nest) is always 0, since these robots do not see zones" in outcome.err
    assert json.loads(outcome.out)["travel"] == 0
