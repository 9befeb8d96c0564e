"""Circuits: gene networks with memory and diffusion, which design a whole behaviour."""
