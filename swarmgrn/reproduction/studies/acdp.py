"""MOEA/D-ACDP and its four rivals (Fang 2018, tables 5-1 to 5-3)."""

from swarmgrn.reproduction.front_study import FrontStudy, RunMeasurer

STUDIES = FrontStudy(
    "acdp",
    own=("moead-acdp",),
    runs=30,
    quick=("lircmop1", "lircmop2", "lircmop7", "i-beam"),
    # The thesis says 1.4, but its results fit 1.3.
    measurer=RunMeasurer(("igd", "hv"), nadir_factor=1.3),
).as_studies("MOEA/D-ACDP against four other constraint rules on LIR-CMOP and the I-beam")
