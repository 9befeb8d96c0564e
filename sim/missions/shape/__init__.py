"""Shapes: stand on an outline, or fill an area, that lies about an anchor."""
