"""Pictures of arenas, networks and episodes. The `*_chart` modules need no pygame."""

import os

os.environ.setdefault("PYGAME_HIDE_SUPPORT_PROMPT", "1")  # Standard output is for results.
