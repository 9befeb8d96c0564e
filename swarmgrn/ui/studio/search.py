"""An evolution in the background, and the choices that it starts from."""

from concurrent.futures import Future

import swarmgrn
from sim.missions.catalog import mission_for
from sim.missions.encircle.mission import Encirclement
from sim.robots.conditions import Conditions
from swarmgrn.control.mind.piloting import extra_gain_groups
from swarmgrn.design.outcome import Candidate, Evolution
from swarmgrn.networks.gains import HANDOVER, SHARING, gains_in_use
from swarmgrn.networks.morphogens import MORPHOGENS, SOURCES
from swarmgrn.networks.parts_file import chosen_morphogens
from swarmgrn.ui.studio.document import Document
from swarmgrn.ui.studio.jobs import Jobs
from swarmgrn.ui.studio.verdict import Verdict, verdict_of


class BackgroundSearch:
    def __init__(self, document: Document, jobs: Jobs, conditions: Conditions | None, seed: int):
        self._document, self._jobs = document, jobs
        self.motifs, self.evaluations, self.seed = set(swarmgrn.MOTIFS), 20_000, seed
        self.conditions = conditions
        self._ticked: dict[str, bool] = {}  # The morphogens that the user has switched on or off.
        self.evolution: Evolution | None = None
        """The search's thread replaces this as the front grows."""
        self.verdict: Verdict = []
        """The assessment of the last finished search. It stays until the next begins."""
        self.prefers_circuit = False
        self._job: Future[Evolution] | None = None
        self._stop = jobs.new_stop()
        self._following, self._suggested = False, document.network

    @property
    def running(self) -> bool:
        return self._job is not None

    @property
    def stopping(self) -> bool:
        return self.running and self._stop.is_set()

    @property
    def needs_circuit(self) -> bool:
        scene = self._document.scene
        return bool(scene.score or (scene.task.duration and not scene.targets))

    @property
    def designs_circuit(self) -> bool:
        return self.needs_circuit or self.prefers_circuit

    @property
    def gains(self) -> list[str]:
        """The gains that have an effect for these robots, in this scene's mission."""
        realistic, groups = self.conditions is not None, extra_gain_groups(self.conditions)
        scene = self._document.scene
        if realistic and len(scene.targets) > 1:
            groups |= {SHARING, HANDOVER}
        mission = scene.mission if scene.targets else Encirclement  # With no target yet.
        return gains_in_use(realistic, True, mission.name, groups)

    @property
    def available_morphogens(self) -> dict[str, str]:
        """Each morphogen that this scene allows, and what it senses."""
        built_in = {name: SOURCES[each.source][0] for name, each in MORPHOGENS.items()}
        return built_in | dict.fromkeys(self._document.scene.zone_names, "a zone of this scene")

    @property
    def morphogens(self) -> list[str]:
        """The morphogens to build with: by default the mission's own, and the scene's zones."""
        scene = self._document.scene
        usual = (*scene.mission.morphogens, *scene.zone_names)
        return [name for name in self.available_morphogens if self._ticked.get(name, name in usual)]

    def choose_morphogens(self, names: list[str]) -> None:
        chosen_morphogens(names, self._document.scene.zone_names)  # It must sense a target.
        switched = set(names) ^ set(self.morphogens)
        self._ticked |= {name: name in names for name in switched}

    def start(self) -> None:
        arena = self._document.scene.to_arena()
        self.evolution, self.verdict, self._stop = None, [], self._jobs.new_stop()
        self._mission = mission_for(arena)
        self._following, self._suggested = True, self._document.network
        self._job = self._jobs.start(
            swarmgrn.evolve,
            arena,
            evaluations=self.evaluations,
            conditions=self.conditions,
            controller="circuit" if self.designs_circuit else "network",
            morphogens=None if self.designs_circuit else self.morphogens,
            motifs=set(self.motifs),
            seed=self.seed,
            progress=self._report,
            stop=self._stop,
        )

    def stop(self) -> None:
        self._stop.set()

    def pick(self, candidate: Candidate) -> None:
        self._following = False
        self._document.edit(candidate.network)

    def update(self) -> None:
        """Collect results. The search's choice is shown until the user picks or tunes another."""
        job = self._job
        if job and job.done():
            self._job = None
            self.evolution = job.result()
            self.verdict = verdict_of(self.evolution, self._mission)
        self._following &= self._document.network == self._suggested
        if job and self._following and self.evolution:
            self._suggested = self.evolution.best
            self._document.edit(self._suggested, gesture=self._stop)

    def _report(self, evolution: Evolution) -> None:
        self.evolution = evolution
