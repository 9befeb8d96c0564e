import pytest
import shapely

from swarmgrn import Arena, Disc, Polygon, Robots, Target


@pytest.fixture(scope="session")
def build():
    """An arena of 20 by 20 m. A tuple of four numbers stands for a box, and of three a disc."""

    def obstacle(shape):
        if not isinstance(shape, tuple):
            return shape
        if len(shape) == 3:
            return Disc(shape[:2], shape[2])
        return Polygon(tuple(shapely.box(*shape).exterior.coords))

    def build(*shapes, size=(20, 20), **parts):
        robots, target = Robots(20, ((0, 0), (3, 3))), Target(((0.1, 0.1), (0.2, 0.1)), 0.4)
        return Arena("test", size, robots, (target,), tuple(map(obstacle, shapes)), **parts)

    return build


@pytest.fixture(scope="session")
def hook(build):
    """From (10, 10) to (18, 10), a path must first head away from the goal, and wind out."""
    return build((13, 4, 14, 16), (4, 15, 14, 16), (4, 4, 14, 5), (4, 7, 5, 16), (5, 7, 11, 8))
