"""The operands that instructions are tried with: the edges of each range, then seeded random ones."""

from fractions import Fraction
from itertools import product
from random import Random

from ieee754 import DOUBLE, HALF, SINGLE, divide, multiply, power, RNE
from integer import unsigned


def immediates(xlen):
    word_shifts = [0, 1, 2, 4, 8, 15, 16, 31]
    return {
        "IMMEDIATES": [0, 1, -1, 0x555, -0x556, 0x7FF, -0x800, 0x0F0],
        "SHIFTS": word_shifts + ([32, 33, 63] if xlen == 64 else []),
        "WORD_SHIFTS": word_shifts,
    }


def edges(xlen):
    top = 1 << xlen - 1
    values = [0, 1, 2, 7, 31, 32, 63, -1, -2, -7, 0x8000, 0x7FFF_FFFF, 0x8000_0000, 0xFFFF_FFFF]
    values += [-0x8000_0000, 1 << 32, top - 1, top, top + 1, 0xFEDC_BA98_7654_3210]
    return list(dict.fromkeys(unsigned(value, xlen) for value in values))


def integer_pairs(xlen):
    random = Random(xlen)
    pairs = list(product(edges(xlen), repeat=2))
    return pairs + [(random.getrandbits(xlen), random.getrandbits(xlen) >> i % xlen) for i in range(64)]


def index_pairs(xlen):
    """A table, and bytes small enough that about half of them point into it."""
    random = Random(5)
    indices = [bytes(random.randrange(xlen // 4) for _ in range(xlen // 8)) for _ in range(40)]
    return [(random.getrandbits(xlen), int.from_bytes(row, "little")) for row in indices]


def integers(xlen):
    return edges(xlen) + [a for a, _ in integer_pairs(xlen)[-8:]]


def walking_integers(xlen):
    return integers(xlen) + [unsigned(value << i, xlen) for i in range(xlen) for value in (1, -1)]


def integers_to_round(xlen):
    """Whole numbers on, just under and just over a tie of either format."""
    values = integers(xlen)
    for length, f in product((25, 26, 31, 32, 54, 55, 63, 64), (SINGLE, DOUBLE)):
        spare = length - f.fraction_bits - 1
        if length <= xlen and spare > 0:
            ties = [(1 << length - 1) + (odd << spare - 1) for odd in (1, 3)]
            values += [unsigned(sign * (tie + nudge), xlen) for tie in ties for nudge in (-1, 0, 1) for sign in (1, -1)]
    return values


def integers_for_halves(xlen):
    """Whole numbers around the first ties of a half, and around the point at which it overflows."""
    points = [2 * HALF.hidden + 1, 2 * HALF.hidden + 3, 65504, 65520, 65536]
    near = [sign * (point + nudge) for point in points for nudge in (-1, 0, 1) for sign in (1, -1)]
    return integers(xlen) + [unsigned(value, xlen) for value in near]


def specials(f):
    """One of each class in both signs, and the ends of each range."""
    one = f.nearest(1)
    both = [0, 1, f.hidden, one, f.infinity - 1, f.infinity]
    positive = [f.hidden - 1, one + 1, f.nearest(3), f.nan, f.infinity + 1]
    return both + [f.sign | bits for bits in both] + positive + [f.sign | f.nan | 5]


def random_float(f, random, exponent):
    """A number near 2 ** exponent. Long runs of ones and zeros make carries and ties likely."""
    run = (1 << random.randrange(f.fraction_bits + 1)) - (1 << random.randrange(f.fraction_bits))
    fraction = random.choice([random.getrandbits(f.fraction_bits), run % f.hidden])
    return f.nearest((1 + Fraction(fraction, f.hidden)) * power(exponent) * random.choice([1, -1]))


def float_pairs(f):
    return list(product(specials(f), repeat=2))


def sums(f):
    """Addends at every distance that matters, in the middle and at both ends of the range."""
    random = Random(1)
    gaps = [0, 0, 1, 2, 7] + [f.fraction_bits + extra for extra in (-1, 0, 1, 1, 2, 3, 30)]
    places = [0, 0, 0, 5, 9, 40, f.bias, f.bias, 2 - f.bias, f.fraction_bits - f.bias]
    pairs = [(random_float(f, random, e), random_float(f, random, e - gap)) for e in places for gap in gaps]
    ties = [(f.nearest(1) + odd, f.nearest(sign * power(-f.fraction_bits - 1))) for odd in (0, 1) for sign in (1, -1)]
    return float_pairs(f) + pairs + ties


def near_limits(f, dividing):
    """Factors or quotients whose result is ordinary, or a hair from underflow or overflow."""
    random = Random(2)
    pairs = [(random_float(f, random, e), random_float(f, random, e % 7)) for e in range(-20, 20)]
    for target, _ in product([1, 3, f.hidden // 2 + 1, f.hidden, f.hidden, f.infinity - 1], range(6)):
        b = random_float(f, random, 3 if (target < f.infinity - 1) != (not dividing) else -3)
        a = (multiply if dividing else divide)(f, RNE, target, b)[0]
        pairs += [(max(a + nudge, 0), b) for nudge in (-1, 0, 1)]
    # These reach the least normal number only by rounding, so tininess after rounding shows.
    pairs += [(f.hidden - 1, f.nearest(1) + 1), (f.hidden, f.nearest(1) - 1), (3, f.nearest(2)), (3, f.nearest(0.5))]
    return float_pairs(f) + pairs


def triples(f):
    random = Random(3)
    few = [0, f.sign, f.nearest(1), f.nearest(-1), f.infinity, f.nan]
    rows = list(product(few[:1] + few[3:], few + [f.infinity + 1], few + [f.sign | f.infinity, f.infinity + 1]))
    for a, b in near_limits(f, dividing=False)[len(float_pairs(f)) :: 2]:
        # The rounded product cancels all but the rounding error, which only a fused operation sees.
        rounded = multiply(f, RNE, a, b)[0]
        rows += [(a, b, rounded ^ random.choice([0, f.sign])), (a, b, random.choice(specials(f)[:12]))]
    # A product that is a tie, broken by an addend too small to survive an earlier rounding.
    for addend in (0, 1, f.sign | 1, f.nearest(power(-100)), f.nearest(-power(-100))):
        rows += [(f.nearest(1) + odd, f.nearest(1.5), addend) for odd in (1, 3)]
    return rows


def floats(f):
    random = Random(4)
    squares = [f.nearest(n * n) + nudge for n in (2, 3, 1001) for nudge in (-1, 0, 1)]
    exponents = list(range(-4, 12)) + [f.bias, 1 - f.bias, -3 - f.bias, -10 - f.bias]
    return specials(f) + squares + [random_float(f, random, e) % f.sign for e in exponents * 2]


def floats_to_round(f):
    """Numbers around halves, and around the limits of every integer type."""
    points = [0.5, 1, 1.5, 2.5] + [(1 << n) + Fraction(half, 2) for n in (31, 32, 63, 64) for half in (-2, -1, 0, 1)]
    near = [f.nearest(point * sign) + nudge for point in points for sign in (1, -1) for nudge in (-1, 0, 1)]
    return list(dict.fromkeys(specials(f) + near + floats(f)[-20:]))


def floats_near_whole(f):
    """Those, and numbers around the powers of two at which fractions end, and then the bits of a word."""
    points = [power(f.fraction_bits + extra) for extra in (-1, 0, 1, 31, 32)]
    near = [f.nearest(point * sign) + nudge for point in points for sign in (1, -1) for nudge in (-1, 0, 1)]
    return list(dict.fromkeys(floats_to_round(f) + near))


def floats_to_narrow(wide, f):
    """Numbers of the wide format on and around the midpoints between neighbours in the other."""
    lower = [0, 1, f.hidden - 1, f.hidden, f.nearest(1), f.nearest(1) + 1]
    points = [f.value(a) + (f.value(a + 1) - f.value(a)) * Fraction(q, 4) for a in lower for q in (2, 3)]
    points += [power(f.bias + 1) - power(f.bias - f.fraction_bits - 1), power(f.bias + 1)]
    near = [wide.nearest(point * sign) + nudge for point in points for sign in (1, -1) for nudge in (-1, 0, 1)]
    return floats(wide) + near
