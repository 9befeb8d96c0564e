from pathlib import Path

import swarmgrn


def test_a_preset_scales_the_task_if_asked(user):
    user.click("Robot")
    user.enter("e-puck2")
    user.click("Scale")
    assert user.studio.search.conditions == swarmgrn.load_conditions("e-puck2")
    assert "e-puck2" in user.studio.widgets.named["Robot"].text
    assert (user.scene.size, user.scene.task.standoff) == ((2.4, 2.4), 0.3)
    user.click("Undo")
    assert user.scene.task.standoff == 1.5


def test_a_conditions_file_is_checked_against_the_scene(user):
    Path("dim.toml").write_text("target_range = 1")
    user.draw_a_doorway()
    user.click("Robot")
    user.enter("dim.toml")
    assert not user.studio.files.dialog
    user.wait_until(lambda: any("target_range" in p.text for p in user.studio.workspace.problems))


def test_a_scene_that_is_scaled_to_a_small_robot_works(user):
    user.draw_a_doorway()
    user.click("Robot")
    user.enter("e-puck2")
    user.click("Scale")
    arena = user.scene.to_arena()
    assert (arena.size, arena.robots.start) == ((4, 2.8), ((0.2, 1), (1, 1.8)))
    assert swarmgrn.check_arena(arena, "e-puck2") == []
    assert swarmgrn.simulate("ANDN(p1, p2; 0.4)", arena, conditions="e-puck2").entrapped > 0.9
