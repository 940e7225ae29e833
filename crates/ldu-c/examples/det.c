// Prints the determinant of the example in Malaschonok's paper.
//   cc det.c $(pkg-config --cflags --libs ldu)
#include <ldu.h>
#include <stdio.h>

int main(void) {
    const int64_t entries[4][4] = {{0, 2, 3, 0}, {0, 0, 0, -3}, {5, 3, 2, 1}, {0, -1, 0, 0}};
    ldu_matrix *a = NULL;
    ldu_answer *answer = NULL;
    const ldu_matrix *det;
    char *text = NULL;
    bool failed = ldu_matrix_from_int64(4, 4, &entries[0][0], 4, 1, &a) || ldu_run("det", a, NULL, NULL, &answer) ||
                  ldu_answer_get(answer, "det", &det) || ldu_matrix_get_string(det, 0, 0, &text);
    if (failed)
        fprintf(stderr, "%s\n", ldu_last_message());
    else
        puts(text);
    ldu_string_free(text);
    ldu_answer_free(answer);
    ldu_matrix_free(a);
    return failed;
}
