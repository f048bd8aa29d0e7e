// Word expansion, in one pass from left to right. Each piece of text is added with its origin,
// which says whether it is split into fields and whether its wildcards count.
#include "shell.h"

enum origin {
    QUOTED,   // stands for itself
    WRITTEN,  // unquoted in the word: may hold wildcards
    EXPANDED, // the unquoted result of an expansion: may also be split
};

struct expansion {
    struct list *fields; // NULL where the word gives one string, unsplit
    struct text text;
    struct text pattern; // the same text, with its quoted characters escaped
    bool wants_pattern;
    bool has_wildcard;
    bool is_assignment;
    bool has_field;   // the field exists even if it is empty
    bool after_space; // white space ended the last field, so a delimiter now adds no empty one
};

static void add_parts(struct expansion *expansion, const struct part *parts, enum origin unquoted);

static void end_field(struct expansion *expansion)
{
    if (!expansion->has_wildcard ||
        !expand_pathnames(text_string(&expansion->pattern), expansion->fields)) {
        list_add(expansion->fields,
                 arena_copy(&scratch, expansion->text.data, expansion->text.length));
    }
    expansion->text.length = 0;
    expansion->pattern.length = 0;
    expansion->has_field = false;
    expansion->has_wildcard = false;
}

static void add_unsplit(struct expansion *expansion, const char *bytes, size_t length, bool quoted)
{
    if (!length && !quoted)
        return;
    expansion->has_field = true;
    expansion->after_space = false;
    text_append(&expansion->text, bytes, length);
    for (size_t i = 0; expansion->wants_pattern && i < length; i++) {
        char c = bytes[i];
        if (quoted && !is_name_char(c) && is_one_of(c, "*?[]\\!^-:"))
            text_put(&expansion->pattern, '\\');
        else if (c == '*' || c == '?' || c == '[')
            expansion->has_wildcard = true;
        text_put(&expansion->pattern, c);
    }
}

static void add_delimiter(struct expansion *expansion, char delimiter)
{
    bool is_space = is_one_of(delimiter, DEFAULT_IFS);
    if (expansion->has_field || (!is_space && !expansion->after_space)) {
        end_field(expansion);
        expansion->after_space = is_space;
    } else if (!is_space) {
        expansion->after_space = false;
    }
}

static void add_string(struct expansion *expansion, const char *string, enum origin origin)
{
    if (origin != EXPANDED || !expansion->fields) {
        add_unsplit(expansion, string, strlen(string), origin == QUOTED);
        return;
    }
    const char *separators = get_variable_or("IFS", DEFAULT_IFS);
    while (*string) {
        size_t length = *separators ? strcspn(string, separators) : strlen(string);
        add_unsplit(expansion, string, length, false);
        string += length;
        if (*string)
            add_delimiter(expansion, *string++);
    }
}

// Expands ~ or ~user at the start of the text, and returns what follows it.
static const char *add_tilde(struct expansion *expansion, const char *text, bool ends_word)
{
    if (*text != '~')
        return text;
    size_t length = strcspn(text, expansion->is_assignment ? "/:" : "/");
    if (!text[length] && !ends_word)
        return text;
    const char *home = home_of(arena_copy(&scratch, text + 1, length - 1));
    if (!home)
        return text;
    // With HOME=/, ~/file is /file.
    size_t home_length = strlen(home);
    if (text[length] == '/' && home_length && home[home_length - 1] == '/')
        home_length--;
    add_unsplit(expansion, home, home_length, true);
    return text + length;
}

static void add_unquoted(struct expansion *expansion, const struct part *part, bool first,
                         enum origin origin)
{
    const char *text = first ? add_tilde(expansion, part->text, !part->next) : part->text;
    // In an assignment a tilde also counts after the = and after each colon.
    const char *marks = first && origin == WRITTEN ? "=" : ":";
    for (const char *mark; expansion->is_assignment && (mark = strpbrk(text, marks)); marks = ":") {
        add_unsplit(expansion, text, (size_t)(mark + 1 - text), false);
        text = add_tilde(expansion, mark + 1, !part->next);
    }
    add_string(expansion, text, origin);
}

static bool names_all_parameters(const char *name)
{
    return *name == '@' || *name == '*';
}

static char *joined_parameters(void)
{
    const char *separators = get_variable_or("IFS", " ");
    int code;
    size_t length = *separators ? utf8_decode(separators, &code) : 0;
    struct text joined = {0};
    for (size_t i = 0; i < parameters.count; i++) {
        text_append(&joined, separators, i ? length : 0);
        text_add(&joined, parameters.values[i]);
    }
    return text_string(&joined);
}

// Returns NULL if the parameter is not set.
static const char *parameter_value(const char *name)
{
    if (is_digit(*name)) {
        size_t index = (size_t)parse_count(name);
        if (index == 0)
            return script_name;
        return index <= parameters.count ? parameters.values[index - 1] : NULL;
    }
    switch (*name) {
    case '@':
    case '*':
        return joined_parameters();
    case '#':
        return number_string((int64_t)parameters.count);
    case '?':
        return number_string(last_status);
    case '$':
        return number_string(shell_pid);
    case '!':
        return last_background ? number_string(last_background) : NULL;
    case '-':
        return option_letters();
    default:
        return get_variable(name);
    }
}

static const char *trimmed(const char *value, const char *pattern, const struct part *part)
{
    if (!pattern)
        return value;
    int how = part->operation == PARAMETER_SUFFIX ? MATCH_SUFFIX : 0;
    ssize_t length = match_part(pattern, value, how | (part->longest ? MATCH_LONGEST : 0));
    if (length == NO_MATCH)
        return value;
    return how ? arena_copy(&scratch, value, strlen(value) - (size_t)length) : value + length;
}

// Adds a parameter's value. $@ and an unquoted $* give each positional parameter its own field.
static void add_value(struct expansion *expansion, const struct part *part, const char *value)
{
    enum origin origin = part->quoted ? QUOTED : EXPANDED;
    const char *pattern = NULL;
    if (part->operation == PARAMETER_PREFIX || part->operation == PARAMETER_SUFFIX) {
        value = scratch_copy(value); // expanding the pattern may assign to the variable
        pattern = expand_pattern(part->argument);
    }
    if (!expansion->fields || !names_all_parameters(part->text) ||
        (part->quoted && *part->text == '*')) {
        add_string(expansion, trimmed(value, pattern, part), origin);
        return;
    }
    for (size_t i = 0; i < parameters.count; i++) {
        if (i > 0 && expansion->has_field)
            end_field(expansion);
        expansion->after_space &= i == 0;
        add_string(expansion, trimmed(parameters.values[i], pattern, part), origin);
    }
}

static void add_argument(struct expansion *expansion, const struct part *part, bool wanted)
{
    add_unsplit(expansion, "", 0, part->quoted);
    if (wanted)
        add_parts(expansion, part->argument, EXPANDED);
}

static void add_parameter(struct expansion *expansion, const struct part *part)
{
    const char *name = part->text;
    const char *value = parameter_value(name);
    bool missing = !value || (part->colon && !*value);
    switch (part->operation) {
    case PARAMETER_INVALID:
        fail("bad substitution");
    case PARAMETER_ALTERNATE:
        add_argument(expansion, part, !missing);
        return;
    case PARAMETER_DEFAULT:
        if (!missing)
            break;
        add_argument(expansion, part, true);
        return;
    case PARAMETER_ASSIGN:
        if (!missing)
            break;
        value = expand_string(part->argument);
        set_variable(name, value, 0);
        break;
    case PARAMETER_REQUIRE:
        if (!missing)
            break;
        if (part->argument)
            fail("%s: %s", name, expand_string(part->argument));
        fail("%s: parameter not set%s", name, part->colon ? " or null" : "");
    default:
        if (missing && options[OPTION_NOUNSET])
            fail("%s: parameter not set", name);
        value = missing ? "" : value;
    }
    if (part->operation == PARAMETER_LENGTH)
        add_string(expansion, number_string((int64_t)utf8_count(value)),
                   part->quoted ? QUOTED : EXPANDED);
    else
        add_value(expansion, part, value);
}

static void add_parts(struct expansion *expansion, const struct part *parts, enum origin unquoted)
{
    check_stack();
    for (const struct part *part = parts; part; part = part->next) {
        enum origin origin = part->quoted ? QUOTED : EXPANDED;
        switch (part->kind) {
        case PART_TEXT:
            if (part->quoted)
                add_string(expansion, part->text, QUOTED);
            else
                add_unquoted(expansion, part, part == parts, unquoted);
            break;
        case PART_PARAMETER:
            add_parameter(expansion, part);
            break;
        case PART_COMMAND:
            add_string(expansion, capture_output(part->command), origin);
            break;
        case PART_ARITHMETIC:
            add_string(expansion, number_string(evaluate_arithmetic(expand_string(part->argument))),
                       origin);
            break;
        }
    }
}

// Most words are one piece of text with nothing to expand, and need not even be copied.
static bool is_literal(const struct part *part)
{
    if (!part || part->next || part->kind != PART_TEXT)
        return false;
    return part->quoted || (*part->text != '~' && !has_wildcard(part->text));
}

// Adds the word's fields to the list. They may point into the tree, so they are not to be changed.
void expand_fields(const struct word *word, struct list *fields)
{
    if (is_literal(word->parts)) {
        list_add(fields, word->parts->text);
        return;
    }
    struct expansion expansion = {.fields = fields, .wants_pattern = !options[OPTION_NOGLOB]};
    add_parts(&expansion, word->parts, WRITTEN);
    if (expansion.has_field)
        end_field(&expansion);
}

char *expand_string(const struct part *parts)
{
    struct expansion expansion = {0};
    add_parts(&expansion, parts, WRITTEN);
    return text_string(&expansion.text);
}

// Returns "name=value".
char *expand_assignment(const struct word *word)
{
    struct expansion expansion = {.is_assignment = true};
    add_parts(&expansion, word->parts, WRITTEN);
    return text_string(&expansion.text);
}

char *expand_pattern(const struct part *parts)
{
    struct expansion expansion = {.wants_pattern = true};
    add_parts(&expansion, parts, WRITTEN);
    return text_string(&expansion.pattern);
}
