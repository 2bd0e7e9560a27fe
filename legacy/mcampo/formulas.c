/* The closed forms that the thesis prints beside the program's results. */
#include <math.h>

#include "mcampo.h"

/* Dwight's series for the resistance of a buried horizontal wire. */
double Dwight(double radius, double resistivity, double length, double depth)
{
    double b = length / 2, t = 2 * depth, ratio = t / b, square = ratio * ratio;

    return resistivity / (4 * PI * b)
           * (log(4 * b / radius) + log(4 * b / t) - 2 + ratio / 2 - square / 16
              + square * square / 512);
}

static double logarithms(double diameter, double length, double depth)
{
    return log10(3 * length / (2 * diameter)) + log10(3 * length / (8 * depth));
}

/* Annex A: the resistance of the same wire. */
double Resistencia_hilo(double diameter, double resistivity, double length, double depth)
{
    return 0.366 * resistivity * logarithms(diameter, length, depth) / length;
}

/* Annex A: the radius of the hemisphere that has the wire's resistance. */
double Radio_equivalente(double diameter, double length, double depth)
{
    return 0.43485 * length / logarithms(diameter, length, depth);
}

/* Annex A: the radius of the soil that holds a given percentage of that resistance. */
double Radio_exterior(double equivalent_radius, double percent)
{
    return 100 * equivalent_radius / (100 - percent);
}

/* Annex D: resistivity from a Wenner array. */
double Wenner(double spacing, double voltage, double current)
{
    return 2 * PI * spacing * voltage / current;
}
