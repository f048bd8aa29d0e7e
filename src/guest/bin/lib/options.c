// Command lines as GNU reads them: options may follow operands, and "--" ends the options.

#include "../utils.h"

#include <ctype.h>
#include <limits.h>

char **operands;
int operand_count;
const char *option_value;

static int scanned;              // arguments looked at
static int kept;                 // of those, the operands, which have been moved to the front
static const char *cluster = ""; // the letters left in an argument such as -la

char *take_operand(void)
{
    operand_count--;
    return *operands++;
}

static int finish_options(void)
{
    while (scanned < operand_count)
        operands[kept++] = operands[scanned++];
    operands[kept] = NULL;
    operand_count = kept;
    return 0;
}

static int short_option(const char *letters)
{
    char letter = *cluster++;
    const char *entry = strchr("+:?", letter) ? NULL : strchr(letters, letter);
    if (!entry)
        die_usage("invalid option -- '%c'", letter);
    if (entry[1] == ':') {
        if (!*cluster && scanned == operand_count)
            die_usage("option requires an argument -- '%c'", letter);
        option_value = *cluster ? cluster : operands[scanned++];
        cluster = "";
    }
    return letter;
}

// Finds "NAME=LETTER" among the long names, and returns what follows the equals sign.
static const char *find_long_name(const char *names, const char *name, size_t length)
{
    while (*names) {
        if (strncmp(names, name, length) == 0 && names[length] == '=')
            return names + length + 1;
        names += strcspn(names, " ");
        names += strspn(names, " ");
    }
    return NULL;
}

static int long_option(const char *name, const char *letters, const char *long_names)
{
    if (strcmp(name, "help") == 0)
        exit(show_manual(program_name) ? EXIT_SUCCESS : failure_status);
    int length = strcspn(name, "=");
    const char *meaning = find_long_name(long_names, name, length);
    if (!meaning)
        die_usage("unrecognized option '--%s'", name);
    const char *entry = strchr(letters, *meaning);
    bool needs_value = entry && entry[1] == ':';
    if (name[length] == '=') {
        if (!needs_value && meaning[1] != '?')
            die_usage("option '--%.*s' doesn't allow an argument", length, name);
        option_value = name + length + 1;
    } else if (needs_value) {
        if (scanned == operand_count)
            die_usage("option '--%s' requires an argument", name);
        option_value = operands[scanned++];
    }
    return *meaning;
}

// Returns the next option's letter, or 0 once only operands are left in `operands`.
// `letters` is as for getopt: "n:" takes a value, and a leading "+" stops at the first operand.
// `long_names` is like "lines=n color=K?", where "?" allows a value without requiring one.
int next_option(const char *letters, const char *long_names)
{
    option_value = NULL;
    while (!*cluster) {
        if (scanned == operand_count || (*letters == '+' && kept > 0))
            return finish_options();
        char *argument = operands[scanned++];
        if (argument[0] != '-' || argument[1] == '\0')
            operands[kept++] = argument;
        else if (argument[1] != '-')
            cluster = argument + 1;
        else if (argument[2] == '\0')
            return finish_options();
        else
            return long_option(argument + 2, letters, long_names);
    }
    return short_option(letters);
}

void require_operands(int least, int most, const char *missing)
{
    if (operand_count == 0 && least > 0)
        die_usage("missing %s", missing);
    if (operand_count < least)
        die_usage("missing %s after %s", missing, quote(operands[operand_count - 1]));
    if (operand_count > most)
        die_usage("extra operand %s", quote(operands[most]));
}

// Reads a signed decimal such as -1.5, and gives it times ten to the power of `places`.
// Digits beyond those places are dropped.
bool parse_decimal(const char *text, int places, long long *value)
{
    bool negative = *text == '-';
    bool in_fraction = false;
    bool has_digits = false;
    *value = 0;
    for (text += negative || *text == '+'; *text; text++) {
        if (*text == '.' && !in_fraction) {
            in_fraction = true;
            continue;
        }
        if (!isdigit((unsigned char)*text))
            return false;
        has_digits = true;
        if (in_fraction && places-- <= 0)
            continue;
        if (*value > LLONG_MAX / 10 || __builtin_add_overflow(*value * 10, *text - '0', value))
            return false;
    }
    for (; places > 0; places--) {
        if (*value > LLONG_MAX / 10)
            return false;
        *value *= 10;
    }
    *value = negative ? -*value : *value;
    return has_digits;
}

bool parse_number(const char *text, long long *value)
{
    return !strchr(text, '.') && parse_decimal(text, 0, value);
}

long long number_or_die(const char *text, const char *complaint)
{
    long long value;
    if (!parse_number(text, &value) || value < 0)
        die("%s: %s", text, complaint);
    return value;
}
