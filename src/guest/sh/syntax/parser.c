// The grammar, by recursive descent. Lists and pipelines are chains, not nested pairs, so their
// length costs no stack.
#include "syntax.h"

static struct node *parse_list(struct parser *parser, bool one_line);
static struct node *parse_command(struct parser *parser);

struct tree *new_tree(void)
{
    struct tree *tree = heap_alloc(sizeof *tree);
    tree->references = 1;
    return tree;
}

void release_tree(void *released)
{
    struct tree *tree = released;
    if (--tree->references > 0)
        return;
    arena_release(&tree->arena, (struct arena){0});
    free(tree);
}

static struct node *new_node(const struct parser *parser, enum node_kind kind, struct node *body)
{
    struct node *node = parser_alloc(parser, sizeof *node);
    node->kind = kind;
    node->line = parser->token.line;
    node->body = body;
    return node;
}

// A chain of one command needs no node to hold it.
static struct node *chain(const struct parser *parser, enum node_kind kind, struct node *first)
{
    return first && first->next ? new_node(parser, kind, first) : first;
}

// TOKEN_END stands for no particular expectation.
static _Noreturn void unexpected(struct parser *parser, enum token_kind expected)
{
    enum token_kind kind = peek_token(parser);
    const char *found = token_names[kind];
    if (kind == TOKEN_WORD)
        found = parser->token.word->source;
    else if (kind == TOKEN_REDIRECT)
        found = redirect_names[parser->token.redirect->kind];
    struct text message = {0};
    text_format(&message, kind <= TOKEN_NEWLINE ? "unexpected %s" : "unexpected '%s'", found);
    if (expected != TOKEN_END)
        text_format(&message, expected == TOKEN_WORD ? ", expected %s" : ", expected '%s'",
                    token_names[expected]);
    syntax_error(parser, text_string(&message));
}

static bool accept(struct parser *parser, enum token_kind kind)
{
    if (peek_token(parser) != kind)
        return false;
    take_token(parser);
    return true;
}

static void expect(struct parser *parser, enum token_kind kind)
{
    if (!accept(parser, kind))
        unexpected(parser, kind);
}

static struct word *expect_word(struct parser *parser)
{
    if (peek_token(parser) < TOKEN_WORD)
        unexpected(parser, TOKEN_WORD);
    return take_token(parser).word;
}

static void skip_newlines(struct parser *parser)
{
    while (accept(parser, TOKEN_NEWLINE))
        continue;
}

static void skip_to_command(struct parser *parser)
{
    while (peek_command(parser) == TOKEN_NEWLINE)
        take_token(parser);
}

static struct redirect *parse_redirect(struct parser *parser)
{
    struct redirect *redirect = take_token(parser).redirect;
    redirect->target = expect_word(parser);
    if (redirect->kind >= REDIRECT_HERE)
        queue_document(parser, redirect);
    return redirect;
}

// A list that must hold a command.
static struct node *parse_body(struct parser *parser)
{
    struct node *body = parse_list(parser, false);
    if (!body)
        unexpected(parser, TOKEN_END);
    return body;
}

static struct node *parse_body_until(struct parser *parser, enum token_kind end)
{
    struct node *body = parse_body(parser);
    expect(parser, end);
    return body;
}

static void parse_if(struct parser *parser, struct node *node)
{
    for (;;) {
        node->condition = parse_body_until(parser, TOKEN_THEN);
        node->body = parse_body(parser);
        if (!accept(parser, TOKEN_ELIF))
            break;
        node->otherwise = new_node(parser, NODE_IF, NULL);
        node = node->otherwise;
    }
    if (accept(parser, TOKEN_ELSE))
        node->otherwise = parse_body(parser);
    expect(parser, TOKEN_FI);
}

// "for name do" means: for name in "$@"; do
static struct word *all_parameters(const struct parser *parser)
{
    struct word *word = parser_alloc(parser, sizeof *word);
    word->source = "\"$@\"";
    word->parts = parser_alloc(parser, sizeof *word->parts);
    *word->parts = (struct part){.kind = PART_PARAMETER, .quoted = true, .text = "@"};
    return word;
}

static void parse_for(struct parser *parser, struct node *node)
{
    node->name = expect_word(parser)->source;
    if (!is_name(node->name))
        syntax_error(parser, "a for loop needs a variable name");
    skip_newlines(parser);
    if (accept(parser, TOKEN_IN)) {
        for (struct word **link = &node->words; peek_token(parser) >= TOKEN_WORD;
             link = &(*link)->next)
            *link = take_token(parser).word;
    } else {
        node->words = all_parameters(parser);
    }
    accept(parser, TOKEN_SEMICOLON);
    skip_to_command(parser);
    expect(parser, TOKEN_DO);
    node->body = parse_body_until(parser, TOKEN_DONE);
}

static struct node *parse_case_item(struct parser *parser)
{
    struct node *item = new_node(parser, NODE_CASE_ITEM, NULL);
    accept(parser, TOKEN_OPEN);
    struct word **link = &item->words;
    do {
        *link = expect_word(parser);
        link = &(*link)->next;
    } while (accept(parser, TOKEN_PIPE));
    expect(parser, TOKEN_CLOSE);
    item->body = parse_list(parser, false);
    item->falls_through = accept(parser, TOKEN_CASE_FALL);
    if (!item->falls_through && peek_token(parser) != TOKEN_ESAC)
        expect(parser, TOKEN_CASE_BREAK);
    return item;
}

static void parse_case(struct parser *parser, struct node *node)
{
    node->words = expect_word(parser);
    skip_newlines(parser);
    expect(parser, TOKEN_IN);
    skip_newlines(parser);
    for (struct node **link = &node->body; !accept(parser, TOKEN_ESAC); link = &(*link)->next) {
        *link = parse_case_item(parser);
        skip_newlines(parser);
    }
}

// Returns NULL if the next token opens no compound command.
static struct node *parse_compound(struct parser *parser)
{
    enum token_kind kind = peek_token(parser);
    if (kind != TOKEN_OPEN && (kind < TOKEN_BEGIN || kind > TOKEN_CASE))
        return NULL;
    take_token(parser);
    struct node *node = new_node(parser, NODE_GROUP, NULL);
    switch (kind) {
    case TOKEN_BEGIN:
        node->body = parse_body_until(parser, TOKEN_FINISH);
        break;
    case TOKEN_OPEN:
        node->kind = NODE_SUBSHELL;
        node->body = parse_body_until(parser, TOKEN_CLOSE);
        break;
    case TOKEN_IF:
        node->kind = NODE_IF;
        parse_if(parser, node);
        break;
    case TOKEN_FOR:
        node->kind = NODE_FOR;
        parse_for(parser, node);
        break;
    case TOKEN_CASE:
        node->kind = NODE_CASE;
        parse_case(parser, node);
        break;
    default:
        node->kind = kind == TOKEN_WHILE ? NODE_WHILE : NODE_UNTIL;
        node->condition = parse_body_until(parser, TOKEN_DO);
        node->body = parse_body_until(parser, TOKEN_DONE);
    }
    for (struct redirect **link = &node->redirects; peek_token(parser) == TOKEN_REDIRECT;
         link = &(*link)->next)
        *link = parse_redirect(parser);
    return node;
}

// Turns the one-word command before "(" into a function definition.
static void parse_function(struct parser *parser, struct node *node)
{
    if (!node->words || node->words->next || node->assignments || node->redirects)
        unexpected(parser, TOKEN_END);
    node->kind = NODE_FUNCTION;
    node->name = node->words->source;
    node->tree = parser->tree;
    if (!is_name(node->name))
        syntax_error(parser, "bad function name");
    expect(parser, TOKEN_OPEN);
    expect(parser, TOKEN_CLOSE);
    skip_to_command(parser);
    node->body = parse_command(parser);
}

static struct node *parse_simple(struct parser *parser)
{
    struct node *node = new_node(parser, NODE_SIMPLE, NULL);
    struct word **assignment = &node->assignments;
    struct word **word = &node->words;
    struct redirect **redirect = &node->redirects;
    while (peek_token(parser) >= TOKEN_REDIRECT) {
        if (parser->token.kind == TOKEN_REDIRECT) {
            *redirect = parse_redirect(parser);
            redirect = &(*redirect)->next;
        } else if (!node->words && is_assignment(parser->token.word)) {
            *assignment = take_token(parser).word;
            assignment = &(*assignment)->next;
        } else if (node->words || !substitute_alias(parser)) {
            *word = take_token(parser).word;
            word = &(*word)->next;
        }
    }
    if (parser->token.kind == TOKEN_OPEN)
        parse_function(parser, node);
    return node;
}

static struct node *parse_command(struct parser *parser)
{
    check_stack();
    enum token_kind kind = peek_command(parser);
    if (kind == TOKEN_WORD || kind == TOKEN_REDIRECT)
        return parse_simple(parser);
    struct node *node = parse_compound(parser);
    if (!node)
        unexpected(parser, TOKEN_END);
    return node;
}

static struct node *parse_pipeline(struct parser *parser)
{
    bool negated = accept(parser, TOKEN_BANG);
    struct node *first = parse_command(parser);
    for (struct node *last = first; accept(parser, TOKEN_PIPE); last = last->next) {
        skip_to_command(parser);
        last->next = parse_command(parser);
    }
    struct node *pipeline = chain(parser, NODE_PIPELINE, first);
    return negated ? new_node(parser, NODE_NOT, pipeline) : pipeline;
}

static struct node *parse_and_or(struct parser *parser)
{
    struct node *first = parse_pipeline(parser);
    struct node *last = first;
    while (peek_token(parser) == TOKEN_AND || peek_token(parser) == TOKEN_OR) {
        bool after_or = take_token(parser).kind == TOKEN_OR;
        skip_to_command(parser);
        last->next = parse_pipeline(parser);
        last = last->next;
        last->after_or = after_or;
    }
    return chain(parser, NODE_AND_OR, first);
}

static bool ends_list(enum token_kind kind)
{
    return kind == TOKEN_END || kind == TOKEN_NEWLINE || kind == TOKEN_CLOSE ||
           kind == TOKEN_CASE_BREAK || kind == TOKEN_CASE_FALL || kind >= TOKEN_FINISH;
}

// Returns NULL for an empty list. The token that ends the list is left unread.
static struct node *parse_list(struct parser *parser, bool one_line)
{
    struct node *first = NULL;
    for (struct node **link = &first;; link = &(*link)->next) {
        if (!one_line)
            skip_to_command(parser);
        if (ends_list(peek_command(parser)))
            break;
        *link = parse_and_or(parser);
        if (accept(parser, TOKEN_AMPERSAND))
            *link = new_node(parser, NODE_BACKGROUND, *link);
        else if (!accept(parser, TOKEN_SEMICOLON) && peek_token(parser) != TOKEN_NEWLINE)
            break;
    }
    return chain(parser, NODE_SEQUENCE, first);
}

// Parses one complete command, however many lines it takes. Returns NULL for an empty line.
struct node *parse_line(struct source *source, struct tree *tree)
{
    struct parser parser = {.source = source, .tree = tree};
    source->continuing = false;
    source->consumed.length = 0;
    struct node *node = parse_list(&parser, true);
    if (peek_token(&parser) > TOKEN_NEWLINE)
        unexpected(&parser, TOKEN_END);
    return node;
}

// Parses from "$(" to its ")", in the middle of the outer parser's word.
struct node *parse_substitution(struct parser *outer)
{
    struct parser parser = {.source = outer->source, .tree = outer->tree};
    struct node *node = parse_list(&parser, false);
    expect(&parser, TOKEN_CLOSE);
    if (parser.unread_documents)
        queue_document(outer, parser.unread_documents);
    return node;
}

// Parses the text between backquotes.
struct node *parse_string(struct tree *tree, const char *text, int line)
{
    struct source source = string_source(text, line);
    struct cleanup cleanup;
    defer(&cleanup, source_close, &source);
    struct parser parser = {.source = &source, .tree = tree};
    struct node *node = parse_list(&parser, false);
    expect(&parser, TOKEN_END);
    undo(&cleanup);
    return node;
}
