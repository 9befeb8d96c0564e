"""Tables II to IV of Deb, Pratap, Agarwal and Meyarivan 2002."""

from swarmgrn.reproduction.front_study import FrontStudy, RunMeasurer

STUDIES = FrontStudy(
    "nsga2",
    own=("nsga2", "nsga2-binary"),
    runs=10,
    quick=("sch", "fon", "zdt1", "zdt4"),
    measurer=RunMeasurer(("gamma", "delta"), front_points=500),
).as_studies("NSGA-II, real and binary, against SPEA and PAES on nine problems")
