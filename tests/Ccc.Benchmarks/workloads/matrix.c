// Integer matrix products, all shortest paths and edit distance: tight loops over arrays.
#include "workload.h"

#define N 160
#define TEXT_SIZE 1500
#define ROUNDS 10

static uint32_t a[N][N];
static uint32_t b[N][N];
static uint32_t product[N][N];

static uint32_t smaller(uint32_t x, uint32_t y)
{
    return x < y ? x : y;
}

static void multiply(void)
{
    for (int i = 0; i < N; i++) {
        for (int j = 0; j < N; j++) {
            uint32_t sum = 0;
            for (int k = 0; k < N; k++)
                sum += a[i][k] * b[k][j];
            product[i][j] = sum;
        }
    }
}

static void shorten_paths(uint32_t distance[N][N])
{
    for (int via = 0; via < N; via++) {
        for (int from = 0; from < N; from++) {
            for (int to = 0; to < N; to++) {
                uint32_t detour = distance[from][via] + distance[via][to];
                distance[from][to] = smaller(distance[from][to], detour);
            }
        }
    }
}

static uint32_t edit_distance(const char *from, const char *to)
{
    static uint32_t row[TEXT_SIZE];
    for (int j = 0; j < TEXT_SIZE; j++)
        row[j] = j;
    for (int i = 1; i < TEXT_SIZE; i++) {
        uint32_t diagonal = row[0]++;
        for (int j = 1; j < TEXT_SIZE; j++) {
            uint32_t replace = diagonal + (from[i - 1] != to[j - 1]);
            diagonal = row[j];
            row[j] = smaller(replace, smaller(row[j], row[j - 1]) + 1);
        }
    }
    return row[TEXT_SIZE - 1];
}

int main(void)
{
    static char texts[2][TEXT_SIZE];
    uint32_t checksum = 0;
    for (int round = 0; round < ROUNDS; round++) {
        for (int i = 0; i < N * N; i++) {
            a[i / N][i % N] = next_random() % 1000;
            b[i / N][i % N] = next_random() % 1000;
        }
        shorten_paths(a);
        multiply();
        for (int i = 0; i < N * N; i++)
            checksum = mix(checksum, product[i / N][i % N]);

        make_text(texts[0], TEXT_SIZE);
        make_text(texts[1], TEXT_SIZE);
        checksum = mix(checksum, edit_distance(texts[0], texts[1]));
    }
    return report(checksum);
}
