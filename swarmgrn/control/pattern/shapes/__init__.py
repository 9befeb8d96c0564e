"""Forming a shape: a robot localises itself in the plan, faces its own part, and spreads out."""
