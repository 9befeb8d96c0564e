import math

import numpy as np
import pytest

from evolve.selection.rules import ANY_VIOLATION, RULES
from swarmgrn import ConstraintRule, Population, SettingError, get_problem, get_rule, minimize


def after(rule, violation, spent, objectives=1.0):
    violation = np.array(violation, dtype=float)
    members = Population(violation[:, None], np.full((len(violation), 2), objectives), violation)
    rule.update(members, members, spent)
    return rule


@pytest.mark.parametrize(("compounding", "third"), [(False, 80 / 16), (True, 80 / 4 / 16)])
def test_epsilon_falls_from_a_ranked_violation_to_zero(compounding, third):
    rule, violation = get_rule("epsilon", start=0.2, compounding=compounding), range(0, 100, 10)
    levels = [after(rule, violation, spent).epsilon for spent in (0, 0.4, 0.6, 0.8)]
    assert levels == pytest.approx([80, 80 / 4, third, 0])


def test_epsilons_own_power_aims_at_1e_minus_5():
    rule = after(get_rule("epsilon", power=None), [1000], 0)
    assert after(rule, [1000], 0.95 * 0.8).epsilon == pytest.approx(1e-5)


def test_iepsilon_jumps_once_half_are_feasible():
    rule = after(get_rule("iepsilon"), [8, 4, 2, 1, math.inf], 0)
    assert after(rule, [0, 1, 1], 0.4).epsilon == pytest.approx(8 / 2**5)
    assert after(rule, [0, 0, 1], 0.5).epsilon == pytest.approx(1.1 * 8)
    assert after(rule, [0, 0, 1], 0.8).epsilon == 0


def test_adaptive_epsilon_is_the_feasible_share_times_the_mean():
    assert after(get_rule("adaptive-epsilon"), [0, 2, 4, 6], 0.1).epsilon == 0.25 * 3


def test_acdps_angle_opens_to_a_right_angle():
    rule, violation = get_rule("acdp"), [0] * 100 + [1] * 200
    angles = [after(rule, violation, spent).angle for spent in (0, 0.8, 1)]
    assert angles == pytest.approx([math.pi / 600, math.pi / 2, math.pi / 2])
    assert rule.leniency == pytest.approx(1 / 3)


def test_push_lasts_until_the_corners_settle_and_pull_can_rise_again():
    rule = get_rule("push-pull", window=2)
    levels = [after(rule, [3, 10], 0.1, corner).epsilon for corner in (9, 5, 5, 5.001)]
    assert levels == [ANY_VIOLATION] * 3 + [10]
    assert after(rule, [0, 1], 0.1).epsilon == pytest.approx(9)
    assert after(rule, [0, 0], 0.4).epsilon == pytest.approx(10 / 4)
    assert after(get_rule("push-pull"), [1], 0.8).epsilon == 0


@pytest.mark.parametrize("rule", RULES)
@pytest.mark.parametrize("algorithm", ["moead", "nsga2", "pps-m2m", "lshade44"])
def test_every_rule_plugs_into_every_frame_or_is_refused(algorithm, rule):
    problem = get_problem("pressure-vessel" if algorithm == "lshade44" else "tnk")
    options = {"rule": rule, "population": 60, "evaluations": 2000}
    if rule in ("sr", "acdp") and algorithm in ("nsga2", "pps-m2m"):
        with pytest.raises(SettingError, match="compares pairs"):
            minimize(problem, algorithm, **options)
        return
    result = minimize(problem, algorithm, **options)
    assert not problem.evaluate(result.variables).violation.any()
    if rule != "cdp":
        plain = minimize(problem, algorithm, **options | {"rule": "cdp"})
        same = np.array_equal(result.population.variables, plain.population.variables)
        assert not same or rule in ("acdp", "penalty")  # these two can come down to CDP


def test_a_rule_of_ones_own_is_used_and_left_unchanged():
    class Blind(ConstraintRule):
        def update(self, members, newcomers, spent):
            self.epsilon = 100

    rule = Blind()
    result = minimize("tnk", "moead", rule=rule, evaluations=3000)
    assert result.feasible
    assert result.population.violation.all()
    assert rule.epsilon == 0
