"""The default search's ending, its charge for reversals, and the rivals that it is set beside."""

import json
from dataclasses import replace

import numpy as np
import pytest
from yard import YARD

import swarmgrn
from sim.backend.workers import Workers
from swarmgrn import InputError, Term, parse_network
from swarmgrn.design.assessment import FITNESS, assess, unseen_metrics
from swarmgrn.design.pruned_search import PrunedSearch
from swarmgrn.design.structure import circuit_numbers
from swarmgrn.design.training import Training
from swarmgrn.networks.motifs import MOTIFS
from swarmgrn.networks.pruning import prunings, tidied

SHAKY = "ANDN(p1, p2; 0.4) with pull=20, spread=12, approach=4, inertia=0.02"


def test_reversals_are_those_of_the_positions():
    episode = swarmgrn.Episode(SHAKY, YARD)
    positions = [episode.frame().robots, *(episode.advance().robots for _ in range(YARD.steps))]
    moves = np.diff(positions, axis=0)[YARD.settle_steps - 1 :]
    reversing = ((moves[1:] * moves[:-1]).sum(axis=-1) < 0).mean()
    assert reversing > 0.1
    assert episode.frame().measures.reversals == pytest.approx(reversing, abs=0.002)
    scored = swarmgrn.simulate(SHAKY, replace(YARD, score=(Term("reversals", weight=2),)))
    assert scored.score == -2 * scored.reversals < -0.2


def test_only_the_second_revision_charges_for_reversals():
    shaky = parse_network(SHAKY)
    old, new = (swarmgrn.tune(shaky, YARD, evaluations=1, revision=r).fitness for r in (1, 2))
    assert new > old + 0.005
    with pytest.raises(InputError, match="revision"):
        swarmgrn.evolve(YARD, revision=3)


def test_a_run_resumes_with_the_revision_that_it_began_with(tmp_path):
    settings = {"evaluations": 300, "workers": 1, "out": tmp_path}
    first = swarmgrn.evolve_runs(YARD, 1, revision=1, **settings)
    assert "revision" not in json.loads((tmp_path / "seed-0/settings.json").read_text())
    again = swarmgrn.evolve_runs(YARD, 1, resume=True, **settings)
    assert again.evolutions[0].front == first.evolutions[0].front
    with pytest.raises(InputError, match="revision was 1, and is now 2"):
        swarmgrn.evolve_runs(YARD, 1, resume=True, revision=2, **settings)


def test_tidying_drops_a_monotone_output_and_an_input_that_is_read_twice():
    network = parse_network("NEG(ANDN(p1, OR(p2, p2; 1); 0.3); 0.5) with pull=3")
    assert tidied(network, list(MOTIFS.values())) == parse_network(
        "ANDN(p1, POS(p2; 0.5); 0.3) with pull=3"
    )
    assert tidied(network, []) == parse_network("ANDN(p1, p2; 0.3) with pull=3")


def test_tidying_a_circuit_drops_genes_that_can_never_rise():
    circuit = swarmgrn.load_controller(
        "ahead = 1 - 2 second; gene first (1 s) = 0; gene second (1 s) = 3 first"
    )
    assert circuit_numbers.tidied(circuit.lines) == swarmgrn.load_controller("ahead = 1")


def test_the_search_recovers_from_a_leader_that_tidying_has_spoilt(monkeypatch):
    slim, lone = PrunedSearch._slim, parse_network("p1")

    def slim_a_spoilt_leader(search, *arguments):
        search._leaders[-1] = search.family.row(lone, search._leaders[-1])
        slim(search, *arguments)

    monkeypatch.setattr(PrunedSearch, "_slim", slim_a_spoilt_leader)
    training = Training("corridor", 10, "ideal", seed=1)
    best = swarmgrn.evolve("corridor", robots=10, evaluations=3000, workers=1).best
    with Workers(1) as workers:
        found, spoilt = (unseen_metrics(each, training, 16, workers) for each in (best, lone))
    assert found[FITNESS].mean() < 0.1 < spoilt[FITNESS].mean()


def test_the_chosen_network_has_no_part_that_it_could_do_without():
    evolution = swarmgrn.evolve(YARD, evaluations=3000, workers=1)
    training = Training(YARD, None, "ideal", seed=1)

    def fitness(network):
        return unseen_metrics(network, training, 32, workers)[FITNESS].mean()

    with Workers(1) as workers:
        own = fitness(evolution.best)
        for smaller in prunings(evolution.best):
            if any(node.symbol == "p1" for node in smaller.walk()):
                assert fitness(smaller) > own + 0.001, smaller
    assert len({str(each.network.gains) for each in evolution.front}) > 1


def test_a_better_rival_is_named():
    training = Training(YARD, None, "ideal", seed=0)
    poor = assess(parse_network("p1 with spread=0.1, approach=0.08"), training, 100, 1)
    assert list(poor.rivals) == ["ring", "voronoi", "neural"]
    lead = poor.rivals["ring"].measures["entrapped"].mean - poor.measures["entrapped"].mean
    assert f"ring is better: its entrapped is higher by {lead:.3f}" in poor.verdict
    itself = assess(swarmgrn.load_controller("ring"), training, 100, 1)
    assert "ring" not in itself.better_rivals
    assert itself.rivals["ring"].measures == itself.measures
