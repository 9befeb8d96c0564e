"""Learned policies: what they observe, how they act, and their file."""
