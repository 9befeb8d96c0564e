import numpy as np
import pytest
import shapely
from PIL import Image, ImageDraw, ImageOps
from shapely.affinity import scale

import swarmgrn
from arenas.shapes.pieces import fitted
from swarmgrn import InputError
from swarmgrn.cli import main

FIGURE = shapely.MultiPolygon(
    [
        shapely.Polygon([(20, 20), (150, 30), (60, 150)], [[(50, 50), (90, 50), (60, 90)]]),
        shapely.Point(220, 100).buffer(40),
    ]
)


def figure_of(arena):
    return shapely.union_all([target.outline.core for target in arena.targets])


def drawn():
    image = Image.new("L", (300, 180), 255)
    pen = ImageDraw.Draw(image)
    for piece in FIGURE.geoms:
        pen.polygon(piece.exterior.coords, 0)
        for hole in piece.interiors:
            pen.polygon(hole.coords, 255)
    pen.point((170, 160), 0)  # a speck
    return image


def painted(image, figure, ground):
    """The colours are RGBA, and may be arrays that change from left to right."""
    is_figure = np.asarray(image.convert("L"))[..., None] < 128
    return Image.fromarray(np.where(is_figure, figure, ground).astype(np.uint8))


def shading(image, left, right):
    return np.linspace((*left, 255), (*right, 255), image.width)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    "change",
    [
        lambda image: image,
        ImageOps.invert,
        lambda image: painted(image, (255, 255, 255, 255), (0, 0, 0, 0)),
        lambda image: painted(image, shading(image, (20, 30, 120), (255, 220, 0)), (0, 0, 0, 0)),
        lambda image: painted(image, (255, 150, 0, 255), (255, 255, 255, 255)),
        lambda image: painted(image, (200, 0, 0, 255), (0, 200, 0, 255)),
        lambda image: painted(image, (20, 20, 20, 255), shading(image, [220] * 3, [100] * 3)),
    ],
)
def test_a_picture_gives_its_figure_the_right_way_up_whatever_its_colours(tmp_path, change):
    change(drawn()).save(tmp_path / "logo.png")
    arena = swarmgrn.shape_arena(picture=tmp_path / "logo.png", width=6)
    assert [len(target.holes) for target in arena.targets] == [1, 0]
    made, meant = fitted(figure_of(arena), 6), fitted(scale(FIGURE, 1, -1), 6)
    assert (made & meant).area / (made | meant).area > 0.94
    assert np.ptp(shapely.get_coordinates(figure_of(arena))[:, 0]) == pytest.approx(6, abs=0.01)


def test_a_figure_with_no_margin_is_a_guess_that_invert_reverses(cli):
    letter = np.zeros((120, 100), np.uint8)
    letter[:45, 30:70] = letter[75:, 30:70] = 255
    Image.fromarray(letter).save("H.png")
    said = cli("arena", "shape", "--picture", "H.png", "--out", "H.toml").err
    assert "the darker part was taken as the figure; --invert" in said
    assert (
        "warning"
        not in cli("arena", "shape", "--picture", "H.png", "--invert", "--out", "gaps.toml").err
    )
    assert [len(swarmgrn.load_arena(name).targets) for name in ("H.toml", "gaps.toml")] == [1, 2]


def test_a_word_has_a_piece_for_each_stroke_and_room_for_its_robots():
    arena = swarmgrn.shape_arena("B i$", robots=200)
    assert [len(target.holes) for target in arena.targets[:3]] == [2, 0, 0]
    assert np.sqrt(figure_of(arena).area / 200) == pytest.approx(5.5 * 0.07, rel=0.01)
    assert swarmgrn.check_arena(arena) == []
    width, height = swarmgrn.shape_arena("I\nI\nI", width=5).size
    assert width < height == 5 + 6


def test_the_command_writes_what_the_function_makes(tmp_path):
    out = tmp_path / "hi.toml"
    with pytest.raises(SystemExit, match="0"):
        main(["arena", "shape", "Hé", "--outline", "--robots", "90", "--out", str(out)])
    assert swarmgrn.load_arena(out) == swarmgrn.shape_arena("Hé", robots=90, fill=False)


@pytest.mark.parametrize(
    ("settings", "cause"),
    [
        ({}, "either a word or a picture"),
        ({"word": " "}, "some letters"),
        ({"word": "x" * 61}, "the limit is 60"),
        ({"word": "群"}, "cannot be set"),
        ({"word": "A", "robots": 0}, "robots"),
        ({"word": "A", "width": -1}, "width"),
        ({"picture": "blank.png"}, "blank.png: the picture is all light"),
        ({"picture": "line.png"}, "too thin"),
        ({"picture": "logo.svg"}, "export it as a PNG"),
        ({"picture": "dots.png", "robots": 900}, "dots.png: the shape has 225 pieces"),
    ],
)
def test_what_makes_no_shape_is_refused(tmp_path, monkeypatch, settings, cause):
    monkeypatch.chdir(tmp_path)
    Image.new("1", (9, 9), 1).save("blank.png")
    Image.fromarray(~np.pad(np.eye(160, dtype=bool), 20)).save("line.png")
    Image.fromarray(~np.tile(np.pad(np.ones((4, 4), bool), 3), (15, 15))).save("dots.png")
    with pytest.raises(InputError, match=cause):
        swarmgrn.shape_arena(**settings)


def test_a_seed_gives_one_shape_in_every_kind_and_no_two_seeds_the_same():
    figures = [figure_of(swarmgrn.load_arena(f"outline:{seed}")) for seed in range(10)]
    assert len({figure.wkt for figure in figures}) == 10
    assert sum(figure.area < 0.95 * figure.convex_hull.area for figure in figures) == 8
    for kind in ("filled", "outline_tunnel", "filled_tunnel"):
        assert figure_of(swarmgrn.load_arena(f"{kind}:7")).equals(figures[7])
    assert np.ptp(np.reshape(figures[7].bounds, (2, 2)), axis=0).max() == pytest.approx(4, abs=2e-3)
