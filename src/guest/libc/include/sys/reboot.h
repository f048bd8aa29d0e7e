// Turning the machine off.
#pragma once

#define REBOOT_MAGIC1 0xfee1dead
#define REBOOT_MAGIC2 0x28121969
#define RB_POWER_OFF 0x4321fedc

// Writes everything to the disk and halts the machine with this exit code.
int power_off(int exit_code);
