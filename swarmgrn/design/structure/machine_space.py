"""Growing and varying AutoMoDe's state machines, within Chocolate's own ranges."""

from collections.abc import Hashable, Iterable, Iterator

import numpy as np

from swarmgrn.control.rivals.chocolate.kind import MachineController
from swarmgrn.control.rivals.chocolate.machine import (
    ALWAYS,
    EXPLORE,
    FEW,
    MANY,
    MAX_STATES,
    MAX_TRANSITIONS,
    NEIGHBOURS,
    PARAMETERS,
    RANDOM_WALK,
    REPEL,
    STEEPNESS,
    Mode,
    Move,
    StateMachine,
)
from swarmgrn.design.structure.space import StructureSpace

# How often each change is made to a parent, relative to the others.
CHANGES = {
    "_nudge_numbers": 20,
    "_nudge_one": 18,
    "_add_move": 16,
    "_drop_part": 12,
    "_change_move": 10,
    "_change_behaviour": 8,
    "_add_state": 12,
    "_start_elsewhere": 4,
}
# Spins and chances matter most when small, so their shares are raised to this power.
_POWER = 2


class Machines(StructureSpace):
    def __init__(self, plainest: StateMachine = RANDOM_WALK) -> None:
        self.plainest = plainest

    def batch(self, rows: np.ndarray) -> MachineController:
        return MachineController(rows.tolist())

    def shape(self, controller: StateMachine) -> Hashable:
        return tuple((s.behaviour, *sorted(m[:2] for m in s.moves)) for s in controller.states)

    def numbers(self, controller: StateMachine) -> np.ndarray:
        shares = [
            ((x - low) / (high - low)) ** (1 / power) for x, low, high, power in _ranges(controller)
        ]
        return np.array(shares or [0.5])

    def with_numbers(self, controller: StateMachine, shares: np.ndarray) -> StateMachine:
        given = zip(shares.clip(0, 1).tolist(), _ranges(controller), strict=False)
        left = (low + (high - low) * share**power for share, (_, low, high, power) in given)

        def retuned(move: Move) -> Move:
            if move.condition in (MANY, FEW):
                return move._replace(p=round(next(left)), w=round(next(left), 2))
            return move._replace(p=round(next(left), 3))

        states = []
        for behaviour, parameter, moves in controller.states:
            if behaviour in PARAMETERS:  # AutoMoDe rounds each of these down
                parameter = round(next(left))
            states.append(Mode(behaviour, parameter, tuple(map(retuned, moves))))
        return StateMachine(tuple(states))

    def parts(self, controller: StateMachine) -> list[Hashable]:
        """Each part is a transition, as its state's index and its own."""
        return [(i, j) for i, s in enumerate(controller.states) for j in range(len(s.moves))]

    def without(self, controller: StateMachine, parts: Iterable[Hashable]) -> StateMachine:
        gone = set(parts)
        return _reachable(
            [
                state._replace(
                    moves=tuple(m for j, m in enumerate(state.moves) if (i, j) not in gone)
                )
                for i, state in enumerate(controller.states)
            ]
        )

    def fresh(self, rng: np.random.Generator) -> StateMachine:
        count = int(rng.integers(1, MAX_STATES + 1))
        states = [_new_state(rng) for _ in range(count)]
        if count == 1:
            return _reachable(states)
        for i in range(count):
            moves = tuple(_new_move(i, count, rng) for _ in range(rng.integers(1, 4)))
            states[i] = states[i]._replace(moves=moves)
        return _reachable(states)

    def varied(
        self, parent: StateMachine, mate: StateMachine, rng: np.random.Generator
    ) -> StateMachine:
        odds = np.array(list(CHANGES.values())) / sum(CHANGES.values())
        for change in rng.choice(list(CHANGES), rng.geometric(0.6), p=odds):
            states = list(parent.states)
            getattr(self, change)(states, int(rng.integers(len(states))), mate, rng)
            parent = _reachable(states)
        return parent

    def _nudge_numbers(
        self, states: list[Mode], i: int, mate: StateMachine, rng: np.random.Generator
    ) -> None:
        shares = self.numbers(machine := StateMachine(tuple(states)))
        steps = rng.normal(0, rng.choice((0.04, 0.12)), len(shares))
        states[:] = self.with_numbers(machine, shares + steps).states

    def _nudge_one(
        self, states: list[Mode], i: int, mate: StateMachine, rng: np.random.Generator
    ) -> None:
        shares = self.numbers(machine := StateMachine(tuple(states)))
        shares[rng.integers(len(shares))] += rng.normal(0, 0.3)
        states[:] = self.with_numbers(machine, shares).states

    def _add_move(
        self, states: list[Mode], i: int, mate: StateMachine, rng: np.random.Generator
    ) -> None:
        if len(states) > 1:
            states[i] = _with_move(states[i], _new_move(i, len(states), rng))

    def _drop_part(
        self, states: list[Mode], i: int, mate: StateMachine, rng: np.random.Generator
    ) -> None:
        if moves := states[i].moves:
            j = rng.integers(len(moves))
            states[i] = states[i]._replace(moves=(*moves[:j], *moves[j + 1 :]))

    def _change_move(
        self, states: list[Mode], i: int, mate: StateMachine, rng: np.random.Generator
    ) -> None:
        """Change where a transition leads, or its condition."""
        if moves := list(states[i].moves):
            j, new = rng.integers(len(moves)), _new_move(i, len(states), rng)
            moves[j] = (
                moves[j]._replace(to=new.to) if rng.random() < 0.5 else new._replace(to=moves[j].to)
            )
            states[i] = states[i]._replace(moves=tuple(moves))

    def _change_behaviour(
        self, states: list[Mode], i: int, mate: StateMachine, rng: np.random.Generator
    ) -> None:
        states[i] = _new_state(rng)._replace(moves=states[i].moves)

    def _add_state(
        self, states: list[Mode], i: int, mate: StateMachine, rng: np.random.Generator
    ) -> None:
        """Add a new state or one of the mate's, with a transition to it and one from it."""
        if (new := len(states)) < MAX_STATES:
            lent = mate.states[rng.integers(len(mate.states))]
            state = lent if rng.random() < 0.5 else _new_state(rng)
            moves = tuple(move._replace(to=move.to % new) for move in state.moves)
            states.append(state._replace(moves=moves or (_new_move(new, new + 1, rng),)))
            states[i] = _with_move(states[i], _new_move(i, new + 1, rng)._replace(to=new))

    def _start_elsewhere(
        self, states: list[Mode], i: int, mate: StateMachine, rng: np.random.Generator
    ) -> None:
        states[:] = _reachable(states, i).states


def _ranges(machine: StateMachine) -> Iterator[tuple[float, float, float, int]]:
    """Each number, its lowest and highest, and the power of its share."""
    for behaviour, parameter, moves in machine.states:
        if behaviour in PARAMETERS:
            yield parameter, *PARAMETERS[behaviour][1:], _POWER if behaviour == EXPLORE else 1
        for _, condition, p, w in moves:
            if condition in (MANY, FEW):
                yield from ((p, *NEIGHBOURS, 1), (w, *STEEPNESS, _POWER))
            else:
                yield p, 0, 1, _POWER


def _new_state(rng: np.random.Generator) -> Mode:
    behaviour = int(rng.integers(REPEL + 1))
    if behaviour not in PARAMETERS:
        return Mode(behaviour)
    _, low, high = PARAMETERS[behaviour]
    return Mode(behaviour, round(low + (high - low) * rng.random() ** _POWER))


def _new_move(state: int, states: int, rng: np.random.Generator) -> Move:
    to, condition = int(rng.integers(states - 1)), int(rng.integers(ALWAYS + 1))
    if condition in (MANY, FEW):
        neighbours = round(NEIGHBOURS[0] + np.ptp(NEIGHBOURS) * rng.random() ** _POWER)
        steepness = round(STEEPNESS[1] * rng.random() ** _POWER, 2)
        return Move(to + (to >= state), condition, neighbours, steepness)
    return Move(to + (to >= state), condition, round(rng.random() ** rng.choice((1, 3)), 3))


def _with_move(state: Mode, move: Move) -> Mode:
    return state._replace(moves=(*state.moves, move)[-MAX_TRANSITIONS:])


def _reachable(states: list[Mode], first: int = 0) -> StateMachine:
    """Keep the states that can be reached from the first, in breadth-first order."""
    order = [first]
    for state in order:  # it grows as states are found
        order += dict.fromkeys(move.to for move in states[state].moves if move.to not in order)
    return StateMachine(
        tuple(
            states[i]._replace(
                moves=tuple(m._replace(to=order.index(m.to)) for m in states[i].moves)
            )
            for i in order
        )
    )
