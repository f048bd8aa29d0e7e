// Zicond: conditional zeroing. Binutils 2.40 does not know the mnemonics.
#include "tables.h"

.macro czero.eqz rd, rs1, rs2
    .insn r OP, 5, 7, \rd, \rs1, \rs2
.endm
.macro czero.nez rd, rs1, rs2
    .insn r OP, 7, 7, \rd, \rs1, \rs2
.endm

SUITE(MODE_U)

    binary czero.eqz
    binary czero.nez

END_SUITE
