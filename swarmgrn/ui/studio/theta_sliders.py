"""A slider for each theta of the network."""

import pygame
import pygame_gui
from pygame_gui.elements import UIHorizontalSlider, UILabel, UIScrollingContainer

from swarmgrn.drawing.network_layout import lay_out
from swarmgrn.networks.network import Network
from swarmgrn.ui.studio.document import Document

ROW = 26


class ThetaSliders:
    def __init__(self, manager: pygame_gui.UIManager, document: Document) -> None:
        self._manager, self._document = manager, document
        self._list: UIScrollingContainer | None = None
        self._built_for: object = None
        self._shown: Network | None = None
        self._readouts: list[UILabel] = []
        self._drag = object()
        self.sliders: list[UIHorizontalSlider] = []

    def handle(self, event: pygame.Event) -> None:
        network = self._document.network
        if event.type == pygame.MOUSEBUTTONDOWN:
            self._drag = object()
        elif event.type == pygame_gui.UI_HORIZONTAL_SLIDER_MOVED and network == self._shown:
            if network is None or event.ui_element not in self.sliders:
                return
            thetas = list(network.thetas)
            thetas[self.sliders.index(event.ui_element)] = round(event.value, 4)
            self._document.edit(network.with_thetas(thetas), self._drag)
            self._show(network.with_thetas(thetas), move_sliders=False)

    def sync(self, box: pygame.Rect) -> None:
        network = self._document.network
        shape = box, [gene.symbol for gene in network.genes] if network else []
        if shape != self._built_for:
            self._built_for, self._shown = shape, None
            self._build(box, network)
        if network and network != self._shown:
            self._show(network, move_sliders=True)

    def _show(self, network: Network, move_sliders: bool) -> None:
        self._shown = network
        for theta, slider, readout in zip(
            network.thetas, self.sliders, self._readouts, strict=True
        ):
            readout.set_text(f"{theta:.3f}")
            if move_sliders:
                slider.set_current_value(theta, warn=False)

    def _build(self, box: pygame.Rect, network: Network | None) -> None:
        if self._list:
            self._list.kill()
        self._list, self.sliders, self._readouts = None, [], []
        genes = [node for node in lay_out(network).walk() if node.inputs] if network else []
        if not genes:
            return
        self._list = inside = UIScrollingContainer(box, self._manager, allow_scroll_x=False)
        width = box.width - 22 * (ROW * len(genes) > box.height)
        inside.set_scrollable_area_dimensions((width, ROW * len(genes)))
        for row, gene in enumerate(genes):
            y, symbol, manager = ROW * row, gene.network.symbol, self._manager
            UILabel((0, y, 84, 22), f"{gene.name} {symbol}", manager, inside)
            limits, track = (0.0, gene.network.part.max_theta), (84, y + 2, width - 132, 18)
            slider = UIHorizontalSlider(track, 0.0, limits, manager, inside, click_increment=0.01)
            self.sliders.append(slider)
            self._readouts.append(UILabel((width - 42, y, 42, 22), "", manager, inside))
