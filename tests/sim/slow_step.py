"""One ideal step of one episode, written to be obvious: float64, plain loops and Shapely."""

import math

import numpy as np
import shapely

from arenas.geometry.distance import wall_distances
from swarmgrn.networks.pattern import morphogens, pattern_depth


def room(arena, geometry, movers=()):
    """The exact distance to the nearest obstacle or edge; 0 or less on touching one."""
    distances = [shapely.distance(geometry, arena.edge.core.exterior)]
    distances += [shapely.distance(geometry, o.core) - o.radius for o in arena.obstacles]
    for mover, centre in zip(arena.movers, movers, strict=True):
        distances.append(shapely.distance(geometry, shapely.Point(centre)) - mover.radius)
    return np.min(distances, axis=0)


def score(arena, frame):
    """Which targets are entrapped, the guards' distances, and which robots are in breach."""
    task, robots = arena.task, frame.robots.astype(float)
    breach = room(arena, shapely.points(robots), frame.movers) < task.clearance
    entrapped, distances = [], []
    for target in frame.targets.astype(float):
        apart = np.hypot(*(robots - target).T)
        breach |= apart < task.min_distance
        lines = shapely.linestrings([[robot, target] for robot in robots])
        guards = (task.min_distance <= apart) & (apart <= task.max_distance) & ~frame.failed
        guards &= room(arena, lines, frame.movers) > 0
        angles = sorted(math.atan2(y, x) for x, y in robots[guards] - target)
        gaps = np.diff([*angles, angles[0] + math.tau]) if angles else [math.tau]
        entrapped.append(max(gaps) <= math.pi / 2)
        distances += list(apart[guards])
    return entrapped, distances, breach


def unit(vector):
    return vector / np.linalg.norm(vector)


def gradient(function, point):
    return np.array([function(point + h) - function(point - h) for h in 1e-7 * np.eye(2)]) / 2e-7


class SlowRobot:
    """Its aim, from the pattern's depth by finite differences. It has a clear way to its target."""

    def __init__(self, network, rules, gains, field, place, targets, target_velocities):
        nearest = np.hypot(*(targets - place).T).argmin()
        self.place, self.target = place, targets[nearest]
        carried = target_velocities[nearest]
        self.distance = math.dist(place, self.target)
        grid = field._replace(distance=field.distance.astype(float))

        def to_wall(point):
            return wall_distances(grid, point[None])[0]

        def depth(point, target=self.target):
            inputs = morphogens(math.dist(point, target), to_wall(point), rules.standoff)
            return float(pattern_depth(network, *inputs))

        self.to_wall, self.from_wall = to_wall(place), gradient(to_wall, place)
        if self.distance > rules.max_distance:
            self.out = unit(place - self.target)
            self.velocity = carried - gains.approach * self.out
            self.outside = max(self.distance - rules.standoff, 2 * gains.joining)
        else:
            slope = gradient(depth, place)
            self.out, steepness = -unit(slope), np.linalg.norm(slope)
            self.outside = np.clip(-depth(place) / steepness, -1, 1)
            drift = gradient(lambda target: depth(place, target), self.target) @ carried / steepness
            across = np.clip(drift, -1, 1) - min(gains.pull * self.outside, gains.approach)
            self.velocity = carried + (across - carried @ self.out) * self.out
        self.rank = gains.priority * max(self.outside, self.distance - rules.standoff, 0)
        self.weight = math.exp(-(self.distance - rules.standoff) / gains.gap_length)
        self.on_pattern = self.outside <= gains.joining


def spreading(robots, i, rules, gains):
    robot = robots[i]
    gaps = {True: [2 * rules.standoff], False: [2 * rules.standoff]}
    for j, other in enumerate(robots):
        if j != i and robot.on_pattern and other.on_pattern:
            centre = robots[max(i, j)].target  # so that the two agree on who is ahead
            (ax, ay), (bx, by) = robot.place - centre, other.place - centre
            gap = math.dist(robot.place, other.place) * math.sqrt(robot.weight * other.weight)
            gaps[ax * by > ay * bx].append(gap)
    speed = gains.spread * (min(gaps[True]) - min(gaps[False]))
    return np.clip(speed, -gains.approach, gains.approach)


def slow_velocities(robots, velocities, alongs, rules, gains):
    wanted = []
    for robot, old, along in zip(robots, velocities, alongs, strict=True):
        push = np.zeros(2)
        for other in robots:
            if other is not robot:
                away = robot.place - other.place
                strength = max(gains.space**2 / (away @ away) - 1, 0)
                push += gains.push * strength * (1 + np.clip(robot.rank - other.rank, -1, 1)) * away
        off = np.clip(robot.outside / gains.band, 0, 1)
        push -= (1 - off) * (1 - gains.push_across) * (push @ robot.out) * robot.out
        velocity = robot.velocity + push + along * np.array([-robot.out[1], robot.out[0]])
        least = gains.wall_push * (gains.wall_room - robot.to_wall)
        velocity += off * max(least - velocity @ robot.from_wall, 0) * robot.from_wall
        velocity *= min(rules.max_speed / np.linalg.norm(velocity), 1)
        wanted.append(gains.inertia * old + (1 - gains.inertia) * velocity)
    return np.array(wanted)
