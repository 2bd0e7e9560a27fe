/* Surface charge on a sphere or a torus by Robin's iteration (Rosa and Ortega, 2021).
 *
 * A reconstruction, with the defects of the printed program (docs/robin.md numbers them).
 * The routine names are the authors', but for `vuelta`; the argument lists are ours.
 *
 * Node (i, j) is element i * Nv + j of every array. SI units. The routines trust their caller.
 */
#ifndef ROBIN_H
#define ROBIN_H

#define PI 3.141592 /* defect 9 */
#define EPS0 (1e-9 / (36 * PI))

enum { SPHERE = 1, TORUS = 2 };

/* surface.c */
void definirXYZ(int geometria, int Nu, int Nv, double r, double R, double position[][3]);
void crearVectorOrtogonal(int geometria, int Nu, int Nv, double r, double R, double normal[][3],
                          double raw_normal[][3], double *weight);

/* iteration.c */
double integral(int geometria, int Nu, int Nv, int i, int j, double position[][3],
                double normal[][3], double raw_normal[][3], const double *weight,
                const double field[3], const double *old);
void vuelta(int geometria, int Nu, int Nv, double position[][3], double normal[][3],
            double raw_normal[][3], const double *weight, const double field[3],
            const double *old, double *density);
void igualar(int Nu, int Nv, const double *density, double *old);
double compara(int Nu, int Nv, const double *density, const double *old);

#endif
