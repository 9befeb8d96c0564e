from dataclasses import replace

import numpy as np
import pygame
import pygame_gui
import pytest

import swarmgrn
from swarmgrn.ui.studio.diagrams import front_points


def watch(user, network="grn-2"):
    user.draw_a_doorway()
    user.open(network)
    player = user.studio.workspace.player
    user.wait_until(lambda: player.run)
    user.look()
    return player


def test_the_front_is_the_one_that_the_api_gives_and_a_click_picks_from_it(user):
    user.draw_a_doorway()
    user.fill("budget", "1200")
    user.fill("seed", "4")
    user.click("XOR", "XNOR", "Evolve")
    search = user.studio.search
    user.wait_until(lambda: not search.running)
    motifs = set(swarmgrn.MOTIFS) - {"XOR", "XNOR"}
    expected = swarmgrn.evolve(user.scene.to_arena(), evaluations=1200, seed=4, motifs=motifs)
    assert (search.evolution.front, user.document.network) == (expected.front, expected.best)

    smallest = expected.front[0].network
    assert smallest != expected.best
    point = front_points(expected, user.studio.network_panel.front_box)[0]
    user.click(pygame.Rect(*point, 0, 0))
    player = user.studio.workspace.player
    user.wait_until(lambda: player.run and player.run.episode.setting.network == smallest)


def test_stopping_keeps_the_front_so_far(user):
    user.draw_a_doorway()
    user.fill("budget", "100,000,000")
    user.click("Evolve")
    search = user.studio.search
    user.wait_until(lambda: search.evolution)
    user.click("Evolve")
    user.wait_until(lambda: not search.running)
    assert search.evolution.evaluations < 1_000_000
    assert user.document.network == search.evolution.best


def test_a_theta_bends_the_pattern_at_once(user):
    player = watch(user)
    user.click("Pause")
    area, slider = (
        user.studio.workspace.area,
        list(user.studio.network_panel.sliders.named.values())[1],
    )
    below_title = np.s_[area.left : area.right, area.top + 100 : area.bottom]
    before = user.look()[below_title]
    user.send(pygame_gui.UI_HORIZONTAL_SLIDER_MOVED, ui_element=slider, value=0.2)
    assert player.run.episode.setting.network.thetas == (0.8393, 0.2)
    assert (user.look()[below_title] != before).any()
    user.click("Undo")
    assert slider.get_current_value() == pytest.approx(0.9256)


def test_the_swarm_follows_a_dragged_target_past_the_end_of_the_episode(user):
    swarmgrn.save_network(swarmgrn.parse_network("ANDN(p1, p2; 0.4)"), "network.json")
    player = watch(user, "network.json")
    user.drag((3, 7), (3, 11))
    user.click("Speed", "Speed")
    user.wait_until(lambda: player.run.time > user.scene.to_arena().duration + 5)
    frame = player.run.history.latest
    assert frame.targets[0] == pytest.approx((3, 11), abs=0.05)
    assert frame.robots.mean(axis=0) == pytest.approx((3, 11), abs=0.5)


def test_opening_and_saving_an_arena_loses_nothing(user):
    ring = swarmgrn.Polygon([(1, 1), (3, 1), (3, 3), (1, 3)], [[(2, 1.5), (2.5, 1.5), (2.5, 2.1)]])
    arena = swarmgrn.load_arena("patrolled")
    arena = replace(
        arena,
        obstacles=[ring],
        origin=(-3.25, 1.5, 0.1),
        robots=replace(arena.robots, radius=0.0712345678, max_speed=0.9),
        task=replace(arena.task, clearance=0.212345678, time_step=0.05),
    )
    swarmgrn.save_arena(arena, "café <b>.toml")
    user.open("café <b>.toml")
    user.click("clearance", "Select", (1.3, 2), "Save arena")
    user.enter("copy")
    assert swarmgrn.load_arena("copy.toml") == arena


def test_a_broken_file_is_explained_and_changes_nothing(user, tmp_path):
    (tmp_path / "broken.toml").write_text("format = 1\nsise = [3, 3]")
    user.open("broken.toml")
    assert "did you mean" in user.studio.files.dialog.text
    assert user.scene.targets == ()


def test_closing_with_unsaved_work_asks_first(user, tmp_path):
    (other := tmp_path / "other.toml").write_text("someone else's")
    user.draw_a_doorway()
    user.send(pygame.QUIT)
    user.click("Cancel")
    user.send(pygame.QUIT)
    user.click("Save…")
    user.enter("other")
    user.click("Cancel")
    assert user.studio.running
    assert other.read_text() == "someone else's"

    user.send(pygame.QUIT)
    user.click("Save…")
    user.enter("door")
    assert not user.studio.running
    assert swarmgrn.load_arena("door.toml").name == "door"


def test_new_asks_first_and_closing_with_nothing_to_lose_does_not(user):
    user.draw_a_doorway()
    user.click("New")
    assert user.scene.obstacles
    user.click("Discard")
    assert not user.scene.obstacles
    user.send(pygame.QUIT)
    assert not user.studio.running


def test_stopping_a_film_leaves_no_file(user, tmp_path):
    watch(user)
    user.click("Record video")
    user.enter("film")
    files = user.studio.files
    user.wait_until(lambda: files.film_progress > 0)
    user.press("r", pygame.KMOD_CTRL)
    user.wait_until(lambda: not files.filming)
    assert not list(tmp_path.iterdir())
