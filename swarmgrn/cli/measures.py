"""Printing measures and fronts."""

import json
from typing import TYPE_CHECKING

from swarmgrn.cli.output import print_table

if TYPE_CHECKING:
    from sim.measures import Measures
    from swarmgrn.design.assessment import Assessment
    from swarmgrn.design.outcome import Evolution


def print_measures(measures: "Measures", title: str, as_json: bool = False) -> None:
    from sim.missions.reports import own_metrics, reported

    metrics = own_metrics(measures)
    if as_json:
        print(json.dumps(metrics))
        return
    meanings = {each.name: each.meaning for each in reported(measures)}
    meanings["seconds"] = "of computing time"
    rows = [(name, _shown(value), meanings.get(name, "")) for name, value in metrics.items()]
    print_table(("measure", "value", ""), rows, title)


def _shown(value: float | None) -> str:
    if value is None:
        return "none"
    return f"{value:.4f}" if isinstance(value, float) else str(value)


def print_front(evolution: "Evolution") -> None:
    header, _ = evolution.table()
    rows = [
        (
            "*" if each is evolution.chosen else "",
            each.nodes,
            *(f"{value:g}" for value in (each.fitness, *each.objectives.values())),
            each.network.expression,
        )
        for each in evolution.front
    ]
    print_table(("", *header), rows, "The front (* is chosen)")
    if gains := getattr(evolution.best, "gains", None):
        print(f"Its gains: {gains}\n")
    elif "\n" in str(evolution.best):
        print(f"{evolution.best}\n")
    if not evolution.chosen.feasible:
        print("No controller kept within the limits. These came nearest.\n")


def print_assessment(assessment: "Assessment") -> None:
    from swarmgrn.design.remarks import why_poor

    rows = []
    for name, own in assessment.measures.items():
        means = [own, *(rival.measures[name] for rival in assessment.rivals.values())]
        ours, *theirs = (_shown(each.mean if each else None) for each in means)
        rows.append((name, ours, f"{own.low:.4f} to {own.high:.4f}" if own else "", *theirs))
    title = f"The chosen controller, in {assessment.episodes} unseen episodes"
    title += ", beside the shipped rivals" if assessment.rivals else ""
    print_table(("measure", "mean", "95% interval", *assessment.rivals), rows, title)
    print(assessment.verdict)
    if remark := why_poor(assessment):
        print(remark)


def warn_if_too_easy(evolution: "Evolution") -> None:
    from swarmgrn.design.remarks import why_too_easy

    if remark := why_too_easy(evolution):
        print(remark)
