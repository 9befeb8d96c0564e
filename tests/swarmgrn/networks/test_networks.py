import math

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import swarmgrn
from sim.backend.stages import StagePlan
from swarmgrn import InputError, Network, parse_network
from swarmgrn.control.pattern.upper_layer import Level, settle_genes, wire_networks
from swarmgrn.networks.alphabet import encode, gene_indices
from swarmgrn.networks.motifs import ALL_MOTIFS
from swarmgrn.networks.pattern import morphogens


def genes(inputs):
    return st.one_of(
        st.builds(
            Network,
            st.just(name),
            st.tuples(*[inputs] * motif.arity),
            st.floats(0, motif.max_theta),
        )
        for name, motif in ALL_MOTIFS.items()
    )


networks = st.recursive(st.sampled_from([Network("p1"), Network("p2")]), genes, max_leaves=8)


def s(x, theta):
    return 1 / (1 + math.exp(-5 * (x - theta)))


def test_the_ten_motifs_follow_the_table():
    a, b, t = 0.7, 0.2, 0.45
    xor = s(a * (1 - b), t) + s((1 - a) * b, t)
    table = {
        "POS": s(a, t), "NEG": 1 - s(a, t), "AND": s(a * b, t), "NAND": 1 - s(a * b, t),
        "OR": s(a + b, t), "NOR": 1 - s(a + b, t), "ANDN": s(a * (1 - b), t),
        "ORN": s(a + 1 - b, t), "XOR": xor, "XNOR": 1 - xor,
    }  # fmt: skip
    assert table.keys() == swarmgrn.MOTIFS.keys()
    for name, expected in table.items():
        inputs = "p1" if name in ("POS", "NEG") else "p1, p2"
        assert parse_network(f"{name}({inputs}; {t})").steady_state(a, b) == pytest.approx(expected)


def test_eh_grn_follows_the_thesis():
    p1, p2 = 0.4, 0.3
    t = [None, 0.7531, 1, 0.1611, 0.8001, 0.0646, 0, 1.6172, 2, 1.4784, 0.6821, 0, 1, 1.1359]
    y = [None, s(p1, t[1]), *(1 - s(p, t[i]) for i, p in enumerate([p2, p1, p2, p1, p2], 2))]
    g = s(y[1] * y[2], t[7]), s(y[3] + y[4], t[8]), s(y[5] * y[6], t[9])
    expected = s(s(g[0], t[10]) * s(g[1], t[11]) * (1 - s(g[2], t[12])), t[13])
    assert swarmgrn.load_controller("eh-grn-1").steady_state(p1, p2) == pytest.approx(
        expected, rel=1e-12
    )

    t = [None, 0.5553, 0, 1, 1, 0.996, 1, 1.2097, 0.0662, 2, 0, 1, 1, 0.2339]
    y = [
        None,
        1 - s(p1, t[1]),
        1 - s(p2, t[2]),
        *(s(p, t[i]) for i, p in enumerate([p1, p2] * 2, 3)),
    ]
    g = s(y[1] * y[2], t[7]), s(y[3] + y[4], t[8]), s(y[5] * y[6], t[9])
    expected = s(1 - s(g[0], t[10]) + s(g[1], t[11]) + s(g[2], t[12]), t[13])
    assert swarmgrn.load_controller("EH-GRN-2").steady_state(p1, p2) == pytest.approx(
        expected, rel=1e-12
    )


@given(networks)
def test_a_network_survives_writing_and_encoding(network):
    assert parse_network(str(network)) == network
    assert parse_network(str(network).lower().replace(" ", "")) == network
    assert encode([network]).network(0) == network
    assert tuple(encode([network]).thetas[0, gene_indices(network)]) == network.thetas
    assert network.with_thetas(network.thetas) == network


@given(genes(networks), st.floats(0, 1), st.floats(0, 1))
def test_the_gene_equations_settle_on_the_steady_state(network, p1, p2):
    settled = network.time_course(p1, p2, [60])[0]
    assert settled == pytest.approx(
        [float(gene.steady_state(p1, p2)) for gene in network.genes], abs=1e-6
    )


def test_a_lone_gene_rises_as_one_minus_an_exponential():
    times = np.array([0, 0.5, 2])
    course = parse_network("POS(p1; 0.3)").time_course(0.6, 0, times)
    assert course[:, 0] == pytest.approx(s(0.6, 0.3) * (1 - np.exp(-times)), abs=1e-7)


@given(st.lists(networks, min_size=1, max_size=16), st.floats(0, 3), st.floats(0, 2))
def test_compiled_networks_give_the_same_levels_and_slopes(batch, to_target, to_wall):
    circuits, output = wire_networks(encode(batch), 1), Level()
    p1, p2 = morphogens(to_target, to_wall, 1.5)
    # The slopes are then against log p1, log p2, and both at once.
    circuits.slots[:2, 0] = np.array([[p1, p1, 0, p1], [p2, 0, p2, p2]])[..., None]
    StagePlan([settle_genes(circuits, output)], 1).run(0)
    compiled = output.array
    up, down = math.exp(1e-5), math.exp(-1e-5)
    for lane, network in enumerate(batch):
        m = network.steady_state
        slopes = (
            (m(p1 * up, p2) - m(p1 * down, p2)) / 2e-5,
            (m(p1, p2 * up) - m(p1, p2 * down)) / 2e-5,
        )
        assert compiled[:, lane] == pytest.approx(
            [float(m(p1, p2)), *slopes, sum(slopes)], abs=2e-5, rel=1e-4
        )


def test_the_graph_has_a_node_for_each_gene_and_signed_edges():
    graph = parse_network("XNOR(ANDN(p1, p2; 0.8393), p2; 0.9256)").to_networkx()
    assert nx.is_directed_acyclic_graph(graph)
    assert graph.nodes["M"] == {"motif": "XNOR", "theta": 0.9256}
    assert sorted(graph.edges(data="effect")) == [
        ("G1", "M", "both"),
        ("p1", "G1", "activates"),
        ("p2", "G1", "represses"),
        ("p2", "M", "both"),
    ]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("ANDM(p1, p2; 0.4)", "character 1: unknown motif 'ANDM'; did you mean"),
        ("AND(p1; 0.4)", "takes two inputs, not 1"),
        ("AND(p1, p2)", "';' and a theta"),
        ("AND(p1, p2; nan)", "a number for theta"),
        ("AND(p1, p2; 0,4)", "decimals take a point"),
        ("AND(p1, neighbor; 0.4)", "did you mean 'neighbour'"),
        ("p1 with pul=3", "character 9: unknown gain 'pul'; did you mean 'pull'"),
        ("p1 with pull=300", "pull must be from 0.3 to 20"),
        ("p1 with pull=3,5", "decimals take a point"),
        ("p1 where p2 = mover", "p2 has another meaning"),
        ("UP(p1; 0) where UP(a) = s(a + b)", "one input has no b"),
        ("POS(p1; 1.5)", "from 0 to 1"),
        ("POS(p1; 0.5) p2", "expected the end"),
        ("__import__('os')", "unknown motif"),
        ("POS(" * 5000, "nested deeper than the limit"),
    ],
)
def test_a_broken_expression_names_the_place_and_the_cause(text, message):
    with pytest.raises(InputError, match=message):
        parse_network(text)


@given(st.text("ANDPOSp12(),;. 0-e", max_size=30))
def test_any_text_is_a_network_or_an_input_error(text):
    try:
        assert isinstance(parse_network(text), Network)
    except InputError as error:
        assert "expression" in str(error)
