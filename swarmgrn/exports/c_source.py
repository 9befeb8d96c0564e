"""A realistic robot's controller as C99. `controller.c.in` follows `swarmgrn.control` rule by
rule, and a test replays the simulator's readings through it."""

import textwrap
from pathlib import Path
from string import Template

import numpy as np

from arenas.inputs.errors import InputError
from sim.backend.lane_math import HUGE
from sim.robots.conditions import Conditions
from sim.robots.readings import MESSAGE_WORDS
from sim.robots.wheeled.hardware import devices_of
from sim.world.tables import Rules
from swarmgrn import __version__
from swarmgrn.control.gains import gain_row, scaled_gains
from swarmgrn.control.lower_layer import OFF_PATTERN
from swarmgrn.control.perception import way
from swarmgrn.networks.motifs import STEEPNESS, Drive
from swarmgrn.networks.network import Network
from swarmgrn.networks.pattern import WALL_RANGE, contour

MORPHOGENS = ("p1", "p2")
_SIGMOID = f"""static level sigmoid(level x, float theta) {{
    float s = 1.0f / (1.0f + expf({STEEPNESS}f * (theta - x.value)));
    x.value = s;
    x.by_p1 *= {STEEPNESS}f * s * (1.0f - s);
    x.by_p2 *= {STEEPNESS}f * s * (1.0f - s);
    return x;
}}
"""


def c_source(network: Network, rules: Rules, conditions: Conditions) -> str:
    if len(network.morphogens) > 2:
        raise InputError("the C reads only p1 and p2")
    gains = scaled_gains(gain_row(network.gains)[None], rules, realistic=True)
    level, sign = contour(network)
    constants = {
        **{
            name: getattr(rules, name)
            for name in ("radius", "max_speed", "time_step", "standoff", "max_distance")
        },
        "max_turn_rate": conditions.max_turn_rate,
        "ray_range": conditions.ray_range,
        "wall_length": WALL_RANGE * rules.standoff,
        "contour_level": level,
        "sign": sign,
        **dict(zip(gains.names, gains.array[:, 0], strict=True)),
        **{
            name: getattr(way, name)
            for name in ("TRACK_STEPS", "BLIND_STEPS", "NEWS_STEPS", "TRAIL_STEPS")
        },
        "off_pattern": OFF_PATTERN,
        "far": HUGE,
    }
    ways = devices_of(conditions).ray_ways.round(7) + 0.0
    return Template(Path(__file__).with_name("controller.c.in").read_text()).substitute(
        version=__version__,
        expression=textwrap.indent(textwrap.fill(str(network), 92), " *     "),
        time_step=f"{rules.time_step:g}",
        axle=f"{2 * rules.radius:g}",
        ray_range=f"{conditions.ray_range:g}",
        rays=conditions.rays,
        words=MESSAGE_WORDS,
        constants="\n".join(
            f"static const float {k.upper()} = {_float(v)};" for k, v in constants.items()
        ),
        ray_ways="\n".join(f"    {{{_float(x)}, {_float(y)}}}," for x, y in ways),
        sigmoid=_SIGMOID if network.genes else "",
        genes=textwrap.indent(_genes(network), "    "),
    )


def _genes(network: Network) -> str:
    names, lines = list(MORPHOGENS), []
    for gene, sources in zip(network.genes, network.wiring(), strict=True):
        motif, inputs = gene.part, [names[source] for source in sources]
        if motif.merge:
            inputs = [_drive(motif.merge, *inputs[:2]), inputs[2]]
        name, theta = f"g{len(names) - 1}", _float(gene.theta)
        first, *others = (
            f"sigmoid({_drive(d, inputs[0], inputs[-1])}, {theta})" for d in motif.drives
        )
        lines.append(f"level {name} = {first}; /* {gene.symbol} */")
        lines += [f"{name} = {_drive(Drive(a=1, b=1), name, other)};" for other in others]
        if motif.inverted:
            lines.append(f"{name} = {_drive(Drive(one=1, a=-1), name, name)};")
        names.append(name)
    return "\n".join([*lines, f"return {names[-1] if lines else _drive(Drive(a=1), *MORPHOGENS)};"])


def _drive(drive: Drive, a: str, b: str) -> str:
    return f"drive({a}, {b}, {', '.join(f'{coefficient:g}' for coefficient in drive)})"


def _float(value: float) -> str:
    return f"{np.float32(value)!s}f"
