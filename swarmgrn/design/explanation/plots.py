"""The figures of an explanation."""

import textwrap
from collections.abc import Callable

import numpy as np
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator

from arenas.inputs.files import PathLike
from swarmgrn.design.comparison.stresses import FACTORS
from swarmgrn.design.explanation.explanation import VERDICTS, Explanation
from swarmgrn.drawing.charts import BLUE, COLOURS, ORANGE, VERMILION, chart, plain
from swarmgrn.drawing.network_chart import draw_network
from swarmgrn.networks.network import Network
from swarmgrn.networks.pruning import named_nodes

MAX_PARTS, MAX_GENES = 60, 24  # These limit a figure; the tables have everything.
VERDICT_COLOURS = dict(
    zip(VERDICTS, (VERMILION, BLUE, ORANGE, COLOURS[4], COLOURS[7]), strict=True)
)
FACTOR_LABELS = {
    "robots": "number of robots",
    "noise": "noise, times its setting",
    "message_loss": FACTORS["message_loss"][0],
    "failures": FACTORS["failures"][0],
}


def plots_of(explanation: Explanation) -> dict[str, Callable[[Explanation, PathLike], None]]:
    """Return the plots that have something to show, by file name."""
    plots = {"knockouts": plot_knockouts, "wiring": plot_wiring}
    plots |= {"levels": plot_levels} if explanation.levels else {}
    return plots | ({"sweeps": plot_sweeps} if explanation.sweeps else {})


def plot_knockouts(explanation: Explanation, path: PathLike) -> None:
    shown, measure = explanation.ranked[:MAX_PARTS], explanation.measure
    columns = {"loss": f"fall in {measure}", "cost": "rise in fitness"}
    if measure == "score":
        del columns["cost"]
    with chart(path, (7, 1.2 + 0.21 * len(shown))) as figure:
        panels = figure.subplots(1, len(columns), sharey=True, squeeze=False)[0]
        for axes, (column, label) in zip(panels, columns.items(), strict=True):
            for row, each in enumerate(shown):
                colour = VERDICT_COLOURS[each.verdict]
                if estimate := getattr(each, column):
                    axes.plot([estimate.low, estimate.high], [row, row], color=colour, lw=1.5)
                    axes.plot(estimate.mean, row, "o", color=colour, ms=4.5)
                else:
                    place = {"transform": axes.get_yaxis_transform(), "ha": "right", "va": "center"}
                    axes.text(0.98, row, "no pattern is left", color=colour, size=8, **place)
            axes.axvline(0, color="black", lw=0.7)
            axes.set(xlabel=label, ylim=(len(shown) - 0.4, -0.6))
            axes.locator_params(axis="x", nbins=5)
        names = [textwrap.shorten(f"{k.kind} {k.part}", 48, placeholder=" ...") for k in shown]
        panels[0].set_yticks(range(len(shown)), map(plain, names), size=8)
        keys = [
            Line2D([], [], color=colour, marker="o", ms=4.5, label=verdict)
            for verdict, colour in VERDICT_COLOURS.items()
            if explanation.parts(verdict)
        ]
        figure.legend(handles=keys, loc="outside upper right", ncols=len(VERDICTS), fontsize=8.5)


def plot_wiring(explanation: Explanation, path: PathLike) -> None:
    """Each wire is as thick as the cost of the term, gene or sense that it comes from."""
    controller, knockouts = explanation.controller, explanation.knockouts
    most = max((each.cost.mean for each in knockouts if each.cost), default=0.0)
    costs = [(each, max(each.cost.mean, 0) if each.cost else most or 1.0) for each in knockouts]
    if isinstance(controller, Network):
        by_name = {each.part.split()[0]: cost for each, cost in costs if each.kind != "gain"}
        nodes = named_nodes(controller)
        names = {each.path: each.name for each in nodes}
        weights = [
            by_name[names[*at, port]] for _, at, node in nodes for port in range(len(node.inputs))
        ]
    else:
        weights = [cost for each, cost in costs if each.kind == "term"]
    draw_network(controller, path, style="wiring", weights=weights)


def plot_levels(explanation: Explanation, path: PathLike) -> None:
    """Each gene has a scale of its own, since a network may work in the tail of a sigmoid."""
    levels, times = list(explanation.levels.items())[-MAX_GENES:], explanation.times
    columns = min(len(levels), 1 + (len(levels) > 3) + (len(levels) > 10))
    rows = -(-len(levels) // columns)
    with chart(path, (max(7, 3.3 * columns), 0.7 + 1.25 * rows)) as figure:
        grid = figure.subplots(rows, columns, sharex=True, sharey=True, squeeze=False)
        for axes, (name, level) in zip(grid.flat, levels, strict=False):
            extent = 0, times[-1], -0.5, level.shape[1] - 0.5
            style = {"aspect": "auto", "origin": "lower", "interpolation": "nearest"}
            image = axes.imshow(level.T, extent=extent, **style)
            if np.ptp(level) == 0:
                image.set_clim(0, 1)
            bar = figure.colorbar(image, ax=axes, aspect=12, pad=0.02, ticks=MaxNLocator(3))
            bar.ax.ticklabel_format(useOffset=False)
            bar.ax.tick_params(labelsize=7.5)
            axes.set_title(plain(name), size=9.5)
            axes.yaxis.set_major_locator(MaxNLocator(3, integer=True))
            axes.grid(False)
        for axes in grid.flat[len(levels) :]:
            axes.remove()
        for axes in grid.flat[len(levels) - columns : len(levels)]:
            axes.set_xlabel("time (s)")
            axes.tick_params(labelbottom=True)
        for axes in grid[:, 0]:
            axes.set_ylabel("robot")


def plot_sweeps(explanation: Explanation, path: PathLike) -> None:
    with chart(path, (10, 2.8)) as figure:
        panels = figure.subplots(1, len(explanation.sweeps), sharey=True, squeeze=False)[0]
        for axes, (factor, sweep) in zip(panels, explanation.sweeps.items(), strict=True):
            mean, low, high, _ = np.transpose(list(sweep.scores.values()))
            axes.plot(list(sweep.scores), mean, marker="o", ms=4)
            axes.fill_between(list(sweep.scores), low, high, alpha=0.2, lw=0)
            axes.set_xlabel(FACTOR_LABELS[factor])
            axes.set_title(plain(sweep.conditions), size=9.5)
        panels[0].xaxis.set_major_locator(MaxNLocator(5, integer=True))
        panels[0].set_ylabel(explanation.measure)
