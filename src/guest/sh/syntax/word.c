// Reads a word into parts: quoted and unquoted text, parameters, commands and arithmetic.
// Quoting is settled here, once, so that expansion never looks at a quote character.
#include "syntax.h"

// What ends the text being read.
enum context { IN_WORD, IN_QUOTES, IN_BRACES, IN_ARITHMETIC, IN_DOCUMENT };

struct builder {
    struct parser *parser;
    struct source *source;
    struct part *first;
    struct part *last;
    struct text text; // not yet made into a part
    bool has_text;    // even if it is empty, as in ""
    bool text_quoted;
};

static void read_until_end(struct builder *builder, enum context context, bool quoted);

static struct part *append_part(struct builder *builder, enum part_kind kind, bool quoted)
{
    struct part *part = parser_alloc(builder->parser, sizeof *part);
    part->kind = kind;
    part->quoted = quoted;
    *(builder->last ? &builder->last->next : &builder->first) = part;
    builder->last = part;
    return part;
}

static char *take_text(struct builder *builder)
{
    char *text =
        arena_copy(&builder->parser->tree->arena, builder->text.data, builder->text.length);
    builder->text.length = 0;
    return text;
}

static void end_text(struct builder *builder)
{
    if (builder->has_text)
        append_part(builder, PART_TEXT, builder->text_quoted)->text = take_text(builder);
    builder->has_text = false;
}

static void begin_text(struct builder *builder, bool quoted)
{
    if (builder->text_quoted != quoted)
        end_text(builder);
    builder->has_text = true;
    builder->text_quoted = quoted;
}

static void add_char(struct builder *builder, int c, bool quoted)
{
    begin_text(builder, quoted);
    text_put(&builder->text, c);
}

static struct part *add_expansion(struct builder *builder, enum part_kind kind, bool quoted)
{
    end_text(builder);
    return append_part(builder, kind, quoted);
}

static struct part *read_parts(struct parser *parser, enum context context, bool quoted)
{
    check_stack();
    struct builder builder = {.parser = parser, .source = parser->source};
    read_until_end(&builder, context, quoted);
    end_text(&builder);
    return builder.first;
}

static int take_quoted(const struct builder *builder)
{
    int c = source_take(builder->source);
    if (c == END_OF_INPUT)
        syntax_error(builder->parser, "unterminated quote");
    return c;
}

static void read_single_quotes(struct builder *builder)
{
    begin_text(builder, true);
    for (int c; (c = take_quoted(builder)) != '\'';)
        text_put(&builder->text, c);
}

static void read_dollar_quotes(struct builder *builder)
{
    struct text raw = {0};
    for (int c; (c = take_quoted(builder)) != '\'';) {
        text_put(&raw, c);
        if (c == '\\')
            text_put(&raw, take_quoted(builder));
    }
    struct text decoded = {0};
    for (const char *next = text_string(&raw); *next;) {
        if (*next == '\\')
            next = decode_escape(&decoded, next + 1, ESCAPE_DOLLAR);
        else
            text_put(&decoded, *next++);
    }
    begin_text(builder, true);
    text_add(&builder->text, text_string(&decoded));
}

static void read_double_quotes(struct builder *builder)
{
    if (source_peek(builder->source) == '"')
        begin_text(builder, true);
    read_until_end(builder, IN_QUOTES, true);
}

static void read_backslash(struct builder *builder, enum context context, bool quoted)
{
    int c = source_peek_raw(builder->source);
    bool escapes = !quoted || is_one_of(c, "$`\\") || (c == '"' && context != IN_DOCUMENT) ||
                   (c == '}' && context == IN_BRACES);
    add_char(builder, escapes && c != END_OF_INPUT ? source_take(builder->source) : '\\', true);
}

static void read_backquotes(struct builder *builder, bool quoted)
{
    struct source *source = builder->source;
    int line = source->line;
    struct text command = {0};
    while (!source_accept(source, '`')) {
        int c = take_quoted(builder);
        if (c == '\\' && is_one_of(source_peek_raw(source), quoted ? "$`\\\"" : "$`\\"))
            c = source_take(source);
        text_put(&command, c);
    }
    struct part *part = add_expansion(builder, PART_COMMAND, quoted);
    part->command = parse_string(builder->parser->tree, text_string(&command), line);
}

static bool starts_parameter(int c)
{
    return is_name_char(c) || is_one_of(c, "@*#?-$!");
}

// Reads a name, a number or one special character. Only braces allow a number a second digit.
static char *read_parameter_name(struct builder *builder, bool braced)
{
    struct source *source = builder->source;
    int first = source_peek(source);
    if (starts_parameter(first))
        text_put(&builder->text, source_take(source));
    if (is_digit(first)) {
        while (braced && is_digit(source_peek(source)))
            text_put(&builder->text, source_take(source));
    } else if (is_name_char(first)) {
        while (is_name_char(source_peek(source)))
            text_put(&builder->text, source_take(source));
    }
    return take_text(builder);
}

// After "${#": tells ${#name} and ${#-} from an operation on $#, such as ${#-word}.
static bool is_length(struct source *source)
{
    int c = source_peek(source);
    return is_name_char(c) || (starts_parameter(c) && source->next[1] == '}');
}

static enum operation read_operation(struct source *source, struct part *part)
{
    static const char signs[] = "-=?+#%"; // in the order of enum operation
    part->colon = source_accept(source, ':');
    int c = source_peek(source);
    if (c == '}' && !part->colon)
        return PARAMETER_PLAIN;
    if (!is_one_of(c, part->colon ? "-=?+" : signs))
        return PARAMETER_INVALID;
    source_take(source);
    part->longest = is_one_of(c, "#%") && source_accept(source, c);
    return PARAMETER_DEFAULT + (strchr(signs, c) - signs);
}

static void read_braces(struct builder *builder, bool quoted)
{
    struct source *source = builder->source;
    struct part *part = add_expansion(builder, PART_PARAMETER, quoted);
    part->text = read_parameter_name(builder, true);
    if (equal(part->text, "#") && is_length(source)) {
        part->text = read_parameter_name(builder, true);
        part->operation = source_peek(source) == '}' ? PARAMETER_LENGTH : PARAMETER_INVALID;
    } else {
        part->operation = *part->text ? read_operation(source, part) : PARAMETER_INVALID;
    }
    // Quotes around the whole expansion do not quote a pattern inside it.
    bool is_pattern = part->operation == PARAMETER_PREFIX || part->operation == PARAMETER_SUFFIX;
    part->argument = read_parts(builder->parser, IN_BRACES, quoted && !is_pattern);
}

static void read_dollar(struct builder *builder, bool quoted)
{
    struct source *source = builder->source;
    if (source_accept(source, '{')) {
        read_braces(builder, quoted);
    } else if (source_accept(source, '(')) {
        struct part *part = add_expansion(builder, PART_COMMAND, quoted);
        if (source_accept(source, '(')) {
            part->kind = PART_ARITHMETIC;
            part->argument = read_parts(builder->parser, IN_ARITHMETIC, true);
        } else {
            part->command = parse_substitution(builder->parser);
        }
    } else if (!quoted && source_accept(source, '\'')) {
        read_dollar_quotes(builder);
    } else if (starts_parameter(source_peek(source))) {
        struct part *part = add_expansion(builder, PART_PARAMETER, quoted);
        part->text = read_parameter_name(builder, false);
    } else {
        add_char(builder, '$', quoted);
    }
}

// Consumes the closing delimiter, if the context has one and it is next.
static bool at_end(const struct builder *builder, enum context context, int parentheses)
{
    static const char *const unfinished[] = {
        [IN_QUOTES] = "unterminated quote",
        [IN_BRACES] = "missing '}'",
        [IN_ARITHMETIC] = "missing '))'",
    };
    struct source *source = builder->source;
    int c = source_peek(source);
    if (is_name_char(c))
        return false;
    if (context == IN_WORD || context == IN_DOCUMENT)
        return c == END_OF_INPUT || (context == IN_WORD && is_one_of(c, " \t\n;&|()<>"));
    if (c == END_OF_INPUT)
        syntax_error(builder->parser, unfinished[context]);
    if (context != IN_ARITHMETIC)
        return source_accept(source, context == IN_QUOTES ? '"' : '}');
    if (parentheses > 0 || !source_accept(source, ')'))
        return false;
    if (!source_accept(source, ')'))
        syntax_error(builder->parser, unfinished[context]);
    return true;
}

static void read_until_end(struct builder *builder, enum context context, bool quoted)
{
    int parentheses = 0;
    while (!at_end(builder, context, parentheses)) {
        int c = source_take(builder->source);
        parentheses += (c == '(') - (c == ')');
        if (c == '\\')
            read_backslash(builder, context, quoted);
        else if (c == '\'' && !quoted)
            read_single_quotes(builder);
        else if (c == '"' && context != IN_DOCUMENT)
            read_double_quotes(builder);
        else if (c == '`')
            read_backquotes(builder, quoted);
        else if (c == '$')
            read_dollar(builder, quoted);
        else
            add_char(builder, c, quoted);
    }
}

struct word *read_word(struct parser *parser)
{
    const struct text *consumed = &parser->source->consumed;
    size_t start = consumed->length;
    struct word *word = parser_alloc(parser, sizeof *word);
    word->parts = read_parts(parser, IN_WORD, false);
    word->source =
        arena_copy(&parser->tree->arena, consumed->data + start, consumed->length - start);
    return word;
}

// Parses the body of a here-document, or a prompt.
struct part *parse_document(struct tree *tree, const char *text, int line)
{
    struct source source = string_source(text, line);
    struct cleanup cleanup;
    defer(&cleanup, source_close, &source);
    struct parser parser = {.source = &source, .tree = tree};
    struct part *parts = read_parts(&parser, IN_DOCUMENT, true);
    undo(&cleanup);
    return parts;
}

bool is_assignment(const struct word *word)
{
    size_t length = name_length(word->source);
    return length > 0 && word->source[length] == '=';
}
