"""Moving solid bodies. Contacts are found along the whole of a step, so nothing tunnels."""

import math

from sim.backend.compiling import inlined
from sim.backend.lane_math import HUGE, TINY, clip
from sim.backend.lanes import (
    Lanes,
    Mask,
    broadcast,
    inverse_root,
    load,
    maximum,
    minimum,
    store,
    where,
)
from sim.state import ROBOT_CONTACTS, WALL_CONTACTS, Bodies, State, accumulate
from sim.world.boxes import gap_to_box
from sim.world.movers import meet_movers
from sim.world.nearby_walls import NearbyWalls, wall_at, walls_near
from sim.world.tables import Rules, World
from sim.world.walls import cuts_across, offset_from_wall

GRAZE = 1e-7  # robots that approach more slowly than this do so only by rounding


@inlined
def move(world: World, state: State) -> None:
    """Carry out the wanted velocities, as far as top speed, walls and other robots allow."""
    bodies = state.bodies
    _plan_steps(world, state)
    if _find_collisions(world.rules, state):
        _slide_past_robots(world, state)
        # A shorter step stays clear of walls, so this needs no further look at them.
        while _find_collisions(world.rules, state) and _shorten_steps(bodies):
            pass

    rate = 1 / world.rules.time_step
    wall_contacts = robot_contacts = broadcast(0.0)
    for robot in range(len(bodies.x)):
        dx, dy = load(bodies.step_x, robot), load(bodies.step_y, robot)
        store(bodies.x, robot, load(bodies.x, robot) + dx)
        store(bodies.y, robot, load(bodies.y, robot) + dy)
        store(bodies.vx, robot, dx * rate)
        store(bodies.vy, robot, dy * rate)
        wall_contacts += load(bodies.hit_wall, robot)
        robot_contacts += load(bodies.hit_robot, robot)
    accumulate(state.totals, WALL_CONTACTS, wall_contacts)
    accumulate(state.totals, ROBOT_CONTACTS, robot_contacts)


@inlined
def _plan_steps(world: World, state: State) -> None:
    bodies, rules = state.bodies, world.rules
    for robot in range(len(bodies.x)):
        vx, vy = load(bodies.wanted_vx, robot), load(bodies.wanted_vy, robot)
        square = vx * vx + (vy * vy + TINY)
        slowness, finite = inverse_root(square), square < math.inf
        seconds = minimum(rules.time_step * rules.max_speed * slowness, rules.time_step)
        dx, dy = where(finite, vx * seconds, 0.0), where(finite, vy * seconds, 0.0)
        store(bodies.step_x, robot, dx)
        store(bodies.step_y, robot, dy)
        store(bodies.hit_wall, robot, 0.0)
        store(bodies.hit_robot, robot, load(bodies.pressed, robot))
        length = square * slowness * seconds
        if len(world.patrols.radii):
            length = _respect_movers(world, state, robot, True)
        _respect_walls(world, state, robot, length)


@inlined
def _respect_walls(world: World, state: State, robot: int, step_length: Lanes) -> None:
    bodies, rules = state.bodies, world.rules
    room = load(state.senses.wall_distance, robot) - (world.field.cell + rules.radius)
    near = step_length > room
    if near:
        x, y = load(bodies.x, robot), load(bodies.y, robot)
        dx, dy = load(bodies.step_x, robot), load(bodies.step_y, robot)
        dx, dy, hit = _meet_walls(world, state.close_walls, robot, x, y, dx, dy, near)
        store(bodies.step_x, robot, dx)
        store(bodies.step_y, robot, dy)
        store(bodies.hit_wall, robot, where(hit, 1.0, load(bodies.hit_wall, robot)))
        if len(world.patrols.radii):
            _respect_movers(world, state, robot, False)


@inlined
def _respect_movers(world: World, state: State, robot: int, shoving: bool) -> Lanes:
    """Returns the step's new length. A mover pushes a robot no faster than it can drive."""
    bodies, rules = state.bodies, world.rules
    x, y = load(bodies.x, robot), load(bodies.y, robot)
    dx, dy = load(bodies.step_x, robot), load(bodies.step_y, robot)
    dx, dy, hit = meet_movers(rules, world.patrols.radii, state.movers, x, y, dx, dy, shoving)
    length = math.sqrt(dx * dx + dy * dy)
    share = where(hit, minimum(rules.max_speed * rules.time_step / length, 1.0), 1.0)
    store(bodies.step_x, robot, dx * share)
    store(bodies.step_y, robot, dy * share)
    store(bodies.hit_wall, robot, where(hit, 1.0, load(bodies.hit_wall, robot)))
    return length * share


@inlined
def _meet_walls(
    world: World,
    nearby: NearbyWalls,
    robot: int,
    x: Lanes,
    y: Lanes,
    dx: Lanes,
    dy: Lanes,
    pending: Mask,
) -> tuple[Lanes, Lanes, Mask]:
    """A step slides along the walls that it hits, then stops short of any that it still hits.

    A wall is convex, so it lies wholly behind its tangent at the point nearest to the robot.
    """
    walls, radius, skin = world.walls, world.rules.radius, world.rules.skin
    row, count = walls_near(world, nearby, robot, x, y)
    hit, reach = pending & ~pending, _reach_of(radius + skin, dx, dy)
    for sliding in (True, False):
        for entry in range(count):
            k = wall_at(nearby, row, entry)
            close = pending & (gap_to_box(world.boxes, k, x, y) < reach)
            if not close:
                continue
            limit = walls[k, 4] + radius + skin
            ex, ey = offset_from_wall(walls, k, x + dx, y + dy)
            touches = ex * ex + ey * ey < limit * limit
            if close & ~touches:
                touches = touches | cuts_across(walls, k, x, y, dx, dy, radius + skin)
            if not close & touches:
                continue
            nx, ny = offset_from_wall(walls, k, x, y)
            distance = math.sqrt(nx * nx + ny * ny)
            approach = -(dx * nx + dy * ny) / distance
            gap = distance - (limit + skin)
            touches = touches & close & (approach > maximum(gap, 0.0))
            hit = hit | touches
            if sliding:
                back = where(touches, (approach - gap) / distance, 0.0)
                dx, dy = dx + back * nx, dy + back * ny
                reach = _reach_of(radius + skin, dx, dy)
            else:
                share = where(touches, maximum(gap, 0.0) / approach, 1.0)
                dx, dy = dx * share, dy * share
        pending = hit
        if not pending:
            break
    return dx, dy, hit


@inlined
def _reach_of(radius: float, dx: Lanes, dy: Lanes) -> Lanes:
    """No wall further than this from the start of the step can be touched."""
    return math.sqrt(dx * dx + dy * dy) + radius


@inlined
def _slide_past_robots(world: World, state: State) -> None:
    bodies = state.bodies
    for robot in range(len(bodies.x)):
        hit = load(bodies.allowed, robot) < 1.0
        if hit:
            dx = where(hit, load(bodies.slide_x, robot), load(bodies.step_x, robot))
            dy = where(hit, load(bodies.slide_y, robot), load(bodies.step_y, robot))
            store(bodies.step_x, robot, dx)
            store(bodies.step_y, robot, dy)
            store(bodies.hit_robot, robot, where(hit, 1.0, load(bodies.hit_robot, robot)))
            _respect_walls(world, state, robot, where(hit, math.sqrt(dx * dx + dy * dy), -HUGE))


@inlined
def _find_collisions(rules: Rules, state: State) -> bool:
    """Of two robots that would meet, each may close at most half of the gap between them."""
    bodies, others, ends = state.bodies, state.neighbours.others, state.neighbours.ends
    contact = 2 * rules.radius + rules.skin
    found = False
    for i in range(len(bodies.x)):
        x, y = load(bodies.x, i), load(bodies.y, i)
        sx, sy = load(bodies.step_x, i), load(bodies.step_y, i)
        store(bodies.allowed, i, 1.0)
        for n in range(ends[i], ends[i + 1]):
            j = others[n]
            dx, dy = load(bodies.x, j) - x, load(bodies.y, j) - y
            other_x, other_y = load(bodies.step_x, j), load(bodies.step_y, j)
            ux, uy = sx - other_x, sy - other_y
            closing = ux * dx + uy * dy
            square = dx * dx + dy * dy
            if not square - 2.0 * closing < contact * contact:
                continue
            when = clip(closing / (ux * ux + uy * uy + TINY), 0.0, 1.0)
            miss_x, miss_y = dx - when * ux, dy - when * uy
            meet = (closing > GRAZE * contact * contact) & (
                miss_x * miss_x + miss_y * miss_y < contact * contact
            )
            if not meet:
                continue
            found = True
            distance = math.sqrt(square)
            budget = 0.5 * maximum(distance - (contact + rules.skin), 0.0) * distance
            _limit_approach(bodies, i, meet, dx, dy, budget)
            _limit_approach(bodies, j, meet, -dx, -dy, budget)
    return found


@inlined
def _limit_approach(
    bodies: Bodies, robot: int, meet: Mask, dx: Lanes, dy: Lanes, budget: Lanes
) -> None:
    """Keep the dot product of the robot's step and (dx, dy) within `budget`."""
    sx, sy, allowed = (
        load(bodies.step_x, robot),
        load(bodies.step_y, robot),
        load(bodies.allowed, robot),
    )
    approach = sx * dx + sy * dy
    tighter = meet & (allowed * approach > budget)
    excess = (approach - budget) / (dx * dx + dy * dy)
    store(bodies.allowed, robot, where(tighter, budget / approach, allowed))
    store(bodies.slide_x, robot, where(tighter, sx - excess * dx, load(bodies.slide_x, robot)))
    store(bodies.slide_y, robot, where(tighter, sy - excess * dy, load(bodies.slide_y, robot)))


@inlined
def _shorten_steps(bodies: Bodies) -> bool:
    changed = False
    for robot in range(len(bodies.x)):
        share = load(bodies.allowed, robot)
        if share < 1.0:
            changed = True
            store(bodies.step_x, robot, load(bodies.step_x, robot) * share)
            store(bodies.step_y, robot, load(bodies.step_y, robot) * share)
            store(bodies.hit_robot, robot, where(share < 1.0, 1.0, load(bodies.hit_robot, robot)))
    return changed
