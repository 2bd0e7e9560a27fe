/* TES52: the map by over-relaxation, and the points of its equipotentials. */
#include <math.h>

#include "mcampo.h"

static void fix(const int electrode[3], double value, double U[NODES][NODES],
                int fixed[NODES][NODES])
{
    int i, j = electrode[Y] / CELL_HEIGHT;

    for (i = electrode[X_START] / CELL_WIDTH; i <= electrode[X_END] / CELL_WIDTH; i++) {
        U[i][j] = value;
        fixed[i][j] = 1;
    }
}

/* Electrode 1 is fixed at 100 and the bottom row at 0. The free nodes start at 0. */
void Dar_Valores_iniciales(const int electrode[3], double U[NODES][NODES], int fixed[NODES][NODES])
{
    int i, j;

    for (i = 0; i < NODES; i++)
        for (j = 0; j < NODES; j++) {
            U[i][j] = 0.0;
            fixed[i][j] = j == LAST;
        }
    fix(electrode, 100.0, U, fixed);
}

/* Fix electrode 2 at the value that the map has at its end point, and return that value.
 * So it does not float: its net current is not zero. */
double Fijar_electrodo2(const int electrode[3], double U[NODES][NODES], int fixed[NODES][NODES])
{
    double value = U[electrode[X_END] / CELL_WIDTH][electrode[Y] / CELL_HEIGHT];

    fix(electrode, value, U, fixed);
    return value;
}

/* One sweep in place. Returns the largest change relative to the new value. */
static double sweep(double U[NODES][NODES], int fixed[NODES][NODES], double alpha)
{
    double largest = 0.0;
    int i, j;

    for (i = 0; i < NODES; i++)
        for (j = 0; j < LAST; j++) {
            double below, above, target, change;

            if (fixed[i][j])
                continue;
            below = U[i][j + 1];
            above = j == 0 ? below : U[i][j - 1];
            /* The border formula is that of the axis of a cylindrical problem. */
            if (i == 0)
                target = (above + below + 4 * U[1][j]) / 6;
            else if (i == LAST)
                target = (above + below + 4 * U[LAST - 1][j]) / 6;
            else
                target = (above + below + U[i - 1][j] + U[i + 1][j]) / 4;
            change = alpha * (target - U[i][j]);
            U[i][j] += change;
            if (U[i][j] != 0.0 && fabs(change / U[i][j]) > largest)
                largest = fabs(change / U[i][j]);
        }
    return largest;
}

/* Sweep until the largest relative change is below the tolerance. Returns 0 if it never is. */
int Dar_Valores_puntos(double U[NODES][NODES], int fixed[NODES][NODES], double tolerance,
                       int max_sweeps, int *sweeps)
{
    double alpha = 2 - PI * sqrt(2.0) * sqrt(1.0 / (LAST * LAST) + 1.0 / (LAST * LAST));

    for (*sweeps = 0; *sweeps < max_sweeps;) {
        ++*sweeps;
        if (sweep(U, fixed, alpha) < tolerance)
            return 1;
    }
    return 0;
}

static int brackets(double from, double to, double level)
{
    return (from < level && level <= to) || (to < level && level <= from);
}

/* The pixels at which one level crosses the grid: along the rows, then along the columns.
 * `points` has room for every edge, 2 * NODES * LAST. Returns how many there are. */
int Fijar_puntos(double U[NODES][NODES], double level, double points[][2])
{
    int i, j, count = 0;

    for (j = 0; j < NODES; j++)
        for (i = 0; i < LAST; i++)
            if (brackets(U[i][j], U[i + 1][j], level)) {
                points[count][0] = CELL_WIDTH * (i + (level - U[i][j]) / (U[i + 1][j] - U[i][j]));
                points[count][1] = CELL_HEIGHT * j;
                count++;
            }
    for (i = 0; i < NODES; i++)
        for (j = 0; j < LAST; j++)
            if (brackets(U[i][j], U[i][j + 1], level)) {
                points[count][0] = CELL_WIDTH * i;
                points[count][1] = CELL_HEIGHT * (j + (level - U[i][j]) / (U[i][j + 1] - U[i][j]));
                count++;
            }
    return count;
}
