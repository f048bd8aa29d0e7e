// sed: parse.c turns a script into a list of commands, run.c runs them over the input, and
// replace.c does the work of s and y.
#pragma once

#include "../lib/regex.h"

#define SED_CANNOT_READ 2
#define SED_GAVE_UP 4

struct address {
    enum { NO_ADDRESS, LINE, LAST_LINE, MATCH, EVERY, FURTHER } kind;
    long number;         // LINE; the first of EVERY (first~step); or how many FURTHER (,+N)
    long step;           // EVERY
    struct regex *regex; // MATCH; NULL stands for the expression last used
};

struct command {
    struct address from;
    struct address to;
    bool negated;
    char name;
    char *text;          // a label, a file name, text to add, or the replacement of s or y
    char *letters;       // what y replaces
    long number;         // the status of q, or which match s replaces
    size_t target;       // the command at which a jump, or a block that is skipped, goes on
    FILE *file;          // where w and s///w write
    struct regex *regex; // s
    bool global;
    bool print;

    bool in_range;
    long range_start; // the line on which the range last opened, or 0
};

extern struct command *commands;
extern size_t command_count;

void parse_script(const char *script, int regex_flags);

// Runs the commands over some files as one stream. The command q sets `quitting`.
void run_script(char **names, int count, FILE *destination, bool is_quiet);
extern bool quitting;

bool sed_search(struct regex *regex, const struct text *text, size_t from,
                struct regex_match *match);
bool substitute(const struct command *command, struct text *space);
void transliterate(const struct command *command, struct text *space);
size_t character_size(const char *bytes);
