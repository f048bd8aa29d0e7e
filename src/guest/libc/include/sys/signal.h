// Keeps picolibc's headers from bringing in its own signal numbers.
#pragma once

#include <signal.h>
