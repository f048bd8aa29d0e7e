"""Writes the tables that env/tables.h and env/floats.h include.

Usage: generate.py FOLDER XLEN STRIDE. With a stride of n, a table keeps every nth row.
"""

import sys
from pathlib import Path

import floating
import integer
import operands
from ieee754 import DOUBLE, HALF, MODES, SINGLE

FLAG_BITS = 5
INTEGER_RESULT = 1 << 31

# With 64-bit registers the single-precision tables are there for the boxing, so few rows will do.
BOXED_STRIDE = 11
ATOMIC_STRIDE = 3

# An emulator has one routine for all formats, so the long tables of halves are thinned.
HALF_STRIDE = 5


def integer_tables(xlen, stride):
    pairs = operands.integer_pairs(xlen)[::stride]
    for name, run in integer.all_binary(xlen).items():
        rows = pairs + operands.index_pairs(xlen)[::stride] if name.startswith("xperm") else pairs
        yield name, [(a, b, run(a, b)) for a, b in rows]
    for name, run in integer.all_atomic(xlen).items():
        yield name, [(a, b, *run(a, b)) for a, b in pairs[::ATOMIC_STRIDE]]
    for name, run in integer.all_unary(xlen).items():
        yield name, [(a, run(a)) for a in operands.walking_integers(xlen)[::stride]]
    for name, (run, kind) in integer.all_immediate(xlen).items():
        values = [integer.unsigned(value, xlen) for value in operands.immediates(xlen)[kind]]
        yield name, [(a, *(run(a, b) for b in values)) for a in operands.integers(xlen)[::stride]]


def box_of(f, flen):
    """The bits above a number in a wider register. They must be all ones, or it counts as a NaN."""
    return 0 if f is floating.INTEGER else (1 << flen) - (1 << f.width)


def float_row(instruction, registers, flen):
    values = registers
    if box := box_of(instruction.source, flen):
        values = [bits - box if bits >= box else instruction.source.nan for bits in registers]
    outcomes = [instruction.run(mode, *values) for mode in (MODES if instruction.rounds else MODES[:1])]
    box = box_of(instruction.target, flen)
    flags = sum(raised << FLAG_BITS * mode for mode, (_, raised) in enumerate(outcomes))
    flags |= INTEGER_RESULT if instruction.target is floating.INTEGER else 0
    return (*registers, *(result | box for result, _ in outcomes), flags)


def float_table(instruction, flen, stride):
    rows = instruction.rows[::stride]
    if box := box_of(instruction.source, flen):
        count = len(rows[0])
        one = instruction.source.nearest(1)
        broken = [0, box ^ 1 << instruction.source.width, box ^ 1 << flen - 1]
        rows = [[bits | box for bits in row] for row in rows]
        rows += [[one | (bad if i == at else box) for i in range(count)] for at in range(count) for bad in broken]
    return [float_row(instruction, row, flen) for row in rows]


def write(path, rows, bits):
    fields = (integer.unsigned(field, bits).to_bytes(bits // 8, "little") for row in rows for field in row)
    path.write_bytes(b"".join(fields))


def main(folder, xlen, stride):
    lists = operands.immediates(xlen).items()
    (folder / "immediates.h").write_text("".join(f"#define {name} {str(values)[1:-1]}\n" for name, values in lists))
    for name, rows in integer_tables(xlen, stride):
        write(folder / f"{name}.bin", rows, xlen)
    for name, instruction in floating.instructions(SINGLE, xlen).items():
        write(folder / f"f.{name}.bin", float_table(instruction, 32, stride), xlen)
        write(folder / f"d.{name}.bin", float_table(instruction, 64, stride * BOXED_STRIDE), 64)
    for name, instruction in (floating.instructions(DOUBLE, xlen) | floating.between_formats()).items():
        write(folder / f"d.{name}.bin", float_table(instruction, 64, stride), 64)
    for name, instruction in floating.instructions(HALF, xlen).items():
        thinning = HALF_STRIDE if len(instruction.rows[0]) > 1 else 1
        write(folder / f"f.{name}.bin", float_table(instruction, 32, stride * thinning), xlen)
        if name.startswith("fmv"):
            write(folder / f"d.{name}.bin", float_table(instruction, 64, stride), 64)
    for f, letter in floating.LETTERS.items():
        write(folder / f"d.fli.{letter}.bin", [[bits | box_of(f, 64) for bits in floating.constants(f)]], 64)
        for name, instruction in floating.additional(f).items():
            write(folder / f"d.{name}.bin", float_table(instruction, 64, stride), 64)


if __name__ == "__main__":
    main(Path(sys.argv[1]), int(sys.argv[2]), int(sys.argv[3]))
