"""How robots herd: by a gene network's pattern, or on the rival's arc."""
