# mypy: disable-error-code="import-not-found, import-untyped"
"""VMAS: 1,000 worlds on one thread, with one substep and no rewards."""

from collections.abc import Callable
from importlib import metadata
from itertools import count
from typing import Any

import torch
import vmas
from vmas.simulator.core import Agent, Landmark, Sphere, World
from vmas.simulator.scenario import BaseScenario
from vmas.simulator.sensors import Lidar

from benchmarks import peers

WORLDS = 1000
STANDOFF, SETTLE_STEPS = 1.5, 30
START_SPREAD = 1.0  # In metres. Each world has its own start, as each of our episodes has.


class OpenField(BaseScenario):
    def make_world(self, batch_dim: int, device: Any, **options: Any) -> Any:
        world, set_up = World(batch_dim, device, dt=peers.TIME_STEP), options["set_up"]
        senses = set_up in (peers.SENSORS, peers.RING_SENSORS)
        for robot in range(peers.ROBOTS):
            agent = Agent(
                f"robot {robot}",
                shape=Sphere(peers.RADIUS),
                rotatable=False,
                collide=set_up != peers.NO_CONTACTS,
                sensors=[_lidar(world)] if senses else None,
            )
            world.add_agent(agent)
        for pillar in peers.PILLARS if senses else ():
            world.add_landmark(Landmark(f"pillar {pillar}", shape=Sphere(peers.PILLAR_RADIUS)))
        self._nothing = torch.zeros(batch_dim)
        return world

    def reset_world_at(self, env_index: int | None = None) -> None:
        for agent, start in zip(self.world.agents, peers.STARTS, strict=True):
            shifts = (torch.rand(WORLDS, 2) - 0.5) * START_SPREAD
            agent.set_pos(torch.tensor(start) + shifts, batch_index=None)
        for landmark, position in zip(self.world.landmarks, peers.PILLARS, strict=False):
            landmark.set_pos(torch.tensor(position), batch_index=None)

    def observation(self, agent: Any) -> Any:
        return agent.sensors[0].measure() if agent.sensors else agent.state.pos

    def reward(self, agent: Any) -> Any:
        return self._nothing


def _lidar(world: Any) -> Any:
    """Make a lidar that sees only obstacles, as our rays do."""
    return Lidar(
        world,
        n_rays=peers.RAYS,
        max_range=peers.RAY_RANGE,
        entity_filter=lambda entity: isinstance(entity, Landmark),
    )


def _circling(seconds: float, _: Any) -> Any:
    headings = torch.arange(peers.ROBOTS) + peers.TURN_RATE * seconds
    forces = peers.SPEED * torch.stack([headings.cos(), headings.sin()], dim=1)
    return forces[:, None].expand(-1, WORLDS, -1)


def _ringing(seconds: float, agents: Any) -> Any:
    """Steer towards the standoff distance from a target that moves as in `tunnel`."""
    target = torch.tensor([3.0 + peers.SPEED * seconds, 12.5])
    offsets = target - torch.stack([agent.state.pos for agent in agents])
    distances = torch.linalg.vector_norm(offsets, dim=-1, keepdim=True)
    return (offsets * (1 - STANDOFF / distances)).clamp(-1, 1)


def build(set_up: str) -> Callable[[], int]:
    env, steps = vmas.make_env(OpenField(), WORLDS, device="cpu", seed=0, set_up=set_up), count()
    steer = _ringing if set_up in (peers.RING, peers.RING_SENSORS) else _circling

    def work() -> int:
        env.step(list(steer(next(steps) * peers.TIME_STEP, env.agents)))
        return WORLDS * peers.ROBOTS

    for _ in range(SETTLE_STEPS):
        work()
    return work


if __name__ == "__main__":
    torch.set_num_threads(1)
    with torch.inference_mode():
        peers.report(metadata.version("vmas"), build)
