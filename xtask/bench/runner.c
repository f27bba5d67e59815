/* Times libmatio. The arguments are those of harness/src/lib.rs. */
#include <matio.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <time.h>

typedef struct {
    matvar_t **items;
    size_t count;
} Variables;

static void require(int holds, const char *otherwise) {
    if (!holds) {
        fprintf(stderr, "%s\n", otherwise);
        exit(EXIT_FAILURE);
    }
}

static double now(void) {
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return (double)time.tv_sec + (double)time.tv_nsec / 1e9;
}

/* Gives the seconds, which are negative if the file cannot be opened. */
static double load(const char *path, Variables *all) {
    for (; all->count > 0; all->count--)
        Mat_VarFree(all->items[all->count - 1]);
    double start = now();
    mat_t *file = Mat_Open(path, MAT_ACC_RDONLY);
    if (!file)
        return -1;
    for (matvar_t *next; (next = Mat_VarReadNext(file));) {
        all->items = realloc(all->items, (all->count + 1) * sizeof *all->items);
        require(all->items != NULL, "out of memory");
        all->items[all->count++] = next;
    }
    Mat_Close(file);
    return now() - start;
}

static double save(const char *path, const Variables *all, const char *format) {
    enum mat_ft version = strcmp(format, "7.3") == 0 ? MAT_FT_MAT73 : MAT_FT_MAT5;
    enum matio_compression compression =
        strcmp(format, "6") == 0 ? MAT_COMPRESSION_NONE : MAT_COMPRESSION_ZLIB;
    remove(path);
    double start = now();
    mat_t *file = Mat_CreateVer(path, NULL, version);
    require(file != NULL, "cannot create the file");
    for (size_t i = 0; i < all->count; i++)
        require(Mat_VarWrite(file, all->items[i], compression) == 0, "cannot write a variable");
    Mat_Close(file);
    return now() - start;
}

static size_t count(const matvar_t *value) {
    if (!value || !value->data)
        return 0;
    if (value->class_type == MAT_C_SPARSE)
        return ((const mat_sparse_t *)value->data)->ndata;
    size_t total = 1;
    if (value->class_type == MAT_C_CELL || value->class_type == MAT_C_STRUCT) {
        total = 0;
        for (size_t i = 0; i < value->nbytes / sizeof(matvar_t *); i++)
            total += count(((matvar_t **)value->data)[i]);
    } else {
        for (int axis = 0; axis < value->rank; axis++)
            total *= value->dims[axis];
    }
    return total;
}

static size_t count_all(const Variables *all) {
    size_t elements = 0;
    for (size_t i = 0; i < all->count; i++)
        elements += count(all->items[i]);
    return elements;
}

static void load_each_once(char **paths, Variables *all) {
    for (; *paths; paths++) {
        double seconds = load(*paths, all);
        if (seconds < 0)
            puts("failed");
        else
            printf("loaded %.9f %zu\n", seconds, count_all(all));
        fflush(stdout);
    }
}

int main(int argc, char **argv) {
    Variables all = {NULL, 0};
    if (argc > 1 && strcmp(argv[1], "once") == 0) {
        load_each_once(argv + 2, &all);
        return EXIT_SUCCESS;
    }
    require(argc == 7, "usage: load|save FILE REPEATS SECONDS FORMAT OUTPUT");
    double seconds = load(argv[2], &all), spent = 0;
    require(seconds >= 0, "cannot open the file");
#ifdef __linux__
    struct rusage usage;
    getrusage(RUSAGE_SELF, &usage);
    printf("peak_kib %ld\n", usage.ru_maxrss);
#endif
    printf("elements %zu\n", count_all(&all));
    for (int repeat = 0; repeat < atoi(argv[3]) && spent < atof(argv[4]); repeat++) {
        if (strcmp(argv[1], "save") == 0)
            seconds = save(argv[6], &all, argv[5]);
        else if (repeat > 0)
            seconds = load(argv[2], &all);
        printf("seconds %.6f\n", seconds);
        fflush(stdout);
        spent += seconds;
    }
    return EXIT_SUCCESS;
}
