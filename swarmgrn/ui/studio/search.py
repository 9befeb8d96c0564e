"""An evolution in the background, and the choices that it starts from."""

from concurrent.futures import Future

import swarmgrn
from sim.robots.conditions import Conditions
from swarmgrn.design.outcome import Candidate, Evolution
from swarmgrn.ui.studio.document import Document
from swarmgrn.ui.studio.jobs import Jobs


class Search:
    def __init__(self, document: Document, jobs: Jobs, conditions: Conditions | None, seed: int):
        self._document, self._jobs = document, jobs
        self.motifs, self.evaluations, self.seed = set(swarmgrn.MOTIFS), 20_000, seed
        self.conditions = conditions
        self.evolution: Evolution | None = None
        """Replaced, from the other thread, as the front grows."""
        self._job: Future[Evolution] | None = None
        self._stop = jobs.new_stop()
        self._following, self._suggested = False, document.network

    @property
    def running(self) -> bool:
        return self._job is not None

    @property
    def stopping(self) -> bool:
        return self.running and self._stop.is_set()

    def start(self) -> None:
        arena = self._document.scene.to_arena()
        self.evolution, self._stop = None, self._jobs.new_stop()
        self._following, self._suggested = True, self._document.network
        self._job = self._jobs.start(
            swarmgrn.evolve,
            arena,
            evaluations=self.evaluations,
            conditions=self.conditions,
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
        """The network follows the front's knee until the user picks or tunes one."""
        job = self._job
        if job and job.done():
            self._job = None
            self.evolution = job.result()
        self._following &= self._document.network == self._suggested
        if job and self._following and self.evolution:
            self._suggested = self.evolution.best
            self._document.edit(self._suggested, gesture=self._stop)

    def _report(self, evolution: Evolution) -> None:
        self.evolution = evolution
