"""How a finished search's choice did on unseen episodes, in a band under the picture."""

import textwrap

import pygame

from sim.missions.mission import Mission
from sim.missions.reports import captioned
from swarmgrn.design.outcome import Evolution
from swarmgrn.design.remarks import why_poor, why_too_easy
from swarmgrn.drawing import palette
from swarmgrn.drawing.canvas import Canvas
from swarmgrn.drawing.palette import Colour

Verdict = list[tuple[str, Colour]]
LINE, LETTER = 18, 6.6  # The height of a line and the mean width of a letter, in pixels.


def verdict_of(evolution: Evolution, mission: Mission) -> Verdict:
    """List the mean measures, and then the remarks that `evolve` prints. Warnings are yellow."""
    if not (assessment := evolution.assessment):
        return []
    means = {name: each and each.mean for name, each in assessment.measures.items()}
    metrics = ", ".join(
        f"{each.name.replace('_', ' ')} {captioned(each, means.get(each.name) or 0)}"
        for each in mission.captioned()
        if means.get(each.name) is not None
    )
    warnings = filter(None, (why_poor(assessment), why_too_easy(evolution)))
    return [
        (
            f"The chosen controller, in {assessment.episodes} unseen episodes: {metrics}.",
            palette.TEXT,
        ),
        (assessment.verdict, palette.YELLOW if assessment.better_rivals else palette.MUTED),
        *((warning, palette.YELLOW) for warning in warnings),
    ]


def draw_verdict(canvas: Canvas, box: pygame.Rect, verdict: Verdict) -> None:
    canvas.surface.fill(palette.PANEL, box)
    for row, (line, colour) in enumerate(_lines(verdict, box.width)):
        canvas.text(line, 12, colour, midleft=(box.left + 12, box.top + 15 + LINE * row))


def height_of(verdict: Verdict, width: int) -> int:
    return LINE * len(_lines(verdict, width)) + 12 if verdict else 0


def _lines(verdict: Verdict, width: int) -> Verdict:
    letters = max(int((width - 24) / LETTER), 20)
    wrapped = ((textwrap.wrap(text.replace("`", ""), letters), colour) for text, colour in verdict)
    return [(line, colour) for lines, colour in wrapped for line in lines]
