// The auxiliary vector that the kernel leaves on a new program's stack. <elf.h> names its keys.
#pragma once

#include <elf.h>

unsigned long getauxval(unsigned long type);
