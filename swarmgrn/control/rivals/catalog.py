"""The rivals. Each ships tuned, in `tuned/NAME.json`."""

from swarmgrn.control.pattern.herding.arc import ARC
from swarmgrn.control.rivals.mean_shift import MEAN_SHIFT
from swarmgrn.control.rivals.neural import NEURAL
from swarmgrn.control.rivals.neural_raw import NEURAL_RAW
from swarmgrn.control.rivals.outline import OUTLINE
from swarmgrn.control.rivals.ring import RING
from swarmgrn.control.rivals.voronoi import VORONOI

RIVALS = {
    "ring": RING,
    "voronoi": VORONOI,
    "neural": NEURAL,
    "neural-raw": NEURAL_RAW,
    "arc": ARC,
    "outline": OUTLINE,
    "mean-shift": MEAN_SHIFT,
}
