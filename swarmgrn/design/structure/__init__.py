"""Designing a whole behaviour, structure included: a circuit, or a state machine."""
