"""The import picks the floor that a person would, and says so when that is a guess."""

import re
import warnings

import numpy as np
import pytest
import shapely
from PIL import Image, ImageDraw

from arenas.geometry.regions import floor_bounds, split_floor
from arenas.maps.cleaning import without_slits
from arenas.maps.grid import Grid
from swarmgrn import InputError, MapWarning, check_arena, draw_arena, import_map, load_arena
from swarmgrn.drawing.arena_chart import WALLED_OFF

CELL, SIZE = 0.2, (120, 90)  # so the picture is 24 by 18 m
HOUSE = [(20, 20), (100, 20), (100, 70), (20, 70)]
ELL = [(15, 15), (105, 15), (105, 40), (50, 40), (50, 75), (15, 75)]
YOU = [(10, 10), (110, 10), (110, 80), (85, 80), (85, 35), (35, 35), (35, 80), (10, 80)]
TURNED = [(15, 40), (85, 8), (105, 50), (35, 82)]
PARTITION = [(60, 20), (60, 50)]


def closed(corners):
    return [*corners, corners[0]]


def picture(*lines, doors=(), paper=255):
    """Walls along the lines, which are in pixels with y up, and gaps cut in them."""
    image = Image.new("L", SIZE, paper)
    pen = ImageDraw.Draw(image)
    if paper != 255:
        pen.polygon(lines[0], fill=254)
    for line in lines:
        pen.line(line, fill=0)
    for door in doors:
        pen.rectangle(door, fill=254)
    return image


def metres(corners):
    return shapely.Polygon((np.array(corners) + 0.5) * CELL)


def route_of(arena):
    return shapely.LineString(arena.targets[0].path)


@pytest.fixture
def save(tmp_path):
    def write(image, free_thresh=0.196, negate=0, cell=CELL):
        image.transpose(Image.Transpose.FLIP_TOP_BOTTOM).save(tmp_path / "plan.png")
        (tmp_path / "plan.yaml").write_text(
            f"image: plan.png\nresolution: {cell}\norigin: [0, 0, 0]\nnegate: {negate}\n"
            f"occupied_thresh: 0.65\nfree_thresh: {free_thresh}\n"
        )
        return tmp_path / "plan.yaml"

    return write


def imported(path, **options):
    with warnings.catch_warnings(record=True, action="always") as caught:
        arena = import_map(path, **options)
    assert all(warning.category is MapWarning for warning in caught)
    return arena, "\n".join(str(warning.message) for warning in caught)


@pytest.mark.parametrize(
    ("outline", "more", "doors"),
    [
        pytest.param(HOUSE, [PARTITION], [], id="shut"),
        pytest.param(HOUSE, [PARTITION], [(30, 68, 35, 72)], id="door"),
        pytest.param(HOUSE, [PARTITION], [(30, 68, 50, 72), (98, 30, 102, 45)], id="gates"),
        pytest.param(HOUSE, [PARTITION], [(22, 68, 98, 72)], id="three walls"),
        pytest.param(ELL, [], [(70, 38, 80, 42)], id="L"),
        pytest.param(YOU, [], [(55, 33, 65, 37)], id="courtyard"),
        pytest.param(TURNED, [], [(45, 18, 55, 30)], id="turned"),
        pytest.param(HOUSE, [closed([(18, 18), (102, 18), (102, 72), (18, 72)])], [], id="hollow"),
        pytest.param(
            HOUSE,
            [PARTITION, closed([(1, 1), (118, 1), (118, 88), (1, 88)])],
            [(30, 68, 40, 72)],
            id="framed",
        ),
    ],
)
def test_the_route_and_the_robots_are_inside_the_building(save, outline, more, doors):
    widest_door = max((right - left for left, _, right, _ in doors), default=0)
    arena, said = imported(save(picture(closed(outline), *more, doors=doors)))
    assert metres(outline).contains(route_of(arena))
    assert metres(outline).contains(shapely.MultiPoint(arena.robots.start))
    assert route_of(arena).length > 9
    assert ("this is a guess" in said) == (widest_door >= 20)


def test_a_floor_is_chosen_by_its_number(cli, save):
    path = save(picture(closed(HOUSE)))
    said = cli("arena", "import", path, "--out", "in.toml").err
    assert "chose a floor of 155 square metres inside the outer walls (floor 2 is 267" in said
    assert "warning" not in said
    assert "floor must be from 1 to 2" in cli("arena", "import", path, "--floor", 3).err
    said = cli("arena", "import", path, "--out", "out.toml", "--floor", 2).err
    assert not metres(HOUSE).intersects(route_of(load_arena("out.toml")))
    assert "warning: the targets stay outside walls that enclose 155 square metres" in said
    assert check_arena("in.toml") == []


def test_given_ends_indoors_the_route_does_not_go_round_by_the_gates(save):
    walls = closed(HOUSE), [(60, 20), (60, 70)]
    path = save(picture(*walls, doors=[(30, 68, 45, 72), (75, 68, 90, 72), (58, 30, 62, 36)]))
    assert metres(HOUSE).contains(route_of(import_map(path, start=(8, 9), goal=(16, 9))))
    assert import_map(path, start=(8, 9), goal=(2, 2)).targets[0].path[-1] == (2, 2)


def test_a_narrow_track_is_preferred_to_its_roomy_infield(save):
    image = picture()
    for inset in (10, 18):
        ImageDraw.Draw(image).ellipse([inset, inset, 119 - inset, 89 - inset], outline=0)
    arena, said = imported(save(image))
    x, y = np.transpose(arena.targets[0].path)
    assert np.hypot((x - 12) / 9.2, (y - 9) / 6.2) == pytest.approx(1, abs=0.1)
    assert "outside the walls" in said and "sealed off within a loop" in said


def test_obstacles_in_a_field_are_no_building(save):
    boxes = [(8, 10), (100, 15), (50, 40), (15, 70), (95, 72)]
    sheds = [closed([(x, y), (x + 8, y), (x + 8, y + 8), (x, y + 8)]) for x, y in boxes]
    arena, said = imported(save(picture(*sheds)))
    assert (said, route_of(arena).length > 15) == ("", True)


def test_a_second_room_that_is_shut_makes_a_guess_and_a_picture(cli, save, tmp_path):
    path = save(picture(closed(HOUSE), [(70, 20), (70, 70)], paper=205))
    said = cli("arena", "import", path, "--out", "house.toml").err
    assert "guess: it chose a floor of 96 square metres (floor 2 is 57 square metres behind" in said
    assert "numbered in house-floors.png" in said and (tmp_path / "house-floors.png").exists()
    arena, said = imported(path, floor=2)
    assert (said, route_of(arena).bounds[0] > 14) == ("", True)


@pytest.mark.parametrize(
    ("name", "cell", "is_meant"),
    [
        ("broken_walls.png", 0.1, lambda x, y: (4 < x < 41) and (9 < y < 27)),
        (
            "narrow_track.yaml",
            None,
            lambda x, y: 0.95 < np.hypot(x / 80 - 1.25, (y - 100) / 34) < 1,
        ),
        (
            "sealed_cores.png",
            0.1,
            lambda x, y: abs(y - 7.7) > 2 or min(abs(x - np.array([1.7, 15.7, 29.7, 41.5]))) < 0.7,
        ),
    ],
)
def test_a_doubtful_map_gets_the_floor_that_a_person_would_pick(shared, name, cell, is_meant):
    arena, said = imported(shared / "faults" / name, cell_size=cell)
    assert all(is_meant(*point) for point in arena.targets[0].path)
    assert route_of(arena).length > 35 and "this is a guess" in said
    assert any("tight" in each for each in check_arena(arena)) == ("cores" in name)


def test_unmapped_grey_is_passed_over_even_where_the_file_makes_it_free(save):
    path = save(picture(HOUSE, paper=205), free_thresh=0.25)  # one side has no wall at all
    arena, said = imported(path)
    assert metres(HOUSE).contains(route_of(arena))
    assert "free_thresh: 0.25 makes grey 205 free" in said
    arena, said = imported(path.with_suffix(".png"), cell_size=CELL)
    assert metres(HOUSE).contains(route_of(arena))
    assert "guess" not in said


def test_ground_scanned_through_an_open_door_is_passed_over(save):
    room = [(5, 25), (45, 25), (45, 65), (5, 65)]
    image = picture(closed(room), doors=[(44, 38, 46, 52)], paper=205)
    ImageDraw.Draw(image).polygon([(46, 38), (115, 5), (115, 85), (46, 52)], fill=254)
    arena, said = imported(save(image))
    assert metres(room).contains(route_of(arena)) and "beyond the main walls" in said


def test_a_floor_that_is_all_grey_is_still_used(save):
    arena, said = imported(save(Image.new("L", SIZE, 205), free_thresh=0.25))
    assert route_of(arena).length > 15 and "makes grey 205 free" in said


def test_specks_are_named_and_can_be_dropped(cli, save):
    hall = np.full((70, 190), 254, dtype=np.uint8)
    hall[3:66:4, 45:186:4] = 0  # 16 by 36
    hall[2:6, 10:14] = 0  # a pillar, which must stay
    path = save(Image.fromarray(hall), cell=0.1)
    arena, said = imported(path)
    assert route_of(arena).length < 6
    assert re.search("has 576 specks.*--despeckle", said)
    assert "warning" not in cli("arena", "import", path, "--despeckle", "--out", "a.toml").err
    clean = load_arena("a.toml")
    assert route_of(clean).length > 12
    assert [obstacle.core.area for obstacle in clean.obstacles] == pytest.approx([0.16])


def test_a_short_route_on_a_large_floor_is_not_silent(save):
    floor = np.full(SIZE[::-1], 254, dtype=np.uint8)
    floor[::3, ::3] = 0
    floor[30:60, 45:75] = 254
    assert "so a good score on it says little" in imported(save(Image.fromarray(floor)))[1]


@pytest.mark.parametrize("cell", [0.02, 0.025, 0.05, 0.1])
def test_stray_rays_are_filled_and_the_room_is_left_whole(cell):
    image = Image.new("1", (400, 400), 1)
    pen = ImageDraw.Draw(image)
    for turn in np.exp(1j * np.linspace(0, 2 * np.pi, 60, endpoint=False)):
        pen.line([(200, 200), (200 + 190 * turn.real, 200 + 190 * turn.imag)], fill=0)
    pen.rectangle([120, 150, 280, 250], fill=0)
    with pytest.warns(MapWarning, match="stray laser rays"):
        free = ~without_slits(Grid(np.array(image), cell)).blocked
    assert free[150:251, 120:281].all()
    assert free.sum() - 101 * 161 <= 2  # a ray that leaves at a corner may nick it


def test_negate_is_named_when_it_swaps_walls_and_floor(save):
    thin = picture(closed(HOUSE), paper=205)
    with pytest.raises(InputError, match="negate: 1 takes black for floor"):
        import_map(save(thin, negate=1, cell=0.05))
    with pytest.raises(InputError, match="negate: 0 takes white for floor"):
        import_map(save(Image.eval(thin, lambda shade: 255 - shade), cell=0.05))
    ImageDraw.Draw(thin).polygon(HOUSE, outline=0, width=5)
    assert "wrong way round: negate: 1" in imported(save(thin, negate=1))[1]


@pytest.mark.parametrize(
    ("command", "name", "advice"),
    [
        ("import", "plan.svg", "export it as a PNG"),
        ("import", "plan.DXF", "export it as a PNG"),
        ("import", "yard.toml", "an arena file already"),
        ("check", "plan.pdf", "export it as a PNG"),
        ("check", "photo.JPEG", "`swarmgrn arena import`"),
    ],
)
def test_a_file_of_another_kind_gets_a_way_forward(cli, tmp_path, command, name, advice):
    (tmp_path / name).write_bytes(b"\xff\xd8\0")
    outcome = cli("arena", command, name)
    assert outcome.status == 2 and advice in outcome.err


@pytest.mark.parametrize("paper", [205, 255])
def test_a_picture_is_framed_on_a_small_floor_and_shades_the_rest(save, tmp_path, paper):
    canvas = Image.new("L", (300, 300), paper)
    canvas.paste(picture(closed(HOUSE), paper=paper), (100, 100))
    arena, _ = imported(save(canvas))
    frame = shapely.box(*floor_bounds(arena, *split_floor(arena)).ravel())
    house = metres(np.add(HOUSE, 100))
    assert frame.contains(house) and frame.area < 1.5 * house.area

    draw_arena(arena, tmp_path / "arena.svg")
    drawing = (tmp_path / "arena.svg").read_text(encoding="utf-8")
    assert "part of 60" in drawing
    assert (WALLED_OFF.lower() in drawing) == ("out of reach" in drawing) == (paper == 255)
