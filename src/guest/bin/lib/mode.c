// Modes as chmod spells them: 644, or clauses such as u+x,go=r.

#include "../utils.h"

#define SET_IDS (S_ISUID | S_ISGID)
#define EVERY_CLASS 0111 // times three permission bits, gives them to user, group and others

mode_t current_umask(void)
{
    mode_t mask = umask(0);
    umask(mask);
    return mask;
}

static mode_t read_classes(const char **cursor)
{
    static const char letters[] = "ugoa";
    static const mode_t bits[] = {S_ISUID | S_IRWXU, S_ISGID | S_IRWXG, S_ISVTX | S_IRWXO,
                                  ALL_MODE_BITS};
    mode_t classes = 0;
    for (; **cursor && strchr(letters, **cursor); ++*cursor)
        classes |= bits[strchr(letters, **cursor) - letters];
    return classes;
}

static mode_t read_permissions(const char **cursor, mode_t mode)
{
    static const char classes[] = "ogu";
    if (**cursor && strchr(classes, **cursor)) {
        int shift = 3 * (strchr(classes, *(*cursor)++) - classes);
        return (mode >> shift & S_IRWXO) * EVERY_CLASS;
    }
    static const char letters[] = "rwxXst";
    mode_t search = S_ISDIR(mode) || (mode & EVERY_CLASS) ? EVERY_CLASS : 0;
    const mode_t bits[] = {0444, 0222, EVERY_CLASS, search, SET_IDS, S_ISVTX};
    mode_t permissions = 0;
    for (; **cursor && strchr(letters, **cursor); ++*cursor)
        permissions |= bits[strchr(letters, **cursor) - letters];
    return permissions;
}

// As with GNU, a directory keeps its set-ID bits unless they are named.
static mode_t sticky_ids(mode_t mode)
{
    return S_ISDIR(mode) ? SET_IDS : 0;
}

static bool apply_clause(const char **cursor, mode_t *mode)
{
    mode_t classes = read_classes(cursor);
    mode_t allowed = classes ? classes : ALL_MODE_BITS & ~current_umask();
    const char *start = *cursor;
    while (**cursor && strchr("+-=", **cursor)) {
        char operation = *(*cursor)++;
        mode_t bits = read_permissions(cursor, *mode) & allowed;
        if (operation == '=')
            *mode &= ~((classes ? classes : ALL_MODE_BITS) & ~sticky_ids(*mode));
        *mode = operation == '-' ? *mode & ~bits : *mode | bits;
    }
    return *cursor != start;
}

// Applies changes to a mode, whose file type stays. Returns false if they are not well formed.
bool change_mode(const char *changes, mode_t *mode)
{
    const int most_digits = 8;
    int octal = read_digits(&changes, 8, most_digits);
    if (octal >= 0) {
        *mode = (*mode & (S_IFMT | sticky_ids(*mode))) | octal;
        return !*changes && octal <= ALL_MODE_BITS;
    }
    while (apply_clause(&changes, mode)) {
        if (*changes != ',')
            return !*changes;
        changes++;
    }
    return false;
}
