// The fields of menvcfg and senvcfg that give the cache-block instructions to lower modes.
#include "test.h"

#define ALL 0xf0 // CBIE, CBCFE and CBZE

.macro try op, field, allowed
    .if (\allowed) & \field
    \op (a0)
    .else
    TRAPS(ILLEGAL, \op (a0))
    .endif
.endm

.macro enables name, mode, machine, supervisor, allowed
    CASE("\name")
    WRITE_CSR(menvcfg, \machine)
    WRITE_CSR(senvcfg, \supervisor)
    li a0, SCRATCH
    ENTER(\mode)
    try cbo.inval, ENVCFG_CBIE, \allowed
    try cbo.clean, ENVCFG_CBCFE, \allowed
    try cbo.flush, ENVCFG_CBCFE, \allowed
    try cbo.zero, ENVCFG_CBZE, \allowed
.endm

SUITE(MODE_M)

CASE("both registers have the fields, and CBIE never holds its reserved value")
.irp csr, menvcfg, senvcfg
    WRITE_CSR(\csr, 0xfe)
    EXPECT_CSR(\csr, ALL)
    WRITE_CSR(\csr, 0)
    WRITE_CSR(\csr, 0x20)
    EXPECT_CSR_BITS(\csr, 0x20, 0)
.endr

    enables "M-mode needs no field", MODE_M, 0, 0, ALL
    enables "senvcfg gives S-mode nothing", MODE_S, 0, ALL, 0
    enables "CBIE gives S-mode cbo.inval", MODE_S, ENVCFG_CBIE, 0, ENVCFG_CBIE
    enables "so does CBIE when it asks for a flush", MODE_S, ENVCFG_CBIE_FLUSH, 0, ENVCFG_CBIE
    enables "CBCFE gives S-mode cbo.clean and cbo.flush", MODE_S, ENVCFG_CBCFE, 0, ENVCFG_CBCFE
    enables "CBZE gives S-mode cbo.zero", MODE_S, ENVCFG_CBZE, 0, ENVCFG_CBZE
    enables "U-mode needs menvcfg's field", MODE_U, ENVCFG_CBZE, ALL, ENVCFG_CBZE
    enables "U-mode needs senvcfg's field", MODE_U, ALL, ENVCFG_CBCFE, ENVCFG_CBCFE
    enables "U-mode has all with both", MODE_U, ALL, ALL, ALL

END_SUITE
