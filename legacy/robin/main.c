/* Robin's iteration as a program: `robin_program INPUT.toml` prints its passes and writes seven
 * files into the working folder. The original had its inputs as constants, and no cap. */
#include <errno.h>
#include <float.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "../common/settings.h"
#include "robin.h"

#define MAX_NODES 160000
#define MAX_SLENDERNESS 1000
#define USUAL_PAIRS 2e10 /* node pairs in all passes: the default cap keeps near this */
#define MAX_PAIRS 1e12

enum { GEOMETRIA, NU, NV, TUBE, RING, QTOTAL, EX, EY, EZ, PRECISION, CORRECTED, MAX_PASSES, KEYS };

static struct setting settings[KEYS] = {
    {"geometria", WHOLE, 0, SPHERE, TORUS, {TORUS}, 0},
    {"Nu", WHOLE, 0, 3, MAX_NODES, {60}, 0},
    {"Nv", WHOLE, 0, 3, MAX_NODES, {60}, 0},
    {"r", REAL, 0, 1e-9, 1e9, {1}, 0},
    {"R", REAL, 0, 0, 1e9, {3}, 0},
    {"Qtotal", REAL, 0, -1e15, 1e15, {10}, 0},
    {"Ex", REAL, 0, -1e15, 1e15, {1e6}, 0},
    {"Ey", REAL, 0, -1e15, 1e15, {0}, 0},
    {"Ez", REAL, 0, -1e15, 1e15, {0}, 0},
    {"precision", REAL, 0, 0, DBL_MAX, {0.001}, 0},
    {"corrected", BOOLEAN, 0, 0, 1, {0}, 0},
    {"max_passes", WHOLE, 0, 1, 100000, {0}, 0},
};

static double position[MAX_NODES][3], normal[MAX_NODES][3], raw_normal[MAX_NODES][3];
static double weight[MAX_NODES], density[MAX_NODES], old[MAX_NODES];

static double value(int key)
{
    return settings[key].value[0];
}

static void check(void)
{
    double nodes = value(NU) * value(NV), r = value(TUBE), R = value(RING);

    if (value(CORRECTED))
        refuse("corrected = true is not in the original. Use `equipot run robin` for it.");
    if (nodes > MAX_NODES)
        refuse("Nu x Nv = %.0f nodes would take too long. Give at most %d.", nodes, MAX_NODES);
    if (value(GEOMETRIA) == TORUS && !(r < R && R <= MAX_SLENDERNESS * r))
        refuse("R = %g does not suit a torus with r = %g. Give more than r and at most %d r.", R,
               r, MAX_SLENDERNESS);
    if (value(MAX_PASSES) * nodes * nodes > MAX_PAIRS)
        refuse("max_passes = %.0f would take too long on this grid. Give at most %.0f.",
               value(MAX_PASSES), floor(MAX_PAIRS / (nodes * nodes)));
}

static int pass_cap(double nodes)
{
    if (settings[MAX_PASSES].given)
        return (int)value(MAX_PASSES);
    return (int)fmax(10, fmin(1000, USUAL_PAIRS / (nodes * nodes)));
}

/* Write every stride-th number of `values` as Nu lines of Nv. The file appears whole or not at
 * all. Defect 8: six decimals hide a realistic density. */
static void imprimirFichero(const char *name, int Nu, int Nv, const double *values, int stride)
{
    char draft[40];
    FILE *file;
    int p, failed;

    snprintf(draft, sizeof draft, ".%s.part", name);
    file = fopen(draft, "w");
    if (file == NULL)
        refuse("%s cannot be written: %s. Run in another folder.", name, strerror(errno));
    for (p = 0; p < Nu * Nv; p++)
        fprintf(file, "%f\t%s", values[p * stride], p % Nv == Nv - 1 ? "\n" : "");
    failed = ferror(file);
    if (fclose(file) != 0 || failed || rename(draft, name) != 0) {
        int reason = errno;

        remove(draft);
        refuse("%s cannot be written: %s. Run in another folder.", name, strerror(reason));
    }
}

int main(int argc, char **argv)
{
    int geometria, Nu, Nv, p, passes = 0;
    double r, field[3], change;

    read_settings(argc, argv, settings, KEYS);
    check();
    geometria = (int)value(GEOMETRIA);
    Nu = (int)value(NU);
    Nv = (int)value(NV);
    r = value(TUBE);
    for (p = 0; p < 3; p++)
        field[p] = value(EX + p);

    definirXYZ(geometria, Nu, Nv, r, value(RING), position);
    crearVectorOrtogonal(geometria, Nu, Nv, r, value(RING), normal, raw_normal, weight);
    for (p = 0; p < Nu * Nv; p++)
        density[p] = value(QTOTAL) / (4 * PI * r * r); /* defect 4: the torus too */

    printf("for");
    change = compara(Nu, Nv, density, old);
    while (change > value(PRECISION) && isfinite(change) && passes < pass_cap(Nu * Nv)) {
        printf("vuelta %d\n", passes++);
        fflush(stdout);
        igualar(Nu, Nv, density, old);
        vuelta(geometria, Nu, Nv, position, normal, raw_normal, weight, field, old, density);
        change = compara(Nu, Nv, density, old);
    }
    if (passes == 0)
        printf("\n");

    imprimirFichero("coordenadasX.txt", Nu, Nv, &position[0][0], 3);
    imprimirFichero("coordenadasY.txt", Nu, Nv, &position[0][1], 3);
    imprimirFichero("coordenadasZ.txt", Nu, Nv, &position[0][2], 3);
    imprimirFichero("vectDx.txt", Nu, Nv, &raw_normal[0][0], 3);
    imprimirFichero("vectDy.txt", Nu, Nv, &raw_normal[0][1], 3);
    imprimirFichero("vectDz.txt", Nu, Nv, &raw_normal[0][2], 3);
    imprimirFichero("valoresS.txt", Nu, Nv, density, 1);

    if (change <= value(PRECISION))
        return 0;
    fprintf(stderr, "failed: the iteration did not settle and was stopped after %d passes.\n",
            passes);
    return 1;
}
