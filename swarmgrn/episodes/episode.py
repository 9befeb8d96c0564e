"""One episode, a step at a time."""

from collections.abc import Iterator

from arenas.catalog import ArenaLike
from arenas.inputs import values
from arenas.inputs.values import Point
from sim.frames import Frame
from sim.measures import Measures
from sim.robots.conditions import ConditionsLike
from sim.simulation import Simulation
from swarmgrn.control.catalog import ControllerLike, describe, load_controller, runnable
from swarmgrn.episodes.recording import Recording, Setting, setting_of
from swarmgrn.episodes.scenarios import load_scenario
from swarmgrn.networks.network import Network


class Episode:
    """A running episode, for a program that watches it or intervenes.

    Args:
        controller: As for `simulate`.
        arena: As for `simulate`.
        robots: How many robots, in place of the arena's count.
        conditions: "ideal", "realistic", a `Conditions` or a TOML file.
        seed: Fixes where the robots start, and all noise.
    """

    def __init__(
        self,
        controller: ControllerLike,
        arena: ArenaLike,
        *,
        robots: int | None = None,
        conditions: ConditionsLike = "ideal",
        seed: int = 0,
    ) -> None:
        self._controller, self._seed = load_controller(controller), values.seed(seed)
        scenario = load_scenario(arena, robots, conditions)
        self._simulation = Simulation(
            scenario, runnable(self._controller), [scenario.start(self._seed)]
        )

    @property
    def setting(self) -> Setting:
        """The episode's arena, controller, conditions and seed."""
        controller, scenario = self._controller, self._simulation.scenario
        network = controller if isinstance(controller, Network) else None
        return setting_of(scenario, describe(controller), network, self._seed)

    @property
    def finished(self) -> bool:
        """Whether the last step has been taken."""
        return self._simulation.finished

    def frame(self) -> Frame:
        """The present moment."""
        return self._simulation.frame(0)

    def advance(self, steps: int = 1) -> Frame:
        """Take this many steps, or as many as are left.

        Args:
            steps: The number of steps.
        """
        self._simulation.advance(steps)
        return self.frame()

    def finish(self) -> Measures:
        """Take the steps that are left, and give the measures. No frame is built."""
        self._simulation.advance(self._simulation.scenario.steps)
        return self._simulation.measures()[0]

    def frames(self) -> Iterator[Frame]:
        """The present frame, then one for each step to the end."""
        yield self.frame()
        while not self.finished:
            yield self.advance()

    def to_recording(self) -> Recording:
        """Run from the start to the end, keeping every frame."""
        if self._simulation.step:
            raise RuntimeError("to_recording() needs an episode that has not yet been advanced")
        return Recording.of(self.setting, self.frames())

    def switch_controller(self, controller: ControllerLike) -> None:
        """Change the controller. The robots continue from where they are.

        Args:
            controller: As for `simulate`.
        """
        controller = load_controller(controller)
        self._simulation.switch_controller(runnable(controller))
        self._controller = controller

    def lead_target(self, target: int, towards: Point) -> None:
        """From now on, this target leaves its path and makes for a point, as far as walls allow.

        Args:
            target: The target's index, from 0.
            towards: The point (x, y).
        """
        last = len(self._simulation.scenario.arena.targets) - 1
        self._simulation.lead_target(
            values.integer("target", target, 0, last), values.point("towards", towards)
        )
