"""Forming a shape: a robot finds its place in the plan, faces its own part, and spreads out."""
