import shapely

from swarmgrn.ui.studio.shaping import region_on_floor

CORNERS = [(4, 4), (10, 4), (10, 10), (7, 8), (4, 10)]
HOLE = [(6, 5), (8, 5), (7, 7)]


def draw(user, tool, points):
    user.click(tool, *points)
    user.press("return")


def test_a_shape_is_drawn_holed_filled_bent_and_sent_on_its_way(user):
    draw(user, "Shape", CORNERS)
    draw(user, "Shape", HOLE)
    draw(user, "Shape", [(12, 4), (14, 4), (13, 6)])
    user.click("Fill", "Start area")
    user.drag((1, 5), (3, 9))
    arena = user.scene.to_arena()
    large, small = arena.targets
    assert (arena.mission, large.fill, small.fill, small.path) == ("shape", True, True, large.path)
    assert region_on_floor(large).equals(shapely.Polygon(CORNERS, [HOLE]))

    draw(user, "Target path", [(5, 6), (8, 6)])
    assert user.scene.to_arena().duration == 10 + 3 / 0.3
    user.click("Select", (9, 5))
    user.drag((10, 10), (11, 11))
    user.click("Fill")
    large, small = user.scene.targets
    assert (large.path, large.fill, small.fill) == (((5, 6), (8, 6)), False, True)
    bent = [(11, 11) if corner == (10, 10) else corner for corner in CORNERS]
    assert region_on_floor(large).equals(shapely.Polygon(bent, [HOLE]))


def test_a_shape_that_crosses_itself_is_refused_at_the_crossing(user):
    draw(user, "Target path", [(5, 6), (8, 6)])
    draw(user, "Shape", [(4, 4), (8, 8), (8, 4), (4, 8)])
    assert user.scene.targets[0].shape is None
    assert user.studio.workspace.editor.draft_problem.text == "shape crosses itself at (6, 6)"
    user.press("escape")
    draw(user, "Shape", CORNERS)
    (target,) = user.scene.targets
    assert (target.path, target.shape[0]) == (((5, 6), (8, 6)), (-1, -2))
