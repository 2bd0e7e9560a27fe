/* MCAMPO as a program: `mcampo_program INPUT.toml` prints the result panel. It draws no map. */
#include <stdio.h>
#include <string.h>

#include "../common/settings.h"
#include "mcampo.h"

#define WIDTH (NODES * CELL_WIDTH)
#define HEIGHT (NODES * CELL_HEIGHT)
#define MAX_Y (LAST * CELL_HEIGHT - 1)
#define SEGMENT_PIXELS 10
#define MAX_SEGMENTS (WIDTH / SEGMENT_PIXELS)
#define MAX_RADIUS_IN_SEGMENTS 5
#define TOLERANCE 0.0025
#define MAX_SWEEPS 10000

enum { RADIUS, CURRENT, RESISTIVITY, SCALE, ELECTRODE1, ELECTRODE2, KEYS };

static struct setting settings[KEYS] = {
    {"radius", REAL, 1, 1e-12, 1e12, {0}, 0},
    {"current", REAL, 1, 1e-12, 1e12, {0}, 0},
    {"resistivity", REAL, 1, 1e-12, 1e12, {0}, 0},
    {"scale", REAL, 1, 1e-12, 1e12, {0}, 0},
    {"electrode1", WHOLE_TRIPLE, 1, 0, WIDTH - 1, {0}, 0},
    {"electrode2", WHOLE_TRIPLE, 0, 0, WIDTH - 1, {0}, 0},
};

static double value(int key)
{
    return settings[key].value[0];
}

static void take_electrode(int key, int electrode[3])
{
    const char *name = settings[key].key;
    int k;

    for (k = 0; k < 3; k++)
        electrode[k] = (int)settings[key].value[k];
    if (electrode[Y] > MAX_Y)
        refuse("%s: y = %d is outside the area. Give 0 to %d.", name, electrode[Y], MAX_Y);
    if (electrode[X_END] <= electrode[X_START])
        refuse("%s: x_end = %d is not beyond x_start = %d. Give the left end first.", name,
               electrode[X_END], electrode[X_START]);
    if (electrode[Y] * value(SCALE) <= value(RADIUS))
        refuse("%s: the depth %g is not more than the radius %g. Bury it deeper.", name,
               electrode[Y] * value(SCALE), value(RADIUS));
}

static double electrode_voltage(const int electrode[3])
{
    static double matrix[MAX_SEGMENTS * MAX_SEGMENTS], work[MAX_SEGMENTS * MAX_SEGMENTS];
    static double inverse[MAX_SEGMENTS * MAX_SEGMENTS], currents[MAX_SEGMENTS];
    int pixels = electrode[X_END] - electrode[X_START];
    int n = pixels < SEGMENT_PIXELS ? 1 : pixels / SEGMENT_PIXELS;
    double length = pixels * value(SCALE), voltage = 0.0;

    if (value(RADIUS) > MAX_RADIUS_IN_SEGMENTS * (length / n))
        refuse("radius = %g is over %d times the segment length %g. Use a thinner wire.",
               value(RADIUS), MAX_RADIUS_IN_SEGMENTS, length / n);
    if (!puntos_medios(value(RADIUS), value(CURRENT), value(RESISTIVITY), length,
                       electrode[Y] * value(SCALE), n, matrix, work, inverse, currents, &voltage))
        refuse("the matrix is singular. Use a thinner wire.");
    return voltage;
}

/* Two decimals and a decimal comma. */
static void show(const char *label, double number)
{
    char digits[400];

    snprintf(digits, sizeof digits, "%.2f", number);
    digits[strlen(digits) - 3] = ',';
    printf("%-12s %14s\n", label, digits);
}

int main(int argc, char **argv)
{
    static double U[NODES][NODES];
    static int fixed[NODES][NODES];
    int first[3], second[3], sweeps, settled, has_resistance = 1;
    double voltage, resistance, percent = 100.0;

    read_settings(argc, argv, settings, KEYS);
    take_electrode(ELECTRODE1, first);
    take_electrode(settings[ELECTRODE2].given ? ELECTRODE2 : ELECTRODE1, second);

    voltage = electrode_voltage(first);
    resistance = voltage / value(CURRENT);
    Dar_Valores_iniciales(first, U, fixed);
    settled = Dar_Valores_puntos(U, fixed, TOLERANCE, MAX_SWEEPS, &sweeps);
    if (memcmp(first, second, sizeof first) != 0) {
        percent = Fijar_electrodo2(second, U, fixed);
        settled &= Dar_Valores_puntos(U, fixed, TOLERANCE, MAX_SWEEPS, &sweeps);
        has_resistance = Resist(U, first, second, value(RESISTIVITY), &resistance);
        fputs("warning: this planar model overstates the coupling several times.\n", stderr);
    }

    show("ANCHO", WIDTH * value(SCALE));
    show("PROFUNDIDAD", HEIGHT * value(SCALE));
    show("RADIO", value(RADIUS));
    show("CORRI", value(CURRENT));
    show("RSTVD", value(RESISTIVITY));
    show("ESC", value(SCALE));
    show("ELECTRODO# 2", percent * voltage / 100);
    show("ELECTRODO# 1", voltage);
    if (has_resistance)
        show("RESISTEN", resistance);
    if (!settled)
        fprintf(stderr, "failed: the map did not settle in %d sweeps.\n", MAX_SWEEPS);
    return !settled;
}
