"""Gives a 64-bit Windows DLL another preferred address, in place.

usage: move-dll.py FILE ADDRESS
"""

import struct
import sys

import pefile

DIR64 = pefile.RELOCATION_TYPE["IMAGE_REL_BASED_DIR64"]
BASE_RELOCATIONS = pefile.DIRECTORY_ENTRY["IMAGE_DIRECTORY_ENTRY_BASERELOC"]


# pefile's own relocate_image also shifts the import table, which holds no addresses until the file is loaded.
def moved(original: bytes, address: int) -> bytearray:
    dll = pefile.PE(data=original, fast_load=True)
    dll.parse_data_directories([BASE_RELOCATIONS])
    places = [dll.OPTIONAL_HEADER.get_field_absolute_offset("ImageBase")]
    for block in dll.DIRECTORY_ENTRY_BASERELOC:
        places += [dll.get_offset_from_rva(entry.rva) for entry in block.entries if entry.type == DIR64]

    image = bytearray(original)
    for place in places:
        (pointer,) = struct.unpack_from("<Q", image, place)
        struct.pack_into("<Q", image, place, pointer - dll.OPTIONAL_HEADER.ImageBase + address)
    return image


if __name__ == "__main__":
    with open(sys.argv[1], "r+b") as file:
        contents = moved(file.read(), int(sys.argv[2], 0))
        file.seek(0)
        file.write(contents)
