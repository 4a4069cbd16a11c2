"""A value that may be known only to lie in a range, and the arithmetic of such values.

Each array has a row for each run (or each deployment), and a column for each service. An axis of length 1
applies to all. Nothing is known of single resources or constraints, so one range covers all of them.

A range also has a `fingerprint`, a hash of how it was worked out. Two values with one fingerprint are equal,
even where neither is known. An operand that cannot matter leaves no trace in it: `x + 0` has the fingerprint
of `x`, and so has `0 if false else x`.
"""

import hashlib
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from rdpa.common.arrays import Flags, Floats, Labels

Fingerprints = NDArray[np.uint64]
NEVER, MAYBE, SURELY = 0, 1, 2  # whether a value is missing
ROUNDING = 1e-9  # of floating point
_FINGERPRINT_DECIMALS = 7
_ODD_MULTIPLIER = np.uint64(0x9E3779B97F4A7C15)


@dataclass(frozen=True, eq=False)
class Range:
    """A number from `low` to `high`. A condition is 0 or 1, and a value that is surely missing has NaNs.

    A declared input that nothing gives is surely missing, but has no bounds, so that a comparison with it
    stays undecided. `literal` holds a text, list or curve as the model's formulas would. It is known in the
    rows where the range is never missing.
    """

    low: Floats
    high: Floats
    missing: NDArray[np.int8]
    fingerprint: Fingerprints
    literal: Any = None

    @property
    def is_exact(self) -> Flags:
        return np.asarray((self.high <= self.low + ROUNDING) & (self.missing == NEVER))

    @property
    def is_zero(self) -> Flags:
        return np.asarray((self.low == 0) & (self.high == 0) & (self.missing == NEVER))

    @property
    def is_true(self) -> Flags:
        return self.low > 0

    @property
    def is_false(self) -> Flags:
        return self.high <= 0

    def map(self, change: Callable[[Any], Any]) -> "Range":
        """Applies one change of shape, such as a choice of rows, to all of its arrays."""
        literal = self.literal
        literal = Labels(change(literal.codes), literal.values) if isinstance(literal, Labels) else literal
        return Range(
            change(self.low), change(self.high), change(self.missing), change(self.fingerprint), literal
        )

    def only(self, rows: Flags) -> "Range":
        """Keeps what is known in those rows, and forgets the rest."""
        return pick(rows, self, ANYTHING)


@lru_cache(maxsize=4096)
def text_fingerprint(text: str) -> Fingerprints:
    digest = hashlib.blake2b(text.encode(errors="replace"), digest_size=8).digest()
    return np.frombuffer(digest, np.uint64).reshape(1, 1)


def scrambled(bits: Fingerprints) -> Fingerprints:
    """Spreads each bit over all the others. 0 stays 0."""
    bits = (bits ^ (bits >> np.uint64(32))) * _ODD_MULTIPLIER
    return (bits ^ (bits >> np.uint64(29))) * _ODD_MULTIPLIER


def fingerprint_of(operation: str, *operands: Fingerprints) -> Fingerprints:
    result = text_fingerprint(operation)
    for operand in operands:
        result = scrambled(scrambled(result) + operand)
    return result


def between(low: Any, high: Any, missing: Any, fingerprint: Fingerprints) -> Range:
    """Makes a range. Where it is one value, that value is its fingerprint, however it was reached."""
    low, high = np.array(low, float, ndmin=2), np.array(high, float, ndmin=2)
    is_absent = np.isnan(low) | np.isnan(high)
    missing = np.where(is_absent, SURELY, missing).astype(np.int8)
    value = np.where(is_absent, np.nan, low.round(_FINGERPRINT_DECIMALS) + 0.0)
    is_exact = (high <= low + ROUNDING) & (missing == NEVER)
    return Range(low, high, missing, np.where(is_exact | is_absent, value.view(np.uint64), fingerprint))


def exactly(value: Any) -> Range:
    return between(value, value, NEVER, text_fingerprint(""))


def unknown(operation: str, *operands: Range, missing: int = MAYBE, is_flag: bool = False) -> Range:
    """Makes the result of an operation that cannot be worked out, such as a solve."""
    fingerprint = fingerprint_of(operation, *(operand.fingerprint for operand in operands))
    return between(0, 1, NEVER, fingerprint) if is_flag else between(-np.inf, np.inf, missing, fingerprint)


def with_literal(literal: Any, description: str) -> Range:
    """Makes the value of a text, list or curve, which has no low or high."""
    return replace(unknown(description, missing=NEVER), literal=literal)


ZERO, ONE, MISSING, ANYTHING = exactly(0), exactly(1), exactly(np.nan), unknown("")


def pick(rows: Flags, chosen: Range, otherwise: Range) -> Range:
    """Takes `chosen` in those rows, and `otherwise` in the rest."""
    # One that is picked throughout keeps its shape, so what holds for all runs is worked out once.
    if rows.size and (rows.all() or not rows.any()):
        return chosen if rows.flat[0] else otherwise
    arrays = ((getattr(chosen, name), getattr(otherwise, name)) for name in ("low", "high", "missing"))
    low, high, missing = (np.where(rows, *pair) for pair in arrays)
    return Range(low, high, missing, np.where(rows, chosen.fingerprint, otherwise.fingerprint))


def either(condition: Range, then: Range, otherwise: Range) -> Range:
    """Returns `then if condition else otherwise`. An undecided condition takes both branches."""

    def both() -> Range:
        return between(
            np.fmin(then.low, otherwise.low),
            np.fmax(then.high, otherwise.high),
            np.where(then.missing == otherwise.missing, then.missing, MAYBE),
            fingerprint_of("if", condition.fingerprint, then.fingerprint, otherwise.fingerprint),
        )

    takes_first = condition.is_true | (then.fingerprint == otherwise.fingerprint)
    return _unless_either(takes_first, then, condition.is_false, otherwise, both)


def narrowed(value: Range, fact: Range) -> Range:
    """Narrows a value to what a fact allows. Where the two disagree, the fact holds."""
    low, high = np.maximum(value.low, fact.low), np.minimum(value.high, fact.high)
    disagree = ~(low <= high) & (np.isfinite(fact.low) | np.isfinite(fact.high))
    low, high = np.where(disagree, fact.low, low), np.where(disagree, fact.high, high)
    return between(low, high, np.where(fact.missing == NEVER, NEVER, value.missing), value.fingerprint)


def _result(operation: str, low: Floats, high: Floats, a: Range, b: Range) -> Range:
    """Makes the result of an operation whose operands may be in either order."""
    is_absent, missing = np.isnan(a.low) | np.isnan(b.low), np.maximum(a.missing, b.missing)
    # A NaN that no operand explains, as from inf - inf, is no bound, and the value may be missing.
    missing = np.maximum(missing, np.isnan(low) | np.isnan(high))
    low = np.where(is_absent, np.nan, np.where(np.isnan(low), -np.inf, low))
    high = np.where(is_absent, np.nan, np.where(np.isnan(high), np.inf, high))
    fingerprint = fingerprint_of(operation, scrambled(a.fingerprint) + scrambled(b.fingerprint))
    return between(low, high, missing, fingerprint)


def _unless_either(
    in_first: Flags, first: Range, in_second: Flags, second: Range, rest: Callable[[], Range]
) -> Range:
    """Takes `first` or else `second` in their rows. The `rest` is worked out only if some row is left."""
    is_left = not (in_first | in_second).all() or not (in_first.size and in_second.size)
    return pick(in_first, first, pick(in_second, second, rest()) if is_left else second)


def add(a: Range, b: Range) -> Range:
    return _unless_either(
        b.is_zero, a, a.is_zero, b, lambda: _result("+", a.low + b.low, a.high + b.high, a, b)
    )


def negate(a: Range) -> Range:
    return between(-a.high, -a.low, a.missing, fingerprint_of("negate", a.fingerprint))


def subtract(a: Range, b: Range) -> Range:
    return add(a, negate(b))


def multiply(a: Range, b: Range) -> Range:
    is_one = [operand.is_exact & (operand.low == 1) for operand in (a, b)]
    return _unless_either(is_one[1], a, is_one[0], b, lambda: _product(a, b))


def _product(a: Range, b: Range) -> Range:
    ends = [np.where((x == 0) | (y == 0), 0.0, x * y) for x in (a.low, a.high) for y in (b.low, b.high)]
    corners = np.array(np.broadcast_arrays(*ends))
    product = _result("*", corners.min(axis=0), corners.max(axis=0), a, b)
    # As in the model, a declared input is not needed where it is multiplied by 0.
    for lacking, other in ((a, b), (b, a)):
        may_be_unneeded = _is_lacking(lacking) & (other.low <= 0) & (other.high >= 0)
        product = pick(
            may_be_unneeded, pick(other.is_zero, ZERO, replace(product, missing=ANYTHING.missing)), product
        )
    return product


def _is_lacking(value: Range) -> Flags:
    """Flags where a declared input is not given, which unlike other missing values has no NaNs."""
    return np.asarray((value.missing == SURELY) & ~np.isnan(value.low))


def divide(a: Range, b: Range) -> Range:
    fingerprint, may_be_zero = fingerprint_of("1/", b.fingerprint), (b.low <= 0) & (b.high >= 0)
    unbounded = between(-np.inf, np.inf, np.maximum(b.missing, MAYBE), fingerprint)
    inverse = pick(may_be_zero, unbounded, between(1 / b.high, 1 / b.low, b.missing, fingerprint))
    return multiply(a, pick(b.is_zero, MISSING, inverse))


def _extreme(
    operation: str, extreme: Callable[..., Floats], a: Range, b: Range, a_wins: Flags, b_wins: Flags
) -> Range:
    def result() -> Range:
        return _result(operation, extreme(a.low, b.low), extreme(a.high, b.high), a, b)

    return _unless_either(a_wins & (b.missing == NEVER), a, b_wins & (a.missing == NEVER), b, result)


def minimum(a: Range, b: Range) -> Range:
    """Returns the lesser. Of two conditions, that is `and`."""
    return _extreme("min", np.minimum, a, b, a.high <= b.low + ROUNDING, b.high <= a.low + ROUNDING)


def maximum(a: Range, b: Range) -> Range:
    """Returns the greater. Of two conditions, that is `or`."""
    return _extreme("max", np.maximum, a, b, b.high <= a.low + ROUNDING, a.high <= b.low + ROUNDING)


def opposite(condition: Range) -> Range:
    fingerprint = fingerprint_of("not", condition.fingerprint)
    return between(1 - condition.high, 1 - condition.low, NEVER, fingerprint)


def is_less(a: Range, b: Range) -> Range:
    """Returns `a < b`. A comparison with a missing value is false."""
    surely = (a.high < b.low - ROUNDING) & (a.missing == NEVER) & (b.missing == NEVER)
    return between(
        surely, a.low < b.high - ROUNDING, NEVER, fingerprint_of("<", a.fingerprint, b.fingerprint)
    )


def is_at_most(a: Range, b: Range) -> Range:
    surely = (a.high <= b.low + ROUNDING) & (a.missing == NEVER) & (b.missing == NEVER)
    maybe = a.low <= b.high + ROUNDING
    return between(surely, maybe, NEVER, fingerprint_of("<=", a.fingerprint, b.fingerprint))


def is_given(value: Range) -> Range:
    fingerprint = fingerprint_of("given", value.fingerprint)
    return between(value.missing == NEVER, value.missing != SURELY, NEVER, fingerprint)


def first_given(a: Range, b: Range) -> Range:
    """Returns `default(a, b)`."""
    if_given = between(a.low, a.high, NEVER, fingerprint_of("if given", a.fingerprint))
    return pick(a.missing == NEVER, a, either(is_given(a), if_given, b))
