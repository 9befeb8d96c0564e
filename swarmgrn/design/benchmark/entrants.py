"""Who takes part in the suite: methods, which are trained, and controllers, which are given."""

import hashlib
import json
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

from arenas.inputs.errors import InputError, unknown
from sim.missions.score.mission import Scored
from swarmgrn.control.catalog import CHOCOLATE, ControllerLike, Loaded
from swarmgrn.control.controller_file import document_of
from swarmgrn.control.kinds import Storable
from swarmgrn.control.policies.policy import Policy
from swarmgrn.control.rivals.baseline import Baseline
from swarmgrn.control.rivals.catalog import RIVALS
from swarmgrn.design.benchmark.results import Effort
from swarmgrn.design.benchmark.scenes import SuiteScene
from swarmgrn.design.comparison.comparing import named_controllers
from swarmgrn.design.evolving import evolve
from swarmgrn.design.tuning import tune
from swarmgrn.networks.network import Network
from swarmgrn.runs.fingerprint import fingerprint

# The options of `evolve` for each method that it trains. The rest are trained by `tune`.
EVOLVED: dict[str, dict[str, Any]] = {
    "network": {"controller": "network", "search": "whole"},
    "circuit": {"controller": "circuit", "search": "whole"},
    "random": {"search": "random"},
}
METHODS = (*EVOLVED, *(name for name, rival in RIVALS.items() if rival.missions), CHOCOLATE)
# In these scenes, `neural` has raw senses.
_FOR_SCORES = ("circuit", "random", "neural", CHOCOLATE)

Controllers = ControllerLike | Iterable[ControllerLike] | Mapping[str, ControllerLike]


@dataclass(frozen=True)
class Entrant:
    name: str
    given: Loaded | None = None  # None for a method
    is_named: bool = True  # False if it takes part only by default.

    def fits(self, scene: SuiteScene) -> bool:
        if isinstance(self.given, Network):
            return bool(scene.training_arenas[0].targets)
        if self.given is not None and not isinstance(self.given, Baseline):
            return True
        if self.given:
            return scene.mission in (RIVALS[self.given.kind].missions or (scene.mission,))
        if scene.mission == Scored.name:
            return self.name in _FOR_SCORES
        if self.name in RIVALS:
            return scene.mission in RIVALS[self.name].missions
        return self.is_named or self.name in ("network", "random")

    def trained(
        self, scene: SuiteScene, effort: Effort, seed: int, cores: int, device: str
    ) -> Storable:
        arenas = scene.training_arenas
        shared: dict = {"conditions": scene.conditions, "seed": seed}
        shared |= {"evaluations": effort.evaluations, "revision": effort.revision}
        shared |= {"workers": cores, "device": device}
        if self.name in EVOLVED:
            return evolve(arenas, **EVOLVED[self.name], **shared).best
        return tune(self.name, arenas, **shared).controller

    @property
    def fingerprint(self) -> str:
        """Return a digest of a given controller, so that a resumed suite notices if it changed."""
        if self.given is None:
            return ""
        if isinstance(self.given, Storable):
            return hashlib.sha256(json.dumps(document_of(self.given)).encode()).hexdigest()[:16]
        if isinstance(self.given, Policy) and self.given.parameters:
            return self.given.parameters[0]
        return str(fingerprint([self.given], with_state=True))


def entrants(controllers: Controllers | None, methods: str | Iterable[str] | None) -> list[Entrant]:
    """List the entrants. With no controllers and no methods given, every method takes part."""
    is_named = methods is not None
    if methods is None:
        methods = METHODS if controllers is None else ()
    wanted = set()
    for method in [methods] if isinstance(methods, str) else methods:
        if (name := str(method).strip().lower()) not in METHODS:
            raise unknown("method", method, METHODS)
        wanted.add(name)
    found = [Entrant(name, is_named=is_named) for name in METHODS if name in wanted]
    if controllers is not None:
        is_one = isinstance(controllers, str) or not isinstance(controllers, Iterable)
        named = named_controllers([controllers] if is_one else controllers)  # type: ignore[arg-type, list-item]
        found += [
            Entrant(f"{name} (as given)" if name in METHODS else name, controller)
            for name, controller in named.items()
        ]
    if not found:
        raise InputError("give at least one method or controller")
    return found
