"""The kinds of controller that can be saved, tuned and exported."""

from swarmgrn.control.kind import Kind
from swarmgrn.control.pattern.kind import NetworkKind
from swarmgrn.control.rivals.baseline import Baseline
from swarmgrn.control.rivals.kind import RivalKind
from swarmgrn.networks.network import Network

KINDS: list[Kind] = [NetworkKind(), RivalKind()]
Storable = Network | Baseline


def kind_of(controller: Storable) -> Kind:
    return next(kind for kind in KINDS if isinstance(controller, kind.holds))
