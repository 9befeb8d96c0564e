"""The parts of a picture that can be switched off."""

from collections.abc import Iterable

from arenas.inputs.errors import InputError, quote, unknown

SENSES = ("headings", "rays", "links")
"""These exist only under realistic conditions."""
OVERLAYS = ("trails", "field", "contour", "paths", "measures", "map", *SENSES)

Names = str | Iterable[str]


def choose_overlays(
    overlays: Names = "all", hide: Names = (), usual: Iterable[str] = OVERLAYS
) -> set[str]:
    """Resolve which overlays to show. "all" stands for those in `usual`."""
    return _named(overlays, usual) - _named(hide, OVERLAYS)


def choose_layer(name: str | None, layers: Iterable[str]) -> str | None:
    """Find the layer of a frame that the user named: a gene, or another such as `load`."""
    if name is None:
        return None
    known = {each.lower(): each for each in layers}
    known |= {short.removeprefix("gene:"): each for short, each in known.items()}
    if not known:
        raise InputError(
            f"cannot colour robots by {quote(name)}: only a circuit has genes, and nothing here "
            "carries a load or glows"
        )
    if (word := str(name).strip().lower()) not in known:
        raise unknown("gene", name, [each for each in known if ":" not in each])
    return known[word]


def _named(names: Names, usual: Iterable[str]) -> set[str]:
    listed = names.replace(",", " ").split() if isinstance(names, str) else list(names)
    chosen = {str(name).lower() for name in listed}
    if others := chosen - {"all", "none", *OVERLAYS}:
        raise unknown("overlay", min(others), (*OVERLAYS, "all", "none"))
    return chosen.union(usual if "all" in chosen else ()) - {"all", "none"}
