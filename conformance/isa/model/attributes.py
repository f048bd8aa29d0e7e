"""Gives a linked suite the attributes that name its ISA, which the assembler refuses for extensions newer than itself.

Usage: attributes.py ELF ISA. The layout is that of "Attributes" in the RISC-V ELF psABI.
"""

import struct
import subprocess
import sys
from pathlib import Path

FILE_TAG, ARCHITECTURE_TAG = b"\1", b"\5"
SECTION_TYPE = 0x7000_0003


def block(tag: bytes, contents: bytes) -> bytes:
    return tag + struct.pack("<I", len(tag) + 4 + len(contents)) + contents


def main(path: Path, isa: str) -> None:
    section = b"A" + block(b"", b"riscv\0" + block(FILE_TAG, ARCHITECTURE_TAG + isa.encode() + b"\0"))
    contents = path.with_suffix(".attributes")
    contents.write_bytes(section)
    subprocess.run(["riscv64-unknown-elf-objcopy", f"--add-section=.riscv.attributes={contents}", path], check=True)
    contents.unlink()

    # objcopy cannot set a section's type. In a header, the type comes before the flags, address, offset and size.
    elf = bytearray(path.read_bytes())
    fields = "<4Q" if isa.startswith("rv64") else "<4I"
    after_type = elf.rindex(struct.pack(fields, 0, 0, elf.rindex(section), len(section)))
    struct.pack_into("<I", elf, after_type - 4, SECTION_TYPE)
    path.write_bytes(elf)


if __name__ == "__main__":
    main(Path(sys.argv[1]), sys.argv[2])
