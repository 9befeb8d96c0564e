"""The dialogs that change a scene's score, and its zones and lamps."""

import inspect
import json
import tomllib
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import pygame_gui

from arenas.inputs.errors import InputError
from arenas.lamps import Lamp
from arenas.score import Term, column_names
from arenas.zones import Zone
from sim.missions.catalog import mission_for
from sim.missions.mission import TRAVELLED
from sim.missions.score.catalog import GAUGES
from swarmgrn.ui.studio.dialogs import Dialog, FormDialog, ListDialog
from swarmgrn.ui.studio.document import Document
from swarmgrn.ui.studio.scene import PartRef, Scene

HINTS = {
    "piece": "fullest, to count one zone alone",
    "stock": "items in each source",
    "line": "[[x, y], [x, y]], crossed left to right",
    "edge": "true, for the zone's edge",
    "within": "metres from the zone",
    "reach": "metres",
    "covers": "metres round the group",
    "name": "its column in results",
    "weight": "its factor in the score",
    "when": "mean or end",
    "aim": "a value to come near to",
}
ZONE_KEYS = ("zone", "from", "to")


class Forms:
    """Opens the forms. `show` is called with each dialog."""

    def __init__(
        self, manager: pygame_gui.UIManager, document: Document, show: Callable[[Dialog], None]
    ) -> None:
        self._manager, self._document, self._show = manager, document, show

    def edit_score(self) -> None:
        score = self._document.scene.score
        names = column_names(score)
        rows = [f"{name}:  {_described(term)}" for name, term in zip(names, score, strict=True)]
        text = "The score is the weighted sum of its terms. Evolve then designs a circuit for it."
        answers = {"Change\u2026": self._change_term, "Remove": self._remove_term} if rows else {}
        adding = {"Add\u2026": self._choose_measure}
        self._show(ListDialog(self._manager, text, rows, answers, adding, cancel_label="Done"))

    def edit_part(self, ref: PartRef | None) -> None:
        scene = self._document.scene
        part = ref and scene.part(ref)
        if ref and isinstance(part, Zone):
            fields = {
                "name": (part.name, "zones of one name count as one"),
                "colour": (part.colour or "", "black or white, or empty for no paint"),
                "avoid": (_written(part.avoid), "true makes being inside it a breach"),
            }
            self._show(FormDialog(self._manager, "The zone.", fields, partial(self._put_zone, ref)))
        elif ref and isinstance(part, Lamp):
            fields = {"range": (_written(part.range), "metres, or empty for no limit")}
            self._show(FormDialog(self._manager, "The lamp.", fields, partial(self._put_lamp, ref)))
        else:
            raise InputError("select a zone or a lamp first")

    def _put_zone(self, ref: PartRef, typed: dict[str, str]) -> None:
        scene = self._document.scene
        old = scene.zones[ref.index]
        zone = Zone(
            typed["name"], old.region, _value(typed["avoid"] or "false"), typed["colour"] or None
        )
        scene = scene.put(ref, zone)
        self._document.edit(
            scene if old.name in scene.zone_names else _renamed(scene, old.name, zone.name)
        )

    def _put_lamp(self, ref: PartRef, typed: dict[str, str]) -> None:
        scene = self._document.scene
        reach = _value(typed["range"]) if typed["range"] else None
        self._document.edit(scene.put(ref, Lamp(scene.lamps[ref.index].at, reach)))

    def _choose_measure(self) -> None:
        scene = self._document.scene
        meanings = {name: _meaning(kind) for name, kind in GAUGES.items()}
        meanings |= {each.name: each.meaning for each in (*scene.mission.reported, TRAVELLED)}
        rows, names = [f"{name}:  {text}" for name, text in meanings.items()], list(meanings)

        def take(row: int) -> None:
            self._ask_keys(len(scene.score), Term(names[row], **_guessed_keys(scene, names[row])))

        self._show(ListDialog(self._manager, "What should be measured?", rows, {"Choose": take}))

    def _change_term(self, index: int) -> None:
        self._ask_keys(index, self._document.scene.score[index])

    def _remove_term(self, index: int) -> None:
        self._document.edit(self._document.scene.put(PartRef("score", index), None))
        self.edit_score()

    def _ask_keys(self, index: int, term: Term) -> None:
        scene, kind = self._document.scene, GAUGES.get(term.measure)
        known = dict(term.keys) | {k: getattr(term, k) for k in ("name", "weight", "when", "aim")}
        own = (*kind.required, *kind.optional) if kind else ()
        zones = f"a zone: {', '.join(scene.zone_names) or 'draw one first'}"
        hints = HINTS | dict.fromkeys(ZONE_KEYS, zones)
        fields = {
            k: (_written(known.get(k)), hints.get(k, "")) for k in dict.fromkeys([*own, *known])
        }

        def take(typed: dict[str, str]) -> None:
            words = ("name", *ZONE_KEYS)
            keys: dict[str, Any] = {
                k: text if k in words else _value(text) for k, text in typed.items() if text
            }
            changed = scene.put(PartRef("score", index), Term(term.measure, **keys))
            mission_for(replace(changed, has_start=True).to_arena())  # This checks the keys.
            self._document.edit(changed)
            self.edit_score()

        needed = f" It needs {' and '.join(kind.required)}." if kind and kind.required else ""
        text = f"The term {term.measure}.{needed} Other keys may be left empty."
        self._show(FormDialog(self._manager, text, fields, take))


def _meaning(gauge: type) -> str:
    """Describe a gauge by the first line of its module's docstring, after its name."""
    return (inspect.getdoc(inspect.getmodule(gauge)) or "").partition(": ")[2].split("\n")[0][:-1]


def _guessed_keys(scene: Scene, measure: str) -> dict[str, Any]:
    zones = scene.zone_names or [""]
    guesses = {"zone": zones[-1], "from": zones[0], "to": zones[-1], "reach": scene.task.standoff}
    required = GAUGES[measure].required if measure in GAUGES else ()
    return {key: guesses[key] for key in required if key in guesses}


def _renamed(scene: Scene, old: str, new: str) -> Scene:
    """Update the score's terms and the start area for a zone's new name."""
    score = []
    for term in scene.score:
        keys = [(k, new if k in ZONE_KEYS and str(v).lower() == old else v) for k, v in term.keys]
        score.append(replace(term, keys=tuple(keys)))
    robots = (
        replace(scene.robots, start_zone=new) if scene.robots.start_zone == old else scene.robots
    )
    return replace(scene, score=tuple(score), robots=robots)


def _described(term: Term) -> str:
    keys = [*term.keys, ("weight", term.weight), *([] if term.aim is None else [("aim", term.aim)])]
    parts = [term.measure] if term.name else []
    parts += [f"{key} {_written(value)}" for key, value in keys]
    return ", ".join([*parts, "at the end"] if term.when == "end" else parts)


def _written(value: Any) -> str:
    if value is None or isinstance(value, str):
        return value or ""
    return json.dumps(value).removesuffix(".0")


def _value(text: str) -> Any:
    """Parse a number, a Boolean or a list as TOML. Anything else stays a string."""
    try:
        return tomllib.loads(f"value = {text.lower()}")["value"]
    except tomllib.TOMLDecodeError:
        return text
