// The command line of sed, and editing files in place.

#include "sed.h"

static bool quiet;
static char *temporary;

static void remove_temporary(void)
{
    if (temporary)
        unlink(temporary);
}

// The new text takes the file's place only once all of it is written.
static void edit_in_place(char **name)
{
    struct stat status;
    if (stat(*name, &status) < 0) {
        complain_errno("can't read %s", *name);
        return;
    }
    failure_status = SED_GAVE_UP;
    if (!S_ISREG(status.st_mode))
        die("couldn't edit %s: not a regular file", *name);
    temporary = join_path(parent_name(*name), "sedXXXXXX");
    int fd = mkstemp(temporary);
    FILE *file = fd < 0 ? NULL : fdopen(fd, "w");
    if (!file)
        die_errno("couldn't open temporary file %s", temporary);
    run_script(name, 1, file, quiet);
    if (exit_status == SED_GAVE_UP && !quitting)
        exit(exit_status); // the file could not be read to its end
    if (fclose(file) != 0 || chmod(temporary, status.st_mode & ALL_MODE_BITS) < 0 ||
        rename(temporary, *name) < 0)
        die_errno("couldn't write %s", *name);
    temporary = NULL;
    failure_status = SED_CANNOT_READ;
}

static void add_script_line(struct text *script, const char *line)
{
    if (script->bytes)
        text_add_byte(script, '\n');
    text_add_string(script, line);
}

static void add_script_file(struct text *script, const char *name)
{
    static struct text line;
    FILE *file = open_input(name);
    while (file && read_line(file, &line, NULL))
        add_script_line(script, line.bytes);
    if (!file || ferror(file))
        die_errno("couldn't open file %s", name);
    close_input(file);
    text_add_string(script, "");
}

void sed_main(void)
{
    const char *names =
        "regexp-extended=E expression=e file=f in-place=i quiet=n silent=n separate=s";
    struct text script = {0};
    int regex_flags = 0;
    bool in_place = false;
    bool separate = false;
    for (int option; (option = next_option("Ee:f:inrs", names));) {
        regex_flags |= option == 'E' || option == 'r' ? REGEX_EXTENDED : 0;
        quiet |= option == 'n';
        in_place |= option == 'i';
        separate |= option == 'i' || option == 's';
        if (option == 'e')
            add_script_line(&script, option_value);
        if (option == 'f')
            add_script_file(&script, option_value);
    }
    if (!script.bytes) {
        require_operands(1, ANY_NUMBER, "script");
        add_script_line(&script, take_operand());
    }
    quiet |= strncmp(script.bytes, "#n\n", 3) == 0;
    parse_script(script.bytes, regex_flags);
    if (in_place && operand_count == 0)
        die("no input files");
    default_to_standard_input();
    atexit(remove_temporary);
    failure_status = SED_CANNOT_READ;
    int step = separate ? 1 : operand_count;
    for (int i = 0; i < operand_count && !quitting; i += step) {
        if (in_place)
            edit_in_place(operands + i);
        else
            run_script(operands + i, step, stdout, quiet);
    }
}
