"""Writes the tables that env/tables.h and env/floats.h include.

Usage: generate.py FOLDER XLEN STRIDE. With a stride of n, a table keeps every nth row.
"""

import sys
from pathlib import Path

import floating
import integer
import operands
from ieee754 import DOUBLE, MODES, SINGLE

BOX = 0xFFFF_FFFF << 32
BROKEN_BOXES = [0, 0xFFFF_FFFE << 32, 0x7FFF_FFFF << 32]
FLAG_BITS = 5
INTEGER_RESULT = 1 << 31

# With 64-bit registers the single-precision tables are there for the boxing, so few rows will do.
BOXED_STRIDE = 11
ATOMIC_STRIDE = 3


def integer_tables(xlen, stride):
    pairs = operands.integer_pairs(xlen)[::stride]
    for name, run in integer.all_binary(xlen).items():
        yield name, [(a, b, run(a, b)) for a, b in pairs]
    for name, run in integer.all_atomic(xlen).items():
        yield name, [(a, b, *run(a, b)) for a, b in pairs[::ATOMIC_STRIDE]]
    for name, run in integer.all_unary(xlen).items():
        yield name, [(a, run(a)) for a in operands.walking_integers(xlen)[::stride]]
    for name, (run, kind) in integer.all_immediate(xlen).items():
        values = [integer.unsigned(value, xlen) for value in operands.immediates(xlen)[kind]]
        yield name, [(a, *(run(a, b) for b in values)) for a in operands.integers(xlen)[::stride]]


def float_row(instruction, registers, flen):
    """A single in a 64-bit register must have its upper half all ones, or it counts as a NaN."""
    values = registers
    if instruction.source == SINGLE and flen == 64:
        values = [bits - BOX if bits >= BOX else SINGLE.nan for bits in registers]
    outcomes = [instruction.run(mode, *values) for mode in (MODES if instruction.rounds else MODES[:1])]
    box = BOX if instruction.target == SINGLE and flen == 64 else 0
    flags = sum(raised << FLAG_BITS * mode for mode, (_, raised) in enumerate(outcomes))
    flags |= INTEGER_RESULT if instruction.target is floating.INTEGER else 0
    return (*registers, *(result | box for result, _ in outcomes), flags)


def float_table(instruction, flen, stride):
    rows = instruction.rows[::stride]
    if instruction.source == SINGLE and flen == 64:
        count = len(rows[0])
        one = SINGLE.nearest(1)
        rows = [[bits | BOX for bits in row] for row in rows]
        rows += [[one | (box if i == at else BOX) for i in range(count)] for at in range(count) for box in BROKEN_BOXES]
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


if __name__ == "__main__":
    main(Path(sys.argv[1]), int(sys.argv[2]), int(sys.argv[3]))
