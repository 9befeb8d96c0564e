"""Arenas from maps."""

from arenas.maps.grid import MapWarning
from arenas.maps.importing import import_map
