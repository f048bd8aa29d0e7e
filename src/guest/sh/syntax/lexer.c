// Tokens: operators, reserved words, alias substitution and the bodies of here-documents.
// A token is read only when the parser asks, so a command runs before the next line is touched.
#include "syntax.h"

#include <unistd.h>

const char *const token_names[TOKEN_KINDS] = {
    [TOKEN_END] = "end of file", [TOKEN_NEWLINE] = "newline", [TOKEN_SEMICOLON] = ";",
    [TOKEN_AMPERSAND] = "&",     [TOKEN_PIPE] = "|",          [TOKEN_AND] = "&&",
    [TOKEN_OR] = "||",           [TOKEN_OPEN] = "(",          [TOKEN_CLOSE] = ")",
    [TOKEN_CASE_BREAK] = ";;",   [TOKEN_CASE_FALL] = ";&",    [TOKEN_REDIRECT] = "redirection",
    [TOKEN_WORD] = "a word",     [TOKEN_BANG] = "!",          [TOKEN_BEGIN] = "{",
    [TOKEN_IF] = "if",           [TOKEN_WHILE] = "while",     [TOKEN_UNTIL] = "until",
    [TOKEN_FOR] = "for",         [TOKEN_CASE] = "case",       [TOKEN_IN] = "in",
    [TOKEN_FINISH] = "}",        [TOKEN_THEN] = "then",       [TOKEN_ELIF] = "elif",
    [TOKEN_ELSE] = "else",       [TOKEN_FI] = "fi",           [TOKEN_DO] = "do",
    [TOKEN_DONE] = "done",       [TOKEN_ESAC] = "esac",
};

const char *const redirect_names[] = {"<", ">", ">|", ">>", "<>", "<&", ">&", "<<", "<<-"};

struct table aliases;

enum token_kind word_kind(const char *word)
{
    for (enum token_kind kind = TOKEN_BANG; kind < TOKEN_KINDS; kind++) {
        if (equal(word, token_names[kind]))
            return kind;
    }
    return TOKEN_WORD;
}

void *parser_alloc(const struct parser *parser, size_t size)
{
    return memset(arena_alloc(&parser->tree->arena, size), 0, size);
}

void syntax_error(const struct parser *parser, const char *message)
{
    location.line = parser->has_token ? parser->token.line : parser->source->line;
    fail("syntax error: %s", message);
}

void queue_document(struct parser *parser, struct redirect *redirect)
{
    struct redirect **link = &parser->unread_documents;
    while (*link)
        link = &(*link)->next_unread;
    *link = redirect;
}

// A here-document's delimiter loses its quotes, but nothing in it is expanded.
static char *without_quotes(const char *word)
{
    struct text plain = {0};
    char quote = 0;
    for (; *word; word++) {
        if (*word == '\\' && word[1] && (!quote || (quote == '"' && is_one_of(word[1], "$`\"\\"))))
            text_put(&plain, *++word);
        else if (quote ? *word == quote : is_one_of(*word, "'\""))
            quote = quote ? 0 : *word;
        else
            text_put(&plain, *word);
    }
    return text_string(&plain);
}

// Appends a line without its newline, and returns whether it had one.
static bool read_document_line(struct source *source, struct text *body, bool literal)
{
    for (;;) {
        int c = literal ? source_peek_raw(source) : source_peek(source);
        source_take(source);
        if (c == '\n' || c == END_OF_INPUT)
            return c == '\n';
        text_put(body, c);
        if (c == '\\' && !literal && source_peek_raw(source) == '\\')
            text_put(body, source_take(source));
    }
}

static void read_document(struct parser *parser, struct redirect *redirect)
{
    struct source *source = parser->source;
    const char *delimiter = without_quotes(redirect->target->source);
    bool literal = !equal(delimiter, redirect->target->source);
    int line = source->line;
    struct text body = {0};
    for (bool more = true; more;) {
        size_t start = body.length;
        while (redirect->kind == REDIRECT_HERE_TABS && source_peek_raw(source) == '\t')
            source_take(source);
        more = read_document_line(source, &body, literal);
        if (equal(text_string(&body) + start, delimiter)) {
            body.length = start;
            break;
        }
        if (more)
            text_put(&body, '\n');
    }
    if (literal) {
        redirect->document = parser_alloc(parser, sizeof(struct part));
        redirect->document->quoted = true;
        redirect->document->text = arena_copy(&parser->tree->arena, body.data, body.length);
    } else {
        redirect->document = parse_document(parser->tree, text_string(&body), line);
    }
}

static enum redirect_kind read_redirect_kind(struct source *source)
{
    if (source_take(source) == '>') {
        if (source_accept(source, '>'))
            return REDIRECT_APPEND;
        if (source_accept(source, '&'))
            return REDIRECT_COPY_WRITE;
        return source_accept(source, '|') ? REDIRECT_CLOBBER : REDIRECT_WRITE;
    }
    if (source_accept(source, '<'))
        return source_accept(source, '-') ? REDIRECT_HERE_TABS : REDIRECT_HERE;
    if (source_accept(source, '&'))
        return REDIRECT_COPY_READ;
    return source_accept(source, '>') ? REDIRECT_BOTH : REDIRECT_READ;
}

static enum token_kind read_redirect(struct parser *parser, int fd)
{
    struct redirect *redirect = parser_alloc(parser, sizeof *redirect);
    redirect->kind = read_redirect_kind(parser->source);
    redirect->fd = fd;
    parser->token.redirect = redirect;
    return TOKEN_REDIRECT;
}

static enum token_kind read_word_token(struct parser *parser)
{
    struct word *word = read_word(parser);
    if (is_digit(word->source[0]) && !word->source[1] &&
        is_one_of(source_peek(parser->source), "<>"))
        return read_redirect(parser, word->source[0] - '0');
    parser->token.word = word;
    return word_kind(word->source);
}

static enum token_kind read_kind(struct parser *parser)
{
    struct source *source = parser->source;
    int c = source_peek(source);
    switch (c) {
    case END_OF_INPUT:
    case '\n':
        source_take(source);
        for (; parser->unread_documents;
             parser->unread_documents = parser->unread_documents->next_unread)
            read_document(parser, parser->unread_documents);
        return c == '\n' ? TOKEN_NEWLINE : TOKEN_END;
    case ';':
        source_take(source);
        if (source_accept(source, '&'))
            return TOKEN_CASE_FALL;
        return source_accept(source, ';') ? TOKEN_CASE_BREAK : TOKEN_SEMICOLON;
    case '&':
        source_take(source);
        return source_accept(source, '&') ? TOKEN_AND : TOKEN_AMPERSAND;
    case '|':
        source_take(source);
        return source_accept(source, '|') ? TOKEN_OR : TOKEN_PIPE;
    case '(':
    case ')':
        source_take(source);
        return c == '(' ? TOKEN_OPEN : TOKEN_CLOSE;
    case '<':
    case '>':
        return read_redirect(parser, c == '<' ? STDIN_FILENO : STDOUT_FILENO);
    default:
        return read_word_token(parser);
    }
}

static void read_token(struct parser *parser)
{
    struct source *source = parser->source;
    while (is_blank(source_peek(source)))
        source_take(source);
    if (source_peek(source) == '#') {
        while (source_peek_raw(source) != '\n' && source_peek_raw(source) != END_OF_INPUT)
            source_take(source);
    }
    parser->token = (struct token){
        .line = source->line,
        .alias = source->alias,
        .after_blank_alias = source->after_blank_alias,
    };
    source->after_blank_alias = false;
    parser->token.kind = read_kind(parser);
    parser->has_token = true;
}

// If the token in hand names an alias that is not already being read, reads that in its place.
bool substitute_alias(struct parser *parser)
{
    const struct token *token = &parser->token;
    const char *value = token->word ? table_get(&aliases, token->word->source) : NULL;
    if (!value)
        return false;
    for (const struct alias_use *use = token->alias; use; use = use->within) {
        if (equal(use->name, token->word->source))
            return false;
    }
    struct source *source = parser->source;
    size_t length = strlen(value);
    // An alias may hold several commands, so its text cannot live in the tree of the first.
    struct alias_use *use = arena_alloc(&scratch, sizeof *use);
    *use = (struct alias_use){
        .name = scratch_copy(token->word->source),
        .within = token->alias,
        .below = source->alias,
        .resume = source->next,
        .ends_with_blank = length > 0 && is_blank(value[length - 1]),
    };
    source->alias = use;
    source->next = scratch_copy(value);
    source->after_blank_alias = token->after_blank_alias;
    parser->has_token = false;
    return true;
}

enum token_kind peek_token(struct parser *parser)
{
    while (!parser->has_token) {
        read_token(parser);
        if (parser->token.after_blank_alias && parser->token.kind == TOKEN_WORD)
            substitute_alias(parser);
    }
    return parser->token.kind;
}

// Peeks where a command may start, and so where an alias may stand.
enum token_kind peek_command(struct parser *parser)
{
    while (peek_token(parser) == TOKEN_WORD && substitute_alias(parser))
        continue;
    return parser->token.kind;
}

struct token take_token(struct parser *parser)
{
    peek_token(parser);
    parser->has_token = false;
    return parser->token;
}
