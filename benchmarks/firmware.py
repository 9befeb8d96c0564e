"""The flash and RAM that the exported C takes on a Cortex-M4.

It needs Debian's gcc-arm-none-eabi and libnewlib-arm-none-eabi. Flash is a linked image of the
controller and the maths that it calls. RAM is that image's data, a memory, a command, readings with
a target and twelve neighbours, and the deepest chain of stack frames, the maths library's included.
"""

import re
import shutil
import subprocess
import sys
import tempfile
from functools import cache
from pathlib import Path

import swarmgrn
from benchmarks.second_opinion import CIRCUITS
from benchmarks.tables import report

NETWORK = "XOR(NEG(p2; 0.8), p1; 0)"
CASES = (  # A label, the controller, its arena and its robot.
    (f"`{NETWORK}`", NETWORK, "doors", "realistic"),
    ("the same", NETWORK, "doors", "e-puck2"),
    ("the same", NETWORK, "doors", "turtlebot3"),
    ("`ring`", "ring", "doors", "realistic"),
    ("`neural`", "neural", "doors", "realistic"),
    ("`OR(lead, p2; 0.3)`, herding", "OR(lead, p2; 0.3)", "pen", "realistic"),
    ("`ANDN(p1, p2; 0.4)`, forming an outline", "ANDN(p1, p2; 0.4)", "outline", "realistic"),
    *((f"an evolved circuit, {arena}", text, arena, "argos") for arena, text in CIRCUITS.items()),
    ("`chocolate`, a random walk", "chocolate", "foraging", "argos"),
    ("`neural-raw`", "neural-raw", "foraging", "argos"),
)
MOST_FLASH, MOST_RAM = 32_000, 2_000
FLAGS = ["-mcpu=cortex-m4", "-mthumb", "-mfpu=fpv4-sp-d16", "-mfloat-abi=hard", "-Os", "-std=c99"]
LINKING = ["-nostartfiles", "--specs=nano.specs", "-Wl,--gc-sections,-e,tick", "-lm"]
CALLER = """
#define SWARMGRN_DECLARATIONS_ONLY
#include "controller.c"
swarmgrn_target targets[1];
swarmgrn_neighbour neighbours[12];
swarmgrn_memory memory;
swarmgrn_readings readings;
swarmgrn_command command;
void tick(void) {
    readings.targets = targets;
    readings.neighbours = neighbours;
    swarmgrn_step(&memory, &readings, &command);
}
"""


def main() -> None:
    if not shutil.which("arm-none-eabi-gcc"):
        print("Skipped: install gcc-arm-none-eabi and libnewlib-arm-none-eabi.")
        return
    rows, all_fit = [], True
    for label, controller, arena, robot in CASES:
        flash, ram, doubles = _measure(controller, arena, robot)
        rows.append((label, f"`{robot}`", f"{flash / 1000:.1f}", f"{ram / 1000:.2f}"))
        all_fit &= flash < MOST_FLASH and ram < MOST_RAM and not doubles
    report("firmware", ("Controller", "Robot", "Flash, kB", "RAM, kB"), rows, "On a Cortex-M4")
    if not all_fit:
        sys.exit(f"over the limits: {MOST_FLASH:,} B of flash, {MOST_RAM:,} B of RAM, no doubles")


def _measure(controller: str, arena: str, conditions: str) -> tuple[int, int, int]:
    """Return the bytes of flash and of RAM, and the number of double-precision routines."""
    with tempfile.TemporaryDirectory() as folder:

        def tool(name: str, *arguments: str) -> str:
            command = [f"arm-none-eabi-{name}", *arguments]
            return subprocess.check_output(command, cwd=folder, text=True)

        swarmgrn.export(
            controller, Path(folder, "controller.c"), arena=arena, conditions=conditions
        )
        Path(folder, "caller.c").write_text(CALLER)
        tool("gcc", *FLAGS, "caller.c", "controller.c", *LINKING, "-o", "image")
        text, data, zeroed = map(int, tool("size", "image").splitlines()[1].split()[:3])
        doubles = re.findall(r"__aeabi_(?:d\w+|\w+2d)\b", tool("nm", "image"))
        stack = _deepest_stack(tool("objdump", "-d", "--no-show-raw-insn", "image"))
    return text + data, data + zeroed + stack, len(doubles)


def _deepest_stack(listing: str) -> int:
    """Find the deepest stack from the machine code, which covers the maths library too."""
    functions = dict(re.findall(r"^\w+ <(\S+)>:\n((?:.+\n)+)", listing + "\n", re.MULTILINE))

    @cache
    def depth(name: str) -> int:
        code = functions[name]
        frame = sum(map(int, re.findall(r"\bsub\S*\s+sp, (?:sp, )?#(\d+)", code)))
        for registers in re.findall(r"(?:push\S*|stmdb\s+sp!,)\s+\{(.*?)\}", code):
            for each in registers.split(", "):
                numbers = [int(number) for number in re.findall(r"\d+", each)] or [0]
                frame += (numbers[-1] - numbers[0] + 1) * (8 if each.startswith("d") else 4)
        called = set(re.findall(r"\tb\S*\s+\w+ <([^+>]+)>", code)) - {name}
        return frame + max(map(depth, called), default=0)

    return depth("tick")


if __name__ == "__main__":
    main()
