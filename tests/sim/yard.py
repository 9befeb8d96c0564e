"""A small arena in which a search takes a moment: one target passes one pillar."""

from swarmgrn import Arena, Disc, Robots, Target, Task

YARD = Arena(
    "yard",
    (10, 6),
    Robots(7, ((0.5, 1), (4, 5))),
    (Target(((2.5, 3), (7.5, 3)), 0.5),),
    (Disc((5, 4.4), 0.5),),
    Task(settle=3),
)
