"""What each integer instruction computes, from the unprivileged manual, on unbounded integers.

Operands arrive unsigned. The caller cuts each result to XLEN bits.
"""

from functools import reduce
from operator import xor


def unsigned(value, bits):
    return value % (1 << bits)


def signed(value, bits):
    return unsigned(value + (1 << bits - 1), bits) - (1 << bits - 1)


def quotient(a, b):
    if b == 0:
        return -1
    magnitude = abs(a) // abs(b)
    return magnitude if (a < 0) == (b < 0) else -magnitude


def remainder(a, b):
    return a - b * quotient(a, b)


def carryless_product(a, b):
    return reduce(xor, (a << i for i in range(b.bit_length()) if b >> i & 1), 0)


def crossbar(n, width):
    """Each field of b is the number of a field of a. There are zeros past the last."""

    def field(value, number):
        return unsigned(value >> number * width, width)

    return lambda a, b: sum(field(a, field(b, i)) << i * width for i in range(n // width))


def binary(n):
    """Instructions of two operands on an n-bit machine."""

    def s(value):
        return signed(value, n)

    return {
        "add": lambda a, b: a + b,
        "sub": lambda a, b: a - b,
        "and": lambda a, b: a & b,
        "or": lambda a, b: a | b,
        "xor": lambda a, b: a ^ b,
        "slt": lambda a, b: s(a) < s(b),
        "sltu": lambda a, b: a < b,
        "sll": lambda a, b: a << b % n,
        "srl": lambda a, b: a >> b % n,
        "sra": lambda a, b: s(a) >> b % n,
        "beq": lambda a, b: a == b,
        "bne": lambda a, b: a != b,
        "blt": lambda a, b: s(a) < s(b),
        "bge": lambda a, b: s(a) >= s(b),
        "bltu": lambda a, b: a < b,
        "bgeu": lambda a, b: a >= b,
        "mul": lambda a, b: a * b,
        "mulh": lambda a, b: s(a) * s(b) >> n,
        "mulhsu": lambda a, b: s(a) * b >> n,
        "mulhu": lambda a, b: a * b >> n,
        "div": lambda a, b: quotient(s(a), s(b)),
        "divu": quotient,
        "rem": lambda a, b: remainder(s(a), s(b)),
        "remu": remainder,
        "sh1add": lambda a, b: a * 2 + b,
        "sh2add": lambda a, b: a * 4 + b,
        "sh3add": lambda a, b: a * 8 + b,
        "andn": lambda a, b: a & ~b,
        "orn": lambda a, b: a | ~b,
        "xnor": lambda a, b: ~(a ^ b),
        "min": lambda a, b: min(s(a), s(b)),
        "max": lambda a, b: max(s(a), s(b)),
        "minu": min,
        "maxu": max,
        "rol": lambda a, b: a << b % n | a >> -b % n,
        "ror": lambda a, b: a >> b % n | a << -b % n,
        "clmul": carryless_product,
        "clmulh": lambda a, b: carryless_product(a, b) >> n,
        "clmulr": lambda a, b: carryless_product(a, b) >> n - 1,
        "bclr": lambda a, b: a & ~(1 << b % n),
        "bext": lambda a, b: a >> b % n & 1,
        "binv": lambda a, b: a ^ 1 << b % n,
        "bset": lambda a, b: a | 1 << b % n,
        "czero.eqz": lambda a, b: 0 if b == 0 else a,
        "czero.nez": lambda a, b: 0 if b != 0 else a,
        "pack": lambda a, b: unsigned(a, n // 2) + (b << n // 2),
        "packh": lambda a, b: unsigned(a, 8) + unsigned(b, 8) * 256,
        "xperm4": crossbar(n, 4),
        "xperm8": crossbar(n, 8),
    }


def unary(n):
    """Instructions of one operand on an n-bit machine."""

    def digits(value):
        return format(value, f"0{n}b")

    def octets(value):
        return value.to_bytes(n // 8, "little")

    return {
        "clz": lambda a: n - len(digits(a).lstrip("0")),
        "ctz": lambda a: n - len(digits(a).rstrip("0")),
        "cpop": lambda a: digits(a).count("1"),
        "sext.b": lambda a: signed(a, 8),
        "sext.h": lambda a: signed(a, 16),
        "zext.h": lambda a: unsigned(a, 16),
        "orc.b": lambda a: int.from_bytes(bytes(0xFF if byte else 0 for byte in octets(a)), "little"),
        "rev8": lambda a: int.from_bytes(octets(a), "big"),
        "brev8": lambda a: int("".join(digits(a)[i : i + 8][::-1] for i in range(0, n, 8)), 2),
        "zip": lambda a: int("".join(high + low for high, low in zip(digits(a), digits(a)[n // 2 :])), 2),
        "unzip": lambda a: int(digits(a)[0::2] + digits(a)[1::2], 2),
        "zext.b": lambda a: unsigned(a, 8),
        "zext.w": lambda a: unsigned(a, 32),
        "not": lambda a: ~a,
    }


def on_words(operation):
    """The W form of an RV32 instruction: low halves in, a sign-extended word out."""
    return lambda *operands: signed(operation(*(unsigned(value, 32) for value in operands)), 32)


def on_unsigned_word(operation):
    """The .uw form of an instruction: its first operand is a zero-extended word."""
    return lambda a, b: operation(unsigned(a, 32), b)


def all_binary(xlen):
    operations = binary(xlen)
    if xlen == 64:
        for name in "add sub sll srl sra mul div divu rem remu rol ror pack".split():
            operations[name + "w"] = on_words(binary(32)[name])
        for name in "add sh1add sh2add sh3add".split():
            operations[name + ".uw"] = on_unsigned_word(operations[name])
    return operations


def all_unary(xlen):
    operations = unary(xlen)
    if xlen == 64:
        for name in "clz ctz cpop".split():
            operations[name + "w"] = on_words(unary(32)[name])
    return operations


def all_immediate(xlen):
    """Each instruction's operation, and the name of the list of immediates that it is tried with."""
    base = all_binary(xlen)
    operations = {name + "i": (base[name], "IMMEDIATES") for name in "add and or xor slt".split()}
    operations["sltiu"] = (base["sltu"], "IMMEDIATES")
    for name in "sll srl sra ror bclr bext binv bset".split():
        operations[name + "i"] = (base[name], "SHIFTS")
    if xlen == 64:
        operations["addiw"] = (base["addw"], "IMMEDIATES")
        operations["slli.uw"] = (on_unsigned_word(base["sll"]), "SHIFTS")
        for name in "sll srl sra ror".split():
            operations[name + "iw"] = (base[name + "w"], "WORD_SHIFTS")
    return operations


def all_atomic(xlen):
    """Each takes XLEN bits of memory and an operand, and gives the value loaded and the new memory."""

    def atomic(operation, bits):
        def run(memory, operand):
            old = unsigned(memory, bits)
            return signed(old, bits), memory - old + unsigned(operation(old, unsigned(operand, bits)), bits)

        return run

    operations = {}
    for suffix, bits in [("w", 32), ("d", 64)][: xlen // 32]:
        base = binary(bits) | {"swap": lambda _, operand: operand}
        for name in "swap add and or xor min max minu maxu".split():
            operations[f"amo{name}.{suffix}"] = atomic(base[name], bits)
    return operations
