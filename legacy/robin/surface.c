/* The nodes of the surface: positions, normals and weights. */
#include <math.h>

#include "robin.h"

struct angles {
    double du, dv, cos_u, sin_u, cos_v, sin_v;
};

/* On the torus u runs round the tube. On the sphere v runs from pole to pole, both included. */
static struct angles angles_of(int geometria, int Nu, int Nv, int i, int j)
{
    struct angles a;
    /* Volatile, or compilers merge sin and cos into sincos, whose last bit can differ. */
    volatile double u, v;

    a.du = 2 * PI / Nu;
    a.dv = geometria == SPHERE ? PI / (Nv - 1) : 2 * PI / Nv;
    u = i * a.du;
    v = j * a.dv;
    a.cos_u = cos(u);
    a.sin_u = sin(u);
    a.cos_v = cos(v);
    a.sin_v = sin(v);
    return a;
}

static void set(double vector[3], double x, double y, double z)
{
    vector[0] = x;
    vector[1] = y;
    vector[2] = z;
}

void definirXYZ(int geometria, int Nu, int Nv, double r, double R, double position[][3])
{
    int i, j;

    for (i = 0; i < Nu; i++)
        for (j = 0; j < Nv; j++) {
            struct angles a = angles_of(geometria, Nu, Nv, i, j);
            double *x = position[i * Nv + j];

            if (geometria == SPHERE)
                set(x, r * (a.cos_u * a.sin_v), r * (a.sin_u * a.sin_v), r * a.cos_v);
            else
                set(x, (R + r * a.cos_u) * a.cos_v, (R + r * a.cos_u) * a.sin_v, r * a.sin_u);
        }
}

/* The raw normal is dx/dv cross dx/du. */
void crearVectorOrtogonal(int geometria, int Nu, int Nv, double r, double R, double normal[][3],
                          double raw_normal[][3], double *weight)
{
    int i, j;

    for (i = 0; i < Nu; i++)
        for (j = 0; j < Nv; j++) {
            struct angles a = angles_of(geometria, Nu, Nv, i, j);
            int p = i * Nv + j;
            double *n = normal[p], size;

            if (geometria == SPHERE) {
                set(n, a.cos_u * a.sin_v, a.sin_u * a.sin_v, a.cos_v);
                size = r * r * a.sin_v;
                weight[p] = r * a.sin_v * a.du * a.dv; /* defect 5: one r is missing */
            } else {
                set(n, a.cos_u * a.cos_v, a.cos_u * a.sin_v, a.sin_u);
                size = r * (R + r * a.cos_u);
                weight[p] = size * a.du * a.dv;
            }
            set(raw_normal[p], size * n[0], size * n[1], size * n[2]);
        }
}
