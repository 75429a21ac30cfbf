// stages.hb by hand, with HepBayes's method, error norm and step control. Ages run fastest, so that every loop
// vectorises. Build with -O3 -march=native -fopenmp-simd -DAGES=100 -DREGIONS=1. It takes the number of solves, and
// prints the seconds of the quickest, the steps, and the carriers after 50 years.
#include <algorithm>
#include <chrono>
#include <cmath>
#include <cstdio>
#include <cstdlib>

enum { S, V, E, A, R, C1, C9 = C1 + 8, T, STAGES };
constexpr int N = STAGES * 2 * AGES;
constexpr double BETA = 0.3, END = 50, TOLERANCE = 1e-6, FLOOR = 1e-290;

// The contacts are held by the source's age first. Leaving is by death or ageing.
alignas(64) static double contacts[AGES][AGES], leaving[2][AGES], q[AGES], store[9][(N + 7) / 8 * 8];

static void regionRates(const double (*__restrict y)[2][AGES], double (*__restrict dy)[2][AGES]) {
    alignas(64) double share[AGES], force[AGES] = {};
    double everyone = 0;
#pragma omp simd reduction(+ : everyone)
    for (int a = 0; a < AGES; a++) {
        double carriers = 0;
#pragma GCC unroll 9
        for (int c = C1; c <= C9; c++) carriers += y[c][0][a] + y[c][1][a];
        double acute = y[A][0][a] + y[A][1][a];
        double people = carriers + acute + y[S][0][a] + y[S][1][a] + y[V][0][a] + y[V][1][a] + y[E][0][a] + y[E][1][a] +
                        y[R][0][a] + y[R][1][a] + y[T][0][a] + y[T][1][a];
        share[a] = BETA * (acute + 0.16 * carriers) / people;
        everyone += people;
    }
    for (int from = 0; from < AGES; from++)
        for (int a = 0; a < AGES; a++) force[a] += contacts[from][a] * share[from];

    for (int sex = 0; sex < 2; sex++) {
        auto stage = [&](int s, double births, auto flows) {
            dy[s][sex][0] = births + flows(0) - leaving[sex][0] * y[s][sex][0];
#pragma omp simd
            for (int a = 1; a < AGES; a++) dy[s][sex][a] = y[s][sex][a - 1] + flows(a) - leaving[sex][a] * y[s][sex][a];
        };
        stage(S, 0.7 * 0.006 * everyone, [&](int a) { return 0.02 * y[V][sex][a] - force[a] * y[S][sex][a]; });
        stage(V, 0.3 * 0.006 * everyone, [&](int a) { return -0.02 * y[V][sex][a]; });
        stage(E, 0, [&](int a) { return force[a] * y[S][sex][a] - 6 * y[E][sex][a]; });
        stage(A, 0, [&](int a) { return 6 * y[E][sex][a] - 4 * y[A][sex][a]; });
        stage(R, 0, [&](int a) { return 4 * (1 - q[a]) * y[A][sex][a] + 0.5 * y[T][sex][a]; });
        stage(C1, 0, [&](int a) { return 4 * q[a] * y[A][sex][a] - 0.11 * y[C1][sex][a]; });
        for (int c = C1 + 1; c <= T; c++) {
            double in = 0.1 + 0.01 * (c - C1), out = c == T ? 0.5 : in + 0.01;
            stage(c, 0, [&](int a) { return in * y[c - 1][sex][a] - out * y[c][sex][a]; });
        }
    }
}

static void rates(const double *y, double *dy) {
    regionRates((const double(*)[2][AGES])y, (double(*)[2][AGES])dy);
}

// Regions do not meet, so each is solved by itself.
static double solve(int &steps) {
    double *y = store[0], *next = store[1], *k1 = store[2], *k2 = store[3], *k3 = store[4], *k4 = store[5];
    double *k5 = store[6], *k6 = store[7], *k7 = store[8];
    const double initial[STAGES] = {0.6, 0.1, 0.001, 0.001, 0.2, 0.01, 0.01, 0.01, 0.01, 0.01, 0.01, 0.01, 0.01, 0.01, 0.001};
    for (int i = 0; i < N; i++) y[i] = initial[i / (2 * AGES)];
    rates(y, k1);
    steps = 0;
    for (double t = 0, wish = END / 200, lastSquare = 1; t < END; steps++) {
        bool isLast = END - t <= 1.05 * wish;
        double h = isLast ? END - t : std::min(wish, (END - t) / 2);
        auto stage = [&](double *k, auto slope) {
#pragma omp simd
            for (int i = 0; i < N; i++) next[i] = y[i] + h * slope(i);
            rates(next, k);
        };
        stage(k2, [&](int i) { return 1.0 / 5 * k1[i]; });
        stage(k3, [&](int i) { return 3.0 / 40 * k1[i] + 9.0 / 40 * k2[i]; });
        stage(k4, [&](int i) { return 44.0 / 45 * k1[i] - 56.0 / 15 * k2[i] + 32.0 / 9 * k3[i]; });
        stage(k5, [&](int i) {
            return 19372.0 / 6561 * k1[i] - 25360.0 / 2187 * k2[i] + 64448.0 / 6561 * k3[i] - 212.0 / 729 * k4[i];
        });
        stage(k6, [&](int i) {
            return 9017.0 / 3168 * k1[i] - 355.0 / 33 * k2[i] + 46732.0 / 5247 * k3[i] + 49.0 / 176 * k4[i] -
                   5103.0 / 18656 * k5[i];
        });
        stage(k7, [&](int i) {
            return 35.0 / 384 * k1[i] + 500.0 / 1113 * k3[i] + 125.0 / 192 * k4[i] - 2187.0 / 6784 * k5[i] +
                   11.0 / 84 * k6[i];
        });
        double squares = 0;
#pragma omp simd reduction(+ : squares)
        for (int i = 0; i < N; i++) {
            double error = 71.0 / 57600 * k1[i] - 71.0 / 16695 * k3[i] + 71.0 / 1920 * k4[i] - 17253.0 / 339200 * k5[i] +
                           22.0 / 525 * k6[i] - 1.0 / 40 * k7[i];
            double ratio = h * error / (FLOOR + 0.5 * TOLERANCE * (std::abs(y[i]) + std::abs(next[i])));
            squares += ratio * ratio;
        }

        // HepBayes's rough roots leave the size 3% above that of true ones on average.
        wish = h * std::clamp(0.9 * 1.03 * std::pow(squares / N, -0.125) * std::pow(lastSquare, 1.0 / 32), 0.2, 5.0);
        if (squares <= N) {
            lastSquare = std::max(squares / N, 1e-4);
            t = isLast ? END : t + h;
            std::swap(y, next);
            std::swap(k1, k7);
        }
    }

    double carriers = 0;
    for (int i = C1 * 2 * AGES; i < T * 2 * AGES; i++) carriers += y[i];
    return carriers;
}

int main(int, char **arguments) {
    for (int a = 0; a < AGES; a++) {
        for (int from = 0; from < AGES; from++) contacts[from][a] = 0.002 + 0.05 * std::exp(-std::abs(a - from) / 7.0);
        for (int sex = 0; sex < 2; sex++)
            leaving[sex][a] = 5e-4 + 3e-5 * std::exp(0.08 * a) * (sex ? 1.3 : 1) + (a + 1 < AGES);
        q[a] = std::exp(-0.645 * std::pow(a + 0.5, 0.455));
    }

    int steps = 0;
    double quickest = INFINITY, carriers = 0;
    for (int left = std::atoi(arguments[1]); left > 0; left--) {
        auto start = std::chrono::steady_clock::now();
        carriers = 0;
        for (int region = 0; region < REGIONS; region++) carriers += solve(steps);
        quickest = std::min(quickest, std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count());
    }
    std::printf("%.9g %d %.12g\n", quickest, steps, carriers);
}
