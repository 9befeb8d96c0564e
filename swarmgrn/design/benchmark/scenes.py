"""The suite's scenes. Results are quoted against a version, so a released scene never changes."""

import hashlib
import json
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cache

from arenas.arena import Arena
from arenas.catalog import BUILTIN, load_arena
from arenas.generators import generate_arena
from arenas.inputs import values
from arenas.inputs.errors import InputError, unknown
from arenas.toml_format import format_arena
from sim.missions.reports import tabled
from sim.robots.conditions import Conditions, listed, read_preset

VERSION = 2  # This is the newest. It adds groups that run only when they are named.
TEST_EPISODES = 128
TRAINING_ARENAS, TEST_ARENAS = (1, 2), (1000, 1001, 1002, 1003)  # the generator's seeds
FIRST_TEST_SEED = 1000
_REALISTIC = Conditions()
_CASES = {"decision": ("decision_black", "decision_white")}


@dataclass(frozen=True)
class SuiteScene:
    """One scene of the suite: what to train on, and what to test on.

    Attributes:
        name: As `suite` takes it.
        group: `core`, `hard`, `herd` or `shape`; or from version 2, `automode`, `open` or
            `many`.
        kind: The generator's name, or that of a built-in arena or of a mission with cases.
        robots: The number of robots.
        speed: The target's speed, in metres a second. None keeps the arena's.
        tightness: As for `generate_arena`.
        conditions: The robots, in training and in the test, or `ideal`.
        version: The suite's version that added it.
    """

    name: str
    group: str
    kind: str
    robots: int
    speed: float | None = None
    tightness: float | None = None
    conditions: Conditions | str = _REALISTIC
    version: int = 1

    @property
    def mission(self) -> str:
        """`encircle`, `herd`, `shape` or `score`."""
        return _mission_of(self.kind)

    @property
    def measures(self) -> tuple[str, ...]:
        """The names of the mission's measures. The first is success."""
        return tuple(measure.name for measure in tabled(self.training_arenas[0]))

    @property
    def training_arenas(self) -> list[Arena]:
        """Two generated arenas, or the built-in arena of each case."""
        return self._arenas(TRAINING_ARENAS)

    def tests(self, episodes: int = TEST_EPISODES) -> list[tuple[Arena, range]]:
        """Each test arena, with its seeds for `simulate_many`.

        `evolve` and `tune` never meet the starts that these seeds give.

        Args:
            episodes: The total number of episodes. Fewer than 128 are a subset of the standard
                test.
        """
        episodes = values.integer("episodes", episodes, len(TEST_ARENAS), TEST_EPISODES)
        arenas = self._arenas(TEST_ARENAS)
        seeds = range(FIRST_TEST_SEED, FIRST_TEST_SEED + episodes)
        return [(arena, seeds[k :: len(arenas)]) for k, arena in enumerate(arenas)]

    def _arenas(self, seeds: Iterable[int]) -> list[Arena]:
        if self.kind in BUILTIN or self.kind in _CASES:
            names = _CASES.get(self.kind, (self.kind,))
            return [load_arena(name).with_robots(self.robots) for name in names]
        made = (generate_arena(self.kind, self.tightness, seed, speed=self.speed) for seed in seeds)
        return [arena.with_robots(self.robots) for arena in made]


@cache
def _mission_of(kind: str) -> str:
    return load_arena(_CASES.get(kind, (kind,))[0]).mission


_NOISES = (
    *("wheel_noise", "ray_noise", "target_range_noise", "target_bearing_noise"),
    *("neighbour_range_noise", "neighbour_bearing_noise"),
)
_NOISY = replace(_REALISTIC, **{name: 4 * getattr(_REALISTIC, name) for name in _NOISES})
_SOUND = Conditions(failures=0)

_ZONE_BLIND = replace(_SOUND, sees_zones=False)
_ARGOS = read_preset("argos")
_TALKING = replace(_ARGOS, messages=True, neighbour_range=0.4)
_AUTOMODE = (
    *("aggregation", "foraging", "cues", "shelter", "gate"),
    *("network", "forbidden", "perimeter", "decision"),
)
_ALL = (
    SuiteScene("doors-fast", "core", "doors", 8, 0.7, 1.6),
    SuiteScene("doors-tight", "core", "doors", 10, 0.5, 1.2),
    SuiteScene("corridor-fast", "core", "corridor", 10, 0.8, 1.8),
    SuiteScene("clutter-fast", "core", "clutter", 8, 0.7),
    SuiteScene("clutter-few", "core", "clutter", 6, 0.3),
    SuiteScene("fleeing-fast", "core", "open", 10, 0.8),
    SuiteScene("fleeing-few", "core", "open", 6, 0.6),
    SuiteScene("noisy", "core", "clutter", 12, 0.3, conditions=_NOISY),
    SuiteScene("no-radio", "core", "doors", 12, 0.3, conditions=Conditions(message_loss=1)),
    SuiteScene("failing", "core", "doors", 12, 0.3, conditions=Conditions(failures=0.42)),  # 5 fail
    SuiteScene("patrolled", "hard", "patrolled", 20),
    SuiteScene("search", "hard", "search", 12, conditions=_SOUND),
    SuiteScene("apart", "hard", "apart", 24, conditions=_SOUND),
    SuiteScene("four_ways", "hard", "four_ways", 24, conditions=_SOUND),
    SuiteScene("narrow", "hard", "narrow", 12, conditions=_SOUND),
    SuiteScene("herd-doors", "herd", "herd_doors", 8),
    SuiteScene("herd-corridor", "herd", "herd_corridor", 8),
    SuiteScene("herd-clutter", "herd", "herd_clutter", 8),
    SuiteScene("outline", "shape", "outline", 40),
    SuiteScene("filled", "shape", "filled", 40),
    SuiteScene("outline-tunnel", "shape", "outline_tunnel", 40),
    *(SuiteScene(name, "automode", name, 20, conditions=_ARGOS, version=2) for name in _AUTOMODE),
    SuiteScene("flocking", "open", "flocking", 20, conditions=_ZONE_BLIND, version=2),
    SuiteScene("revolving", "open", "revolving", 12, conditions=_ZONE_BLIND, version=2),
    SuiteScene("rooms", "open", "rooms", 10, conditions=_ZONE_BLIND, version=2),
    SuiteScene("band", "open", "band", 80, conditions=_TALKING, version=2),
    SuiteScene("six_ways", "many", "six_ways", 36, conditions="ideal", version=2),
    SuiteScene("thirty_sheep", "many", "thirty_sheep", 4, conditions="ideal", version=2),
)
SCENES = {scene.name: scene for scene in _ALL}
GROUPS = {each.group: [s.name for s in _ALL if s.group == each.group] for each in _ALL}


def suite_scenes(names: str | Iterable[str] | None = None) -> dict[str, SuiteScene]:
    """The suite's scenes by name, in its order.

    Args:
        names: Names of scenes, or of groups such as `core` or `automode`. By default, version 1's
            scenes.
    """
    if names is None:
        return {name: scene for name, scene in SCENES.items() if scene.version == 1}
    known = {_normalised(name): [name] for name in SCENES} | GROUPS
    chosen = set()
    for name in [names] if isinstance(names, str) else names:
        if _normalised(name) not in known:
            raise unknown("scene", name, [*GROUPS, *SCENES])
        chosen.update(known[_normalised(name)])
    if not chosen:
        raise InputError("give at least one scene")
    return {name: scene for name, scene in SCENES.items() if name in chosen}


def _normalised(name: object) -> str:
    return str(name).strip().lower().replace("_", "-")


def digest(scene: SuiteScene) -> str:
    """A checksum of every wall, seed and setting, as this installation generates them."""
    robots = scene.conditions
    whole = {
        "conditions": robots if isinstance(robots, str) else listed(robots),
        "training": [format_arena(arena) for arena in scene.training_arenas],
        "tests": [[format_arena(arena), list(seeds)] for arena, seeds in scene.tests()],
    }
    return hashlib.sha256(json.dumps(whole, sort_keys=True).encode()).hexdigest()[:12]
