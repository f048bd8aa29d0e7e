// A stack machine that counts primes and Collatz steps: one indirect jump with many targets.
#include "workload.h"

#define PRIME_LIMIT 50000
#define PRIMES_BELOW_LIMIT 5133
#define COLLATZ_LIMIT 12000

enum opcode {
    PUSH,
    LOAD,
    STORE,
    ADD,
    MUL,
    REM,
    AND,
    SHR,
    LESS,
    JUMP,
    JUMP_IF,
    JUMP_UNLESS,
    LABEL,
    END
};

enum variable { N, X, RESULT, VARIABLES };

enum label { OUTER, INNER, FOUND, ODD, NEXT, LABELS };

struct instruction {
    enum opcode opcode;
    uint32_t operand;
};

// clang-format off
#define INCREMENT(variable) {LOAD, variable}, {PUSH, 1}, {ADD, 0}, {STORE, variable}

static const struct instruction count_primes[] = {
    {PUSH, 2}, {STORE, N},
    {LABEL, OUTER}, {PUSH, 2}, {STORE, X},
    {LABEL, INNER}, {LOAD, N}, {LOAD, X}, {LOAD, X}, {MUL, 0}, {LESS, 0}, {JUMP_IF, FOUND},
    {LOAD, N}, {LOAD, X}, {REM, 0}, {JUMP_UNLESS, NEXT},
    INCREMENT(X), {JUMP, INNER},
    {LABEL, FOUND}, INCREMENT(RESULT),
    {LABEL, NEXT}, INCREMENT(N), {LOAD, N}, {PUSH, PRIME_LIMIT}, {LESS, 0}, {JUMP_IF, OUTER},
    {END, 0},
};

static const struct instruction count_collatz_steps[] = {
    {PUSH, 1}, {STORE, N},
    {LABEL, OUTER}, {LOAD, N}, {STORE, X},
    {LABEL, INNER}, {LOAD, X}, {PUSH, 2}, {LESS, 0}, {JUMP_IF, NEXT},
    INCREMENT(RESULT), {LOAD, X}, {PUSH, 1}, {AND, 0}, {JUMP_IF, ODD},
    {LOAD, X}, {PUSH, 1}, {SHR, 0}, {STORE, X}, {JUMP, INNER},
    {LABEL, ODD}, {LOAD, X}, {PUSH, 3}, {MUL, 0}, {PUSH, 1}, {ADD, 0}, {STORE, X}, {JUMP, INNER},
    {LABEL, NEXT}, INCREMENT(N), {LOAD, N}, {PUSH, COLLATZ_LIMIT}, {LESS, 0}, {JUMP_IF, OUTER},
    {END, 0},
};
// clang-format on

static uint32_t run(const struct instruction *program)
{
    const struct instruction *labels[LABELS] = {0};
    for (const struct instruction *at = program; at->opcode != END; at++) {
        if (at->opcode == LABEL)
            labels[at->operand] = at;
    }

    uint32_t variables[VARIABLES] = {0};
    uint32_t stack[16] = {0};
    uint32_t *top = stack;
    for (const struct instruction *at = program;; at++) {
        switch (at->opcode) {
        case ADD:
            top--;
            top[0] = top[0] + top[1];
            break;
        case MUL:
            top--;
            top[0] = top[0] * top[1];
            break;
        case REM:
            top--;
            top[0] = top[0] % top[1];
            break;
        case AND:
            top--;
            top[0] = top[0] & top[1];
            break;
        case SHR:
            top--;
            top[0] = top[0] >> top[1];
            break;
        case LESS:
            top--;
            top[0] = top[0] < top[1];
            break;
        case PUSH:
            *++top = at->operand;
            break;
        case LOAD:
            *++top = variables[at->operand];
            break;
        case STORE:
            variables[at->operand] = *top--;
            break;
        case JUMP:
            at = labels[at->operand];
            break;
        case JUMP_IF:
            at = *top-- ? labels[at->operand] : at;
            break;
        case JUMP_UNLESS:
            at = *top-- ? at : labels[at->operand];
            break;
        case LABEL:
            break;
        case END:
            return variables[RESULT];
        }
    }
}

int main(void)
{
    require(run(count_primes) == PRIMES_BELOW_LIMIT, "the number of primes");
    return report(run(count_collatz_steps));
}
