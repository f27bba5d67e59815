/* Prints what libmatio loads from a file, as test_readers.py expects it. */
#include <inttypes.h>
#include <matio.h>
#include <stdio.h>
#include <stdlib.h>

static const char *const CLASSES[] = {
    "empty", "cell",  "struct", "object", "char",  "sparse_double", "double", "single",
    "int8",  "uint8", "int16",  "uint16", "int32", "uint32",        "int64",  "uint64",
};

static void print_number(const void *data, enum matio_types type, size_t i) {
    switch (type) {
    case MAT_T_DOUBLE: printf(" %.17g", ((const double *)data)[i]); break;
    case MAT_T_SINGLE: printf(" %.17g", ((const float *)data)[i]); break;
    case MAT_T_INT8: printf(" %d", ((const int8_t *)data)[i]); break;
    case MAT_T_INT16: printf(" %d", ((const int16_t *)data)[i]); break;
    case MAT_T_INT32: printf(" %" PRId32, ((const int32_t *)data)[i]); break;
    case MAT_T_INT64: printf(" %" PRId64, ((const int64_t *)data)[i]); break;
    case MAT_T_UTF8:
    case MAT_T_UINT8: printf(" %u", ((const uint8_t *)data)[i]); break;
    case MAT_T_UTF16:
    case MAT_T_UINT16: printf(" %u", ((const uint16_t *)data)[i]); break;
    case MAT_T_UINT32: printf(" %" PRIu32, ((const uint32_t *)data)[i]); break;
    case MAT_T_UINT64: printf(" %" PRIu64, ((const uint64_t *)data)[i]); break;
    default: exit(EXIT_FAILURE);
    }
}

/* The real or the imaginary part. `sparse` is NULL for a full array. */
static void print_part(const matvar_t *value, const mat_sparse_t *sparse, const void *data,
                       size_t count) {
    for (size_t i = 0, entry = 0, rows = value->dims[0]; i < count; i++) {
        if (!sparse)
            print_number(data, value->data_type, i);
        else if (entry < sparse->jc[i / rows + 1] && sparse->ir[entry] == i % rows)
            print_number(data, value->data_type, entry++);
        else
            printf(" 0");
    }
}

static void describe(const char *path, matvar_t *value) {
    const mat_sparse_t *sparse = value->class_type == MAT_C_SPARSE ? value->data : NULL;
    const char *logical = sparse ? "sparse_logical" : "logical";
    printf("%s %s ", path, value->isLogical ? logical : CLASSES[value->class_type]);
    size_t count = 1;
    for (int axis = 0; axis < value->rank; axis++) {
        printf(axis ? "x%zu" : "%zu", value->dims[axis]);
        count *= value->dims[axis];
    }
    if (value->class_type > MAT_C_OBJECT) {
        const void *data = sparse ? sparse->data : value->data;
        const mat_complex_split_t *parts = value->isComplex ? data : NULL;
        print_part(value, sparse, parts ? parts->Re : data, count);
        if (parts)
            print_part(value, sparse, parts->Im, count);
    }
    printf("\n");

    char inner[256];
    for (size_t i = 0; value->class_type == MAT_C_CELL && i < count; i++) {
        snprintf(inner, sizeof inner, "%s{%zu}", path, i + 1);
        describe(inner, Mat_VarGetCell(value, (int)i));
    }
    for (size_t i = 0; value->class_type == MAT_C_STRUCT && i < count; i++) {
        for (size_t field = 0; field < Mat_VarGetNumberOfFields(value); field++) {
            const char *name = Mat_VarGetStructFieldnames(value)[field];
            snprintf(inner, sizeof inner, "%s(%zu).%s", path, i + 1, name);
            describe(inner, Mat_VarGetStructFieldByIndex(value, field, i));
        }
    }
}

int main(int argc, char **argv) {
    mat_t *file = argc == 2 ? Mat_Open(argv[1], MAT_ACC_RDONLY) : NULL;
    if (!file)
        return EXIT_FAILURE;
    for (matvar_t *value; (value = Mat_VarReadNext(file)); Mat_VarFree(value))
        describe(value->name, value);
    return Mat_Close(file);
}
