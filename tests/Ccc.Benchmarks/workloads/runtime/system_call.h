// What a workload may ask of the monitor.
#pragma once

enum request { PUT_BYTE, FLUSH_TLB, HALT };

void system_call(enum request request, int argument);
