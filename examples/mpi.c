// Factors a costly black box on many MPI ranks. Rank 0 runs the library, whose callback deals each
// batch of points to all ranks.
//
//     mpicc -O2 mpi.c $(pkg-config --cflags --libs sparsefac)
//     mpirun -n 2 ./a.out SIDE VARIABLES [--batches] [--fail RANK]
//
// The box is the determinant of the discrete Laplacian on a square grid of even SIDE, plus an
// unknown potential at each of VARIABLES sites and at its mirror image. It splits into a factor for
// the even modes and one for the odd. --batches lists the batches and times on standard error, and
// --fail makes a rank report an error in the third batch.
#include <limits.h>
#include <mpi.h>
#include <sparsefac.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

enum { MOST_SIDE = 100, MOST_VARIABLES = 64, NOBODY = INT_MAX };

// What each rank knows of the job.
typedef struct {
    int rank, ranks, side, variables;
    bool lists_batches;
    int rank_to_fail, failed_rank, batches;
    clock_t evaluating, in_callback;
} job;

__extension__ typedef unsigned __int128 wide;

static uint64_t times(uint64_t a, uint64_t b, uint64_t p) { return (uint64_t)((wide)a * b % p); }

static uint64_t inverse(uint64_t a, uint64_t p) {
    uint64_t result = 1;
    for (uint64_t e = p - 2; e > 0; e >>= 1, a = times(a, a, p))
        if (e & 1) result = times(result, a, p);
    return result;
}

// Stands for any dense solver, and so ignores the band. A zero pivot declines the point.
static uint64_t determinant(const job *j, uint64_t *space, const uint64_t *x, uint64_t p) {
    const int side = j->side, order = side * side;
    uint64_t (*m)[order] = (uint64_t (*)[order])space, result = 1;
    for (int a = 0; a < order; a++) {
        int row = a % side, column = a / side;
        int site = row + side * (2 * column < side ? column : side - 1 - column);
        for (int b = 0; b < order; b++)
            m[a][b] = abs(row - b % side) + abs(column - b / side) == 1 ? p - 1 : 0;
        m[a][a] = (4 + (site < j->variables ? x[site] : 0)) % p;
    }
    for (int k = 0; k < order; k++) {
        if (m[k][k] == 0) return SFAC_DECLINED;
        result = times(result, m[k][k], p);
        uint64_t scale = p - inverse(m[k][k], p);
        for (int a = k + 1; a < order; a++) {
            uint64_t factor = times(m[a][k], scale, p);
            for (int b = k + 1; b < order; b++) m[a][b] = (m[a][b] + times(factor, m[k][b], p)) % p;
        }
    }
    return result;
}

// Tells each rank whether all are well. A rank never leaves on its own, since the others would
// wait for it forever.
static bool all_agree(job *j, bool is_well) {
    int own = is_well ? NOBODY : j->rank;
    MPI_Allreduce(&own, &j->failed_rank, 1, MPI_INT, MPI_MIN, MPI_COMM_WORLD);
    return j->failed_rank == NOBODY;
}

// This rank's share of the work, and the place to report an error of your own solver.
static bool evaluate_share(job *j, uint64_t p, const uint64_t *points, int count, uint64_t *values) {
    clock_t start = clock();
    size_t order = (size_t)(j->side * j->side);
    uint64_t *space = malloc(order * order * sizeof *space);
    bool is_well = space != NULL && !(++j->batches == 3 && j->rank == j->rank_to_fail);
    for (int i = 0; i < count && is_well; i++)
        values[i] = determinant(j, space, points + i * j->variables, p);
    free(space);
    j->evaluating += clock() - start;
    return is_well;
}

// All ranks call this together; only rank 0 has `points` and `values`.
static bool evaluate_together(job *j, uint64_t p, const uint64_t *points, int count,
                              uint64_t *values) {
    size_t most = (size_t)(count / j->ranks + 1);
    uint64_t *own_values = malloc(most * (size_t)(1 + j->variables) * sizeof *own_values);
    int *counts = malloc(2 * (size_t)j->ranks * sizeof *counts);
    bool is_well = all_agree(j, own_values != NULL && counts != NULL);
    if (is_well) {
        uint64_t *own_points = own_values + most;
        int *starts = counts + j->ranks;
        for (int r = 0, start = 0; r < j->ranks; start += counts[r++]) {
            counts[r] = count / j->ranks + (r < count % j->ranks);
            starts[r] = start;
        }
        int own = counts[j->rank];
        MPI_Datatype point;
        MPI_Type_contiguous(j->variables, MPI_UINT64_T, &point);
        MPI_Type_commit(&point);
        MPI_Scatterv(points, counts, starts, point, own_points, own, point, 0, MPI_COMM_WORLD);
        MPI_Type_free(&point);
        is_well = all_agree(j, evaluate_share(j, p, own_points, own, own_values));
        if (is_well)
            MPI_Gatherv(own_values, own, MPI_UINT64_T, values, counts, starts, MPI_UINT64_T, 0,
                        MPI_COMM_WORLD);
    }
    free(counts);
    free(own_values);
    return is_well;
}

// Rank 0 announces each batch as a prime and a count. A prime of 0 ends the job, with the exit
// status in place of the count.
static void announce(uint64_t prime, uint64_t count) {
    MPI_Bcast((uint64_t[]){prime, count}, 2, MPI_UINT64_T, 0, MPI_COMM_WORLD);
}

static int serve(job *j) {
    for (;;) {
        uint64_t batch[2];
        MPI_Bcast(batch, 2, MPI_UINT64_T, 0, MPI_COMM_WORLD);
        if (batch[0] == 0) return (int)batch[1];
        evaluate_together(j, batch[0], NULL, (int)batch[1], NULL);
    }
}

static int32_t callback(void *data, uint64_t p, const uint64_t *points, size_t count,
                        uint64_t *values) {
    job *j = data;
    clock_t start = clock();
    if (j->lists_batches) fprintf(stderr, "batch: %zu\n", count);
    announce(p, count);
    bool is_well = evaluate_together(j, p, points, (int)count, values);
    j->in_callback += clock() - start;
    return !is_well;
}

static int factor(job *j) {
    char letters[MOST_VARIABLES][16];
    const char *names[MOST_VARIABLES];
    for (int i = 0; i < j->variables; i++) {
        snprintf(letters[i], sizeof *letters, "x%d", i + 1);
        names[i] = letters[i];
    }
    sfac_field *field = NULL;
    sfac_ring *ring = NULL;
    sfac_black_box *box = NULL;
    sfac_factorization *result = NULL;
    sfac_error *error = NULL;
    char *text = NULL;
    clock_t start = clock();
    // Without SFAC_CALLBACK_THREAD_SAFE only this thread calls MPI, whatever the options say.
    int failed = sfac_field_parse("Z", &field, &error) ||
                 sfac_ring_new(field, names, (size_t)j->variables, &ring, &error) ||
                 sfac_black_box_new(ring, callback, j, 2 * (uint64_t)j->variables,
                                    SFAC_CALLBACK_LARGE_BATCHES, &box, &error) ||
                 sfac_black_box_factor(box, NULL, &result, &error) ||
                 sfac_factorization_to_string(result, &text, &error);
    announce(0, (uint64_t)failed);
    if (j->failed_rank != NOBODY) fprintf(stderr, "rank %d failed: ", j->failed_rank);
    fprintf(failed ? stderr : stdout, "%s\n", failed ? sfac_error_message(error) : text);
    if (j->lists_batches)
        fprintf(stderr, "library: %f\nevaluation: %f\n",
                (double)(clock() - start - j->in_callback) / CLOCKS_PER_SEC,
                (double)j->evaluating / CLOCKS_PER_SEC);
    sfac_string_free(text);
    sfac_error_free(error);
    sfac_factorization_free(result);
    sfac_black_box_free(box);
    sfac_ring_free(ring);
    sfac_field_free(field);
    return failed;
}

static bool read_number(const char *text, int least, int most, int *number) {
    char *end;
    long value = strtol(text, &end, 10);
    *number = (int)value;
    return end != text && *end == '\0' && least <= value && value <= most;
}

static bool read_arguments(job *j, int count, char **words) {
    bool is_valid = count >= 3 && read_number(words[1], 2, MOST_SIDE, &j->side) &&
                    read_number(words[2], 1, MOST_VARIABLES, &j->variables);
    for (int i = 3; i < count && is_valid; i++) {
        if (strcmp(words[i], "--batches") == 0)
            j->lists_batches = true;
        else
            is_valid = strcmp(words[i], "--fail") == 0 && ++i < count &&
                       read_number(words[i], 0, j->ranks - 1, &j->rank_to_fail);
    }
    return is_valid && j->side % 2 == 0 && 2 * j->variables <= j->side * j->side;
}

int main(int count, char **words) {
    job j = {.rank_to_fail = NOBODY, .failed_rank = NOBODY};
    MPI_Init(&count, &words);
    MPI_Comm_rank(MPI_COMM_WORLD, &j.rank);
    MPI_Comm_size(MPI_COMM_WORLD, &j.ranks);
    int status = 2;
    if (read_arguments(&j, count, words))
        status = j.rank == 0 ? factor(&j) : serve(&j);
    else if (j.rank == 0)
        fprintf(stderr,
                "usage: %s SIDE VARIABLES [--batches] [--fail RANK]\n"
                "SIDE is even and at most %d; VARIABLES is at most %d and half the sites\n",
                words[0], MOST_SIDE, MOST_VARIABLES);
    MPI_Finalize();
    return status;
}
