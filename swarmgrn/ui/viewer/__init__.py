"""The window that replays an episode."""

import swarmgrn.drawing  # noqa: F401 - silences pygame's greeting before pygame loads
