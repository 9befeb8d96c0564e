"""Showing results in a notebook.

The result classes may not import the drawing code, so their views are registered from here.
"""

import sys
from functools import partial

# Each class and its function in `views`. They are named, so that none has to load before use.
VIEWS = {
    "arenas.arena.Arena": "arena",
    "sim.measures.Measures": "measures",
    "swarmgrn.networks.network.Network": "network",
    "swarmgrn.control.circuits.circuit.Circuit": "circuit",
    "swarmgrn.episodes.episode.Episode": "episode",
    "swarmgrn.episodes.recording.Recording": "recording",
    "swarmgrn.design.outcome.Evolution": "evolution",
    "swarmgrn.design.tuning.Tuned": "tuned",
    "swarmgrn.design.comparison.comparison.Comparison": "comparison",
    "swarmgrn.design.explanation.explanation.Explanation": "explanation",
}


def register_views() -> None:
    """Register the views with IPython, if a shell is running."""
    shell = getattr(sys.modules.get("IPython"), "get_ipython", lambda: None)()
    if shell is not None:
        formatter = shell.display_formatter.formatters["text/html"]
        for name, view in VIEWS.items():
            formatter.for_type(name, partial(_show, view))


def _show(view: str, result: object) -> str:
    from swarmgrn.notebook import views

    return getattr(views, view)(result)
