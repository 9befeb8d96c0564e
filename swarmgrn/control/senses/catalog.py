"""The table of senses, and the wiring of those that a controller reads."""

from collections.abc import Iterable, Mapping, Sequence
from weakref import WeakKeyDictionary

from sim.backend import lanes
from sim.backend.records import pack
from sim.backend.stages import Call
from sim.scenario import Scenario
from swarmgrn.control.senses.ambient import Ambience
from swarmgrn.control.senses.body import Body
from swarmgrn.control.senses.chance import Chance
from swarmgrn.control.senses.chassis import Chassis
from swarmgrn.control.senses.crowd import Crowd
from swarmgrn.control.senses.landmarks import Landmarks
from swarmgrn.control.senses.pattern import PatternDrive
from swarmgrn.control.senses.radio import Alignment, Diffusion, Loudest
from swarmgrn.control.senses.sense import Board, Sense
from swarmgrn.control.senses.space import OpenSpace
from swarmgrn.control.senses.target import NearestTarget
from swarmgrn.control.senses.touch import Touch

# If two senses give the same name, the later wins unless the robots lack it. So a user's own zone
# overrides a built-in name.
SENSES: list[type[Sense]] = [
    Body,
    Ambience,
    Touch,
    OpenSpace,
    Crowd,
    Chance,
    Diffusion,
    Loudest,
    Alignment,
    NearestTarget,
    Landmarks,
    PatternDrive,  # It comes last, because its perception edits the readings.
]


class SenseCatalog:
    """The senses of one scenario, indexed by the names of their levels and ways."""

    def __init__(self, scenario: Scenario) -> None:
        self.all = [sense for kind in SENSES for sense in kind.all_in(scenario)]
        in_order = sorted(self.all, key=lambda sense: not sense.why_lacking())
        self.levels = {name: sense for sense in in_order for name in sense.levels}
        self.ways = {name: sense for sense in in_order for name in sense.ways}

    def giving(self, levels: Iterable[str], ways: Iterable[str]) -> list[Sense]:
        wanted = {*(self.levels[name] for name in levels), *(self.ways[name] for name in ways)}
        return [sense for sense in self.all if sense in wanted]

    def offered(self, names: Mapping[str, Sense]) -> list[str]:
        """Filter `levels` or `ways` to the names that these robots have and this arena can use."""
        return [n for n, sense in names.items() if sense.is_of_use(n) and not sense.why_lacking()]


_OF_SCENARIO: WeakKeyDictionary[Scenario, SenseCatalog] = WeakKeyDictionary()


def senses_in(scenario: Scenario) -> SenseCatalog:
    return _OF_SCENARIO.get(scenario) or _OF_SCENARIO.setdefault(scenario, SenseCatalog(scenario))


def parts_read(senses: Iterable[Sense]) -> frozenset[str]:
    return frozenset(part for sense in senses for part in sense.parts)


class Sensorium:
    """Some senses, bound to one block. The board's first `spare` levels are the caller's."""

    def __init__(self, chassis: Chassis, senses: Sequence[Sense], spare: int = 0) -> None:
        levels, ways = sum(len(s.levels) for s in senses), sum(len(s.ways) for s in senses)
        self.board = pack(Board(lanes.zeros(spare + levels), lanes.zeros(ways, 2)))
        self.level_rows: dict[str, int] = {}
        self.way_rows: dict[str, int] = {}
        self.stages: list[Call] = []
        level, way = spare, 0
        for sense in sorted(senses, key=lambda sense: not sense.why_lacking()):
            self.level_rows |= {name: row for row, name in enumerate(sense.levels, level)}
            self.way_rows |= {name: row for row, name in enumerate(sense.ways, way)}
            if not sense.why_lacking():
                self.stages += sense.stages(chassis, self.board, level, way)
            level, way = level + len(sense.levels), way + len(sense.ways)
