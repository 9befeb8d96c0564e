import numpy as np
import pytest
from PIL import Image

from arenas.maps.importing import read_grid
from swarmgrn import InputError, MapWarning

YAML = """\
image: lab.png
resolution: 0.05
origin: [-1.0, 2.5, 0.3]
negate: 0
occupied_thresh: 0.65
free_thresh: 0.196
"""
SHADES = [0, 10, 49, 50, 100, 205, 206, 255]
WALLS = np.kron(np.array([[1, 1, 0], [0, 1, 0]], dtype=bool), np.ones((8, 8), dtype=bool))
GREY = np.where(WALLS, 30, 230).astype(np.uint8)


@pytest.fixture
def read_yaml(tmp_path):
    Image.fromarray(np.array([SHADES], dtype=np.uint8)).save(tmp_path / "lab.png")

    def read(text, encoding="utf-8"):
        (tmp_path / "lab.yaml").write_bytes(text.encode(encoding))
        return read_grid(tmp_path / "lab.yaml")

    return read


@pytest.mark.parametrize(
    ("old", "new", "free"),
    [
        ("", "", [206, 255]),
        ("0.196", "0", [255]),
        ("negate: 0", "negate: 2", [0, 10, 49]),
        ("negate: 0", "negate: 1", [0, 10, 49]),
        ("negate: 0", "negate: True", [0, 10, 49]),
        ("negate: 0", "mode: scale", [206, 255]),
        ("negate: 0", "mode: raw", [0, 10]),
    ],
)
def test_ros_thresholds_and_modes(read_yaml, old, new, free):
    grid = read_yaml(YAML.replace(old, new))
    assert np.array(SHADES)[~grid.blocked[0]].tolist() == free
    assert (grid.cell, grid.origin) == (0.05, (-1, 2.5, 0.3))


def test_a_threshold_that_frees_unknown_grey_is_obeyed_with_a_warning(read_yaml):
    with pytest.warns(MapWarning, match="makes grey 205 free"):
        grid = read_yaml(YAML.replace("0.196", "0.25"))
    assert np.array(SHADES)[~grid.blocked[0]].tolist() == [205, 206, 255]
    assert np.array(SHADES)[grid.unmapped[0]].tolist() == [205]


@pytest.mark.parametrize(
    ("ending", "yaw", "warning"),
    [
        *((f"{nan}]", 0, "taken as 0") for nan in ("-nan", "nan", ".NaN", "-nan(ind)")),
        ("0.3, 1.0]", 0.3, "the first three"),
    ],
)
def test_an_odd_origin_is_read_with_a_warning(read_yaml, ending, yaw, warning):
    with pytest.warns(MapWarning, match=warning):
        assert read_yaml(YAML.replace("0.3]", ending)).origin == (-1, 2.5, yaw)


def test_ros_averages_colours_and_takes_transparent_as_unknown(read_yaml, tmp_path):
    pixels = [[[255, 255, 110, 255], [255, 255, 100, 255], [255, 255, 255, 0]]]
    Image.fromarray(np.array(pixels, dtype=np.uint8)).save(tmp_path / "lab.png")
    assert read_yaml(YAML + "mode: scale").blocked.tolist() == [[False, True, True]]


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("\n", "\r\n"),
        (": ", ":\t"),
        ("0.05", "5e-2"),
        ("resolution", "Resolution"),
        ("negate: 0", "mode: Trinary\nsaved_by: {tool: slam}"),
        ("negate: 0", "model: burger\nmodel: waffle\nnegated: no"),
        ("lab.png", "/home/robot/maps/lab.png"),
        ("lab.png", r"C:\maps\LAB.PNG"),
        ("[-1.0, 2.5, 0.3]", "\n  - -1\n  - 2.5\n  - 0.3"),
    ],
)
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_yaml_as_people_save_it(read_yaml, old, new, encoding):
    grid, clean = read_yaml(YAML.replace(old, new), encoding), read_yaml(YAML)
    assert np.array_equal(grid.blocked, clean.blocked)
    assert (grid.cell, grid.origin) == (clean.cell, clean.origin)


BOMB = "a0: &a0 [x, x]\n" + "".join(f"a{n + 1}: &a{n + 1} [*a{n}, *a{n}]\n" for n in range(60))


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("resolution", "resolutoin", "did you mean 'resolution'"),
        ("negate: 0", "negat: 1", "did you mean 'negate'"),
        ("negate: 0", "mode: trinery", "did you mean 'trinary'"),
        ("free_thresh: 0.196", "", "the key 'free_thresh' is missing"),
        ("negate: 0", "resolution: 1", "line 4: the key 'resolution' is given twice"),
        ("0.05", "0,05", "write decimals with a point"),
        ("0.05", "nan", "resolution must be from"),
        ("0.196", "0.9", "must not be above occupied_thresh"),
        (", 0.3]", "]", r"origin must be \[x, y, yaw\]"),
        ("[-1.0, 2.5, 0.3]", "[-1,0, 2,5, 0,3]", "6 numbers, not 3; write decimals with a point"),
        ("-1.0", "nan", "origin must be from"),
        ("negate: 0", "mod: raw", "did you mean 'mode'"),
        ("0.3]", "0.3", "line 4: not valid YAML"),
        ("lab.png", "gone.png", "'gone.png': no such file"),
        ("lab.png", "lab.yaml", "image 'lab.yaml': not a PNG"),
        ("lab.png", "!!python/object/apply:os.getcwd []", "image must be the name of a picture"),
        pytest.param("origin: [-1.0, 2.5, 0.3]", BOMB + "origin: *a60", "origin must", id="bomb"),
        pytest.param("0.05", "[" * 20_000, "nested more than", id="nested"),
        pytest.param("0.05", "0.05" + " " * 70_000, "larger than the limit", id="long"),
    ],
)
def test_broken_yaml_is_explained(read_yaml, old, new, message):
    with pytest.raises(InputError, match=message):
        read_yaml(YAML.replace(old, new))


def test_moving_ai_letters_with_the_top_row_first(write_map):
    grid = read_grid(write_map(["@OTW", ".GS."]))
    assert grid.blocked.tolist() == [[False] * 4, [True] * 4]
    assert grid.size == (4, 2)


def test_moving_ai_as_people_save_it(tmp_path):
    path = tmp_path / "Étage 1.MAP.txt"
    path.write_bytes("Type octile\r\nWIDTH\t2 \r\nheight 2.0\r\nMap\r\nt. \r\n..".encode("utf-16"))
    assert read_grid(path).blocked.tolist() == [[False, False], [True, False]]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("@..", "@.", "line 6: width is 3, but this row has 2 cells"),
        ("@..", "@x.", "line 6: cell 2 is 'x'"),
        ("@..\n", "", "height is 2, but the map has 1 rows"),
        ("height", "hieght", "line 2: unknown key 'hieght'; did you mean 'height'"),
        ("width 3\n", "", "gives no width"),
        ("width 3", "width -3", "width must be a whole number above 0"),
        ("width 3", "width 999999999999", "over the limit"),
        ("map\n", "", "not a Moving AI map"),
    ],
)
def test_broken_moving_ai_is_explained(write_map, old, new, message):
    path = write_map(["...", "@.."])
    path.write_text(path.read_text().replace(old, new))
    with pytest.raises(InputError, match=message):
        read_grid(path)


def turned():
    exif = Image.Exif()
    exif[0x0112] = 6  # to be shown a quarter turn clockwise
    return Image.fromarray(np.rot90(GREY)), {"exif": exif}


def palette():
    image = Image.fromarray(WALLS.astype(np.uint8))
    image.putpalette([0, 0, 0, 0, 0, 90])
    return image, {"transparency": 0}


PICTURES = {
    "bits.png": lambda: (Image.fromarray(~WALLS), {}),
    "grey.pgm": lambda: (Image.fromarray(GREY), {}),
    "deep.png": lambda: (Image.fromarray(GREY.astype(np.uint16) * 257), {}),
    "deep.pgm": lambda: (Image.fromarray(GREY.astype(np.uint16) * 257), {}),
    "ink on glass.png": lambda: (Image.fromarray(np.dstack([0 * GREY, 255 - GREY])), {}),
    "palette.png": palette,
    "noisy.jpg": lambda: (Image.fromarray(GREY).convert("CMYK"), {"quality": 15}),
    "turned.jpg": turned,
    "turned.tif": turned,
}


@pytest.mark.parametrize("name", PICTURES)
def test_pictures_of_every_kind(tmp_path, name):
    image, options = PICTURES[name]()
    image.save(tmp_path / name, **options)
    assert np.array_equal(read_grid(tmp_path / name, 1).blocked[::-1], WALLS)


def test_a_picture_without_a_scale_says_what_was_assumed(tmp_path):
    Image.fromarray(GREY).save(tmp_path / "a.png")
    with pytest.warns(MapWarning, match="a pixel was taken as 0.05 m"):
        assert read_grid(tmp_path / "a.png").size == (1.2, 0.8)


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (b"P5 9000 9000 255\n", "9,000 by 9,000 cells is over the limit"),
        (b"P5 900000 900000 255\n", "over the limit"),
        (b"P5 90 90 255\nabc", "damaged or cut short"),
        (b"", "not a PNG"),
    ],
)
def test_broken_and_oversize_pictures(tmp_path, data, message):
    (tmp_path / "a.pgm").write_bytes(data)
    with pytest.raises(InputError, match=message):
        read_grid(tmp_path / "a.pgm", 0.05)
