"""Arenas from maps."""

from arenas.maps.grid import MapWarning
