"""The HTML that a notebook shows for each kind of result."""

from collections.abc import Sequence
from functools import partial

from arenas.arena import Arena
from sim.measures import Measures
from sim.missions.reports import own_metrics
from swarmgrn.control.catalog import describe
from swarmgrn.control.circuits.circuit import Circuit
from swarmgrn.design.comparison import report
from swarmgrn.design.comparison.comparison import Comparison
from swarmgrn.design.comparison.plots import plot_summary, plot_sweep
from swarmgrn.design.explanation import report as explained
from swarmgrn.design.explanation.explanation import Explanation
from swarmgrn.design.explanation.plots import plots_of
from swarmgrn.design.outcome import Evolution
from swarmgrn.design.plots import plot_front
from swarmgrn.design.tuning import Tuned
from swarmgrn.drawing.arena_chart import draw_arena
from swarmgrn.drawing.history import FrameHistory, Moment
from swarmgrn.drawing.inline import html_picture
from swarmgrn.drawing.network_chart import draw_network
from swarmgrn.episodes.episode import Episode
from swarmgrn.episodes.recording import Recording, Setting
from swarmgrn.networks.network import Network
from swarmgrn.notebook.dataframes import front_table
from swarmgrn.tables import html_table, html_text

MAX_NODES_DRAWN = 200  # A larger diagram takes many seconds, and is too small to read.


def arena(arena: Arena) -> str:
    return html_picture(partial(draw_arena, arena))


def network(network: Network) -> str:
    written = f"<p><code>{html_text(str(network))}</code></p>"
    if network.nodes > MAX_NODES_DRAWN:
        return written
    return written + html_picture(partial(draw_network, network, style="wiring"))


def circuit(circuit: Circuit) -> str:
    written = f"<pre>{html_text(str(circuit))}</pre>"
    if circuit.nodes > MAX_NODES_DRAWN:
        return written
    return written + html_picture(partial(draw_network, circuit))


def measures(measures: Measures) -> str:
    metrics = own_metrics(measures)
    return html_table(list(metrics), [list(metrics.values())])


def episode(episode: Episode) -> str:
    """Show the present step, without advancing the episode."""
    frame, setting = episode.frame(), episode.setting
    moment = FrameHistory(frame, setting.arena.task.time_step).moment(frame.time)
    return _moments(setting, [moment], "arena", inches=4.5)


def recording(recording: Recording) -> str:
    from swarmgrn.drawing.stills import moments_at

    return _moments(recording.setting, moments_at(recording), "follow", inches=7)


def evolution(evolution: Evolution) -> str:
    caption = f"The front after {evolution.evaluations:,} evaluations"
    verdict = _paragraph(evolution.assessment.verdict) if evolution.assessment else ""
    picture = html_picture(partial(plot_front, evolution))
    chosen = circuit(evolution.best) if isinstance(evolution.best, Circuit) else ""
    return html_table(*front_table(evolution), caption) + verdict + picture + chosen


def tuned(tuned: Tuned) -> str:
    table = html_table(["controller", "fitness"], [[describe(tuned.controller), tuned.fitness]])
    return table + (circuit(tuned.controller) if isinstance(tuned.controller, Circuit) else "")


def comparison(comparison: Comparison) -> str:
    tables = (
        html_table(report.header(comparison, name), report.table(comparison, name), name)
        for name in comparison.arenas
    )
    plots = [plot_summary, plot_sweep] if comparison.swept else [plot_summary]
    pictures = (html_picture(partial(plot, comparison)) for plot in plots)
    return "".join([*tables, _paragraph(" ".join(report.footnotes(comparison))), *pictures])


def explanation(explanation: Explanation) -> str:
    title = f"With every part, {explained.title(explanation)}"
    parts = [html_table(*explained.knockout_table(explanation), title)]
    parts += map(_paragraph, explained.minor_parts(explanation))
    parts += (html_picture(partial(plot, explanation)) for plot in plots_of(explanation).values())
    return "".join(parts)


def _moments(setting: Setting, moments: Sequence[Moment], camera: str, inches: float) -> str:
    from swarmgrn.drawing import stills  # Only this view needs pygame.

    strip = partial(stills.draw_strip, setting, moments, inches=inches, camera=camera)
    about = (
        f"{setting.controller} on {setting.arena.name}, {setting.conditions}, seed {setting.seed}"
    )
    picture = html_picture(partial(strip, dpi=200))
    return _paragraph(about) + picture + measures(moments[-1].frame.measures)


def _paragraph(text: str) -> str:
    return f"<p>{html_text(text)}</p>"
