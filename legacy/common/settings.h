/* The input of the C executables: a file of `key = value` lines, named by the first argument.
 *
 * This is the part of TOML that the programs need: decimal numbers, true and false, lists of
 * numbers in square brackets, and comments after #. Bad input ends the program with status 2.
 */
#ifndef SETTINGS_H
#define SETTINGS_H

enum setting_kind { REAL, WHOLE, WHOLE_TRIPLE, BOOLEAN };

struct setting {
    const char *key;
    enum setting_kind kind;
    int required;
    double low, high; /* inclusive limits of every number */
    double value[3];  /* holds the default until the file is read */
    int given;
};

void read_settings(int argc, char **argv, struct setting *settings, int count);

/* Print the input file's name and a message, as printf would, and exit with status 2. */
void refuse(const char *format, ...);

#endif
