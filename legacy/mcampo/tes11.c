/* TES11, TES36 and TES37: the flux lines. No formula of this stage survives; the method is ours. */
#include <math.h>

#include "mcampo.h"

#define STEP 0.25 /* of a cell */

/* The columns, with fractions, at which the flux into the bottom row, summed from the left,
 * passes each multiple of LEVEL_STEP. Returns how many there are, at most `room`. */
int Inicio_lineas(double U[NODES][NODES], int room, double *starts)
{
    double sum = 0.0;
    int i, count = 0;

    for (i = 0; i < NODES; i++) {
        int border = i == 0 || i == LAST;
        double flux = border ? U[i][LAST - 1] / 4 : U[i][LAST - 1];
        double left = i == 0 ? 0.0 : i - 0.5, width = border ? 0.5 : 1.0;

        while (count < room && LEVEL_STEP * (count + 1) <= sum + flux) {
            starts[count] = left + width * (LEVEL_STEP * (count + 1) - sum) / flux;
            count++;
        }
        sum += flux;
    }
    return count;
}

static double inside(double position)
{
    return position < 0 ? 0 : position > LAST ? LAST : position;
}

/* Climb the bilinear interpolant from column `start` of the bottom row to an electrode.
 * `points` has room for MAX_STEPS + 1 pixels. Returns how many it holds. */
int Corriente(double U[NODES][NODES], int fixed[NODES][NODES], double start, double points[][2])
{
    double x = inside(start), y = LAST;
    int count = 0;

    for (;;) {
        int i = x < LAST ? (int)x : LAST - 1, j = y < LAST ? (int)y : LAST - 1;
        int nearest_i = (int)(x + 0.5), nearest_j = (int)(y + 0.5);
        double s = x - i, t = y - j;
        double slope_x = (1 - t) * (U[i + 1][j] - U[i][j]) + t * (U[i + 1][j + 1] - U[i][j + 1]);
        double slope_y = (1 - s) * (U[i][j + 1] - U[i][j]) + s * (U[i + 1][j + 1] - U[i + 1][j]);
        double slope = sqrt(slope_x * slope_x + slope_y * slope_y);

        points[count][0] = CELL_WIDTH * x;
        points[count][1] = CELL_HEIGHT * y;
        count++;
        /* The map is not converged, so a line can stall at a false summit. */
        if ((nearest_j < LAST && fixed[nearest_i][nearest_j]) || slope == 0.0 || count > MAX_STEPS)
            return count;
        x = inside(x + STEP * slope_x / slope);
        y = inside(y + STEP * slope_y / slope);
    }
}
