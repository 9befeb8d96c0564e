"""A controller in plain Python. It is translated from the C, so it has the same guards."""
