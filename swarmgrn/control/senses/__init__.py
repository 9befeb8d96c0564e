"""What a robot makes of its readings, for controllers that have no built-in behaviour."""
