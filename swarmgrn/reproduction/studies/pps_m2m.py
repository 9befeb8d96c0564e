"""Push and pull search and its rivals (Shantou thesis 2020, tables 4-1 to 4-5)."""

from swarmgrn.reproduction.front_study import FrontStudy, RunMeasurer

STUDIES = FrontStudy(
    "pps-m2m",
    own=("pps-m2m", "pps-moead"),
    runs=30,
    quick=("lircmop1", "lircmop7", "cimop1"),
    # The factor is inferred from the published results.
    measurer=RunMeasurer(("igd", "hv"), nadir_factor=1.2),
    settings={"nsga2": (("population", 300), ("variation", "de"))},
).as_studies("PPS-M2M and PPS-MOEA/D against five rivals on LIR-CMOP and CIMOP")
