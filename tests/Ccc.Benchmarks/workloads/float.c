// Gravity in double precision and a Fourier transform in single precision:
// fused multiply-adds, divisions, square roots and the maths library.
#include <math.h>

#include "workload.h"

#define BODIES 32
#define STEPS 8000
#define TIME_STEP 0.001
#define SOFTENING 0.01
#define POINTS 4096
#define TRANSFORMS 200

struct body {
    double position[3];
    double velocity[3];
};

struct point {
    float re;
    float im;
};

static struct body bodies[BODIES];
static struct point roots[POINTS / 2];

static double random_unit(void)
{
    return next_random() / 0x1p31 - 1;
}

static void attract(struct body *a, struct body *b)
{
    double apart[3];
    double squared = SOFTENING;
    for (int axis = 0; axis < 3; axis++) {
        apart[axis] = b->position[axis] - a->position[axis];
        squared += apart[axis] * apart[axis];
    }
    double pull = TIME_STEP / (squared * sqrt(squared));
    for (int axis = 0; axis < 3; axis++) {
        a->velocity[axis] += apart[axis] * pull;
        b->velocity[axis] -= apart[axis] * pull;
    }
}

static uint32_t simulate_gravity(void)
{
    for (int i = 0; i < BODIES * 3; i++)
        bodies[i / 3].position[i % 3] = random_unit();
    for (int step = 0; step < STEPS; step++) {
        for (int i = 0; i < BODIES; i++) {
            for (int j = i + 1; j < BODIES; j++)
                attract(&bodies[i], &bodies[j]);
            for (int axis = 0; axis < 3; axis++)
                bodies[i].position[axis] += bodies[i].velocity[axis] * TIME_STEP;
        }
    }

    double momentum = 0;
    for (int i = 0; i < BODIES; i++)
        momentum += bodies[i].velocity[0];
    require(fabs(momentum) < 1e-6, "momentum is conserved");

    // The system is chaotic, so one wrong rounding anywhere changes this.
    return (int32_t)(bodies[0].position[0] * 1e6);
}

// Transforms every stride-th point of `in` into the first POINTS / stride points of `out`.
static void transform(const struct point *in, struct point *out, int stride)
{
    int half = POINTS / stride / 2;
    if (half == 0) {
        *out = *in;
        return;
    }
    transform(in, out, 2 * stride);
    transform(in + stride, out + half, 2 * stride);
    for (int k = 0; k < half; k++) {
        struct point root = roots[k * stride];
        struct point even = out[k];
        struct point odd = out[k + half];
        float re = root.re * odd.re - root.im * odd.im;
        float im = root.re * odd.im + root.im * odd.re;
        out[k] = (struct point){even.re + re, even.im + im};
        out[k + half] = (struct point){even.re - re, even.im - im};
    }
}

static uint32_t find_tone(int tone)
{
    static struct point signal[POINTS];
    static struct point spectrum[POINTS];
    for (int i = 0; i < POINTS; i++)
        signal[i].re = sin(2 * M_PI * tone * i / POINTS) + random_unit();
    transform(signal, spectrum, 1);

    int loudest = 0;
    for (int i = 1; i < POINTS / 2; i++) {
        if (fabsf(spectrum[i].im) > fabsf(spectrum[loudest].im))
            loudest = i;
    }
    require(loudest == tone, "the tone stands out from the noise");
    return (int32_t)(spectrum[tone].im * 1e4f);
}

int main(void)
{
    for (int k = 0; k < POINTS / 2; k++)
        roots[k] = (struct point){cos(2 * M_PI * k / POINTS), -sin(2 * M_PI * k / POINTS)};
    uint32_t checksum = simulate_gravity();
    for (int tone = 1; tone <= TRANSFORMS; tone++)
        checksum = mix(checksum, find_tone(tone));
    return report(checksum);
}
