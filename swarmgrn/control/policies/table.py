"""The table of senses, as features of a policy. Circuits read the same table."""

from collections.abc import Iterable

from sim.backend.lanes import WIDTH
from sim.backend.stages import Call
from sim.scenario import Scenario
from swarmgrn.control.circuits.circuit import HEARD, PATTERN, UP, applied, argument_of
from swarmgrn.control.policies import stages
from swarmgrn.control.policies.features import Feature, Features, vector
from swarmgrn.control.senses.body import Body
from swarmgrn.control.senses.catalog import Sensorium, senses_in
from swarmgrn.control.senses.chassis import Chassis
from swarmgrn.control.senses.radio import HEADING_X

HEADING = "heading(x)"  # a level that robots broadcast for `align`, with its y in the next row


class SenseTable:
    """The levels and ways that a policy may read in one scenario, under its own names for them.

    `word` is the index of the message word that the policy writes, if any. `aligns` says whether
    the last two words are free to carry its heading.
    """

    def __init__(self, scenario: Scenario, word: int | None, aligns: bool) -> None:
        self._senses = senses = senses_in(scenario)
        self._levels = {name: name for name in senses.levels if "(" not in name}
        hidden = {*Body.ways, PATTERN, *([] if aligns else ["align"])}
        self._ways = {n: n for n in senses.ways if n not in hidden and not argument_of(UP, n)}
        if word is not None:
            self._levels[HEARD], self._ways[UP] = applied(HEARD, word), applied(UP, word)

    def of_use(self) -> list[str]:
        """List the features that these robots have and that are useful in this arena."""
        senses = self._senses
        levels, ways = senses.offered(senses.levels), senses.offered(senses.ways)
        return [
            *(name for name, level in self._levels.items() if level in levels),
            *(f"{name}_{axis}" for name, way in self._ways.items() if way in ways for axis in "xy"),
        ]

    def features(self, chassis: Chassis, names: Iterable[str]) -> tuple[list[Call], Features]:
        """Return stages that compute the available features among `names`, and those features."""
        known, wanted = self._senses, set(names)
        levels = {
            name: level
            for name, level in self._levels.items()
            if name in wanted and not known.levels[level].why_lacking()
        }
        ways = {
            name: way
            for name, way in self._ways.items()
            if {f"{name}_x", f"{name}_y"} & wanted and not known.ways[way].why_lacking()
        }
        if not (levels or ways):
            return [], {}
        senses = Sensorium(chassis, known.giving(levels.values(), ways.values()))
        calls, board = list(senses.stages), senses.board
        if "align" in ways:
            row, outbox = senses.level_rows[HEADING], chassis.block.equipment.outbox
            calls.append(stages.send_rows(stages.Broadcast(board.levels, row, outbox, HEADING_X)))
        features = {name: Feature(board.levels, senses.level_rows[n]) for name, n in levels.items()}
        rows = board.ways.reshape(-1, WIDTH)
        for name, way in ways.items():
            features |= vector(f"{name}_", Feature(rows, 2 * senses.way_rows[way]))
        return calls, features
