// From characters to trees: sources, words, tokens and commands. See syntax/.
#pragma once

#include "base.h"

enum part_kind { PART_TEXT, PART_PARAMETER, PART_COMMAND, PART_ARITHMETIC };

enum operation {
    PARAMETER_PLAIN,     // ${name}
    PARAMETER_LENGTH,    // ${#name}
    PARAMETER_DEFAULT,   // ${name-word}
    PARAMETER_ASSIGN,    // ${name=word}
    PARAMETER_REQUIRE,   // ${name?word}
    PARAMETER_ALTERNATE, // ${name+word}
    PARAMETER_PREFIX,    // ${name#word}
    PARAMETER_SUFFIX,    // ${name%word}
    PARAMETER_INVALID,   // an error only if it is ever expanded
};

// A word is a chain of parts, from which the quotes have already been removed.
struct part {
    struct part *next;
    enum part_kind kind;
    enum operation operation;
    bool quoted;
    bool colon;            // ${name:-word}: empty counts as unset
    bool longest;          // ${name##word}
    char *text;            // the text, or the parameter's name
    struct part *argument; // the word in ${name-word}, or the expression in $((...))
    struct node *command;
};

struct word {
    struct word *next;
    struct part *parts;
    char *source; // as it was written
};

enum redirect_kind {
    REDIRECT_READ,       // <
    REDIRECT_WRITE,      // >
    REDIRECT_CLOBBER,    // >|
    REDIRECT_APPEND,     // >>
    REDIRECT_BOTH,       // <>
    REDIRECT_COPY_READ,  // <&
    REDIRECT_COPY_WRITE, // >&
    REDIRECT_HERE,       // <<
    REDIRECT_HERE_TABS,  // <<-
};

struct redirect {
    struct redirect *next;
    enum redirect_kind kind;
    int fd;
    struct word *target;
    struct part *document;
    struct redirect *next_unread; // here-documents wait in a queue for the end of the line
};

enum node_kind {
    NODE_SIMPLE,     // assignments words
    NODE_PIPELINE,   // body | body->next | ...
    NODE_NOT,        // ! body
    NODE_AND_OR,     // body && body->next || ...
    NODE_SEQUENCE,   // body; body->next; ...
    NODE_BACKGROUND, // body &
    NODE_SUBSHELL,   // (body)
    NODE_GROUP,      // { body; }
    NODE_IF,         // if condition; then body; else otherwise; fi
    NODE_WHILE,      // while condition; do body; done
    NODE_UNTIL,      // until condition; do body; done
    NODE_FOR,        // for name in words; do body; done
    NODE_CASE,       // case words in body body->next ... esac
    NODE_CASE_ITEM,  // words) body;;
    NODE_FUNCTION,   // name() body
};

struct node {
    struct node *next;
    enum node_kind kind;
    int line;
    bool after_or;      // in NODE_AND_OR: joined to the previous command by ||, not &&
    bool falls_through; // a case item that ends with ;&
    char *name;
    struct word *assignments;
    struct word *words;
    struct redirect *redirects;
    struct node *condition;
    struct node *body;
    struct node *otherwise;
    struct tree *tree; // of a function, which outlives the command that defined it
};

// The memory of one complete command.
struct tree {
    struct arena arena;
    int references;
};

// source.c

enum { END_OF_INPUT = -1 };

// The text of an alias, read in place of its name.
struct alias_use {
    const char *name;
    const struct alias_use *within; // the use whose text held this name
    const struct alias_use *below;  // the use, and the place, at which reading resumes
    const char *resume;
    bool ends_with_blank;
};

struct source {
    const char *next; // the unread rest of the line, string or alias
    int fd;           // -1 for a string
    int line;
    bool prompts;
    bool continuing; // a command has begun, so the prompt is PS2
    bool ended;
    bool crlf; // the first line ended with CRLF
    bool after_blank_alias;
    const struct alias_use *alias;
    struct text current;  // the line being read
    struct text ahead;    // bytes read from the file beyond that line
    size_t ahead_start;   // how many of those have been used
    struct text consumed; // every character of the command so far
};

struct source string_source(const char *string, int line);
struct source file_source(int fd);
void source_close(void *source);
void source_drop_line(struct source *source);
int source_peek_raw(struct source *source);
int source_peek(struct source *source);
int source_take(struct source *source);
bool source_accept(struct source *source, int c);

// lexer.c, word.c and parser.c

enum token_kind {
    TOKEN_END,
    TOKEN_NEWLINE,
    TOKEN_SEMICOLON,
    TOKEN_AMPERSAND,
    TOKEN_PIPE,
    TOKEN_AND,
    TOKEN_OR,
    TOKEN_OPEN,
    TOKEN_CLOSE,
    TOKEN_CASE_BREAK,
    TOKEN_CASE_FALL,
    TOKEN_REDIRECT,
    TOKEN_WORD,
    // Reserved words, which are plain words wherever the grammar does not expect them.
    TOKEN_BANG,
    TOKEN_BEGIN,
    TOKEN_IF,
    TOKEN_WHILE,
    TOKEN_UNTIL,
    TOKEN_FOR,
    TOKEN_CASE,
    TOKEN_IN,
    // Those that end a list.
    TOKEN_FINISH,
    TOKEN_THEN,
    TOKEN_ELIF,
    TOKEN_ELSE,
    TOKEN_FI,
    TOKEN_DO,
    TOKEN_DONE,
    TOKEN_ESAC,
    TOKEN_KINDS,
};

struct token {
    enum token_kind kind;
    int line;
    struct word *word;         // of a word, reserved or not
    struct redirect *redirect; // of a redirection operator
    const struct alias_use *alias;
    bool after_blank_alias;
};

struct parser {
    struct source *source;
    struct tree *tree;
    struct token token;
    bool has_token;
    struct redirect *unread_documents;
};

extern const char *const token_names[TOKEN_KINDS];
extern const char *const redirect_names[];
extern struct table aliases;

enum token_kind word_kind(const char *word);
void *parser_alloc(const struct parser *parser, size_t size);
_Noreturn void syntax_error(const struct parser *parser, const char *message);
enum token_kind peek_token(struct parser *parser);
enum token_kind peek_command(struct parser *parser);
bool substitute_alias(struct parser *parser);
struct token take_token(struct parser *parser);
void queue_document(struct parser *parser, struct redirect *redirect);

struct word *read_word(struct parser *parser);
struct part *parse_document(struct tree *tree, const char *text, int line);
bool is_assignment(const struct word *word);

struct tree *new_tree(void);
void release_tree(void *tree);
struct node *parse_line(struct source *source, struct tree *tree);
struct node *parse_substitution(struct parser *outer);
struct node *parse_string(struct tree *tree, const char *text, int line);

// unparse.c

char *unparse(const struct node *node);
