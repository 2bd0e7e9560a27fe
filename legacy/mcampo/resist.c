/* TES38, TES39 and RESIST: the resistance between the electrodes, per unit thickness.
 * The original counted curvilinear squares. Summing the flux into electrode 2 is our method. */
#include "mcampo.h"

static double excess(double neighbour, double own)
{
    return neighbour > own ? neighbour - own : 0.0;
}

/* Returns 0, and no resistance, if the electrodes share a node or nothing flows into the second. */
int Resist(double U[NODES][NODES], const int first[3], const int second[3], double resistivity,
           double *resistance)
{
    int left = second[X_START] / CELL_WIDTH, right = second[X_END] / CELL_WIDTH;
    int i, j = second[Y] / CELL_HEIGHT;
    double own = U[right][j], along_row = j == 0 ? 0.5 : 1.0, inflow = 0.0;

    if (j == first[Y] / CELL_HEIGHT && left <= first[X_END] / CELL_WIDTH
        && first[X_START] / CELL_WIDTH <= right)
        return 0;

    if (left > 0)
        inflow += along_row * excess(U[left - 1][j], own);
    for (i = left; i <= right; i++) {
        double along_column = i == 0 || i == LAST ? 0.25 : 1.0;

        if (j > 0)
            inflow += along_column * excess(U[i][j - 1], own);
        inflow += along_column * excess(U[i][j + 1], own);
    }
    if (right < LAST)
        inflow += along_row * excess(U[right + 1][j], own);

    if (inflow == 0.0)
        return 0;
    *resistance = resistivity * (100 - own) / inflow;
    return 1;
}
