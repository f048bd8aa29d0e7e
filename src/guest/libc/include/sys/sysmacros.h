// The two halves of a device number.
#pragma once

#define major(device) ((unsigned)(device) >> 8)
#define minor(device) (0xff & (unsigned)(device))
#define makedev(major, minor) ((major) << 8 | (minor))
