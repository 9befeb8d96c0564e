import pygame
import pygame_gui
import pytest

import swarmgrn

GAINED = "AND(p1, NEG(p2; 0.4); 1.1) with pull=11.5, alpha=0.6"


def slide(user, name, position):
    slider = user.studio.network_panel.sliders.named[name]
    user.send(pygame.MOUSEBUTTONDOWN, pos=(0, 0), button=1)
    user.send(pygame_gui.UI_HORIZONTAL_SLIDER_MOVED, ui_element=slider, value=position)


def watch(user, written):
    network = swarmgrn.parse_network(written)
    swarmgrn.save_network(network, "network.json")
    user.open("network.json")
    player = user.studio.workspace.player
    user.wait_until(lambda: player.run and player.run.episode.setting.network == network)
    return network, player


def test_gains_outlast_tuning_undo_saving_and_export(user, tmp_path):
    user.draw_a_doorway()
    network, player = watch(user, GAINED)
    slide(user, "G1 NEG", 0.3)
    assert user.document.network == network.with_thetas([0.3, 1.1])
    slide(user, "push", 1.0)
    tuned = user.document.network
    assert dict(tuned.gains) == {"pull": 11.5, "push": 20, "alpha": 0.6}
    assert player.run.episode.setting.network == tuned
    assert player.run.view.setting.controller == tuned.expression

    user.click("Save network")
    user.enter("tuned")
    user.click("Export C")
    user.enter("tuned")
    assert swarmgrn.load_controller("tuned.json") == tuned
    assert "11.5f" in (tmp_path / "tuned.c").read_text()
    user.click("Undo", "Undo")
    assert user.document.network == network


def test_only_the_gains_that_matter_have_sliders_and_their_ends_are_allowed(user):
    user.open("grn-2")
    sliders = user.studio.network_panel.sliders
    assert "pull" in sliders.named
    assert "alpha" not in sliders.named
    user.studio.search.conditions = swarmgrn.Conditions(delay=0.2, target_field_of_view=90)
    user.tick()
    for name in user.studio.search.gains:
        gain = swarmgrn.GAINS[name]
        for position, value in ((0.0, gain.low if gain.default else None), (1.0, gain.high)):
            slide(user, name, position)
            assert user.document.network.gains.get(name) == value
    assert {"alpha", "foresight", "glance"} <= user.document.network.gains.keys()


def test_a_zone_is_drawn_moved_and_deleted(user):
    user.draw_a_doorway()
    user.click("Hazard")
    user.drag((10, 2), (12, 4))
    user.click("Select")
    user.drag((11, 3), (11, 9))
    (zone,) = user.scene.to_arena().zones
    assert (zone.name, zone.avoid, zone.region.core.bounds) == ("hazard", True, (10, 8, 12, 10))
    user.look()
    user.press("delete")
    assert not user.scene.zones


def test_a_network_still_runs_when_its_zone_is_gone(user):
    user.draw_a_doorway()
    user.click("Zone")
    user.drag((10, 2), (12, 4))
    _, player = watch(user, "ANDN(p1, OR(patch, neighbour; 0.3); 0.4)")
    user.click("Select", (11, 3), "Delete", "Watch")
    user.wait_until(
        lambda: player.run and not player.run.settings.scene.zones and player.run.time > 1
    )
    assert user.studio.status.message == ""


def test_the_search_takes_the_morphogens_that_are_ticked(user):
    user.draw_a_doorway()
    user.click("Hazard")
    user.drag((10, 2), (12, 4))
    search = user.studio.search
    assert search.morphogens == ["p1", "p2", "hazard"]

    user.click("Senses")
    dialog = user.studio.files.dialog
    user.click(dialog.boxes["p1"].rect, dialog.boxes["neighbour"].text_label.rect, "Use")
    assert "follows the target" in dialog.text
    user.click(dialog.boxes["p1"].rect, dialog.boxes["p2"].rect)
    user.press("return")
    assert search.morphogens == ["p1", "neighbour", "hazard"]

    user.fill("budget", "100")
    user.click("Evolve")
    user.wait_until(lambda: not search.running)
    wanted = ["p1", "neighbour", "hazard"]
    expected = swarmgrn.evolve(user.scene.to_arena(), evaluations=100, morphogens=wanted)
    assert user.document.network == expected.best
    assert "unseen episodes" in user.studio.search.verdict[0][0]


@pytest.mark.parametrize(("arena", "usual"), [("tunnel", 2), ("pen", 3)])
def test_the_morphogens_follow_the_mission(user, arena, usual):
    user.open(arena)
    assert user.studio.search.morphogens == ["p1", "p2", "lead"][:usual]
