"""The settings that `evolve` and `tune` share, and how a run of format 1 keeps its own."""

from collections.abc import Iterable
from typing import Any

from arenas.inputs import values
from arenas.inputs.errors import InputError, unknown
from arenas.inputs.files import PathLike
from sim.backend.devices import CPU
from swarmgrn.control.mind.piloting import extra_gain_groups
from swarmgrn.control.mind.sharing import target_gain_groups
from swarmgrn.design.objectives import REVISION
from swarmgrn.design.training import Training
from swarmgrn.networks.gains import GAINS, gains_in_use
from swarmgrn.runs.settings import stored_settings

MAX_EVALUATIONS = 10**10
PUBLISHED = "published"
# The values that runs of format 1 used, without recording them.
IN_FORMAT_1: dict[str, Any] = {
    "search": PUBLISHED,
    "gains": "fixed",
    "objectives": [],
    "limits": [],
    "ranges": [],
    "device": CPU,
    "revision": 1,
}


def one_of(kind: str, name: object, choices: Iterable[str]) -> str:
    if (word := str(name).strip().lower()) not in (choices := list(choices)):
        raise unknown(kind, name, choices)
    return word


def is_pattern(fitness: object) -> bool:
    return isinstance(fitness, str) and fitness.strip().lower() == "pattern"


def search_named(
    search: str | None, choices: Iterable[str], fitness: object, resumed: PathLike | None
) -> str:
    """Resolve the search's name. None means that of the run being resumed, or the default."""
    if search is None:
        began = stored_settings(resumed) if resumed is not None else None
        usual = PUBLISHED if is_pattern(fitness) else "whole"
        search = began.get("search", PUBLISHED) if began else usual
    name = one_of("search", search, choices)
    if is_pattern(fitness) and name != PUBLISHED:
        raise InputError(f"the pattern fitness runs no robots, so the search {name} cannot use it")
    return name


def revision_of(revision: int | None, resumed: PathLike | None, search: str | None = None) -> int:
    """Resolve the revision. None means that of the run being resumed, or else the latest.

    The published search has only revision 1.
    """
    if revision is None:
        began = stored_settings(resumed) if resumed is not None else None
        revision = began.get("revision", 1) if began else REVISION
    revision = values.integer("revision", revision, 1, REVISION)
    return 1 if search == PUBLISHED else revision


def searched_gains(
    gains: str | None, search: str, training: Training, of_network: bool, revision: int = REVISION
) -> list[str]:
    wanted = one_of("choice of gains", gains or "free", ("free", "fixed")) == "free"
    if search == PUBLISHED and gains and wanted:
        raise InputError("the published search keeps the gains fixed")
    if search == PUBLISHED or not wanted:
        return []
    groups = extra_gain_groups(training.scenarios[0].conditions)
    groups = groups.union(*map(target_gain_groups, training.scenarios))
    names = gains_in_use(training.realistic, of_network, training.mission.of_targets.name, groups)
    return [name for name in names if GAINS[name].revision <= revision]
