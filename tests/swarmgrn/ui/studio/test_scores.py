from dataclasses import replace
from pathlib import Path

import pygame_gui
import pytest

import swarmgrn
from swarmgrn import Disc, Lamp, Term, Zone


def pick(user, name):
    rows = user.studio.files.dialog.list.item_list
    user.click(next(row for row in rows if row["text"].startswith(name))["button_element"].rect)


def fill_form(user, **texts):
    for name, text in texts.items():
        user.studio.files.dialog.entries[name].set_text(text)
    user.click("Use")


def draw_a_foraging_ground(user):
    user.click("Black disc")
    user.drag((5, 8), (7, 8))
    user.click("White box")
    user.drag((2, 1), (9, 4))
    user.click("Lamp", (5, 2), "Start area")
    user.drag((3, 5), (8, 11))
    user.click("Score", "Add…")
    pick(user, "carried")
    user.click("Choose", "Use", "Done")


def test_paint_lamps_and_terms_are_drawn_changed_and_saved(user):
    draw_a_foraging_ground(user)
    user.click("Line")
    user.drag((10, 2), (10, 6))
    user.click("Select", (5, 9), "Edit")
    fill_form(user, name="Source")
    user.click("Score")
    pick(user, "carried")
    user.click("Change…")
    fill_form(user, to="nets", stock="30")
    assert "did you mean 'nest'" in user.studio.files.dialog.text
    fill_form(user, to="nest", weight="2")
    user.click("Done", "Save arena")
    user.enter("ground")
    arena = swarmgrn.load_arena("ground.toml")
    assert arena.zones[0] == Zone("source", Disc((5, 8), 2), colour="black")
    assert (arena.zones[1].colour, arena.lamps) == ("white", (Lamp((5, 2)),))
    assert arena.score == (
        Term("carried", from_="source", to="nest", stock=30, weight=2),
        Term("crossed", line=[[10, 2], [10, 6]]),
    )
    assert (arena.task.settle, arena.duration) == (0, 60)


@pytest.mark.parametrize("name", ["shelter", "gate"])
def test_an_arena_with_no_target_is_opened_and_saved_without_loss(user, name):
    arena = swarmgrn.load_arena(name)
    arena = replace(arena, robots=replace(arena.robots, start=arena.zones[0].name))
    swarmgrn.save_arena(arena, "mine.toml")
    user.open("mine.toml")
    user.look()
    user.click("Robot")
    user.enter("argos")
    assert not user.studio.files.dialog  # it has that robot's scale already
    user.click("Save arena")
    user.enter("copy")
    assert swarmgrn.load_arena("copy.toml") == arena


def test_scaling_to_a_robot_takes_the_score_and_the_lamps_along(user):
    draw_a_foraging_ground(user)
    user.click("Line")
    user.drag((10, 2), (10, 6))
    user.click("Robot")
    user.enter("argos")
    user.click("Scale")
    arena = user.scene.to_arena()
    assert (arena.size, arena.lamps[0].at, arena.task.settle) == ((10, 7), (2.5, 1), 0)
    assert arena.score[1] == Term("crossed", line=[[5, 1], [5, 3]])


def test_a_circuit_is_evolved_watched_and_tuned_and_its_verdict_stays(user):
    draw_a_foraging_ground(user)
    user.fill("duration", "5")
    user.fill("budget", "300")
    user.click("Evolve")
    search, player = user.studio.search, user.studio.workspace.player
    user.wait_until(lambda: not search.running and player.run and player.run.time > 1)
    circuit = user.document.network
    assert isinstance(circuit, swarmgrn.Circuit)
    assert search.evolution.assessment.verdict in [text for text, _ in search.verdict]
    slider = list(user.studio.network_panel.sliders.named.values())[-1]
    user.send(pygame_gui.UI_HORIZONTAL_SLIDER_MOVED, ui_element=slider, value=-1.0)
    assert player.run.network == user.document.network != circuit
    assert search.verdict
    user.click("Save network")
    user.enter("forager")
    assert swarmgrn.load_controller("forager.json") == user.document.network


def test_the_robot_chooser_lists_presets_first_and_no_arena(user):
    for number in range(9):
        swarmgrn.save_arena(swarmgrn.load_arena("tunnel"), f"arena{number}.toml")
    Path("dim.toml").write_text("target_range = 1")
    user.click("Robot")
    rows = [row["text"] for row in user.studio.files.dialog._list.item_list]
    assert (rows[0], rows[-2:]) == ("ideal  (built in)", ["dim.toml", "../"])
