/* MCAMPO: the potential around one or two horizontal earth electrodes (Iniguez, 1997).
 *
 * A reconstruction from the thesis's description: the listing is lost. puntos_medios, Inversa,
 * Dar_Valores_iniciales, Dar_Valores_puntos, Fijar_puntos and Corriente are the author's names;
 * the other names and all argument lists are ours.
 *
 * A map is U[column][row], in percent of electrode 1's voltage; row 0 is the ground surface.
 * An electrode is {x start, y, x end} in pixels. The routines trust their caller.
 */
#ifndef MCAMPO_H
#define MCAMPO_H

#define PI 3.14159265358979323846
#define NODES 126
#define LAST (NODES - 1)
#define CELL_WIDTH 4 /* pixels */
#define CELL_HEIGHT 3
#define LEVEL_STEP 2.5 /* percent between equipotentials, and flux between flux lines */
#define MAX_STEPS 5000 /* along one flux line */

enum { X_START, Y, X_END };

/* matrin5.c */
int Inversa(int n, double *work, double *inverse);
int puntos_medios(double radius, double current, double resistivity, double length, double depth,
                  int n, double *matrix, double *work, double *inverse, double *currents,
                  double *voltage);

/* tes52.c */
void Dar_Valores_iniciales(const int electrode[3], double U[NODES][NODES], int fixed[NODES][NODES]);
double Fijar_electrodo2(const int electrode[3], double U[NODES][NODES], int fixed[NODES][NODES]);
int Dar_Valores_puntos(double U[NODES][NODES], int fixed[NODES][NODES], double tolerance,
                       int max_sweeps, int *sweeps);
int Fijar_puntos(double U[NODES][NODES], double level, double points[][2]);

/* tes11.c */
int Inicio_lineas(double U[NODES][NODES], int room, double *starts);
int Corriente(double U[NODES][NODES], int fixed[NODES][NODES], double start, double points[][2]);

/* resist.c */
int Resist(double U[NODES][NODES], const int first[3], const int second[3], double resistivity,
           double *resistance);

/* formulas.c */
double Dwight(double radius, double resistivity, double length, double depth);
double Resistencia_hilo(double diameter, double resistivity, double length, double depth);
double Radio_equivalente(double diameter, double length, double depth);
double Radio_exterior(double equivalent_radius, double percent);
double Wenner(double spacing, double voltage, double current);

#endif
