// cat: joins files, and can number their lines and show what is invisible.

#include "utils.h"

#define DELETE 0x7f
#define META 0x80

static bool number_all;
static bool number_filled;
static bool squeeze;
static bool show_ends;
static bool show_tabs;
static bool show_controls;

static void put_visibly(unsigned char byte)
{
    if (byte == '\t' ? !show_tabs : !show_controls) {
        put_byte(byte);
        return;
    }
    if (byte & META)
        put_string("M-");
    byte &= ~META;
    if (byte < ' ' || byte == DELETE)
        print("^%c", byte ^ '@');
    else
        put_byte(byte);
}

// A line can run on from one file into the next, so the state outlives each call.
static void decorate(FILE *file)
{
    static struct text line;
    static bool in_line;
    static bool after_empty;
    static unsigned long number;
    for (bool ended; read_line(file, &line, &ended); in_line = !ended) {
        bool is_empty = !in_line && line.length == 0;
        if (squeeze && is_empty && after_empty)
            continue;
        after_empty = is_empty;
        if (!in_line && (number_filled ? !is_empty : number_all))
            print("%6lu\t", ++number);
        bool has_crlf = show_ends && ended && line.length && line.bytes[line.length - 1] == '\r';
        for (size_t i = 0; i < line.length - has_crlf; i++)
            put_visibly(line.bytes[i]);
        if (ended)
            put_string(has_crlf ? "^M$\n" : show_ends ? "$\n" : "\n");
    }
}

// Copying a file onto its own end would go on until the disk was full.
static bool feeds_itself(int fd)
{
    struct stat input;
    struct stat output;
    return fstat(STDOUT_FILENO, &output) == 0 && S_ISREG(output.st_mode) &&
           fstat(fd, &input) == 0 && same_file(&input, &output) &&
           lseek(fd, 0, SEEK_CUR) < input.st_size;
}

static void concatenate(FILE *file, const char *name)
{
    if (feeds_itself(fileno(file))) {
        complain("%s: input file is output file", quote_if_needed(name));
        return;
    }
    if (number_all || number_filled || squeeze || show_ends || show_tabs || show_controls) {
        decorate(file);
        return;
    }
    ssize_t length;
    while ((length = read(fileno(file), chunk, sizeof chunk)) > 0) {
        if (!write_all(STDOUT_FILENO, chunk, length))
            die_errno("write error");
    }
    if (length < 0)
        complain_errno("%s", quote_if_needed(name));
}

void cat_main(void)
{
    const char *names = "show-all=A number-nonblank=b show-ends=E number=n squeeze-blank=s "
                        "show-tabs=T show-nonprinting=v";
    for (int option; (option = next_option("AbeEnstTuv", names));) {
        number_all |= option == 'n';
        number_filled |= option == 'b';
        squeeze |= option == 's';
        show_ends |= strchr("AeE", option) != NULL;
        show_tabs |= strchr("AtT", option) != NULL;
        show_controls |= strchr("Aetv", option) != NULL;
    }
    for_each_input(concatenate);
}
