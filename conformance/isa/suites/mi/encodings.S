// Reserved encodings, and floating-point instructions that the hart's state makes illegal.
#include "test.h"

// One loop runs every word in turn from scratch memory. A compressed one is followed by zeros.
.macro illegal words:vararg
    .pushsection .rodata
.Lwords\@:
    .word \words, -1
    .popsection
    lla s0, .Lwords\@
    jal s1, run_illegal
.endm

FLOAT_SUITE(MODE_M)

CASE("all zeros and all ones")
    TRAPS(ILLEGAL, .word 0)
    TRAPS(ILLEGAL, .word 0xffffffff)

CASE("unassigned major opcodes")
    illegal 0x2b, 0x57, 0x5b, 0x6b, 0x77, 0x7b

CASE("unassigned function fields")
    illegal 0x00001067, 0x00007067 // jalr
    illegal 0x00002063, 0x00003063 // branches
    illegal 0x00007003, 0x00004023, 0x00007023 // loads and stores
    illegal 0x0000300f, 0x0000700f // fences
    illegal 0x04000033, 0x80000033, 0x40001033, 0x42000033, 0x0a000033, 0x0e000033, 0x20001033
    illegal 0x40001013, 0x80005013, 0x60301013, 0x60601013, 0x28005013, 0x68005013 // shifts and Zbb

CASE("unassigned atomics")
    illegal 0x0000002f, 0x0000102f, 0x0000402f, 0x2800202f, 0xf800202f
    illegal 0x1010202f // lr.w with an rs2

CASE("system instructions with stray fields")
    illegal 0x000000f3, 0x00008073, 0x001000f3, 0x00200073, 0x00004073
    illegal 0x302000f3, 0x30208073, 0x102000f3, 0x10508073, 0x120000f3, 0x7b200073

#if XLEN == 32
CASE("RV64 instructions on RV32")
    illegal 0x00003003, 0x00006003, 0x00003023, 0x0000001b, 0x0000003b, 0x0200003b, 0x0000302f
    illegal 0x0800003b, 0x6b805013, 0x0800403b // add.uw, and the 64-bit rev8 and zext.h
    illegal 0xc0200053, 0xd0300053, 0xc2200053, 0xe2000053, 0xf2000053

CASE("shifts by 32 or more on RV32")
    illegal 0x02001013, 0x02005013, 0x42005013, 0x62005013, 0x2a001013, 0x4a001013, 0x4a005013, 0x6a001013
    illegal 0x1502, 0x9101, 0x9501

CASE("c.addw and c.subw on RV32")
    illegal 0x9c01, 0x9c21
#else
CASE("word shifts by 32 or more, and RV32 forms on RV64")
    illegal 0x0200101b, 0x0200501b, 0x4200501b, 0x6200501b, 0x0000201b, 0x0200103b
    illegal 0x69805013, 0x08004033 // the 32-bit rev8 and zext.h

CASE("c.addiw and c.ldsp to x0")
    illegal 0x2005, 0x6002
#endif

CASE("reserved compressed forms")
    illegal 0x0004 // c.addi4spn of 0
    illegal 0x6101 // c.addi16sp of 0
    illegal 0x6501 // c.lui of 0
    illegal 0x4002 // c.lwsp to x0
    illegal 0x8002 // c.jr x0
    illegal 0x8000, 0x9c41, 0x9c61

CASE("other float formats and unassigned float functions")
    illegal 0x00001007, 0x00004007, 0x00001027, 0x04000053, 0x06000053, 0x04000043, 0x06000043
    illegal 0x58100053, 0x20003053, 0x28002053, 0xa0003053, 0xe0002053, 0xe0100053, 0xf0001053
    illegal 0x40000053, 0x42100053, 0xc0400053, 0x30000053
    illegal 0x5a100053, 0x22003053, 0x2a002053, 0xa2003053, 0xe2002053, 0xe2101053, 0xc2400053

CASE("reserved rounding modes, even where nothing rounds")
    illegal 0x00005053, 0x00006053, 0x02005043, 0x5a006053, 0xc0005053, 0x42005053, 0xd2006053

CASE("a dynamic rounding mode needs a valid frm")
.irp mode, 5, 6, 7
    fsrmi \mode
    illegal 0x00007053, 0x02007043, 0xc0007053, 0x42007053, 0xd2007053
.endr
    fsgnj.s f0, f0, f0
    feq.d a0, f0, f0
    fadd.s f0, f0, f0, rtz

CASE("with FS off, every kind of float instruction is illegal")
    CLEAR_CSR(mstatus, STATUS_FS)
    illegal 0x00002007, 0x00003027, 0x00000053, 0x02000043, 0x20000053, 0xa2002053, 0xe0000053, 0xf0000053
    illegal 0x00102073, 0x00202073, 0x00301073 // fflags, frm and fcsr
    illegal 0x2000, 0xa000, 0x2002, 0xa002

CASE("turning FS off, or frm bad, stops the very next instruction")
    li a0, STATUS_FS
    fmv.w.x f1, zero
    CATCH(fmv.s f2, f1; csrc mstatus, a0; 1: fmv.s f2, f1)
    EXPECT_ADDRESS(tepc, 1b)
    csrs mstatus, a0
    CATCH(fmv.s f2, f1; fsrmi 5; 1: fadd.s f2, f1, f1)
    EXPECT_ADDRESS(tepc, 1b)

.macro dirties instruction:vararg
    WRITE_CSR(mstatus, STATUS_FS_CLEAN)
    \instruction
    EXPECT_CSR_BITS(mstatus, SIGN_BIT | STATUS_FS, SIGN_BIT | STATUS_FS)
.endm

CASE("changing a float register or fcsr makes FS dirty")
    li a0, SCRATCH
    dirties fmv.w.x f1, a0
    dirties flw f1, 0(a0)
    dirties fld f1, 0(a0)
    dirties fcvt.d.w f1, a0
    dirties fmul.d f1, f1, f1
    dirties fsgnjn.d f1, f1, f1
    dirties csrwi fflags, 0
    dirties csrwi frm, 1
    dirties csrwi fcsr, 1

CASE("raising a flag alone makes FS dirty")
    li a0, -1
    fmv.w.x f1, a0
    dirties flt.s a0, f1, f1
    fsflags zero
    dirties fcvt.w.s a0, f1

CASE("reading leaves FS clean")
    li a0, SCRATCH
    WRITE_CSR(mstatus, STATUS_FS_CLEAN)
    fsd f1, 0(a0)
    fmv.x.w a0, f1
    fclass.d a0, f1
    frcsr a0
    EXPECT_CSR_BITS(mstatus, SIGN_BIT | STATUS_FS, STATUS_FS_CLEAN)

END_SUITE

// Runs the words at s0, up to a -1, and returns through s1. A failure shows the word as wanted.
run_illegal:
    li a1, SCRATCH
    li a2, 0xffffffff
1:  BY_XLEN(lw, lwu) a0, 0(s0)
    beq a0, a2, 2f
    sw a0, 0(a1)
    sw zero, 4(a1)
    fence.i
    CATCH(jr a1)
    EXPECT_SAME(ttval, a0)
    EXPECT(tcause, ILLEGAL)
    EXPECT_SAME(tepc, a1)
    addi s0, s0, 4
    j 1b
2:  jr s1
