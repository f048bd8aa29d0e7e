// Writes a tree back out on one line, which is how a job is named in notices.
#include "syntax.h"

static void add_node(struct text *text, const struct node *node);

static void add_words(struct text *text, const struct word *word, const char *separator)
{
    for (; word; word = word->next) {
        text_add(text, word->source);
        if (word->next)
            text_add(text, separator);
    }
}

static void add_between(struct text *text, const char *before, const struct node *node,
                        const char *after)
{
    text_add(text, before);
    add_node(text, node);
    // A command that ends with & takes no semicolon.
    text_add(text,
             after + (*after == ';' && after[1] == ' ' && text->data[text->length - 1] == '&'));
}

static void add_chain(struct text *text, const struct node *chain)
{
    for (const struct node *node = chain->body; node; node = node->next) {
        const char *separator = "";
        if (node->next && chain->kind == NODE_AND_OR)
            separator = node->next->after_or ? " || " : " && ";
        else if (node->next)
            separator = chain->kind == NODE_PIPELINE ? " | " : "; ";
        add_between(text, "", node, separator);
    }
}

static void add_case(struct text *text, const struct node *node)
{
    text_format(text, "case %s in ", node->words->source);
    for (const struct node *item = node->body; item; item = item->next) {
        add_words(text, item->words, "|");
        add_between(text, ") ", item->body, item->falls_through ? ";& " : ";; ");
    }
    text_add(text, "esac");
}

static void add_redirects(struct text *text, const struct redirect *redirect)
{
    for (; redirect; redirect = redirect->next) {
        const char *name = redirect_names[redirect->kind];
        if (text->length && text->data[text->length - 1] != ' ')
            text_put(text, ' ');
        if (redirect->fd != (*name == '>'))
            text_put(text, '0' + redirect->fd);
        text_add(text, name);
        text_add(text, redirect->target->source);
    }
}

static void add_node(struct text *text, const struct node *node)
{
    if (!node)
        return;
    check_stack();
    switch (node->kind) {
    case NODE_SIMPLE:
        add_words(text, node->assignments, " ");
        if (node->assignments && node->words)
            text_put(text, ' ');
        add_words(text, node->words, " ");
        break;
    case NODE_NOT:
        add_between(text, "! ", node->body, "");
        break;
    case NODE_BACKGROUND:
        add_between(text, "", node->body, " &");
        break;
    case NODE_SUBSHELL:
        add_between(text, "(", node->body, ")");
        break;
    case NODE_GROUP:
        add_between(text, "{ ", node->body, "; }");
        break;
    case NODE_IF:
        add_between(text, "if ", node->condition, "; then ");
        add_between(text, "", node->body, node->otherwise ? "; else " : "; fi");
        if (node->otherwise)
            add_between(text, "", node->otherwise, "; fi");
        break;
    case NODE_WHILE:
    case NODE_UNTIL:
        add_between(text, node->kind == NODE_WHILE ? "while " : "until ", node->condition, "; do ");
        add_between(text, "", node->body, "; done");
        break;
    case NODE_FOR:
        text_format(text, "for %s in ", node->name);
        add_words(text, node->words, " ");
        add_between(text, "; do ", node->body, "; done");
        break;
    case NODE_CASE:
        add_case(text, node);
        break;
    case NODE_FUNCTION:
        text_add(text, node->name);
        add_between(text, "() ", node->body, "");
        break;
    default:
        add_chain(text, node);
    }
    add_redirects(text, node->redirects);
}

char *unparse(const struct node *node)
{
    struct text text = {0};
    add_node(&text, node);
    return text_string(&text);
}
