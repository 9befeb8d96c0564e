"""The parts of a picture that can be switched off."""

from collections.abc import Iterable

from arenas.inputs.errors import unknown

SENSES = ("headings", "rays", "links")
"""These exist only under realistic conditions."""
OVERLAYS = ("trails", "field", "contour", "paths", "measures", "map", *SENSES)

Names = str | Iterable[str]


def choose_overlays(
    overlays: Names = "all", hide: Names = (), usual: Iterable[str] = OVERLAYS
) -> set[str]:
    """`usual` are those that "all" stands for."""
    return _named(overlays, usual) - _named(hide, OVERLAYS)


def _named(names: Names, usual: Iterable[str]) -> set[str]:
    listed = names.replace(",", " ").split() if isinstance(names, str) else list(names)
    chosen = {str(name).lower() for name in listed}
    for name in sorted(chosen - {"all", "none", *OVERLAYS}):
        raise unknown("overlay", name, (*OVERLAYS, "all", "none"))
    return chosen.union(usual if "all" in chosen else ()) - {"all", "none"}
