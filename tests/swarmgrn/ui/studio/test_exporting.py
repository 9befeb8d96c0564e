def test_the_studio_exports_c_for_the_chosen_robot_and_its_scene(user, tmp_path):
    user.draw_a_doorway()
    user.open("grn-1")
    user.studio.files.choose_robot()
    user.enter("turtlebot3")
    user.click("Scale", "Export C")
    user.enter("robot")
    source = (tmp_path / "robot.c").read_text()
    assert "wheel_base = 0.16\n" in source
    assert "robots = 8\n" in source
