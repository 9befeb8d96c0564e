import json
import re
import runpy
import shutil
import subprocess
from pathlib import Path

import pytest

STORED = Path(__file__).parents[2] / "released" / "e8ad560"
MATHS = {"sqrtf", "expf", "sinf", "cosf", "sincosf", "atan2f", "floorf", "memset"}


def figures(path):
    """The constants that the header defines, and the conditions that it states."""
    text = Path(path).read_text()
    defined = re.findall(r"#define SWARMGRN_(\w+) ([\d.]+)f?\n", text)
    return {k: float(v) for k, v in defined + re.findall(r" \* +(\w+) = ([\d.]+)\n", text)}


@pytest.mark.skipif(not shutil.which("c++"), reason="needs a C++ compiler")
def test_the_c_needs_only_maths_and_links_from_cpp(cli, tmp_path):
    assert "No physical robot" in cli("export", "p1", "--out", "robot.c").err
    assert re.findall(r"#include (\S+)", Path("robot.c").read_text()) == ["<math.h>"]
    subprocess.run(["cc", "-std=c99", "-fno-stack-protector", "-c", "robot.c"], check=True)
    wanted = subprocess.check_output(["nm", "-u", "robot.o"], text=True).splitlines()
    assert {line.split()[-1].lstrip("_").removesuffix("_stret") for line in wanted} <= MATHS

    Path("main.cpp").write_text("""
        #define SWARMGRN_DECLARATIONS_ONLY
        #include "robot.c"
        int main() {
            swarmgrn_memory memory;
            swarmgrn_reset(&memory);
            swarmgrn_target far_ahead = {2.8f, 0.0f};
            swarmgrn_readings readings = {&far_ahead, 1};
            for (float &ray : readings.rays) ray = SWARMGRN_RAY_RANGE;
            swarmgrn_command command;
            swarmgrn_step(&memory, &readings, &command);
            return !(command.left > 0.0f && command.left <= SWARMGRN_MAX_SPEED);
        }""")
    subprocess.run(["c++", "-std=c++11", "main.cpp", "robot.o", "-o", "main"], check=True)
    assert subprocess.run([tmp_path / "main"]).returncode == 0


def test_a_run_is_exported_for_its_own_robot_and_task(cli):
    for name in ("tuned", "evolved"):
        shutil.copytree(STORED / name, name)
    own = {"RADIUS": 0.08, "MAX_SPEED": 0.9, "STANDOFF": 1.4, "RAYS": 12, "message_loss": 0.4}
    for arguments, expected in [
        (["tuned"], own),
        (["tuned/best.json"], own),
        (["tuned", "--arena", "tunnel"], {"STANDOFF": 1.5, "RADIUS": 0.07, "RAYS": 12}),
        (["evolved"], {"STANDOFF": 1.4, "RAYS": 16, "message_loss": 0.2}),  # an ideal run
    ]:
        assert cli("export", *arguments, "--out", "x.c").status == 0
        assert figures("x.c").items() >= expected.items()
    cli("export", "ring", "--conditions", "e-puck2", "--out", "x.c")
    assert figures("x.c").items() >= {"STANDOFF": 0.3, "wheel_base": 0.053, "delay": 0.1}.items()
    Path("sharp.toml").write_text("ray_range = 0.5")
    cli("export", "tuned", "--conditions", "sharp.toml", "--out", "x.c")
    assert figures("x.c").items() >= {"STANDOFF": 1.4, "RAY_RANGE": 0.5, "RAYS": 16}.items()


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"arena_files": []}, "holds no arena_files"),
        ({"arena_files": ["size = ["]}, "arena_files"),
        ({"conditions": {"rays": "many"}}, "conditions: rays"),
        ({"conditions": 3}, "conditions"),
    ],
)
def test_damaged_settings_are_named(cli, change, message):
    shutil.copytree(STORED / "tuned", "run")
    settings = Path("run/settings.json")
    settings.write_text(json.dumps(json.loads(settings.read_text()) | change))
    outcome = cli("export", "run", "--out", "x.c")
    assert outcome.status == 2
    assert "settings.json" in outcome.err
    assert message in outcome.err


@pytest.mark.skipif(not shutil.which("cc"), reason="needs a C compiler")
def test_the_manuals_turtlebot_turns_left_towards_a_target_on_its_left(cli, tmp_path):
    assert cli("export", "p1", "--conditions", "turtlebot3", "--out", "controller.c").status == 0
    page = (STORED.parents[2] / "docs/guide/turtlebot.md").read_text()
    Path("node.c").write_text(
        re.search(r"```c\n(.*?)```", page, re.DOTALL)[1]
        + """int main(void) {
            swarmgrn_target target = {2.8f, 1.0f};
            swarmgrn_readings readings = {&target, 1};
            float ranges[250] = {0}, linear, angular;
            ranges[0] = 3.0f; /* straight behind */
            Scan scan = {ranges, 250, -3.1415927f, 6.2831853f / 250};
            steer(&readings, &scan, &linear, &angular);
            return !(angular > 0.0f && linear >= 0.0f && readings.rays[3] == SWARMGRN_RAY_RANGE
                     && fabsf(readings.rays[12] - 3.032f) < 1e-3f);
        }"""
    )
    subprocess.run(["cc", "-std=c99", "node.c", "-o", "node", "-lm"], check=True)
    assert subprocess.run([tmp_path / "node"]).returncode == 0


@pytest.mark.skipif(not shutil.which("c++"), reason="needs a C++ compiler")
def test_the_c_keeps_clear_of_a_platforms_macros_and_refuses_fast_maths(cli):
    zones = "".join(
        f'[[zones]]\nname = "{name}"\ncenter = [{x}, 6]\nradius = 1\n'
        for x, name in ((3, "_1"), (7, "edge"))
    )
    Path("zones.toml").write_text(
        "format = 2\nsize = [10, 8]\nrobots = {count = 6, start = [[1, 2], [4, 4]]}\n"
        f"targets = [{{path = [[3, 4], [7, 4]], speed = 0.5}}]\n{zones}"
    )
    network = "ANDN(p1, OR(_1, edge; 0.5); 0.4)"
    for out in ("robot.c", "robot.py", "robot.dot"):
        assert cli("export", network, "--arena", "zones.toml", "--out", out).status == 0
    assert '"edge" -> "G1"' in Path("robot.dot").read_text()
    assert runpy.run_path("robot.py")["Readings"]().nearest__1.seen == 0
    check = ["c++", "-x", "c++", "-fsyntax-only", "-DPI=3.14", "-DTINY=1", "robot.c"]
    subprocess.run(check, check=True)
    assert "-fno-finite-math-only" in subprocess.getoutput(" ".join([*check, "-Ofast"]))
