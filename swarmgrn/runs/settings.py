"""A run's `settings.json`: what a run began with, in a form that outlasts the release.

A setting that format 1 lacked is left out while it has the value that format 1 implied. So a run
that uses nothing new is still of format 1, and either release resumes it. Any other is of format 2,
or of format 3 if it has an arena of that format or names its `kind` of controller.
"""

import json
import platform
import re
import warnings
from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import asdict, replace
from importlib import metadata
from itertools import zip_longest
from pathlib import Path
from typing import Any

from arenas.inputs import values
from arenas.inputs.errors import InputError, located, quote
from arenas.inputs.files import PathLike, read_json, write_text
from arenas.inputs.guard import unguarded
from arenas.toml_format import format_arena, parse_arena
from sim.robots.conditions import PRESETS, Conditions, ConditionsLike, load_conditions, name_of
from swarmgrn import __version__

FORMAT = 3
SETTINGS = "settings.json"
CODE = "code"  # The key for a fingerprint of the user's functions, in a run that has any.
MAX_BYTES = 200_000_000
PACKAGES = ("numpy", "scipy", "numba", "shapely", "deap", "moocore")

_FORMAT_1_CONDITIONS = (
    *("max_turn_rate", "wheel_noise", "message_loss", "failures"),
    *("target_range", "target_range_noise", "target_bearing_noise"),
    *("rays", "ray_range", "ray_noise"),
    *("neighbour_range", "neighbour_range_noise", "neighbour_bearing_noise"),
)
# The presets gained values for these after 0.2.0.
_ADDED_TO_PRESETS = ("variation", "ray_dropouts", "ray_outliers", "ray_origins", "keep_apart")
_NOT_SETTINGS = ("format", "results", "versions")


def stored_settings(folder: PathLike) -> dict[str, Any] | None:
    """Return the settings of the run in `folder`, or None if it holds no run."""
    path = Path(folder, SETTINGS)
    return read_settings(path) if path.is_file() else None


def conditions_of_run(conditions: ConditionsLike, resumed: PathLike | None) -> ConditionsLike:
    """Return the conditions to use. A run begun with a preset of 0.2.0 keeps its old values."""
    began = stored_settings(resumed) if resumed is not None else None
    if not began or not (now := load_conditions(conditions)) or name_of(now) not in PRESETS:
        return conditions
    former = replace(now, **{key: getattr(Conditions(), key) for key in _ADDED_TO_PRESETS})
    stored = _filled({"conditions": began.get("conditions")}, _implied({}))["conditions"]
    return former if stored == _plain(asdict(former)) else conditions


def read_settings(path: Path) -> dict[str, Any]:
    with located(path):
        document = read_any_format(path)
        if not isinstance(document, dict) or "format" not in document:
            raise InputError("not the settings of a run")
        values.check_format(document, FORMAT)
        return document


def read_any_format(path: Path) -> Any:
    with unguarded():  # A run reads its own settings, and may then replace them.
        return read_json(path, MAX_BYTES)


def new_document(settings: Mapping[str, Any], added: Mapping[str, Any]) -> dict[str, Any]:
    implied = _implied(added)
    kept = _without(_plain(settings), implied)
    arena_formats = (re.match(r"format = (\d+)", text) for text in kept.get("arena_files", ()))
    formats = [int(found[1]) for found in arena_formats if found]
    formats.append(FORMAT if "kind" in kept else 2 if _uses(kept, implied) else 1)
    return {"format": max(formats), **kept, "versions": _versions()}


def write_settings(path: Path, document: Mapping[str, Any]) -> None:
    write_text(path, json.dumps(document, indent=2) + "\n")


def check_same(path: Path, settings: Mapping[str, Any], added: Mapping[str, Any]) -> None:
    """Refuse to resume with other settings. The checkpoint catches harmful version changes."""
    began = {key: value for key, value in read_settings(path).items() if key not in _NOT_SETTINGS}
    now = _plain(settings)
    if began.get("command") != now.get("command"):
        raise InputError(f"{path}: cannot resume, since another command began this run")
    if began.get("arena_files") != now.get("arena_files"):
        with suppress(InputError, TypeError, KeyError):  # A release may have added keys to arenas.
            began["arena_files"] = [format_arena(parse_arena(t)) for t in began["arena_files"]]
    began, now = (_filled(each, _implied(added)) for each in (began, now))
    old_code, new_code = began.pop(CODE, None), now.pop(CODE, None)
    if began != now:
        raise InputError(
            f"{path}: cannot resume with other settings: {_difference('', began, now)}"
        )
    if old_code not in (None, new_code):  # It is allowed, since the edit may mend a crash.
        warnings.warn(
            f"{path.parent}: a function has changed since this run began, and the earlier scores "
            "were kept; if they no longer hold, start again with overwrite",
            stacklevel=1,
        )


def _plain(settings: Mapping[str, Any]) -> dict[str, Any]:
    return json.loads(json.dumps(settings))


def _implied(added: Mapping[str, Any]) -> dict[str, Any]:
    """What format 1 meant by leaving a setting out. A table holds the new keys of an old table."""
    conditions = {k: v for k, v in asdict(Conditions()).items() if k not in _FORMAT_1_CONDITIONS}
    return _plain({**added, "conditions": conditions | added.get("conditions", {})})


def _without(settings: dict[str, Any], implied: dict[str, Any]) -> dict[str, Any]:
    return {
        key: _without(value, implied[key]) if _are_tables(value, implied.get(key)) else value
        for key, value in settings.items()
        if key not in implied or value != implied[key]
    }


def _filled(settings: dict[str, Any], implied: dict[str, Any]) -> dict[str, Any]:
    return implied | {
        key: _filled(value, implied[key]) if _are_tables(value, implied.get(key)) else value
        for key, value in settings.items()
    }


def _uses(settings: Any, implied: Any) -> bool:
    if not isinstance(implied, dict):
        return True
    shared = settings.keys() & implied.keys() if isinstance(settings, dict) else ()
    return any(_uses(settings[key], implied[key]) for key in shared)


def _are_tables(*things: Any) -> bool:
    return all(isinstance(thing, dict) for thing in things)


def _difference(place: str, was: Any, now: Any) -> str:
    """Describe the first difference between two settings, down to the line of an arena's text."""
    parts: Iterable[tuple[str, Any, Any]] = ()
    if _are_tables(was, now):
        parts = ((f"{place}.{key}", was.get(key), now.get(key)) for key in was | now)
    elif isinstance(was, list) and isinstance(now, list) and len(was) == len(now):
        parts = ((place, *pair) for pair in zip(was, now, strict=True))
    elif isinstance(was, str) and isinstance(now, str) and "\n" in was:
        lines = zip_longest(was.splitlines(), now.splitlines(), fillvalue="")
        parts = ((f"a line of {place.lstrip('.')}", *pair) for pair in lines)
    for part in parts:
        if part[1] != part[2]:
            return _difference(*part)
    return f"{place.lstrip('.')} was {quote(was)}, and is now {quote(now)}"


def _versions() -> dict[str, str]:
    own = {"swarmgrn": __version__, "python": platform.python_version()}
    return own | {name: metadata.version(name) for name in PACKAGES}
