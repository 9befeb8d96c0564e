from dataclasses import replace

import pygame
import pytest
from hypothesis import given
from hypothesis import strategies as st

import swarmgrn
from arenas.zones import Zone
from swarmgrn.drawing import palette
from swarmgrn.drawing.camera import Camera
from swarmgrn.ui.studio.document import Document
from swarmgrn.ui.studio.editor import Editor
from swarmgrn.ui.studio.problems import find_problems
from swarmgrn.ui.studio.scene import Scene
from swarmgrn.ui.studio.tools import SELECT, TOOLS


def test_each_tool_draws_its_part_on_the_grid(user):
    user.draw_a_doorway()
    user.click("Disc")
    user.drag((12.1, 2.9), (13.1, 3.1))
    user.click("Polygon", (15, 1), (18, 1), (18, 4), (15, 1))
    user.click("Patrol", (12, 9), (17, 12))
    user.press("return")
    user.click("Runaway", (4, 6))
    arena = user.scene.to_arena()
    assert arena.robots.start == ((1, 5), (5, 9))
    assert arena.targets == (
        swarmgrn.Target([(3, 7), (8, 7)], 0.3),
        swarmgrn.Target([(4, 6)], 0.5, flees=True),
    )
    assert arena.obstacles[0].core.bounds == (6, 0, 7, 5.5)
    assert arena.obstacles[2:] == (
        swarmgrn.Disc((12, 3), 1),
        swarmgrn.Polygon([(15, 1), (18, 1), (18, 4)]),
    )
    assert arena.movers[0].path == ((12, 9), (17, 12))


def test_moving_reshaping_and_deleting_are_each_undone_in_one_step(user):
    user.click("Disc")
    user.drag((5, 5), (6, 5))
    user.click("Select")
    user.drag((5, 5), (6, 6), (7, 7), (9, 8))
    user.drag((10, 8), (10.5, 8), (11, 8))
    user.press("delete")
    assert user.scene.obstacles == ()
    for disc in (((9, 8), 2), ((9, 8), 1), ((5, 5), 1)):
        user.press("z", pygame.KMOD_CTRL)
        assert user.scene.obstacles == (swarmgrn.Disc(*disc),)
    user.click("Redo")
    assert user.scene.obstacles == (swarmgrn.Disc((9, 8), 1),)


def test_without_snap_a_point_stays_where_it_was_put(user):
    user.click("Snap", "Runaway", (4.23, 6.17))
    assert user.scene.targets[0].path[0] == pytest.approx((4.23, 6.17), abs=0.04)


def test_a_blocked_path_is_marked_while_the_wall_is_still_being_drawn(user):
    user.draw_a_doorway()
    workspace = user.studio.workspace
    user.send(pygame.MOUSEBUTTONDOWN, pos=user.pixel((4, 6)), button=1)
    user.hover((5, 8))
    user.wait_until(lambda: any("wall" in problem.text for problem in workspace.problems))
    assert workspace.problems[0].position == pytest.approx((4.5, 7))
    x, y = map(int, user.pixel((4.5, 7)))
    assert (user.look()[x - 15 : x + 15, y - 15 : y + 15] == palette.VERMILION).all(axis=-1).any()
    user.send(pygame.MOUSEBUTTONUP, pos=user.pixel((5, 8)), button=1)
    user.click("Evolve")
    assert not user.studio.search.running
    assert user.studio.status.message == "target 1 runs into a wall"


def test_a_polygon_that_crosses_itself_is_marked_and_not_kept(user):
    user.click("Polygon", (2, 2), (6, 6), (6, 2), (2, 6))
    user.press("return")
    assert user.scene.obstacles == ()
    assert user.studio.workspace.problems[0].position == (4, 4)


def test_problems_name_their_places():
    tunnel = Scene.of(swarmgrn.load_arena("tunnel"))
    assert find_problems(tunnel) == []
    crowded = replace(tunnel, robots=replace(tunnel.robots, count=10_000))
    assert [(p.position, p.fatal) for p in find_problems(crowded)] == [((3.5, 12.5), True)]
    assert [p.position for p in find_problems(replace(tunnel, size=(21.5, 25)))] == [(22, 12.5)]
    tight = replace(tunnel, obstacles=(swarmgrn.Disc((12, 13.5), 0.5),))
    assert {(p.position, p.fatal) for p in find_problems(tight)} == {((12, 12.5), False)}


def test_fields_take_numbers_as_people_type_them(user):
    for field, text in (("robots", "1,200"), ("standoff", "1,25"), ("width", " 30 ")):
        user.fill(field, text)
    assert (user.scene.robots.count, user.scene.task.standoff) == (1200, 1.25)
    assert user.scene.size == (30, 14)
    before = user.scene
    for text, cause in (("wide", "must be a number"), ("nan", "must be from"), ("9", "between")):
        user.fill("standoff", text)
        assert cause in user.studio.status.message
        assert user.studio.widgets.named["standoff"].get_text() == "1.25"
    assert user.scene == before


pixels = st.tuples(st.integers(-50, 450), st.integers(-50, 350))
strokes = st.tuples(st.sampled_from([SELECT, SELECT, *TOOLS]), pixels, pixels, st.booleans())


@given(st.lists(strokes, max_size=12))
def test_any_scribble_can_be_checked_and_undone(scribble):
    document = Document(Scene())
    editor = Editor(document, Camera((400, 300), document.scene.size))
    for tool, start, end, deletes in scribble:
        if tool != editor.tool:
            editor.choose(tool)
        editor.press(start)
        editor.release(end)
        if deletes:
            editor.delete()
    if not any(problem.fatal for problem in find_problems(editor.preview())):
        assert Scene.of(editor.preview().to_arena()) == editor.preview()
    for _ in range(3 * len(scribble)):
        document.undo()
    assert (document.scene, document.unsaved()) == (Scene(), [])


def mission_arena(**keys):
    robots = swarmgrn.Robots(2, [(1, 1), (4, 4)], poses=[(2, 2, 90), (3, 3)])
    task = swarmgrn.Task(duration=30, walls_guard=not keys)
    zones = [Zone("wet", swarmgrn.Disc((10, 11), 1.5), avoid=True)]
    target = swarmgrn.Target([(8, 7)], 0.3, **keys)
    return swarmgrn.Arena("lab", (20, 14), robots, [target], task=task, zones=zones)


SHAPE = {"shape": [(-2, -2), (2, -2), (0, 2)], "holes": [[(-1, -1), (1, -1), (0, 0)]], "fill": True}


@pytest.mark.parametrize("keys", [{}, SHAPE, {"goal": (16, 7)}])
def test_zones_shapes_goals_and_poses_outlast_an_edit_and_a_save(user, tmp_path, keys):
    arena = mission_arena(**keys)
    swarmgrn.save_arena(arena, tmp_path / "lab.toml")
    user.open("lab.toml")
    x, y = map(int, user.pixel((10, 10.3)))
    assert tuple(user.look()[x, y]) != palette.FLOOR
    user.fill("speed", "0.4")
    user.click("Save arena")
    user.press("return")
    expected = replace(arena, targets=[replace(arena.targets[0], speed=0.4)])
    assert swarmgrn.load_arena(tmp_path / "lab.toml") == expected


def test_poses_move_with_the_start_area_and_a_goal_has_a_handle(user):
    user.document.edit(Scene.of(mission_arena(goal=(16, 7))))
    user.drag((2, 3), (3, 8))
    assert user.scene.robots.poses == ((3, 7, 90), (4, 8))
    user.click((8, 7))
    user.drag((16, 7), (15, 3))
    assert (user.scene.targets[0].path, user.scene.targets[0].goal) == (((8, 7),), (15, 3))
    user.click("Start area")
    user.drag((1, 1), (3, 3))
    assert user.scene.robots.poses == ()


def test_a_drag_makes_a_target_to_herd(user):
    user.click("Herd")
    user.drag((3, 7), (12, 9))
    user.click("Start area")
    user.drag((1, 5), (5, 9))
    arena = user.scene.to_arena()
    assert arena.targets == (swarmgrn.Target([(3, 7)], 0.5, goal=(12, 9)),)
    assert (arena.mission, arena.duration) == ("herd", 150)
