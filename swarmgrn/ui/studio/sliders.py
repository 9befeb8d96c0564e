"""A slider for each theta and gain of a network, or each weight and time constant of a circuit."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

import pygame
import pygame_gui
from pygame_gui.elements import UIHorizontalSlider, UILabel, UIScrollingContainer

from swarmgrn.control.circuits.circuit import ONE, Circuit, Line
from swarmgrn.drawing.network_layout import lay_out
from swarmgrn.networks.gains import GAINS, default_gains
from swarmgrn.networks.network import Network
from swarmgrn.ui.studio.document import Design, Document
from swarmgrn.ui.studio.search import BackgroundSearch

ROW, NAME_WIDTH, READOUT_WIDTH, SCROLL_BAR = 26, 92, 50, 22
LARGEST_WEIGHT, SECONDS = 20.0, (0.1, 300.0)  # The ranges of a circuit's sliders.
OUTPUT_NOTE = "M's theta hardly moves the pattern."
OUTPUT_TIP = (
    "The pattern lies where M has the level that it has at the standoff. "
    "That level moves with this theta, so the pattern stays put."
)


@dataclass(frozen=True)
class _Theta:
    name: str
    tip: str
    index: int
    limits: tuple[float, float]

    def read(self, network: Network) -> tuple[float, str]:
        """Return the slider's position, and the number to show."""
        return network.thetas[self.index], f"{network.thetas[self.index]:.3f}"

    def moved(self, network: Network, position: float) -> Network:
        thetas = list(network.thetas)
        thetas[self.index] = round(position, 4)
        return network.with_thetas(thetas)


@dataclass(frozen=True)
class _Gain:
    """A gain's slider, on a log scale. A gain that is off by default is off at the left end."""

    name: str
    tip: str
    default: float
    limits: tuple[float, float] = 0.0, 1.0

    def read(self, network: Network) -> tuple[float, str]:
        gain, value = GAINS[self.name], network.gains.get(self.name, self.default)
        if not value:
            return 0.0, "off"
        return math.log(value / gain.low) / math.log(gain.high / gain.low), f"{value:.3g}"

    def moved(self, network: Network, position: float) -> Network:
        gain = GAINS[self.name]
        if not self.default and position <= 0:
            return network.with_gains({k: v for k, v in network.gains.items() if k != self.name})
        value = float(f"{gain.low * (gain.high / gain.low) ** position:.3g}")
        return network.with_gains({**network.gains, self.name: value})


@dataclass(frozen=True)
class _Weight:
    """A weight's slider, on an asinh scale, which is finest near zero."""

    name: str
    tip: str
    line: int
    term: int
    limits: tuple[float, float] = -math.asinh(LARGEST_WEIGHT), math.asinh(LARGEST_WEIGHT)

    def read(self, circuit: Circuit) -> tuple[float, str]:
        weight = circuit.lines[self.line].terms[self.term].weight
        return min(max(math.asinh(weight), self.limits[0]), self.limits[1]), f"{weight:.3g}"

    def moved(self, circuit: Circuit, position: float) -> Circuit:
        terms = list(circuit.lines[self.line].terms)
        terms[self.term] = terms[self.term]._replace(weight=round(math.sinh(position), 2))
        return _with_line(circuit, self.line, terms=tuple(terms))


@dataclass(frozen=True)
class _TimeConstant:
    name: str
    tip: str
    line: int
    limits: tuple[float, float] = math.log(SECONDS[0]), math.log(SECONDS[1])

    def read(self, circuit: Circuit) -> tuple[float, str]:
        seconds = circuit.lines[self.line].time_constant or SECONDS[0]
        return min(max(math.log(seconds), self.limits[0]), self.limits[1]), f"{seconds:.3g}"

    def moved(self, circuit: Circuit, position: float) -> Circuit:
        return _with_line(circuit, self.line, time_constant=float(f"{math.exp(position):.3g}"))


def _with_line(circuit: Circuit, index: int, **changes: Any) -> Circuit:
    lines = list(circuit.lines)
    lines[index] = lines[index]._replace(**changes)
    return replace(circuit, lines=tuple(lines))


_Row = _Theta | _Gain | _Weight | _TimeConstant | str  # A string is a row with only a note.


def _line_rows(index: int, line: Line) -> Iterator[_Row]:
    yield f"gene {line.name}" if line.is_gene else line.name
    if line.is_gene:
        yield _TimeConstant("seconds", "The gene's time constant.", index)
    for number, (_, node) in enumerate(line.terms):
        name = "constant" if node.symbol == ONE else node.symbol[:12]
        yield _Weight(name, f"The weight of {node} in {line.name}.", index, number)


def _rows(network: Design, search: BackgroundSearch) -> Iterator[_Row]:
    if isinstance(network, Circuit):
        for index, line in enumerate(network.lines):
            yield from _line_rows(index, line)
        return
    genes = [node for node in lay_out(network).walk() if node.inputs]
    for index, gene in enumerate(genes):
        tip = "The threshold of this gene." if gene.level else OUTPUT_TIP
        limits = 0.0, gene.network.part.max_theta
        yield _Theta(f"{gene.name} {gene.network.symbol}", tip, index, limits)
    if genes:
        yield OUTPUT_NOTE
    defaults = default_gains(realistic=search.conditions is not None)
    for name in search.gains:
        gain, usual = GAINS[name], defaults[name]
        default = f"{usual:.3g}" if usual else "off"
        yield _Gain(name, f"{gain.meaning} (unit: {gain.unit}; by default {default})", usual)


class Sliders:
    def __init__(
        self, manager: pygame_gui.UIManager, document: Document, search: BackgroundSearch
    ) -> None:
        self._manager, self._document, self._search = manager, document, search
        self._list: UIScrollingContainer | None = None
        self._built_for: object = None
        self._shown: Design | None = None
        self._drag = object()
        self._rows: dict[UIHorizontalSlider, tuple[Any, UILabel]] = {}

    @property
    def named(self) -> dict[str, UIHorizontalSlider]:
        return {row.name: slider for slider, (row, _) in self._rows.items()}

    def handle(self, event: pygame.Event) -> None:
        network = self._document.network
        if event.type == pygame.MOUSEBUTTONDOWN:
            self._drag = object()
        elif event.type == pygame_gui.UI_HORIZONTAL_SLIDER_MOVED and network == self._shown:
            if network is None or event.ui_element not in self._rows:
                return
            changed = self._rows[event.ui_element][0].moved(network, event.value)
            self._document.edit(changed, self._drag)
            self._show(changed, move_sliders=False)

    def sync(self, box: pygame.Rect) -> None:
        network = self._document.network
        rows = list(_rows(network, self._search)) if network else []
        if (box, rows) != self._built_for:
            self._built_for, self._shown = (box, rows), None
            self._build(box, rows)
        if network and network != self._shown:
            self._show(network, move_sliders=True)

    def _show(self, network: Design, move_sliders: bool) -> None:
        self._shown = network
        for slider, (row, readout) in self._rows.items():
            position, text = row.read(network)
            readout.set_text(text)
            if move_sliders:
                slider.set_current_value(position, warn=False)

    def _build(self, box: pygame.Rect, rows: list[_Row]) -> None:
        if self._list:
            self._list.kill()
        self._list, self._rows, manager = None, {}, self._manager
        if not rows:
            return
        self._list = inside = UIScrollingContainer(box, manager, allow_scroll_x=False)
        width = box.width - SCROLL_BAR if ROW * len(rows) > box.height else box.width
        inside.set_scrollable_area_dimensions((width, ROW * len(rows)))
        for index, row in enumerate(rows):
            y = ROW * index
            if isinstance(row, str):
                note = UILabel((0, y - 3, width, 22), row, manager, inside, object_id="#note")
                if row == OUTPUT_NOTE:
                    note.set_tooltip(OUTPUT_TIP)
                continue
            UILabel((0, y, NAME_WIDTH, 22), row.name, manager, inside).set_tooltip(row.tip)
            track = NAME_WIDTH, y + 2, width - NAME_WIDTH - READOUT_WIDTH - 6, 18
            slider = UIHorizontalSlider(
                track, row.limits[0], row.limits, manager, inside, click_increment=0.01
            )
            readout = UILabel((width - READOUT_WIDTH, y, READOUT_WIDTH, 22), "", manager, inside)
            self._rows[slider] = row, readout
