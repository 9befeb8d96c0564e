"""The form that Lanes take on a CPU: LLVM vectors. `x86.py` and `cuda/threads.py` have others."""

from typing import Any

from llvmlite import ir

WIDTH = 16

_I32, _I64 = ir.IntType(32), ir.IntType(64)


class _VolatileStore(ir.StoreInstr):
    """LLVM would turn `store(where(..., load()))` into a masked store, which is slow with AVX2."""

    def descr(self, buf: list[str]) -> None:
        super().descr(buf)
        buf[-1] = buf[-1].replace("store", "store volatile", 1)


class Vectors:
    """The operations whose code depends on the processor. Each `b` is an llvmlite builder."""

    floats = ir.VectorType(ir.FloatType(), WIDTH)
    ints = ir.VectorType(_I32, WIDTH)
    flags = ir.VectorType(ir.IntType(1), WIDTH)
    suffix = f"v{WIDTH}f32"  # of LLVM's functions of `floats`

    def constant(self, number: Any) -> Any:
        return ir.Constant(ir.VectorType(number.type, WIDTH), [number] * WIDTH)

    def splat(self, b: Any, value: Any) -> Any:
        vector = ir.Constant(ir.VectorType(value.type, WIDTH), ir.Undefined)
        first = b.insert_element(vector, value, _I32(0))
        return b.shuffle_vector(first, vector, ir.Constant(self.ints, None))

    def compare(self, b: Any, sign: str, x: Any, y: Any) -> Any:
        return b.fcmp_ordered(sign, x, y)

    def select(self, b: Any, mask: Any, x: Any, y: Any) -> Any:
        return b.select(mask, x, y)

    def keep(self, b: Any, mask: Any, x: Any) -> Any:
        """`x` where the mask is set, and zero elsewhere."""
        return b.select(mask, x, self.constant(ir.FloatType()(0.0)))

    def byte_sum(self, b: Any, word: Any) -> Any:
        def ints(number: int) -> Any:
            return self.constant(_I32(number))

        every_other = ints(0x00FF00FF)
        pairs = b.add(b.and_(word, every_other), b.and_(b.lshr(word, ints(8)), every_other))
        return b.lshr(b.mul(pairs, ints(0x10001)), ints(16))

    def any_set(self, b: Any, mask: Any) -> Any:
        return b.icmp_unsigned("!=", bits := self.bits(b, mask), bits.type(0))

    def bits(self, b: Any, mask: Any) -> Any:
        """A whole number with one bit for each lane."""
        return b.bitcast(mask, ir.IntType(WIDTH))

    def lane_value(self, b: Any, value: Any, lane: Any) -> Any:
        return b.extract_element(value, lane)

    def row_address(self, b: Any, data: Any, row: Any) -> Any:
        return b.gep(b.bitcast(data, self.floats.as_pointer()), [row])

    def store(self, b: Any, value: Any, address: Any) -> None:
        b.store(value, address, align=4).__class__ = _VolatileStore

    def gather(self, b: Any, data: Any, offsets: Any) -> Any:
        return self._load_each(b, data, offsets, ir.FloatType())

    def gather_pairs(self, b: Any, data: Any, offsets: Any) -> list[Any]:
        pairs = self._load_each(b, data, offsets, ir.DoubleType())
        both = b.bitcast(pairs, ir.VectorType(ir.FloatType(), 2 * WIDTH))
        picks = [ir.Constant(self.ints, list(range(first, 2 * WIDTH, 2))) for first in (0, 1)]
        return [b.shuffle_vector(both, both, pick) for pick in picks]

    def _load_each(self, b: Any, data: Any, offsets: Any, element: Any) -> Any:
        """A load for each lane, so that two gathers at one index share the work of unpacking it."""
        vector = ir.Constant(ir.VectorType(element, WIDTH), ir.Undefined)
        for lane in map(_I32, range(WIDTH)):
            offset = b.zext(b.extract_element(offsets, lane), _I64)
            address = b.bitcast(b.gep(data, [offset]), element.as_pointer())
            vector = b.insert_element(vector, b.load(address, align=4), lane)
        return vector
