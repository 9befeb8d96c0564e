"""The form that Lanes take on a GPU: one float in each of sixteen threads of a warp.

All sixteen threads compute the same scalars. They also take every branch together, since a branch
on a mask is a vote. So a stage means what it means on a CPU, with one rule: it reads a row
of lanes by `load`, and never another lane's number straight after that lane has stored it.
"""

import operator
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import lower_builtin
from numba.np.arrayobj import setitem_array

from sim.backend.vectors import WIDTH, Vectors

_BIT, _I32, _I64, _FLOAT = ir.IntType(1), ir.IntType(32), ir.IntType(64), ir.FloatType()
_EVERYONE = _I32(2**WIDTH - 1)

# Stand-ins for NVIDIA's functions, because Numba links what it compiles for this machine.
STAND_INS = {
    "warp_lane": "llvm.nvvm.read.ptx.sreg.tid.x",
    "warp_vote": "llvm.nvvm.vote.ballot.sync",
    "warp_shuffle": "llvm.nvvm.shfl.sync.idx.f32",
    "warp_barrier": "llvm.nvvm.bar.warp.sync",
}


def _call(b: Any, name: str, result: Any, *arguments: Any) -> Any:
    signature = ir.FunctionType(result, [argument.type for argument in arguments])
    function = cgutils.get_or_insert_function(b.module, signature, name)
    function.attributes.add("nounwind")
    function.attributes.add("readnone" if name == "warp_lane" else "convergent")
    return b.call(function, arguments)


class Threads(Vectors):
    floats, ints, flags, suffix = _FLOAT, _I32, _BIT, "f32"

    def constant(self, number: Any) -> Any:
        return number

    def splat(self, b: Any, value: Any) -> Any:
        return value

    def bits(self, b: Any, mask: Any) -> Any:
        return _call(b, "warp_vote", _I32, _EVERYONE, mask)

    def lane_value(self, b: Any, value: Any, lane: Any) -> Any:
        return _call(b, "warp_shuffle", _FLOAT, _EVERYONE, value, b.trunc(lane, _I32), _I32(31))

    def row_address(self, b: Any, data: Any, row: Any) -> Any:
        own = b.gep(data, [b.zext(_call(b, "warp_lane", _I32), _I64)])
        return b.gep(own, [b.mul(row, _I64(WIDTH))])

    def store(self, b: Any, value: Any, address: Any) -> None:
        b.store(value, address, align=4)

    def gather(self, b: Any, data: Any, offsets: Any) -> Any:
        return b.load(b.gep(data, [b.zext(offsets, _I64)]), align=4)

    def gather_pairs(self, b: Any, data: Any, offsets: Any) -> list[Any]:
        return [self.gather(b, b.gep(data, [_I64(skip)]), offsets) for skip in (0, 1)]


def guard_plain_stores() -> None:
    """In `array[index] = number`, all the threads store the same number. They meet before it, so
    that none has yet to read the old one, and after it, so that none is late to write the new."""

    @lower_builtin(operator.setitem, types.Array, types.Any, types.Any)
    def _store(context: Any, b: Any, signature: Any, values: Any) -> Any:
        _call(b, "warp_barrier", ir.VoidType(), _EVERYONE)
        done = setitem_array(context, b, signature, values)
        _call(b, "warp_barrier", ir.VoidType(), _EVERYONE)
        return done
