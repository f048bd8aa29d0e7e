"""The floating-point instructions: for each, its operation, the kinds of register it uses, and its operands."""

import operator
from collections.abc import Callable
from dataclasses import dataclass
from itertools import permutations

import ieee754
import operands
from ieee754 import DOUBLE, HALF, SINGLE, Format, power
from integer import signed, unsigned

LETTERS = {SINGLE: "s", DOUBLE: "d", HALF: "h"}

INTEGER = None
"""In place of a format: the bits of a register just as they are."""


@dataclass
class Instruction:
    run: Callable
    """Takes a rounding mode and the operands. Gives the result and the flags."""
    source: Format | None
    target: Format | None
    rows: list
    rounds: bool = True


def singly(values):
    return [(value,) for value in values]


def arithmetic(f):
    def rounded(run, rows):
        return Instruction(run, f, f, rows)

    def fused(product_sign, addend_sign):
        return rounded(
            lambda mode, a, b, c: ieee754.fused(f, mode, a ^ product_sign, b, c ^ addend_sign), operands.triples(f)
        )

    return {
        "fadd": rounded(lambda mode, a, b: ieee754.add(f, mode, a, b), operands.sums(f)),
        "fsub": rounded(lambda mode, a, b: ieee754.add(f, mode, a, b ^ f.sign), operands.sums(f)),
        "fmul": rounded(lambda mode, a, b: ieee754.multiply(f, mode, a, b), operands.near_limits(f, dividing=False)),
        "fdiv": rounded(lambda mode, a, b: ieee754.divide(f, mode, a, b), operands.near_limits(f, dividing=True)),
        "fsqrt": rounded(lambda mode, a: ieee754.square_root(f, mode, a), singly(operands.floats(f))),
        "fmadd": fused(0, 0),
        "fmsub": fused(0, f.sign),
        "fnmsub": fused(f.sign, 0),
        "fnmadd": fused(f.sign, f.sign),
    }


def unrounded(f):
    def pair(run, target):
        return Instruction(lambda _, a, b: run(a, b), f, target, operands.float_pairs(f), rounds=False)

    return {
        "fsgnj": pair(lambda a, b: (a % f.sign | b & f.sign, 0), f),
        "fsgnjn": pair(lambda a, b: (a % f.sign | ~b & f.sign, 0), f),
        "fsgnjx": pair(lambda a, b: (a ^ b & f.sign, 0), f),
        "fmin": pair(lambda a, b: ieee754.choose(f, min, a, b), f),
        "fmax": pair(lambda a, b: ieee754.choose(f, max, a, b), f),
        "feq": pair(lambda a, b: ieee754.compare(f, operator.eq, True, a, b), INTEGER),
        "flt": pair(lambda a, b: ieee754.compare(f, operator.lt, False, a, b), INTEGER),
        "fle": pair(lambda a, b: ieee754.compare(f, operator.le, False, a, b), INTEGER),
        "fclass": Instruction(lambda _, a: ieee754.classify(f, a), f, INTEGER, singly(operands.floats(f)), False),
    }


def to_integer(f, bits, is_signed):
    low = -(1 << bits - 1) if is_signed else 0

    def run(mode, a):
        result, flags = ieee754.to_integer(f, mode, a, low, low + (1 << bits) - 1)
        return signed(result, bits), flags

    return Instruction(run, f, INTEGER, singly(operands.floats_to_round(f)))


def from_integer(f, bits, is_signed, xlen):
    def run(mode, a):
        return f.round((signed if is_signed else unsigned)(a, bits), mode)

    values = operands.integers_for_halves(xlen) if f == HALF else operands.integers_to_round(xlen)
    return Instruction(run, INTEGER, f, singly(values), rounds=bits > f.fraction_bits)


def instructions(f, xlen):
    """Everything that works on the format, by mnemonic."""
    letter = LETTERS[f]
    table = {f"{name}.{letter}": instruction for name, instruction in (arithmetic(f) | unrounded(f)).items()}
    for name, bits in [("w", 32), ("wu", 32), ("l", 64), ("lu", 64)][: xlen // 16]:
        table[f"fcvt.{name}.{letter}"] = to_integer(f, bits, "u" not in name)
        table[f"fcvt.{letter}.{name}"] = from_integer(f, bits, "u" not in name, xlen)

    # The moves see a register's bits, boxed or not.
    size = "w" if f == SINGLE else letter
    patterns = singly(operands.specials(f) + operands.integers(xlen))
    table[f"fmv.x.{size}"] = Instruction(lambda _, a: (signed(a, f.width), 0), INTEGER, INTEGER, patterns, False)
    table[f"fmv.{size}.x"] = Instruction(lambda _, a: (unsigned(a, f.width), 0), INTEGER, f, patterns, False)
    return table


def between_formats():
    def convert(source, target):
        def run(mode, a):
            return ieee754.convert(source, target, mode, a)

        narrows = target.width < source.width
        values = operands.floats_to_narrow(source, target) if narrows else operands.floats(source)
        return Instruction(run, source, target, singly(values), rounds=narrows)

    return {f"fcvt.{LETTERS[to]}.{LETTERS[source]}": convert(source, to) for source, to in permutations(LETTERS, 2)}


def additional(f):
    """What Zfa adds to the format, apart from fli."""

    def pair(run, target):
        return Instruction(lambda _, a, b: run(a, b), f, target, operands.float_pairs(f), rounds=False)

    def to_integral(signals_inexact):
        rows = singly(operands.floats_near_whole(f))
        return Instruction(lambda mode, a: ieee754.to_integral(f, mode, a, signals_inexact), f, f, rows)

    def modulo(_, a):
        result, flags = ieee754.to_word_modulo(f, a)
        return signed(result, 32), flags

    table = {
        "fminm": pair(lambda a, b: ieee754.choose_unless_nan(f, min, a, b), f),
        "fmaxm": pair(lambda a, b: ieee754.choose_unless_nan(f, max, a, b), f),
        "fltq": pair(lambda a, b: ieee754.compare(f, operator.lt, True, a, b), INTEGER),
        "fleq": pair(lambda a, b: ieee754.compare(f, operator.le, True, a, b), INTEGER),
        "fround": to_integral(False),
        "froundnx": to_integral(True),
    }
    if f == DOUBLE:
        rows = singly(operands.floats_near_whole(f))
        table["fcvtmod.w"] = Instruction(modulo, f, INTEGER, rows, rounds=False)
        table["fmvh.x"] = Instruction(lambda _, a: (a >> 32, 0), INTEGER, INTEGER, rows, rounds=False)
    return {f"{name}.{LETTERS[f]}": instruction for name, instruction in table.items()}


def constants(f):
    """What fli loads, in order: mostly powers of two, with quarter steps from 0.25 to 3."""
    steps = [power(exponent) * (4 + quarter) / 4 for exponent in (-2, -1, 0, 1) for quarter in range(4)][:-1]
    values = [*map(power, (-16, -15, -8, -7, -4, -3)), *steps, *map(power, (2, 3, 4, 7, 8, 15, 16))]
    return [f.nearest(-1), f.hidden, *map(f.nearest, values), f.infinity, f.nan]
