// Zawrs: waiting on a reservation.
#include "test.h"

SUITE(MODE_U)

CASE("without a reservation, neither wait stalls")
    wrs.nto
    wrs.sto

CASE("wrs.sto ends by itself, and keeps the reservation")
    lla a0, cell
    sw zero, 0(a0)
    lr.w a1, (a0)
    wrs.sto
    sc.w a1, a0, (a0)
    EXPECT(a1, 0)

END_SUITE

    .data
    .balign 4
cell:
    .word 0
