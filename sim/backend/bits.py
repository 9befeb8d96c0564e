"""Random bits in the place of a float, and numbers made from them."""

from typing import Any

from numba.extending import intrinsic

from sim.backend import lanes
from sim.backend.lanes import LANES_TYPE, _ints


@intrinsic
def byte_sum(_: Any, bits: Any) -> Any:
    """The sum of the four bytes in each lane."""

    def lower(context: Any, b: Any, signature: Any, values: Any) -> Any:
        word, every_other = b.bitcast(values[0], lanes.form.ints), _ints(0x00FF00FF)
        pairs = b.add(b.and_(word, every_other), b.and_(b.lshr(word, _ints(8)), every_other))
        return b.sitofp(
            b.add(b.and_(pairs, _ints(0xFFFF)), b.lshr(pairs, _ints(16))), lanes.form.floats
        )

    return LANES_TYPE(bits), lower
