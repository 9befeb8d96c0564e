"""Scoring an episode in MuJoCo by the mission's own referee."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import replace

import numpy as np

from sim.frames import Frame
from swarmgrn.episodes.judging import PoseJudge
from swarmgrn.verification.physics.closed_loop import Snapshot


class MujocoJudge(PoseJudge):
    def see(self, moment: Snapshot) -> None:
        self.show(moment.places, moment.failed, moment.touching, moment.glow, moment.movers)

    def frames(self, moments: Iterable[Snapshot]) -> Iterator[Frame]:
        for moment in moments:
            self.see(moment)
            yield replace(
                self.frame(),
                headings=(moment.headings % math.tau).astype(np.float32),
                rays=moment.rays.astype(np.float32),
                links=np.argwhere(moment.heard.T & ~moment.failed),
            )
