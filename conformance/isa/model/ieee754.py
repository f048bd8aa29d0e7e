"""IEEE 754 binary arithmetic as RISC-V defines it: compute exactly with fractions, then round once.

Values travel as bit patterns. Every operation gives its result and the flags that it raises.
"""

from dataclasses import dataclass
from fractions import Fraction
from math import floor, inf, isqrt

RNE, RTZ, RDN, RUP, RMM = MODES = range(5)
INEXACT, UNDERFLOW, OVERFLOW, DIVIDE_BY_ZERO, INVALID = 1, 2, 4, 8, 16
ONE_HALF = Fraction(1, 2)


def power(exponent):
    return Fraction(2) ** exponent


def round_magnitude(magnitude, negative, mode):
    """Rounds the magnitude of a number to a whole number."""
    whole = floor(magnitude)
    rest = magnitude - whole
    away = {
        RNE: rest > ONE_HALF or (rest == ONE_HALF and whole % 2 == 1),
        RTZ: False,
        RDN: rest > 0 and negative,
        RUP: rest > 0 and not negative,
        RMM: rest >= ONE_HALF,
    }
    return whole + away[mode]


@dataclass(frozen=True)
class Format:
    width: int
    fraction_bits: int

    @property
    def sign(self):
        return 1 << self.width - 1

    @property
    def hidden(self):
        return 1 << self.fraction_bits

    @property
    def infinity(self):
        return self.sign - self.hidden

    @property
    def bias(self):
        return self.infinity // self.hidden // 2

    @property
    def nan(self):
        """The canonical NaN."""
        return self.infinity | self.hidden // 2

    def negative(self, bits):
        return bits >= self.sign

    def is_nan(self, bits):
        return bits % self.sign > self.infinity

    def is_signalling(self, bits):
        return self.is_nan(bits) and bits % self.sign < self.nan

    def is_infinite(self, bits):
        return bits % self.sign == self.infinity

    def is_zero(self, bits):
        return bits % self.sign == 0

    def value(self, bits):
        """The number that anything but a NaN stands for."""
        exponent, fraction = divmod(bits % self.sign, self.hidden)
        significand = fraction + self.hidden if exponent else fraction
        magnitude = significand * power(max(exponent, 1) - self.bias - self.fraction_bits)
        if self.is_infinite(bits):
            magnitude = inf
        return -magnitude if self.negative(bits) else magnitude

    def round(self, value, mode, negative_zero=False):
        if value == 0:
            return self.sign * negative_zero, 0
        negative, magnitude = value < 0, abs(Fraction(value))
        exponent = magnitude.numerator.bit_length() - magnitude.denominator.bit_length()
        exponent -= magnitude < power(exponent)
        least = 1 - self.bias

        def rounded_at(scale):
            unit = power(scale - self.fraction_bits)
            return round_magnitude(magnitude / unit, negative, mode) * unit

        scale = max(exponent, least)
        result = rounded_at(scale)
        if result >= power(self.bias + 1):
            stays_finite = mode in (RTZ, RUP if negative else RDN)
            return self.sign * negative + self.infinity - stays_finite, OVERFLOW | INEXACT

        # Tininess is judged after rounding, as though the exponent had no lower bound.
        tiny = exponent < least and rounded_at(exponent) < power(least)
        flags = 0 if result == magnitude else INEXACT | UNDERFLOW * tiny
        significand = int(result / power(scale - self.fraction_bits))
        return self.sign * negative + (scale - least) * self.hidden + significand, flags

    def nearest(self, value):
        return self.round(value, RNE)[0]

    def invalid_if_signalling(self, *operands):
        return INVALID * any(map(self.is_signalling, operands))


HALF = Format(16, 10)
SINGLE = Format(32, 23)
DOUBLE = Format(64, 52)


def fused(f, mode, a, b, c):
    """a * b + c. Infinity times zero is invalid even when c is a quiet NaN."""
    if (f.is_infinite(a) and f.is_zero(b)) or (f.is_zero(a) and f.is_infinite(b)):
        return f.nan, INVALID
    if any(map(f.is_nan, (a, b, c))):
        return f.nan, f.invalid_if_signalling(a, b, c)
    negative = f.negative(a ^ b)
    if f.is_infinite(a) or f.is_infinite(b):
        opposed = f.is_infinite(c) and f.negative(c) != negative
        return (f.nan, INVALID) if opposed else (f.sign * negative + f.infinity, 0)
    if f.is_infinite(c):
        return c, 0
    negative_zero = negative if negative == f.negative(c) else mode == RDN
    return f.round(f.value(a) * f.value(b) + f.value(c), mode, negative_zero)


def add(f, mode, a, b):
    return fused(f, mode, a, f.bias * f.hidden, b)


def multiply(f, mode, a, b):
    return fused(f, mode, a, b, (a ^ b) & f.sign)


def divide(f, mode, a, b):
    sign = (a ^ b) & f.sign
    if f.is_nan(a) or f.is_nan(b):
        return f.nan, f.invalid_if_signalling(a, b)
    if (f.is_zero(a) and f.is_zero(b)) or (f.is_infinite(a) and f.is_infinite(b)):
        return f.nan, INVALID
    if f.is_infinite(a):
        return sign | f.infinity, 0
    if f.is_zero(b):
        return sign | f.infinity, DIVIDE_BY_ZERO
    if f.is_infinite(b):
        return sign, 0
    return f.round(f.value(a) / f.value(b), mode, sign != 0)


def square_root(f, mode, a):
    if f.is_nan(a):
        return f.nan, f.invalid_if_signalling(a)
    if f.is_zero(a) or a == f.infinity:
        return a, 0
    if f.negative(a):
        return f.nan, INVALID
    # The root is found to far more places than any result has. Half a place stands for the rest.
    places = f.bias + 2 * f.fraction_bits
    scaled = int(f.value(a) * power(2 * places))
    root = isqrt(scaled)
    return f.round((root + ONE_HALF * (root * root != scaled)) / power(places), mode)


def choose(f, pick, a, b):
    """fmin and fmax: a NaN loses to a number, and -0 is less than +0."""
    numbers = [bits for bits in (a, b) if not f.is_nan(bits)]
    result = pick(numbers, key=lambda bits: (f.value(bits), not f.negative(bits)), default=f.nan)
    return result, f.invalid_if_signalling(a, b)


def choose_unless_nan(f, pick, a, b):
    """fminm and fmaxm."""
    result, flags = choose(f, pick, a, b)
    return f.nan if f.is_nan(a) or f.is_nan(b) else result, flags


def compare(f, relation, quiet, a, b):
    if f.is_nan(a) or f.is_nan(b):
        return 0, f.invalid_if_signalling(a, b) if quiet else INVALID
    return int(relation(f.value(a), f.value(b))), 0


def classify(f, a):
    if f.is_nan(a):
        return 1 << (8 if f.is_signalling(a) else 9), 0
    size = sum(a % f.sign >= bound for bound in (1, f.hidden, f.infinity))
    return 1 << (3 - size if f.negative(a) else 4 + size), 0


def to_integer(f, mode, a, low, high):
    if f.is_nan(a):
        return high, INVALID
    value = f.value(a)
    if not f.is_infinite(a):
        result = round_magnitude(abs(value), value < 0, mode) * (-1 if value < 0 else 1)
        if low <= result <= high:
            return result, INEXACT * (result != value)
    return low if value < 0 else high, INVALID


def to_word_modulo(f, a):
    """fcvtmod.w.d, before its result is cut to a word."""
    _, flags = to_integer(f, RTZ, a, -(1 << 31), (1 << 31) - 1)
    return 0 if f.is_nan(a) or f.is_infinite(a) else int(f.value(a)), flags


def to_integral(f, mode, a, signals_inexact):
    if f.is_nan(a):
        return f.nan, f.invalid_if_signalling(a)
    if f.is_infinite(a):
        return a, 0
    result = a & f.sign | f.nearest(round_magnitude(abs(f.value(a)), f.negative(a), mode))
    return result, INEXACT * (signals_inexact and result != a)


def convert(source, target, mode, a):
    if source.is_nan(a):
        return target.nan, source.invalid_if_signalling(a)
    if source.is_infinite(a):
        return target.sign * source.negative(a) + target.infinity, 0
    return target.round(source.value(a), mode, source.negative(a))
