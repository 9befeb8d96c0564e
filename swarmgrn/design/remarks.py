"""What the command line and the studio both say of a search that has ended."""

from swarmgrn.design.assessment import Assessment
from swarmgrn.design.outcome import Evolution


def why_poor(assessment: Assessment) -> str | None:
    if not assessment.shortcomings:
        return None
    return (
        f"This controller is poor: {'; '.join(assessment.shortcomings)}. More evaluations may "
        "help. `swarmgrn arena check` says whether the task is too hard for these robots."
    )


def why_too_easy(evolution: Evolution) -> str | None:
    if evolution.chosen.fitness > evolution.good_enough:
        return None
    return (
        "These arenas were too easy to tell controllers apart, so this one may fail in a "
        "tighter place. To use it elsewhere, train on harder arenas too."
    )
