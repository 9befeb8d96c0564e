"""The windows: the viewer and the studio."""
