"""The measures that `[[score]]` has besides those of the missions."""

from sim.missions.score.aligned import Aligned
from sim.missions.score.carried import Carried
from sim.missions.score.circling import Circling
from sim.missions.score.crossed import Crossed
from sim.missions.score.distance import Distance
from sim.missions.score.gauge import Gauge
from sim.missions.score.inside import Inside
from sim.missions.score.linked import Linked
from sim.missions.score.showing import Showing
from sim.missions.score.visited import Visited

GAUGES: dict[str, type[Gauge]] = {
    "inside": Inside,
    "carried": Carried,
    "crossed": Crossed,
    "distance": Distance,
    "visited": Visited,
    "linked": Linked,
    "aligned": Aligned,
    "circling": Circling,
    "showing": Showing,
}
