/* One pass of Robin's iteration, and its stop test. */
#include <math.h>

#include "robin.h"

/* Each pole of the sphere is Nu nodes in one place. Only the first of them counts. */
static int active(int geometria, int Nv, int i, int j)
{
    return geometria == TORUS || i == 0 || (j > 0 && j < Nv - 1);
}

/* The new density at node (i, j), which must be active. */
double integral(int geometria, int Nu, int Nv, int i, int j, double position[][3],
                double normal[][3], double raw_normal[][3], const double *weight,
                const double field[3], const double *old)
{
    int p = i * Nv + j, k, l;
    const double *x = position[p], *n = normal[p], *N = raw_normal[p];
    /* Defects 2 and 3: the equation has 2 eps0 and the unit normal. */
    double applied = EPS0 * (field[0] * N[0] + field[1] * N[1] + field[2] * N[2]);
    double sum = 0.0;

    for (k = 0; k < Nu; k++)
        for (l = 0; l < Nv; l++) {
            int q = k * Nv + l;
            double dx, dy, dz, square, outward;

            if (q == p || !active(geometria, Nv, k, l))
                continue;
            dx = x[0] - position[q][0];
            dy = x[1] - position[q][1];
            dz = x[2] - position[q][2];
            square = dx * dx + dy * dy + dz * dz;
            outward = n[0] * dx + n[1] * dy + n[2] * dz;
            /* Defect 1: the applied term belongs outside the sum. */
            sum += applied + old[q] * weight[q] * outward / (2 * PI * square * sqrt(square));
        }
    return sum;
}

/* Every node's new density from the old ones. Defect 6: the charge is not restored. */
void vuelta(int geometria, int Nu, int Nv, double position[][3], double normal[][3],
            double raw_normal[][3], const double *weight, const double field[3],
            const double *old, double *density)
{
    int i, j;

    for (i = 0; i < Nu; i++)
        for (j = 0; j < Nv; j++)
            if (active(geometria, Nv, i, j))
                density[i * Nv + j] = integral(geometria, Nu, Nv, i, j, position, normal,
                                               raw_normal, weight, field, old);
            else
                density[i * Nv + j] = density[j];
}

void igualar(int Nu, int Nv, const double *density, double *old)
{
    int p;

    for (p = 0; p < Nu * Nv; p++)
        old[p] = density[p];
}

/* The mean square change, which the caller compares with `precision` (defect 7). */
double compara(int Nu, int Nv, const double *density, const double *old)
{
    double sum = 0.0;
    int p;

    for (p = 0; p < Nu * Nv; p++)
        sum += (density[p] - old[p]) * (density[p] - old[p]);
    return sum / (Nu * Nv);
}
