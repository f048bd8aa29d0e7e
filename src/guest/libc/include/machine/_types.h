// Widens the types that picolibc keeps to 16 bits and that a real file system outgrows.
#pragma once

#include <machine/_default_types.h>

#define __machine_dev_t_defined
typedef unsigned int __dev_t;
#define __machine_ino_t_defined
typedef unsigned long __ino_t;
#define __machine_uid_t_defined
typedef unsigned int __uid_t;
#define __machine_gid_t_defined
typedef unsigned int __gid_t;
