"""A network as straight-line C, which stands in for the stage `settle_genes`."""

from swarmgrn.exports.c99.text import INDENT, comment, float_literal, remarked, wrapped
from swarmgrn.networks.motifs import STEEPNESS, Drive
from swarmgrn.networks.network import Network

_HELPERS = """/* one + of_a a + of_b b + of_both a b, with its derivatives. */
static {level} gene_drive({level} a, {level} b,
        float one, float of_a, float of_b, float of_both) {{
    float by_a = of_a + of_both * b.value, by_b = of_b + of_both * a.value;
    {level} out;
    out.value = one + by_a * a.value + of_b * b.value;
    out.by_x = by_a * a.by_x + by_b * b.by_x;
    out.by_y = by_a * a.by_y + by_b * b.by_y;
    out.by_time = by_a * a.by_time + by_b * b.by_time;
    return out;
}}

static {level} gene_sigmoid({level} x, float theta) {{
    float s = 1.0f / (1.0f + expf({steepness} * (theta - x.value)));
    float slope = {steepness} * s * (1.0f - s);
    x.value = s;
    x.by_x *= slope;
    x.by_y *= slope;
    x.by_time *= slope;
    return x;
}}

"""


def level_names(network: Network) -> dict[int, str]:
    """Name each morphogen that the network reads, keyed by its index in `network.morphogens`."""
    read = {node.part for node in network.walk()}
    return {k: f"{each.name}_level" for k, each in enumerate(network.morphogens) if each in read}


def network_function(network: Network, level: str) -> str:
    """Write `settle_genes`, which maps the levels of `level_names` to the output's level.

    `level` is the C type of a level.
    """
    names, lines = level_names(network), []
    parameters = ", ".join(f"{level} {name}" for name in names.values())
    genes = zip(network.genes, network.wiring(), strict=True)
    for number, (gene, sources) in enumerate(genes, 1):
        motif, inputs = gene.part, [names[source] for source in sources]
        if motif.merge:
            inputs = [_drive(motif.merge, *inputs[:2]), inputs[2]]
        name, theta = f"g{number}", float_literal(gene.theta)
        first, *others = (
            f"gene_sigmoid({_drive(drive, inputs[0], inputs[-1])}, {theta})"
            for drive in motif.drives
        )
        lines += remarked(f"{level} {name} = {first};", gene.symbol, INDENT)
        changes = [_drive(Drive(a=1, b=1), name, other) for other in others]
        if motif.inverted:
            changes.append(_drive(Drive(one=1, a=-1), name, name))
        for change in changes:
            lines += wrapped(f"{INDENT}{name} = {change};")
        names[len(network.morphogens) + number - 1] = name
    helpers = _HELPERS.format(level=level, steepness=float_literal(STEEPNESS))
    function = [
        *comment(f"The network's output at the robot: {network.expression}"),
        *wrapped(f"static {level} settle_genes({parameters}) {{"),
        *lines,
        f"{INDENT}return {names[max(names)]};",
        "}",
    ]
    return (helpers if network.genes else "") + "\n".join(function)


def _drive(drive: Drive, a: str, b: str) -> str:
    numbers = (f"{k:.0f}" if k == int(k) else float_literal(k) for k in drive)
    return f"gene_drive({a}, {b}, {', '.join(numbers)})"
