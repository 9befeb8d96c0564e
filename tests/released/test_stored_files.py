"""Files of each released format still open whole. Never remake them: add a folder for a new one."""

from pathlib import Path

import numpy as np

import swarmgrn
from swarmgrn import Arena, Disc, Mover, Polygon, Robots, Target, Task

FORMAT_1 = Path(__file__).parent / "format_1"
EXPRESSION = "ANDN(p1, POS(p2; 0.4); 0.25)"
ARENA = Arena(
    "kept",
    (8, 6),
    Robots(5, ((1, 1), (3, 3))),
    (Target(((2, 2), (2.3, 2)), 0.3), Target(((2, 4),), 0.5, flees=True)),
    (
        Polygon(((5, 0), (7, 0), (7, 2), (5, 2)), holes=(((5.5, 0.5), (6.5, 0.5), (6, 1.5)),)),
        Disc((6, 5), 0.5),
    ),
    Task(settle=0.2, duration=0.5),
    movers=(Mover(((4.5, 3), (7, 3)), 0.2, 0.3),),
)


def test_an_arena():
    assert swarmgrn.load_arena(FORMAT_1 / "arena.toml") == ARENA


def test_a_network():
    assert swarmgrn.load_controller(FORMAT_1 / "network.json") == swarmgrn.parse_network(EXPRESSION)


def test_a_recording():
    recording = swarmgrn.load_recording(FORMAT_1 / "recording.npz")
    assert recording.setting.arena == ARENA
    assert recording.setting.network == swarmgrn.parse_network(EXPRESSION)
    assert [frame.time for frame in recording] == [0, 0.1, 0.2, 0.3, 0.4, 0.5]
    with np.load(FORMAT_1 / "recording.npz") as stored:
        for part in ("robots", "targets", "movers", "headings", "rays", "failed"):
            (name,) = (name for name in stored if name.endswith(f"/{part}"))
            assert np.array_equal([getattr(frame, part) for frame in recording], stored[name])
