"""The kinds of file that people mistake for an arena or a map, by their suffixes."""

_NETPBM = (".pgm", ".ppm", ".pbm")
PICTURES = (*_NETPBM, ".png", ".jpg", ".jpeg", ".bmp", ".gif", ".tif", ".tiff", ".webp")
MAPS = (".yaml", ".yml", ".map", *PICTURES)
DRAWINGS = (".svg", ".svgz", ".dxf", ".dwg", ".pdf", ".eps", ".ps", ".ai", ".ifc", ".skp")

DRAWING_ADVICE = "a vector drawing cannot be read; export it as a PNG with dark walls on white"
