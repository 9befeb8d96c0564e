"""Choosing the morphogens and motifs that a search builds with: by name, as objects, or from a
TOML file of a user's own."""

import os
from collections.abc import Iterable
from typing import Any

from arenas.inputs import values
from arenas.inputs.errors import InputError, located, quote, unknown
from arenas.inputs.files import PathLike, read_text
from arenas.toml_format import parse_toml
from swarmgrn.networks.morphogens import MORPHOGENS, Morphogen
from swarmgrn.networks.motifs import MOTIFS, Drive, Motif
from swarmgrn.networks.network import check_name_is_free

FORMAT = 1
MAX_BYTES = 100_000
MAX_PARTS = 32  # The limit applies to morphogens and to motifs separately.

MorphogensLike = str | Morphogen | Iterable[PathLike | Morphogen]
MotifsLike = str | Motif | Iterable[PathLike | Motif]


def chosen_morphogens(wanted: MorphogensLike, zones: Iterable[str]) -> list[Morphogen]:
    named = MORPHOGENS | {zone: Morphogen(zone, zone) for zone in zones}
    chosen = _chosen("morphogen", Morphogen, wanted, named)
    for each in chosen:
        if each.is_zone and each.source not in named:
            raise InputError(f"morphogen {each.name}: no arena here has a zone {each.source!r}")
    if not any(each.follows_target for each in chosen):
        raise InputError("morphogens: a pattern needs one that follows the target, such as p1")
    return chosen


def chosen_motifs(wanted: MotifsLike | None) -> list[Motif]:
    return _chosen("motif", Motif, MOTIFS if wanted is None else wanted, MOTIFS)


def _chosen(kind: str, of_kind: type, wanted: Any, named: dict[str, Any]) -> list[Any]:
    """Resolve the wanted parts, and sort them so that their given order has no effect."""
    if isinstance(wanted, str) and not os.path.isfile(wanted):  # noqa: PTH113 - never raises
        wanted = wanted.replace(",", " ").split()
    by_lower = {name.lower(): part for name, part in named.items()}
    found: set[Any] = set()
    for each in [wanted] if isinstance(wanted, of_kind | str | os.PathLike) else wanted:
        if isinstance(each, of_kind):
            found.add(each)
        elif str(each).lower() in by_lower:
            found.add(by_lower[str(each).lower()])
        elif str(each).lower().endswith(".toml"):
            if not (own := [part for part in read_parts(str(each)) if isinstance(part, of_kind)]):
                raise InputError(f"{each}: the file has no [[{kind}s]]")
            found.update(own)
        else:
            raise unknown(kind, each, named)
    if not 0 < len(found) <= MAX_PARTS:
        raise InputError(f"{kind}s: choose at least one, and at most {MAX_PARTS}")
    own = sorted(found - set(named.values()), key=lambda part: part.name)
    chosen = [part for part in named.values() if part in found] + own
    for part in chosen:
        check_name_is_free(part, chosen)
    return chosen


def read_parts(path: PathLike) -> list[Morphogen | Motif]:
    with located(path):
        document = parse_toml(read_text(path, MAX_BYTES))
        values.check_format(document, FORMAT)
        top = values.table(document, [], ["format", "morphogens", "motifs"])
        parts: list[Morphogen | Motif] = []
        for kind, build in (("morphogen", _morphogen), ("motif", _motif)):
            tables = top.get(f"{kind}s", [])
            if not isinstance(tables, list):
                raise InputError(f"{kind}s: begin each one with [[{kind}s]], in double brackets")
            for index, table in enumerate(tables, 1):
                with located(f"{kind} {index}"):
                    parts.append(build(table))
                    check_name_is_free(parts[-1], parts)
        return parts


def _morphogen(table: Any) -> Morphogen:
    return Morphogen(**values.table(table, ["name", "source"], ["length"]))


def _motif(table: Any) -> Motif:
    keys = values.table(table, ["name", "drives"], ["inverted"])
    if not isinstance(keys["drives"], list):
        raise InputError(f"drives must be a list, as in [{{a = 1}}], not {quote(keys['drives'])}")
    drives = tuple(Drive(**values.table(each, [], Drive._fields)) for each in keys["drives"])
    arity = 2 if any(drive.b or drive.ab for drive in drives) else 1
    return Motif(keys["name"], arity, drives, keys.get("inverted", False))
