// Just enough of a device tree reader. It shares no code with the firmware's, which it checks.

#include "check.h"

enum { BEGIN_NODE = 1, END_NODE, PROPERTY, END = 9 };

uint32_t cell(const uint8_t *bytes)
{
    return (uint32_t)bytes[0] << 24 | bytes[1] << 16 | bytes[2] << 8 | bytes[3];
}

// Returns the value of the first property of that name in or under the root's child `parent`.
const uint8_t *find_property(const char *parent, const char *name)
{
    const uint8_t *names = tree + cell(tree + 12);
    const uint8_t *at = tree + cell(tree + 8);
    int depth = 0;
    bool inside = false;
    for (uint32_t token; (token = cell(at)) != END;) {
        at += 4;
        if (token == BEGIN_NODE) {
            if (++depth == 2)
                inside = is_text(at, parent);
            do
                at += 4;
            while (at[-1] != '\0');
        } else if (token == END_NODE) {
            depth--;
        } else if (token == PROPERTY) {
            if (inside && is_text(names + cell(at + 4), name))
                return at + 8;
            at += 8 + (cell(at) + 3) / 4 * 4;
        }
    }
    return 0;
}
