// Stops the machine through the test finisher, which ccc and QEMU both have.
#define FINISHER 0x100000
#define PASS 0x5555
#define FAIL 0x13333

.macro halt verdict
    li t0, FINISHER
    li t1, \verdict
    sw t1, (t0)
    j .
.endm
