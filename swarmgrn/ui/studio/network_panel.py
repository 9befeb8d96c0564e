"""The right panel: the search and its front, then the chosen network and its numbers."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
import pygame

from arenas.inputs import values
from swarmgrn.control.circuits.circuit import Circuit
from swarmgrn.design.choices import MAX_EVALUATIONS
from swarmgrn.drawing import palette
from swarmgrn.drawing.canvas import Canvas, Size
from swarmgrn.ui.studio.diagrams import draw_front, draw_lines, draw_tree, front_points
from swarmgrn.ui.studio.document import Document
from swarmgrn.ui.studio.layout import BOTTOM, PAD, RIGHT, TOP, draw_heading
from swarmgrn.ui.studio.search import BackgroundSearch
from swarmgrn.ui.studio.sliders import Sliders
from swarmgrn.ui.studio.theme import FIELD
from swarmgrn.ui.studio.widgets import Widgets

X, WIDTH = PAD - RIGHT, RIGHT - 2 * PAD
MOTIFS_TOP, BUDGET_TOP, BUTTON_TOP, FRONT_TOP = TOP + 44, TOP + 124, TOP + 158, TOP + 210
REACH = 18  # A click within this many pixels picks a point of the front.
MEANINGS = {
    "POS": "its input is high",
    "NEG": "its input is low",
    "AND": "both inputs are high",
    "NAND": "the inputs are not both high",
    "OR": "either input is high",
    "NOR": "neither input is high",
    "ANDN": "the first input is high and the second is low",
    "ORN": "the first input is high or the second is low",
    "XOR": "just one input is high",
    "XNOR": "the two inputs agree",
}


class NetworkPanel:
    def __init__(
        self,
        widgets: Widgets,
        document: Document,
        search: BackgroundSearch,
        evolve: Callable[[], None],
        choose_morphogens: Callable[[], None],
    ) -> None:
        self._document, self._search = document, search
        self.sliders = Sliders(widgets.manager, document, search)
        for index, (motif, meaning) in enumerate(MEANINGS.items()):
            x, y = X + 74 * (index % 4), MOTIFS_TOP + 25 * (index // 4)
            tip = f"Let evolution use a gene that is on when {meaning}."
            widgets.check(motif, x, y, True, partial(self._allow, motif), tip)
        widgets.button(
            "Senses",
            (X + 148, MOTIFS_TOP + 48, WIDTH - 148, 24),
            choose_morphogens,
            tip="Choose the morphogens: other robots, moving obstacles, the way ahead, zones.",
            label=lambda: (
                "Senses: all"
                if search.designs_circuit
                else f"Senses: {len(search.morphogens)} of {len(search.available_morphogens)}\u2026"
            ),
            enabled=lambda: not search.designs_circuit,
        )
        widgets.button(
            "Circuit",
            (X + WIDTH - 66, TOP + 10, 66, 24),
            lambda: setattr(search, "prefers_circuit", not search.prefers_circuit),
            tip="Evolve the whole behaviour, rather than a network that bends a ring.",
            selected=lambda: search.designs_circuit,
            enabled=lambda: not search.needs_circuit,
        )
        budget, seed = (X + 54, BUDGET_TOP, 100, 26), (X + WIDTH - 76, BUDGET_TOP, 76, 26)
        widgets.field("budget", budget, lambda: search.evaluations, self._set_budget)
        widgets.field("seed", seed, lambda: search.seed, self._set_seed)
        widgets.button(
            "Evolve",
            (X, BUTTON_TOP, WIDTH, 34),
            lambda: search.stop() if search.running else evolve(),
            label=self._evolve_label,
            style="#go",
        )

    def arrange(self, size: Size) -> None:
        spare = size[1] - BOTTOM - FRONT_TOP - 50
        self.front_box = pygame.Rect(size[0] + X, FRONT_TOP, WIDTH, min(0.33 * spare, 180))
        self._tree_box = self.front_box.move_to(top=self.front_box.bottom + 42)
        top = self._tree_box.bottom + 8
        self.sliders.sync(pygame.Rect(size[0] + X, top, WIDTH, max(size[1] - BOTTOM - top - 4, 26)))

    def press(self, pixel: tuple[int, int]) -> bool:
        """Handle a click, and return whether it picked a point of the front."""
        evolution = self._search.evolution
        if evolution is None:
            return False
        gaps = np.hypot(*(front_points(evolution, self.front_box) - pixel).T)
        if picked := bool(gaps.min() < REACH):
            self._search.pick(evolution.front[gaps.argmin()])
        return picked

    def draw(self, canvas: Canvas) -> None:
        x, network, evolution = canvas.size[0] + X, self._document.network, self._search.evolution
        kind = "circuit" if self._search.designs_circuit else "network"
        draw_heading(canvas, 3, f"Evolve a {kind}", x, TOP + 22)
        canvas.text("budget", 13, palette.MUTED, midleft=(x, BUDGET_TOP + 13))
        canvas.text("seed", 13, palette.MUTED, midright=(x + WIDTH - 84, BUDGET_TOP + 13))
        bar = pygame.Rect(x, BUTTON_TOP + 40, WIDTH, 4)
        for box in (bar, self.front_box, self._tree_box):
            canvas.rounded_box(box, FIELD)
        if evolution:
            done = round(WIDTH * evolution.evaluations / evolution.budget)
            canvas.rounded_box(bar.move_to(width=done), palette.GREEN)
            draw_front(canvas, self.front_box, evolution, network)
        else:
            _draw_note(canvas, self.front_box, f"The best {kind} of each size", "will show here.")
        is_circuit = isinstance(network, Circuit) if network else self._search.designs_circuit
        numbers = "weights" if is_circuit else "thetas and gains"
        draw_heading(canvas, 4, f"Tune its {numbers}", x, self._tree_box.top - 20)
        if isinstance(network, Circuit):
            draw_lines(canvas, self._tree_box, network)
        elif network:
            draw_tree(canvas, self._tree_box, network)
        elif is_circuit:
            _draw_note(
                canvas, self._tree_box, "A circuit senses, remembers", "and drives the robot."
            )
        else:
            _draw_note(canvas, self._tree_box, "A network senses targets (p1)", "and walls (p2).")

    def _evolve_label(self) -> str:
        if self._search.stopping:
            return "Stopping\u2026"
        return "Stop" if self._search.running else "Evolve"

    def _allow(self, motif: str, allowed: bool) -> None:
        if allowed:
            self._search.motifs.add(motif)
        else:
            self._search.motifs.discard(motif)

    def _set_budget(self, value: Any) -> None:
        self._search.evaluations = values.integer("budget", value, 1, MAX_EVALUATIONS)

    def _set_seed(self, value: Any) -> None:
        self._search.seed = values.seed(value)


def _draw_note(canvas: Canvas, box: pygame.Rect, *lines: str) -> None:
    for row, line in enumerate(lines):
        canvas.text(line, 12, palette.MUTED, center=(box.centerx, box.centery - 9 + 18 * row))
