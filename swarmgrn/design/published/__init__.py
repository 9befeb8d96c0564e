"""The search as Fan and others published it: fixed gains, one start, and the knee."""
