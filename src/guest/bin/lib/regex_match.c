// Runs a compiled pattern by backtracking, trying every way in order to find the longest match.
//
// No choice is tried twice at one position, so time is at most the pattern's length times the
// text's. Back-references make the past matter; with them only the current path is remembered,
// which still stops a loop that matches nothing.

#include "regex.h"

#include <ctype.h>

// What to do on backing up: take the other way, or undo something.
struct job {
    enum { RESUME, RESTORE_BOUND, FORGET_CHOICE } kind;
    int index;
    size_t position;
};

static const struct regex *regex;
static const char *bytes;
static size_t length;
static size_t origin; // where the search began
static struct regex_match current;

static struct job *jobs;
static size_t job_count;
static size_t job_capacity;

// A bit for each choice at each position. It is cleared as far as it is used, so that many
// searches along one long line stay cheap.
static struct text tried;

static void push(int kind, int index, size_t position)
{
    if (job_count == job_capacity) {
        job_capacity = job_capacity * 2 + 1;
        jobs = resize(jobs, job_capacity, sizeof *jobs);
    }
    jobs[job_count++] = (struct job){kind, index, position};
}

// Marks or unmarks a choice at a position, and says whether it was marked.
static bool mark(int choice, size_t position, bool is_tried)
{
    static const char zeros[32];
    uint64_t bit = (uint64_t)(position - origin) * regex->choices + choice;
    while (tried.length <= bit / 8)
        text_add(&tried, zeros, sizeof zeros);
    char *byte = &tried.bytes[bit / 8];
    int mask = 1 << (int)(bit % 8);
    bool was_tried = *byte & mask;
    *byte = is_tried ? *byte | mask : *byte & ~mask;
    return was_tried;
}

static bool is_word_at(size_t position)
{
    int character = 0;
    if (position < length)
        decode_utf8(bytes + position, length - position, &character);
    return is_word_character(character);
}

static bool is_word_before(size_t position)
{
    for (int back = 0; position > 0 && back < MAX_CHARACTER_BYTES; back++) {
        bool is_continuation = (bytes[--position] & 0xc0) == 0x80;
        if (!is_continuation)
            return is_word_at(position);
    }
    return false;
}

static bool holds(enum regex_assertion assertion, size_t position)
{
    if (assertion == AT_START || assertion == AT_END)
        return position == (assertion == AT_START ? 0 : length);
    bool before = is_word_before(position);
    bool after = is_word_at(position);
    switch (assertion) {
    case AT_WORD_START:
        return !before && after;
    case AT_WORD_END:
        return before && !after;
    case AT_WORD_EDGE:
        return before != after;
    case NOT_AT_WORD_EDGE:
        return before == after;
    case NOT_AFTER_WORD:
        return !before;
    default:
        return !after;
    }
}

static bool is_member(const struct regex_step *step, int character)
{
    if (step->operation == RE_CHARACTER)
        return character == step->value;
    for (const struct regex_step *member = step + 1; member <= step + step->value; member++) {
        if (member->operation == RE_CLASS
                ? is_in_class(member->value, character)
                : character >= member->value && character <= member->other)
            return true;
    }
    return false;
}

static bool consume(const struct regex_step *step, size_t *position)
{
    if (*position == length)
        return false;
    int character;
    *position += decode_utf8(bytes + *position, length - *position, &character);
    if (step->operation == RE_ANY)
        return true;
    bool found = is_member(step, character);
    if (!found && regex->ignore_case && isascii(character) && isalpha(character))
        found = is_member(step, character ^ ('a' - 'A'));
    return found != step->other;
}

static bool consume_group(int group, size_t *position)
{
    size_t start = current.bounds[group * 2];
    size_t end = current.bounds[group * 2 + 1];
    size_t size = end - start;
    if (end == REGEX_UNSET || end < start || size > length - *position)
        return false;
    *position += size;
    return !compare_bytes(bytes + start, size, bytes + *position - size, size, regex->ignore_case);
}

// Follows one path. Returns where it was accepted, or REGEX_UNSET.
static size_t follow(int index, size_t position)
{
    for (bool alive = true; alive; index++) {
        const struct regex_step *step = &regex->steps[index];
        switch (step->operation) {
        case RE_ACCEPT:
            return position;
        case RE_JUMP:
            index += step->value - 1;
            break;
        case RE_TRY:
            alive = !mark(step->other, position, true);
            if (alive && regex->has_back_references)
                push(FORGET_CHOICE, step->other, position);
            if (alive || regex->has_back_references)
                push(RESUME, index + step->value, position);
            break;
        case RE_SAVE:
            push(RESTORE_BOUND, step->value, current.bounds[step->value]);
            current.bounds[step->value] = position;
            break;
        case RE_ASSERT:
            alive = holds(step->value, position);
            break;
        case RE_REPEAT_GROUP:
            alive = consume_group(step->value, &position);
            break;
        default:
            alive = consume(step, &position);
            index += step->operation == RE_SET ? step->value : 0;
        }
    }
    return REGEX_UNSET;
}

static bool match_at(size_t start, struct regex_match *match)
{
    bool found = false;
    job_count = 0;
    push(RESUME, 0, start);
    while (job_count > 0) {
        struct job job = jobs[--job_count];
        size_t end = REGEX_UNSET;
        if (job.kind == RESTORE_BOUND)
            current.bounds[job.index] = job.position;
        else if (job.kind == FORGET_CHOICE)
            mark(job.index, job.position, false);
        else
            end = follow(job.index, job.position);
        if (end == REGEX_UNSET || (found && end <= match->bounds[1]))
            continue;
        found = true;
        if (match) {
            *match = current;
            match->bounds[0] = start;
            match->bounds[1] = end;
        }
        if (!match || end == length)
            break;
    }
    return found;
}

bool regex_search(const struct regex *pattern, const struct text *text, size_t from,
                  struct regex_match *match)
{
    regex = pattern;
    bytes = text->bytes;
    length = text->length;
    origin = from;
    tried.length = 0;
    for (size_t i = 0; i < COUNT_OF(current.bounds); i++)
        current.bounds[i] = REGEX_UNSET;

    const struct regex_step *first = regex->steps;
    bool is_anchored = first->operation == RE_ASSERT && first->value == AT_START;
    bool has_first_byte =
        first->operation == RE_CHARACTER && isascii(first->value) && !regex->ignore_case;
    for (size_t start = from; start <= length;) {
        const char *next = bytes + start;
        if (has_first_byte && !(next = memchr(next, first->value, length - start)))
            return false;
        start = next - bytes;
        if (match_at(start, match))
            return true;
        if (is_anchored || start == length)
            return false;
        int character;
        start += decode_utf8(next, length - start, &character);
    }
    return false;
}
