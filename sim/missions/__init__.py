"""Missions: what the targets do, and how a swarm is measured."""
