"""What a verification found."""

from dataclasses import dataclass
from statistics import fmean
from typing import Any

from sim.measures import Measures
from sim.missions.reports import reported
from swarmgrn import tables

_HEADER = ("measure", "simulator", "mujoco")


@dataclass(frozen=True)
class Verification:
    """The same episodes in two simulators. A seed fixes the starts and failures in both.

    Attributes:
        seeds: One for each episode.
        simulator: Each episode's measures in our simulator.
        mujoco: Each episode's measures in MuJoCo, under the exported C.
    """

    seeds: tuple[int, ...]
    simulator: tuple[Measures, ...]
    mujoco: tuple[Measures, ...]

    def means(self) -> dict[str, tuple[float | None, float | None]]:
        """Return each measure's mean in our simulator and in MuJoCo, or None for no value."""
        return {
            each.name: (_mean(self.simulator, each.name), _mean(self.mujoco, each.name))
            for each in reported(self.simulator[0])
        }

    def to_dataframe(self) -> Any:
        """Return the means as a pandas table, with a row for each measure."""
        return tables.dataframe(_HEADER, self._rows())

    def _repr_html_(self) -> str:
        return tables.html_table(_HEADER, self._rows(), f"Means of {len(self.seeds)} episodes")

    def _rows(self) -> list[tuple[Any, ...]]:
        return [(name, *pair) for name, pair in self.means().items()]


def _mean(episodes: tuple[Measures, ...], name: str) -> float | None:
    values = [value for each in episodes if (value := getattr(each, name)) is not None]
    return fmean(values) if values else None
