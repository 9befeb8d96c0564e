"""The forms that Lanes take with AVX-512, in one register, and with AVX2, in two."""

from typing import Any

from llvmlite import ir
from numba import config
from numba.core import cgutils
from numba.core.codegen import get_host_cpu_features

from sim.backend.vectors import WIDTH, Vectors

_HALF = WIDTH // 2
_I8, _I16, _I32 = (ir.IntType(bits) for bits in (8, 16, 32))
_FLOATS, _INTS = ir.VectorType(ir.FloatType(), _HALF), ir.VectorType(_I32, _HALF)
_PREDICATES = {"==": 0, "<": 17, "<=": 18, ">=": 29, ">": 30}  # each is false for a NaN


def best_form() -> Vectors:
    """The form for the processor that Numba compiles for."""
    given = config.CPU_FEATURES
    features = (get_host_cpu_features() if given is None else given).split(",")
    if "+avx512bw" in features:
        return Avx512Vectors()
    return Avx2Vectors() if "+avx2" in features else Vectors()


class Avx512Vectors(Vectors):
    def byte_sum(self, b: Any, word: Any) -> Any:
        return _byte_sum(b, word, "avx512.pmaddubs.w.512", "avx512.pmaddw.d.512")


class Avx2Vectors(Vectors):
    """Left to itself, LLVM packs a mask of sixteen lanes into bytes and unpacks it at every use.

    Here a mask stays as wide as the numbers, and only the processor's own instructions touch it.
    """

    flags = Vectors.ints

    def compare(self, b: Any, sign: str, x: Any, y: Any) -> Any:
        halves = [
            _call(b, "avx.cmp.ps.256", _FLOATS, *pair, _I8(_PREDICATES[sign]))
            for pair in _halves(b, x, y)
        ]
        return b.bitcast(_joined(b, halves), self.flags)

    def select(self, b: Any, mask: Any, x: Any, y: Any) -> Any:
        parts = _halves(b, y, x, b.bitcast(mask, self.floats))
        return _joined(b, [_call(b, "avx.blendv.ps.256", _FLOATS, *each) for each in parts])

    def keep(self, b: Any, mask: Any, x: Any) -> Any:
        return b.bitcast(b.and_(mask, b.bitcast(x, self.ints)), self.floats)

    def any_set(self, b: Any, mask: Any) -> Any:
        (low,), (high,) = _halves(b, mask)
        return b.icmp_unsigned("!=", _signs(b, b.or_(low, high)), _I32(0))

    def bits(self, b: Any, mask: Any) -> Any:
        low, high = (_signs(b, half) for (half,) in _halves(b, mask))
        return b.or_(low, b.shl(high, _I32(_HALF)))

    def byte_sum(self, b: Any, word: Any) -> Any:
        names = "avx2.pmadd.ub.sw", "avx2.pmadd.wd"
        return _joined(b, [_byte_sum(b, half, *names) for (half,) in _halves(b, word)])


def _byte_sum(b: Any, word: Any, add_bytes: str, add_shorts: str) -> Any:
    """Add up each lane's bytes, with two instructions that each add neighbouring products."""
    lanes = word.type.count
    bytes_, shorts = ir.VectorType(_I8, 4 * lanes), ir.VectorType(_I16, 2 * lanes)
    pairs = _call(b, add_bytes, shorts, b.bitcast(word, bytes_), bytes_(1))
    return _call(b, add_shorts, word.type, pairs, shorts(1))


def _call(b: Any, name: str, result: Any, *arguments: Any) -> Any:
    signature = ir.FunctionType(result, [each.type for each in arguments])
    function = cgutils.get_or_insert_function(b.module, signature, f"llvm.x86.{name}")
    return b.call(function, arguments)


def _signs(b: Any, half: Any) -> Any:
    return _call(b, "avx.movmsk.ps.256", _I32, b.bitcast(half, _FLOATS))


def _halves(b: Any, *vectors: Any) -> list[list[Any]]:
    picks = (_INTS(list(range(first, first + _HALF))) for first in (0, _HALF))
    return [[b.shuffle_vector(each, each, pick) for each in vectors] for pick in picks]


def _joined(b: Any, halves: list[Any]) -> Any:
    return b.shuffle_vector(*halves, Vectors.ints(list(range(WIDTH))))
