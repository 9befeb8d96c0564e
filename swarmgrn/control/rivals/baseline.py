"""The public class for rival controllers: a kind and its parameters."""

from collections.abc import Mapping
from dataclasses import dataclass

from arenas.inputs import values
from arenas.inputs.errors import InputError, unknown
from swarmgrn.control.rivals.catalog import RIVALS
from swarmgrn.networks.gains import NO_GAINS, Gains


@dataclass(frozen=True)
class Baseline:
    """A rival to the gene networks, such as `ring`, `voronoi` or `neural`.

    Attributes:
        kind: The rival's name.
        parameters: Its parameters, in the order in which its controller file lists them.
        gains: Any gains of perception and way-finding that it carries, by name.
    """

    kind: str
    parameters: tuple[float, ...]
    gains: Mapping[str, float] = NO_GAINS

    def __post_init__(self) -> None:
        bounds, given = bounds_of(self.kind), tuple(self.parameters)
        if len(given) != len(bounds):
            raise InputError(f"{self.kind} has {len(bounds)} parameters, not {len(given)}")
        checked = (
            values.number(name, value, *bounds[name])
            for name, value in zip(bounds, given, strict=True)
        )
        object.__setattr__(self, "parameters", tuple(checked))
        object.__setattr__(self, "gains", Gains(self.gains))

    def __str__(self) -> str:
        return self.kind


def bounds_of(kind: object) -> dict[str, tuple[float, float]]:
    if not isinstance(kind, str) or kind not in RIVALS:
        raise unknown("baseline", kind, RIVALS)
    return RIVALS[kind].bounds
