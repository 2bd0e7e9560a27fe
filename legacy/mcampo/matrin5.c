/* MATRIN5: the voltage of electrode 1, from equal segments matched at their midpoints. */
#include <math.h>

#include "mcampo.h"

static void swap_rows(int n, double *matrix, int first, int second)
{
    int k;

    for (k = 0; k < n; k++) {
        double held = matrix[first * n + k];
        matrix[first * n + k] = matrix[second * n + k];
        matrix[second * n + k] = held;
    }
}

/* Invert the n x n matrix in `work`, which is lost, by Gauss-Jordan with row pivoting.
 * Returns 0 if it is singular. */
int Inversa(int n, double *work, double *inverse)
{
    int step, j, k;

    for (j = 0; j < n; j++)
        for (k = 0; k < n; k++)
            inverse[j * n + k] = j == k;

    for (step = 0; step < n; step++) {
        int best = step;
        double pivot;

        for (j = step + 1; j < n; j++)
            if (fabs(work[j * n + step]) > fabs(work[best * n + step]))
                best = j;
        pivot = work[best * n + step];
        if (pivot == 0.0)
            return 0;
        swap_rows(n, work, step, best);
        swap_rows(n, inverse, step, best);
        for (k = 0; k < n; k++) {
            work[step * n + k] /= pivot;
            inverse[step * n + k] /= pivot;
        }
        for (j = 0; j < n; j++) {
            double factor = work[j * n + step];

            if (j == step)
                continue;
            for (k = 0; k < n; k++) {
                work[j * n + k] -= factor * work[step * n + k];
                inverse[j * n + k] -= factor * inverse[step * n + k];
            }
        }
    }
    return 1;
}

/* The integral of 1 / distance along a segment, seen from x along it and y across.
 * The thesis writes it as a logarithm, which cancels badly for negative x. */
static double segment(double x, double y, double half)
{
    return asinh((x + half) / y) - asinh((x - half) / y);
}

/* The matrix, the current per length of each of n segments, and the wire's voltage.
 * `work` and `inverse` are n x n scratch. Returns 0 if the matrix is singular. */
int puntos_medios(double radius, double current, double resistivity, double length, double depth,
                  int n, double *matrix, double *work, double *inverse, double *currents,
                  double *voltage)
{
    double half = length / (2 * n), total = 0.0;
    int j, k;

    for (j = 0; j < n; j++)
        for (k = 0; k < n; k++) {
            double x = 2 * (j - k) * half;

            /* The second term is the image above the surface. */
            matrix[j * n + k] = segment(x, radius, half) + segment(x, 2 * depth, half);
            work[j * n + k] = matrix[j * n + k];
        }
    if (!Inversa(n, work, inverse))
        return 0;

    for (j = 0; j < n; j++) {
        currents[j] = 0.0;
        for (k = 0; k < n; k++)
            currents[j] += inverse[j * n + k];
        total += currents[j];
    }
    total *= 2 * half;
    for (j = 0; j < n; j++)
        currents[j] = current * currents[j] / total;
    *voltage = resistivity * current / (4 * PI * total);
    return 1;
}
