"""The window that replays an episode."""
