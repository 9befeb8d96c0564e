"""The rival controllers as a user holds them: a kind and its parameters."""

from dataclasses import dataclass

from arenas.inputs import values
from arenas.inputs.errors import InputError, unknown

INPUTS, HIDDEN = 7, 6  # of the neural network

# Each parameter's bounds. Lengths are in standoffs, speeds in top speeds, and rates per second.
_COMMON = {"inertia": (0.0, 0.9), "push": (0.0, 6.0)}
PARAMETERS = {
    "ring": _COMMON
    | {
        "pull": (0.1, 8.0),
        "fastest_pull": (0.05, 1.0),
        "spread": (0.0, 5.0),
        "wall_repulsion": (0.0, 30.0),
        "wall_retreat": (0.0, 30.0),
        "wall_reach": (0.1, 1.3),
        "wall_softness": (0.02, 1.5),
    },
    "voronoi": _COMMON
    | {
        "pull": (0.5, 15.0),
        "reach": (0.1, 1.0),
        "density_width": (0.02, 0.6),
        "wall_margin": (0.0, 0.8),
        "tightest": (0.3, 1.0),
    },
    "neural": _COMMON
    | {
        f"unit{unit}_{weight}": (-3.0, 3.0)
        for unit in range(1, HIDDEN + 1)
        for weight in (*(f"input{k}" for k in range(1, INPUTS + 1)), "inwards", "along")
    },
}


@dataclass(frozen=True)
class Baseline:
    """A `ring`, `voronoi` or `neural` controller. Its parameters are in the order of PARAMETERS."""

    kind: str
    parameters: tuple[float, ...]

    def __post_init__(self) -> None:
        bounds, given = bounds_of(self.kind), tuple(self.parameters)
        if len(given) != len(bounds):
            raise InputError(f"{self.kind} has {len(bounds)} parameters, not {len(given)}")
        checked = (
            values.number(name, value, *bounds[name])
            for name, value in zip(bounds, given, strict=True)
        )
        object.__setattr__(self, "parameters", tuple(checked))

    def __str__(self) -> str:
        return self.kind


def bounds_of(kind: object) -> dict[str, tuple[float, float]]:
    if not isinstance(kind, str) or kind not in PARAMETERS:
        raise unknown("baseline", kind, PARAMETERS)
    return PARAMETERS[kind]
