import pytest

NOTE = "was designed for wheeled robots"


@pytest.mark.parametrize(
    ("designed", "run", "is_noted"),
    [("argos", "ideal", True), ("argos", "argos", False), ("ideal", "ideal", False)],
)
def test_a_run_for_wheeled_robots_is_noted_on_ideal_ones(cli, designed, run, is_noted):
    scene = ["aggregation", "--robots", "4", "--conditions"]
    assert cli("evolve", *scene, designed, "--evaluations", "40", "--out", "run").status == 0
    outcome = cli("simulate", "run", *scene, run)
    assert (outcome.status, NOTE in outcome.err) == (0, is_noted)


def test_an_arena_given_before_the_controller_is_pointed_out(cli):
    assert cli("arena", "generate", "doors", "--out", "doors.toml").status == 0
    outcome = cli("simulate", "doors.toml", "ring")
    assert outcome.status == 2
    assert "doors.toml: not a controller; give that first" in outcome.err
