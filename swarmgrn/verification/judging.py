"""Scoring an episode in MuJoCo by the mission's own referee."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import replace

import numpy as np

from sim.frames import Frame
from swarmgrn.episodes.judging import PoseJudge
from swarmgrn.verification.physics.closed_loop import Snapshot


class MujocoJudge(PoseJudge):
    def see(self, snapshot: Snapshot) -> None:
        self.show(
            snapshot.positions, snapshot.failed, snapshot.touching, snapshot.glow, snapshot.movers
        )

    def frames(self, snapshots: Iterable[Snapshot]) -> Iterator[Frame]:
        for snapshot in snapshots:
            self.see(snapshot)
            yield replace(
                self.frame(),
                headings=(snapshot.headings % math.tau).astype(np.float32),
                rays=snapshot.rays.astype(np.float32),
                links=np.argwhere(snapshot.heard.T & ~snapshot.failed),
            )
