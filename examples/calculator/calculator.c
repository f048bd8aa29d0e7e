// A reverse Polish calculator on the UART of a `virt` board, with no operating system under it.

#define UART_DATA (*(volatile unsigned char *)0x10000000)
#define UART_STATUS (*(volatile unsigned char *)0x10000005)
#define UART_HAS_INPUT 0x01
#define UART_CAN_SEND 0x20

#define FINISHER (*(volatile unsigned *)0x100000)
#define POWER_OFF 0x5555

#define DEPTH 8

static unsigned stack[DEPTH];
static int depth;

static void put(char c)
{
    while (!(UART_STATUS & UART_CAN_SEND))
        ;
    UART_DATA = c;
}

static void print(const char *text)
{
    while (*text)
        put(*text++);
}

static void print_number(unsigned n)
{
    if (n >= 10)
        print_number(n / 10);
    put('0' + n % 10);
}

static char get_and_echo(void)
{
    while (!(UART_STATUS & UART_HAS_INPUT))
        ;
    char c = UART_DATA;
    if (c == '\r' || c == '\n') {
        print("\r\n");
        return '\n';
    }
    put(c);
    return c;
}

static int is_digit(char c)
{
    return c >= '0' && c <= '9';
}

// Acts on one key. Returns what is wrong with it, or null.
static const char *apply(char c, char previous)
{
    if (is_digit(c) && is_digit(previous)) {
        stack[depth - 1] = stack[depth - 1] * 10 + (c - '0');
    } else if (is_digit(c)) {
        if (depth == DEPTH)
            return "too many numbers";
        stack[depth++] = c - '0';
    } else if (c == '+' || c == '*') {
        if (depth < 2)
            return "too few numbers";
        unsigned right = stack[--depth];
        unsigned left = stack[depth - 1];
        stack[depth - 1] = c == '+' ? left + right : left * right;
    } else if (c == 'q') {
        FINISHER = POWER_OFF;
    } else if (c != ' ') {
        return "unknown key";
    }
    return 0;
}

static void answer_one_line(void)
{
    const char *error = 0;
    char previous = ' ';
    for (char c = get_and_echo(); c != '\n'; c = get_and_echo()) {
        if (!error)
            error = apply(c, previous);
        previous = c;
    }
    if (error)
        print(error);
    else
        print_number(depth > 0 ? stack[depth - 1] : 0);
    print("\r\n");
}

int main(void)
{
    print("calculator ready\r\n");
    for (;;) {
        print("> ");
        answer_one_line();
    }
}
