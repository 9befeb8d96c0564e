"""The kinds of controller that can be saved, tuned and exported."""

from swarmgrn.control.circuits.circuit import Circuit
from swarmgrn.control.circuits.kind import CircuitKind
from swarmgrn.control.kind import Kind
from swarmgrn.control.pattern.kind import NetworkKind
from swarmgrn.control.rivals.baseline import Baseline
from swarmgrn.control.rivals.chocolate.kind import MachineKind
from swarmgrn.control.rivals.chocolate.machine import StateMachine
from swarmgrn.control.rivals.kind import RivalKind
from swarmgrn.networks.network import Network

KINDS: list[Kind] = [NetworkKind(), RivalKind(), MachineKind(), CircuitKind()]
Storable = Network | Baseline | StateMachine | Circuit


def kind_of(controller: Storable) -> Kind:
    return next(kind for kind in KINDS if isinstance(controller, kind.holds))
