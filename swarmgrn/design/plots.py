"""Plots of an evolution."""

from matplotlib.ticker import MaxNLocator, StrMethodFormatter

from arenas.inputs.files import PathLike
from swarmgrn.design.outcome import Evolution
from swarmgrn.drawing.charts import BLUE, ORANGE, chart

FITNESS = "fitness (lower is better)"


def plot_front(evolution: Evolution, path: PathLike) -> None:
    nodes, fitness = zip(*((c.nodes, c.fitness) for c in evolution.front), strict=True)
    chosen = evolution.chosen
    with chart(path) as figure:
        axes = figure.subplots()
        axes.plot(nodes, fitness, "o-", drawstyle="steps-post", color=BLUE, label="front")
        axes.plot(
            chosen.nodes,
            chosen.fitness,
            "o",
            ms=15,
            mfc="none",
            mew=2,
            color=ORANGE,
            label="chosen",
        )
        axes.set(
            title="Fitness against complexity",
            xlabel="nodes",
            ylabel=FITNESS,
            yscale=_scale(fitness),
        )
        axes.set_xlim(min(nodes) - 1, max(nodes) + 1)
        axes.xaxis.set_major_locator(MaxNLocator(integer=True))
        axes.legend()


def plot_progress(evolution: Evolution, path: PathLike) -> None:
    last = (evolution.evaluations, evolution.history[-1][1])
    evaluations, fitness = zip(*evolution.history, last, strict=True)
    with chart(path) as figure:
        axes = figure.subplots()
        axes.plot(evaluations, fitness, drawstyle="steps-post", color=BLUE)
        axes.set(
            title="The best fitness so far",
            xlabel="evaluations",
            ylabel=FITNESS,
            yscale=_scale(fitness),
        )
        axes.set_xlim(left=0)
        axes.xaxis.set_major_formatter(StrMethodFormatter("{x:,.0f}"))


def _scale(fitness: tuple[float, ...]) -> str:
    return "log" if max(fitness) > 10 * min(fitness) > 0 else "linear"
