#include "settings.h"

#include <ctype.h>
#include <errno.h>
#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define MAX_BYTES (1 << 20)
#define MAX_WORD 80
#define DIGITS "0123456789"

static const char *path;
static char text[MAX_BYTES + 2];
static const char *next; /* the first character not yet read */
static int line;         /* its line, or 0 when no line is at fault */

void refuse(const char *format, ...)
{
    va_list arguments;

    fprintf(stderr, "error: %s: ", path);
    if (line > 0)
        fprintf(stderr, "line %d: ", line);
    va_start(arguments, format);
    vfprintf(stderr, format, arguments);
    va_end(arguments);
    fputc('\n', stderr);
    exit(2);
}

static void load(void)
{
    FILE *file = fopen(path, "rb");
    size_t size;

    if (file == NULL)
        refuse("cannot be read: %s. Check the path.", strerror(errno));
    size = fread(text, 1, MAX_BYTES + 1, file);
    if (ferror(file))
        refuse("cannot be read: %s. Check the path.", strerror(errno));
    fclose(file);
    if (size > MAX_BYTES)
        refuse("is over 1 MiB. Check that it is the right file.");
    if (size > 0 && text[size - 1] == '\x1a') /* the DOS end mark */
        text[--size] = '\0';
    if (strlen(text) != size)
        refuse("is not plain text. Save it as ASCII or UTF-8.");
    next = strncmp(text, "\xef\xbb\xbf", 3) == 0 ? text + 3 : text;
}

/* Pass blanks and a comment, up to the end of the line. */
static void skip_blanks(void)
{
    next += strspn(next, " \t");
    if (*next == '#')
        next += strcspn(next, "\r\n");
}

static void skip_lines(void)
{
    for (skip_blanks(); *next == '\n' || *next == '\r'; skip_blanks()) {
        next += next[0] == '\r' && next[1] == '\n' ? 2 : 1;
        line++;
    }
}

static int accept(char wanted)
{
    if (*next != wanted)
        return 0;
    next++;
    return 1;
}

/* A key or a value. What cannot be shown on a terminal becomes a question mark. */
static void read_word(char word[MAX_WORD + 1])
{
    size_t length = strcspn(next, " \t\r\n#=,[]"), k;

    if (length > MAX_WORD)
        refuse("a word has over %d characters. Write `key = value`.", MAX_WORD);
    for (k = 0; k < length; k++)
        word[k] = isprint((unsigned char)next[k]) ? next[k] : '?';
    word[length] = '\0';
    next += length;
}

/* TOML allows an underscore between two digits. */
static void drop_underscores(char *word)
{
    char *mark;

    while ((mark = strchr(word, '_')) != NULL && mark > word && isdigit((unsigned char)mark[-1])
           && isdigit((unsigned char)mark[1]))
        memmove(mark, mark + 1, strlen(mark));
}

static double read_number(const struct setting *setting)
{
    char word[MAX_WORD + 1], *end;
    double number;

    read_word(word);
    drop_underscores(word);
    number = strtod(word, &end);
    if (end == word || *end != '\0' || strspn(word, DIGITS "+-.eE") != strlen(word))
        refuse("%s = '%s' is not a finite number. Give a plain number.", setting->key, word);
    if (setting->kind != REAL && number != floor(number))
        refuse("%s = %s is not a whole number. Give an integer.", setting->key, word);
    if (number < setting->low || number > setting->high)
        refuse("%s = %s is out of range. Give %g to %g.", setting->key, word, setting->low,
               setting->high);
    return number;
}

static double read_boolean(const struct setting *setting)
{
    char word[MAX_WORD + 1];

    read_word(word);
    if (strcmp(word, "true") != 0 && strcmp(word, "false") != 0)
        refuse("%s = '%s' is not a boolean. Write true or false.", setting->key, word);
    return strcmp(word, "true") == 0;
}

static void read_triple(struct setting *setting)
{
    int sound = accept('['), k;

    for (k = 0; sound && k < 3; k++) {
        skip_lines();
        setting->value[k] = read_number(setting);
        skip_lines();
        sound = accept(',') || k == 2;
    }
    if (sound)
        skip_lines();
    if (!sound || !accept(']'))
        refuse("%s is not a list of three numbers. Write it as [1, 2, 3].", setting->key);
}

static void read_entry(struct setting *settings, int count)
{
    char key[MAX_WORD + 1];
    struct setting *setting = settings;

    read_word(key);
    skip_blanks();
    if (!accept('='))
        refuse("no = follows '%s'. Write `key = value`.", key);
    while (setting < settings + count && strcmp(setting->key, key) != 0)
        setting++;
    if (setting == settings + count)
        refuse("unknown key '%s'. Check its spelling and its case.", key);
    if (setting->given)
        refuse("%s is given twice. Remove one.", key);
    setting->given = 1;

    skip_blanks();
    if (setting->kind == WHOLE_TRIPLE)
        read_triple(setting);
    else
        setting->value[0] = setting->kind == BOOLEAN ? read_boolean(setting) : read_number(setting);
    skip_blanks();
    if (*next != '\0' && *next != '\n' && *next != '\r')
        refuse("text follows the value of %s. Give one value a line, with a decimal point.", key);
}

void read_settings(int argc, char **argv, struct setting *settings, int count)
{
    int k;

    if (argc != 2) {
        fprintf(stderr, "usage: %s INPUT.toml\n", argc > 0 ? argv[0] : "program");
        exit(2);
    }
    path = argv[1];
    load();
    line = 1;
    for (skip_lines(); *next != '\0'; skip_lines())
        read_entry(settings, count);
    line = 0;
    for (k = 0; k < count; k++)
        if (settings[k].required && !settings[k].given)
            refuse("missing %s. Add a line `%s = ...`.", settings[k].key, settings[k].key);
}
