import swarmgrn
from swarmgrn.exports.graph_formats import latex


def test_a_tiny_theta_is_typeset_as_a_power_of_ten():
    equations = latex(swarmgrn.parse_network("ANDN(p1, p2; 0.000025)"))
    assert r"\ 2.5 \times 10^{-5}\big)" in equations
    assert "e-05" not in equations
