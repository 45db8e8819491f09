// sparsefac: exact factorization of sparse multivariate polynomials.
// SPDX-License-Identifier: MIT OR Apache-2.0
//
// These rules hold for every function.
//
// Errors. A call that can fail returns a status. `error` may be NULL; otherwise `*error` becomes
// NULL on success, and on failure an object to free with sfac_error_free. On failure `*out` is
// NULL, arrays hold nothing of use, and every handle is as it was.
//
// Pointers. A pointer is NULL or points to what its type and description say, alive for the call.
// `options` may be NULL, for the defaults, and so may an empty array. Any other NULL gives
// SFAC_ERROR_INVALID_ARGUMENT or the documented value. Text is UTF-8.
//
// Ownership. The caller frees what comes through `out` or from a _new or _clone function, with the
// matching _free function, in any order. A `const` pointer that a function returns is borrowed: it
// lives as long as the handle it came from, and is never freed. No call keeps a pointer to the
// caller's memory, except to a callback and its data.
//
// Threads. Any number of threads may read a handle at once, and any thread may free it. No handle is
// tied to a thread, and a thread keeps nothing from one call to the next. The library starts no thread
// unless the options ask for it, installs no signal handler, and keeps working in a child of fork().
//
// Stopping. Never leave a call by longjmp or an exception, from a callback or a signal handler. Stop
// it with a cancel handle or a callback's result, and let it return.
//
// Floating point. The caller may round, flush and trap as it likes. It has its own state back on
// return and during each callback, and a state that a callback leaves is discarded.

#ifndef SPARSEFAC_H
#define SPARSEFAC_H

// Written by scripts/header from src/ffi. Make changes there.

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

// The first part of this header's version.
#define SFAC_VERSION_MAJOR 0

// The second part.
#define SFAC_VERSION_MINOR 1

// The third part.
#define SFAC_VERSION_PATCH 0

// The version as one number that rises with each release.
#define SFAC_VERSION_NUMBER (((SFAC_VERSION_MAJOR * 1000000) + (SFAC_VERSION_MINOR * 1000)) + SFAC_VERSION_PATCH)

// Shortcuts such as ratio matching where they apply, and sparse Hensel lifting elsewhere. The default.
#define SFAC_METHOD_AUTO 0

// Sparse Hensel lifting, without shortcuts such as ratio matching.
#define SFAC_METHOD_SPARSE_HENSEL 1

// Draws no random bit; for inputs of low degree in each variable.
#define SFAC_METHOD_DETERMINISTIC 2

// Reading and expanding text.
#define SFAC_PHASE_PARSE 0

// Working on univariate and bivariate images.
#define SFAC_PHASE_IMAGES 1

// Lifting factors one variable at a time.
#define SFAC_PHASE_LIFT 2

// Recovering coefficients from their residues.
#define SFAC_PHASE_RECONSTRUCT 3

// Checking a result exactly.
#define SFAC_PHASE_VERIFY 4

// Z.
#define SFAC_FIELD_INTEGERS 1

// Q.
#define SFAC_FIELD_RATIONALS 2

// GF(p), without a generator.
#define SFAC_FIELD_PRIME 3

// A finite field with generators over GF(p).
#define SFAC_FIELD_FINITE_EXTENSION 4

// A field with algebraic generators over Q.
#define SFAC_FIELD_NUMBER 5

// The rational functions of parameters over one of the other fields.
#define SFAC_FIELD_FUNCTIONS 6

// The numerators of a polynomial's coordinates.
#define SFAC_NUMERATORS 0

// Their denominators: positive, coprime to the numerators, and 1 except over Q and number fields.
#define SFAC_DENOMINATORS 1

// A step starts, and `detail` says on what.
#define SFAC_TRACE_BEGIN 0

// The innermost open step ends after `nanoseconds`, and `detail` is its outcome.
#define SFAC_TRACE_END 1

// `detail` is a remark within a step, such as why an attempt is repeated; `step` is empty.
#define SFAC_TRACE_NOTE 2

// A flag of `sfac_read`: each line that is not empty is one polynomial.
#define SFAC_READ_LINES 1

// Proved irreducible.
#define SFAC_IRREDUCIBLE 1

// Proved reducible.
#define SFAC_REDUCIBLE 2

// Reducible, unless the random choices were unlucky.
#define SFAC_PROBABLY_REDUCIBLE 3

// The value that declines a point.
#define SFAC_DECLINED 18446744073709551615ull

// In place of a degree bound: the library searches up to total degree 2^14.
#define SFAC_NO_DEGREE_BOUND 18446744073709551615ull

// A flag: the callback may run on several threads at once, if the options ask for threads.
// Without it, the callback runs only on the thread that called the library.
#define SFAC_CALLBACK_THREAD_SAFE 1

// A flag: the callback spreads its points over many processors, and so wants few, large calls,
// even at the cost of some more points. A time-out or cancellation waits for the call under way.
#define SFAC_CALLBACK_LARGE_BATCHES 2

// A constant unit times powers of the norms of absolutely irreducible factors. Immutable.
typedef struct sfac_absolute sfac_absolute;

// A polynomial that is known only by its values. Its answers are Monte Carlo, with the error bound
// of `sfac_options_set_error_bits`. Immutable.
typedef struct sfac_black_box sfac_black_box;

// A switch that stops every call whose options hold it. Any thread may use it at any time.
typedef struct sfac_cancel sfac_cancel;

// The cause of a failure. Immutable.
typedef struct sfac_error sfac_error;

// A constant unit times powers of distinct factors. Over Z and Q a factor has coprime integer
// coefficients and a positive leading one; over other fields it is monic. With parameters it is
// such a polynomial in the variables and then the parameters, with no factor in those alone.
// Immutable.
typedef struct sfac_factorization sfac_factorization;

// A coefficient domain: Z, Q, a finite field, a number field, or rational functions over one of
// those fields. Immutable.
typedef struct sfac_field sfac_field;

// A quotient of two polynomials of one ring, in lowest terms. It keeps what it knows of its
// denominator's factors, so arithmetic on it is quicker than on its two parts. Immutable.
typedef struct sfac_fraction sfac_fraction;

// A constant unit times powers of distinct factors: those of a numerator, and then those of a
// denominator with negative multiplicities. Immutable.
typedef struct sfac_fraction_factors sfac_fraction_factors;

// Settings for calls. Any number of calls may use it at once, but none while it is being set.
// A setter does nothing to NULL.
typedef struct sfac_options sfac_options;

// Evaluates the factors of a black box, which it keeps. Immutable.
typedef struct sfac_oracle sfac_oracle;

// The total degree and multiplicity of each distinct irreducible factor, in rising order.
// Immutable.
typedef struct sfac_pattern sfac_pattern;

// A polynomial, which keeps its ring alive. Immutable.
typedef struct sfac_poly sfac_poly;

// What `sfac_read` has read: one or more fractions of one ring, and its warnings. Immutable.
typedef struct sfac_reading sfac_reading;

// The polynomials over a field in a list of variables, the first greatest in lex order. Immutable.
typedef struct sfac_ring sfac_ring;

// `SFAC_OK` or an `SFAC_ERROR_` constant. Later releases may add to these.
typedef int32_t sfac_status;

// Hears that `done` of `total` steps of an `SFAC_PHASE_` are finished; `total` is 0 if unknown.
// Phases may repeat, and later releases may add to them. Returns 0 to go on, or anything else to
// stop the job. It must return: no `longjmp`, no exception.
typedef int32_t (*sfac_progress_callback)(void *data, int32_t phase, uint64_t done, uint64_t total);

// Hears one `SFAC_TRACE_` event of a step that lies within `depth` others. Both texts are UTF-8 and
// live until it returns. They are for people: later releases may change them, and add kinds.
// It must return: no `longjmp`, no exception.
typedef void (*sfac_trace_callback)(void *data,
                                    int32_t kind,
                                    uint32_t depth,
                                    const char *step,
                                    const char *detail,
                                    uint64_t nanoseconds);

// Evaluates a polynomial in `n` variables at `count` points modulo `prime`. Point `i` is
// `points[i * n]` to `points[i * n + n - 1]`. Sets `values[i]` to a residue below `prime`, or leaves
// it `SFAC_DECLINED`; up to half of all points may be declined. Both arrays are lent for the call.
// Returns 0 to go on, or anything else to stop the job with `SFAC_ERROR_CANCELLED`. It must return:
// no `longjmp`, no exception.
typedef int32_t (*sfac_black_box_callback)(void *data,
                                           uint64_t prime,
                                           const uint64_t *points,
                                           size_t count,
                                           uint64_t *values);

// Success.
#define SFAC_OK 0

// An argument that the call cannot take: NULL, a bad name or index, zero given to `sfac_factor`.
#define SFAC_ERROR_INVALID_ARGUMENT 1

// Text that is not a polynomial or a field, or is not UTF-8.
#define SFAC_ERROR_PARSE 2

// A composite characteristic or a reducible modulus.
#define SFAC_ERROR_INVALID_FIELD 3

// Polynomials of different rings in one call.
#define SFAC_ERROR_RING_MISMATCH 4

// An exact division that leaves a remainder.
#define SFAC_ERROR_NOT_DIVISIBLE 5

// The memory budget or a fixed limit would be exceeded.
#define SFAC_ERROR_LIMIT 6

// The time-out passed.
#define SFAC_ERROR_TIMEOUT 7

// A cancel handle or a callback stopped the job.
#define SFAC_ERROR_CANCELLED 8

// A black box that is no polynomial, or exceeds its degree bound.
#define SFAC_ERROR_BLACK_BOX 9

// A field or a method that is not offered for this call.
#define SFAC_ERROR_UNSUPPORTED 10

// A defect in the library. Every handle is still usable.
#define SFAC_ERROR_INTERNAL 11

#ifdef __cplusplus
extern "C" {
#endif // __cplusplus

// The version of the library that is running, such as "0.1.0". Never freed.
const char *sfac_version(void);

// `SFAC_VERSION_NUMBER` of the library that is running.
uint32_t sfac_version_number(void);

// The name of the constant `status`, such as "SFAC_ERROR_PARSE", or "unknown". Never freed.
const char *sfac_status_name(sfac_status status);

// The status that the failed call returned; `SFAC_OK` for NULL.
sfac_status sfac_error_status(const sfac_error *error);

// One line of UTF-8 that names the cause, borrowed from `error`; "" for NULL.
const char *sfac_error_message(const sfac_error *error);

// The line of an error in a text, counted from 1; 0 for other errors and for NULL.
size_t sfac_error_line(const sfac_error *error);

// The column of an error in a text, in characters from 1; 0 for other errors and for NULL.
size_t sfac_error_column(const sfac_error *error);

// Frees `error`, which may be NULL.
void sfac_error_free(sfac_error *error);

// Frees a string that a call returned through `char **out`. It may be NULL.
void sfac_string_free(char *string);

// The defaults: one thread, no seed, no time-out, and a memory budget of 4 GiB, or half of what
// the process or its container may take.
sfac_options *sfac_options_new(void);

// Uses up to `threads` threads, which end before the call does. 0 means one for each core.
void sfac_options_set_threads(sfac_options *options, uint32_t threads);

// Seeds the random choices. No exact result depends on the seed. Without one, a Monte Carlo answer
// draws on the system's randomness, and its error bound holds for any input. With one, it holds for
// inputs chosen without knowledge of the seed.
void sfac_options_set_seed(sfac_options *options, uint64_t seed);

// Ends each call with `SFAC_ERROR_TIMEOUT` after this long. 0 means no time-out.
void sfac_options_set_timeout_ms(sfac_options *options, uint64_t milliseconds);

// Chooses an `SFAC_METHOD_`. Another value, or NULL, gives `SFAC_ERROR_INVALID_ARGUMENT`.
sfac_status sfac_options_set_method(sfac_options *options, int32_t method);

// Refuses, with `SFAC_ERROR_LIMIT`, any step that would need more than `bytes` of memory.
// 0 means no budget.
void sfac_options_set_memory_budget(sfac_options *options, uint64_t bytes);

// Lets a Monte Carlo answer be wrong with probability at most 2^-`bits`. The default is 64, and
// values outside 1 to 1000 are moved into that range.
void sfac_options_set_error_bits(sfac_options *options, uint32_t bits);

// Lets `cancel` stop calls; NULL removes it. The options share the switch, so either handle may
// be freed first.
void sfac_options_set_cancel(sfac_options *options, const sfac_cancel *cancel);

// Calls `callback` with `data`, on the thread that made the call, about every 20 ms. NULL removes
// it. Both must stay valid while calls use these options.
void sfac_options_set_progress(sfac_options *options, sfac_progress_callback callback, void *data);

// Frees `options`, which may be NULL.
void sfac_options_free(sfac_options *options);

// A switch that has not been tripped.
sfac_cancel *sfac_cancel_new(void);

// Ends running and later calls with `SFAC_ERROR_CANCELLED`. Safe in a signal handler. Does
// nothing to NULL.
void sfac_cancel_trip(const sfac_cancel *cancel);

// Makes the switch ready for another job. Does nothing to NULL.
void sfac_cancel_reset(const sfac_cancel *cancel);

// Whether the switch has been tripped; false for NULL.
bool sfac_cancel_is_tripped(const sfac_cancel *cancel);

// Frees `cancel`, which may be NULL.
void sfac_cancel_free(sfac_cancel *cancel);

// Reads "Z", "Q", "GF(7)", "GF(2^8)", "GF(2)[a]/(a^2+a+1)", "Q[a]/(a^2-2)", "Q(sqrt(2),i)",
// "Q[a,b]/(a^2-3,b^2-a)", "CyclotomicField(5)", "Conway(2^8)" or "Q(s,t)". A composite
// characteristic or a reducible modulus gives `SFAC_ERROR_INVALID_FIELD`.
sfac_status sfac_field_parse(const char *text, sfac_field **out, sfac_error **error);

// As `sfac_field_parse`, under `options`: checking a large field can take a while.
sfac_status sfac_field_parse_with(const char *text,
                                  const sfac_options *options,
                                  sfac_field **out,
                                  sfac_error **error);

// Text that parses back to an equal field, with the modulus spelled out.
sfac_status sfac_field_to_string(const sfac_field *field, char **out, sfac_error **error);

// The characteristic in decimal: "0" for Z, Q and number fields.
sfac_status sfac_field_characteristic(const sfac_field *field, char **out, sfac_error **error);

// The number of coordinates of an element: the product of its generators' degrees. 0 for NULL.
size_t sfac_field_degree(const sfac_field *field);

// Whether both have the same base, generators and moduli. False if either is NULL.
bool sfac_field_equal(const sfac_field *a, const sfac_field *b);

// Another handle to `field`, in constant time, to be freed on its own; NULL for NULL.
sfac_field *sfac_field_clone(const sfac_field *field);

// Frees `field`, which may be NULL.
void sfac_field_free(sfac_field *field);

// An `SFAC_FIELD_` constant; 0 for NULL. Later releases may add to these, for new sorts of field.
int32_t sfac_field_kind(const sfac_field *field);

// The characteristic as a constant over Z in no variables, for `sfac_poly_to_uint64` or
// `sfac_poly_to_limbs`. For Z, Q and number fields it is zero, which has no terms.
sfac_status sfac_field_characteristic_constant(const sfac_field *field,
                                               sfac_poly **out,
                                               sfac_error **error);

// The number of generators over Q or GF(p); 0 for NULL.
size_t sfac_field_generator_count(const sfac_field *field);

// The name or radical of the generator with this index, counted from 0 in the order of adjoining.
sfac_status sfac_field_generator_name(const sfac_field *field,
                                      size_t index,
                                      char **out,
                                      sfac_error **error);

// The degree of that generator over those before it; 0 for NULL or an index out of range. An
// element's coordinates multiply the products of the generators' powers below their degrees, the
// first generator running fastest.
size_t sfac_field_generator_degree(const sfac_field *field, size_t index);

// The relation that defines the generator with this index over those before it, as a polynomial
// over Z whose variables are the generators. It is primitive over Q, and in characteristic p monic
// with coefficients in 0 ... p - 1. A radical is the variable "root0", "root1" and so on, after
// its index.
sfac_status sfac_field_modulus(const sfac_field *field,
                               size_t index,
                               sfac_poly **out,
                               sfac_error **error);

// The number of parameters of a field of rational functions; 0 for other fields and for NULL.
size_t sfac_field_parameter_count(const sfac_field *field);

// The name of the parameter with this index.
sfac_status sfac_field_parameter_name(const sfac_field *field,
                                      size_t index,
                                      char **out,
                                      sfac_error **error);

// The ring in `count` variables. Their names, which are copied, must differ from each other and
// from the field's generator.
sfac_status sfac_ring_new(const sfac_field *field,
                          const char *const *names,
                          size_t count,
                          sfac_ring **out,
                          sfac_error **error);

// The ring in the variables that `length` bytes of `text` mention, `x2` before `x10`.
sfac_status sfac_ring_for_text(const sfac_field *field,
                               const char *text,
                               size_t length,
                               const sfac_options *options,
                               sfac_ring **out,
                               sfac_error **error);

// The field, borrowed from `ring`; NULL for NULL.
const sfac_field *sfac_ring_field(const sfac_ring *ring);

// The number of variables; 0 for NULL.
size_t sfac_ring_variable_count(const sfac_ring *ring);

// The name of the variable with this index, counted from 0.
sfac_status sfac_ring_variable_name(const sfac_ring *ring,
                                    size_t index,
                                    char **out,
                                    sfac_error **error);

// Whether both have equal fields and the same names in the same order, so that their polynomials
// can be mixed. False if either is NULL.
bool sfac_ring_equal(const sfac_ring *a, const sfac_ring *b);

// Another handle to `ring`, in constant time, to be freed on its own; NULL for NULL.
sfac_ring *sfac_ring_clone(const sfac_ring *ring);

// Frees `ring`, which may be NULL.
void sfac_ring_free(sfac_ring *ring);

// Reads and expands `length` bytes of UTF-8, which need not end in a NUL.
sfac_status sfac_poly_parse(const sfac_ring *ring,
                            const char *text,
                            size_t length,
                            const sfac_options *options,
                            sfac_poly **out,
                            sfac_error **error);

// The variable with this index, as a polynomial.
sfac_status sfac_poly_variable(const sfac_ring *ring,
                               size_t index,
                               sfac_poly **out,
                               sfac_error **error);

// Text that parses back, such as "3*x^2*y - (2*a + 1/3)*z + 1".
sfac_status sfac_poly_to_string(const sfac_poly *poly, char **out, sfac_error **error);

// The ring, borrowed from `poly`; NULL for NULL.
const sfac_ring *sfac_poly_ring(const sfac_poly *poly);

// The number of nonzero terms; 0 for zero and for NULL.
size_t sfac_poly_term_count(const sfac_poly *poly);

// The total degree; 0 for a constant, for zero and for NULL.
uint64_t sfac_poly_total_degree(const sfac_poly *poly);

// Writes the degree in each variable. `capacity` must be at least the number of variables.
sfac_status sfac_poly_degrees(const sfac_poly *poly,
                              uint32_t *degrees,
                              size_t capacity,
                              sfac_error **error);

// Whether both have equal rings and the same terms. False if either is NULL.
bool sfac_poly_equal(const sfac_poly *a, const sfac_poly *b);

// Another handle to `poly`, in constant time, to be freed on its own; NULL for NULL.
sfac_poly *sfac_poly_clone(const sfac_poly *poly);

// Frees `poly`, which may be NULL, but not borrowed.
void sfac_poly_free(sfac_poly *poly);

// As `sfac_field_parse_with`, but only for text as `sfac_field_to_string` of any release gives it.
// The field is still checked, which takes what it took to make it.
sfac_status sfac_field_restore(const char *text,
                               const sfac_options *options,
                               sfac_field **out,
                               sfac_error **error);

// As `sfac_poly_parse`, but only for text as `sfac_poly_to_string` of any release gives it, so
// that a short text cannot ask for a long expansion. With parameters, it costs a gcd.
sfac_status sfac_poly_restore(const sfac_ring *ring,
                              const char *text,
                              size_t length,
                              const sfac_options *options,
                              sfac_poly **out,
                              sfac_error **error);

// The sum `a + b`.
sfac_status sfac_poly_add(const sfac_poly *a,
                          const sfac_poly *b,
                          const sfac_options *options,
                          sfac_poly **out,
                          sfac_error **error);

// The difference `a - b`.
sfac_status sfac_poly_sub(const sfac_poly *a,
                          const sfac_poly *b,
                          const sfac_options *options,
                          sfac_poly **out,
                          sfac_error **error);

// The product `a * b`.
sfac_status sfac_poly_mul(const sfac_poly *a,
                          const sfac_poly *b,
                          const sfac_options *options,
                          sfac_poly **out,
                          sfac_error **error);

// The quotient `a / b`, or `SFAC_ERROR_NOT_DIVISIBLE` if there is a remainder.
sfac_status sfac_poly_div_exact(const sfac_poly *a,
                                const sfac_poly *b,
                                const sfac_options *options,
                                sfac_poly **out,
                                sfac_error **error);

// The negative.
sfac_status sfac_poly_neg(const sfac_poly *poly,
                          const sfac_options *options,
                          sfac_poly **out,
                          sfac_error **error);

// The power; 1 if `exponent` is 0.
sfac_status sfac_poly_pow(const sfac_poly *poly,
                          uint64_t exponent,
                          const sfac_options *options,
                          sfac_poly **out,
                          sfac_error **error);

// The partial derivative by the variable with this index.
sfac_status sfac_poly_derivative(const sfac_poly *poly,
                                 size_t variable,
                                 const sfac_options *options,
                                 sfac_poly **out,
                                 sfac_error **error);

// The value, as a constant, at `point`: `count` constants of the same ring, one for each variable.
sfac_status sfac_poly_evaluate(const sfac_poly *poly,
                               const sfac_poly *const *point,
                               size_t count,
                               const sfac_options *options,
                               sfac_poly **out,
                               sfac_error **error);

// The greatest common divisor: over Z with a positive leading coefficient and the gcd of the
// contents, and otherwise normalized as a factor is. It is zero only if both are.
sfac_status sfac_poly_gcd(const sfac_poly *a,
                          const sfac_poly *b,
                          const sfac_options *options,
                          sfac_poly **out,
                          sfac_error **error);

// Builds a polynomial from `terms` terms in any order. Repeats are summed and zeros dropped.
//
// With n variables and a field of degree k, term t has the exponents `exponents[t * n ...]`, and
// its coefficient is the sum over j < k of `numerators[t * k + j] / denominators[t * k + j]` times
// the j-th power of the generator; for several, see `sfac_field_generator_degree`. `denominators`
// may be NULL, for all ones.
sfac_status sfac_poly_from_int64(const sfac_ring *ring,
                                 size_t terms,
                                 const uint32_t *exponents,
                                 const int64_t *numerators,
                                 const int64_t *denominators,
                                 const sfac_options *options,
                                 sfac_poly **out,
                                 sfac_error **error);

// As `sfac_poly_from_int64`, for unsigned whole coordinates, such as residues of a 64-bit prime.
sfac_status sfac_poly_from_uint64(const sfac_ring *ring,
                                  size_t terms,
                                  const uint32_t *exponents,
                                  const uint64_t *coordinates,
                                  const sfac_options *options,
                                  sfac_poly **out,
                                  sfac_error **error);

// As `sfac_poly_from_int64`, for integers of any size. Integer i has the sign of `sizes[i]`, and
// the next `|sizes[i]|` of `limbs` as its digits, the least significant first: what
// `mpz_export(limbs, &count, -1, 8, 0, 0, z)` writes. `denominator_sizes` may be NULL, for all
// ones.
sfac_status sfac_poly_from_limbs(const sfac_ring *ring,
                                 size_t terms,
                                 const uint32_t *exponents,
                                 const int64_t *sizes,
                                 const uint64_t *limbs,
                                 const int64_t *denominator_sizes,
                                 const uint64_t *denominator_limbs,
                                 const sfac_options *options,
                                 sfac_poly **out,
                                 sfac_error **error);

// Writes the exponents of each term, in falling lex order. `capacity` must be at least the number
// of terms times the number of variables.
sfac_status sfac_poly_exponents(const sfac_poly *poly,
                                uint32_t *exponents,
                                size_t capacity,
                                sfac_error **error);

// Writes `SFAC_NUMERATORS` or `SFAC_DENOMINATORS` in the layout of `sfac_poly_from_int64`.
// `capacity` must be at least the number of terms times the field's degree. Residues are in
// 0 ... p - 1. A value that does not fit gives `SFAC_ERROR_LIMIT`.
sfac_status sfac_poly_to_int64(const sfac_poly *poly,
                               int32_t part,
                               int64_t *values,
                               size_t capacity,
                               sfac_error **error);

// As `sfac_poly_to_int64`, for values that are not negative.
sfac_status sfac_poly_to_uint64(const sfac_poly *poly,
                                int32_t part,
                                uint64_t *values,
                                size_t capacity,
                                sfac_error **error);

// Writes to `*count` how many limbs `sfac_poly_to_limbs` writes for this part.
sfac_status sfac_poly_limb_count(const sfac_poly *poly,
                                 int32_t part,
                                 size_t *count,
                                 sfac_error **error);

// As `sfac_poly_to_int64`, in the layout of `sfac_poly_from_limbs`: read each integer with
// `mpz_import(z, |size|, -1, 8, 0, 0, limbs)`. Zero has no limbs, and no top limb is zero.
sfac_status sfac_poly_to_limbs(const sfac_poly *poly,
                               int32_t part,
                               int64_t *sizes,
                               size_t size_capacity,
                               uint64_t *limbs,
                               size_t limb_capacity,
                               sfac_error **error);

// `poly` times its denominator, in the ring over the field's constants that has the parameters
// after the variables. Its terms can be read as arrays, and `sfac_poly_to_ring` takes it back. Over
// a field without parameters it is `poly`.
sfac_status sfac_poly_numerator(const sfac_poly *poly, sfac_poly **out, sfac_error **error);

// The least common denominator of the coefficients as functions of the parameters, in the ring of
// the numerator and the normal form of a factor. Over a field without parameters it is 1.
sfac_status sfac_poly_denominator(const sfac_poly *poly, sfac_poly **out, sfac_error **error);

// Calls `callback` with `data` for each step of a job, on the thread that made the call. NULL
// removes it. Both must stay valid while calls use these options.
void sfac_options_set_trace(sfac_options *options, sfac_trace_callback callback, void *data);

// An integer, as a polynomial. For other constants, give `sfac_poly_from_limbs` one term.
sfac_status sfac_poly_constant(const sfac_ring *ring,
                               int64_t value,
                               sfac_poly **out,
                               sfac_error **error);

// The field's generator with this index, as a constant.
sfac_status sfac_poly_generator(const sfac_ring *ring,
                                size_t index,
                                sfac_poly **out,
                                sfac_error **error);

// The product of the variables to the powers `exponents`, of which there is one for each.
sfac_status sfac_poly_monomial(const sfac_ring *ring,
                               const uint32_t *exponents,
                               size_t count,
                               sfac_poly **out,
                               sfac_error **error);

// Writes the exponents of the term with this index, and gives its coefficient as a constant. Term
// 0 is the leading one. `capacity` must be at least the number of variables. `exponents` and
// `coefficient` may be NULL if they are not wanted.
sfac_status sfac_poly_term(const sfac_poly *poly,
                           size_t index,
                           uint32_t *exponents,
                           size_t capacity,
                           sfac_poly **coefficient,
                           sfac_error **error);

// The coefficient of the monomial with these exponents, one for each variable, as a constant; zero
// if it is absent.
sfac_status sfac_poly_coefficient(const sfac_poly *poly,
                                  const uint32_t *exponents,
                                  size_t count,
                                  sfac_poly **out,
                                  sfac_error **error);

// The coefficient of one power of the variable with this index: a polynomial in the others.
sfac_status sfac_poly_coefficient_in(const sfac_poly *poly,
                                     size_t variable,
                                     uint32_t exponent,
                                     const sfac_options *options,
                                     sfac_poly **out,
                                     sfac_error **error);

// Writes each exponent that the variable with this index has in some term, the highest first, and
// its coefficient, which the caller frees. Their number goes to `*count`, which is 0 on failure.
// Enough `capacity` for both arrays is the number of terms, or the variable's degree plus 1.
sfac_status sfac_poly_coefficients_in(const sfac_poly *poly,
                                      size_t variable,
                                      const sfac_options *options,
                                      uint32_t *exponents,
                                      sfac_poly **coefficients,
                                      size_t capacity,
                                      size_t *count,
                                      sfac_error **error);

// A hash that equal polynomials share; 0 for NULL. A later release may hash differently.
uint64_t sfac_poly_hash(const sfac_poly *poly);

// -1, 0 or 1, in a total order that gives 0 for equal polynomials and puts NULL first. Within a
// ring, the greatest monomial whose coefficients differ decides, so over Z and Q this is the sign
// of the leading coefficient of `a - b`. Rings are ordered by their fields' text, then by names.
int32_t sfac_poly_compare(const sfac_poly *a, const sfac_poly *b);

// About how many bytes its terms occupy, in constant time, for a garbage collector; 0 for NULL.
size_t sfac_poly_memory_size(const sfac_poly *poly);

// Puts `values[i]`, of the same ring, for the variable with the index `variables[i]`, for each
// `i < count` at once. The others stay, so constants give a partial evaluation.
sfac_status sfac_poly_substitute(const sfac_poly *poly,
                                 const size_t *variables,
                                 const sfac_poly *const *values,
                                 size_t count,
                                 const sfac_options *options,
                                 sfac_poly **out,
                                 sfac_error **error);

// The same polynomial in `ring`. Each variable or generator that occurs in it becomes the variable
// or generator of the same name. Rational coefficients are reduced modulo p or taken into Z where
// that is possible, and residues are lifted to 0 ... p - 1. A generator can only become a variable
// or a root of its modulus, unless it is lifted too. A missing name, a generator that is no root
// and two different primes give `SFAC_ERROR_RING_MISMATCH`.
sfac_status sfac_poly_to_ring(const sfac_poly *poly,
                              const sfac_ring *ring,
                              const sfac_options *options,
                              sfac_poly **out,
                              sfac_error **error);

// As `sfac_poly_to_ring`, with `values[i]`, a polynomial of `ring`, for variable i. Values for all
// the generators of the old field may follow, which embeds it in the new one.
sfac_status sfac_poly_compose(const sfac_poly *poly,
                              const sfac_ring *ring,
                              const sfac_poly *const *values,
                              size_t count,
                              const sfac_options *options,
                              sfac_poly **out,
                              sfac_error **error);

// `sfac_poly_gcd`, and `a` and `b` divided by it; two zeros give three. Each of the three results
// may be NULL if it is not wanted.
sfac_status sfac_poly_gcd_with_cofactors(const sfac_poly *a,
                                         const sfac_poly *b,
                                         const sfac_options *options,
                                         sfac_poly **gcd,
                                         sfac_poly **a_cofactor,
                                         sfac_poly **b_cofactor,
                                         sfac_error **error);

// The greatest common divisor of `count` polynomials of `ring`, normalized as by `sfac_poly_gcd`.
// That of none is zero.
sfac_status sfac_poly_gcd_of(const sfac_ring *ring,
                             const sfac_poly *const *items,
                             size_t count,
                             const sfac_options *options,
                             sfac_poly **out,
                             sfac_error **error);

// The least common multiple, normalized as by `sfac_poly_gcd`. It is zero if either is.
sfac_status sfac_poly_lcm(const sfac_poly *a,
                          const sfac_poly *b,
                          const sfac_options *options,
                          sfac_poly **out,
                          sfac_error **error);

// The content, a constant, and the primitive part, whose product is `poly`. The primitive part has
// the normal form of a factor, so the content carries the sign over Z and Q, and is the leading
// coefficient over other fields. Zero gives two zeros. Either result may be NULL if it is not
// wanted.
sfac_status sfac_poly_split_content(const sfac_poly *poly,
                                    const sfac_options *options,
                                    sfac_poly **content,
                                    sfac_poly **primitive,
                                    sfac_error **error);

// As `sfac_poly_split_content`, for a polynomial in the variable with this index: the content is a
// gcd of its coefficients, which are polynomials in the others.
sfac_status sfac_poly_split_content_in(const sfac_poly *poly,
                                       size_t variable,
                                       const sfac_options *options,
                                       sfac_poly **content,
                                       sfac_poly **primitive,
                                       sfac_error **error);

// The unit times the powers of the factors.
sfac_status sfac_factorization_expand(const sfac_factorization *factorization,
                                      const sfac_options *options,
                                      sfac_poly **out,
                                      sfac_error **error);

// The irreducible factorization, checked exactly. Zero is an error; a constant has no factors.
// Factors are sorted by total degree, then by number of terms, then with the greater list of
// monomials first, then with the lesser list of coefficients first. No option changes that.
sfac_status sfac_factor(const sfac_poly *poly,
                        const sfac_options *options,
                        sfac_factorization **out,
                        sfac_error **error);

// The squarefree decomposition: coprime squarefree factors, one for each multiplicity, in rising
// order of multiplicity. Zero is an error.
sfac_status sfac_squarefree(const sfac_poly *poly,
                            const sfac_options *options,
                            sfac_factorization **out,
                            sfac_error **error);

// The number of distinct factors; 0 for NULL.
size_t sfac_factorization_count(const sfac_factorization *factorization);

// The constant in front, borrowed from `factorization`; NULL for NULL.
const sfac_poly *sfac_factorization_unit(const sfac_factorization *factorization);

// A factor, borrowed from `factorization`; NULL for NULL or an index out of range.
const sfac_poly *sfac_factorization_factor(const sfac_factorization *factorization, size_t index);

// The multiplicity of a factor; 0 for NULL or an index out of range.
uint64_t sfac_factorization_multiplicity(const sfac_factorization *factorization, size_t index);

// A bound on the probability that the result is wrong: 0 unless it is a black box's, and 1 for NULL.
double sfac_factorization_error_bound(const sfac_factorization *factorization);

// A product that parses back, such as "-2*x^2*y*(x - y)*(x + y)".
sfac_status sfac_factorization_to_string(const sfac_factorization *factorization,
                                         char **out,
                                         sfac_error **error);

// Frees `factorization`, which may be NULL, and ends the loans of its unit and factors.
void sfac_factorization_free(sfac_factorization *factorization);

// Reads `length` bytes of `text` as people and other systems write it: lists, labels, comments,
// decimals, fractions, radicals and LaTeX. Text that has two readings is an error.
// `sfac_poly_parse` is the strict reading.
//
// If `field` is NULL it is the one that the text declares or generates, or else Q. If `names` is
// NULL the variables are those of the text, `x2` before `x10`; otherwise they are these `count`.
// `flags` is 0 or `SFAC_READ_LINES`.
sfac_status sfac_read(const sfac_field *field,
                      const char *const *names,
                      size_t count,
                      const char *text,
                      size_t length,
                      uint32_t flags,
                      const sfac_options *options,
                      sfac_reading **out,
                      sfac_error **error);

// As `sfac_read`, for the text of `system`, such as "singular", "form" or "mathematica". If that is
// NULL, the text may use what all systems read alike.
sfac_status sfac_read_from(const char *system,
                           const sfac_field *field,
                           const char *const *names,
                           size_t count,
                           const char *text,
                           size_t length,
                           uint32_t flags,
                           const sfac_options *options,
                           sfac_reading **out,
                           sfac_error **error);

// The ring of all entries, borrowed from `reading`; NULL for NULL.
const sfac_ring *sfac_reading_ring(const sfac_reading *reading);

// The number of entries; 0 for NULL.
size_t sfac_reading_count(const sfac_reading *reading);

// An entry, borrowed from `reading`; NULL for NULL or an index out of range.
const sfac_fraction *sfac_reading_fraction(const sfac_reading *reading, size_t index);

// The numerator of an entry in lowest terms, borrowed from `reading`; NULL for NULL or an index
// out of range.
const sfac_poly *sfac_reading_numerator(const sfac_reading *reading, size_t index);

// Likewise its denominator, which has the normal form of a factor. It is 1 for a polynomial.
const sfac_poly *sfac_reading_denominator(const sfac_reading *reading, size_t index);

// The label of an entry, such as the `f` of `f = x + 1` or the left side of a rule, borrowed from
// `reading`; NULL if it has none, and for NULL or an index out of range.
const char *sfac_reading_label(const sfac_reading *reading, size_t index);

// The number of warnings, such as that a title was skipped; 0 for NULL.
size_t sfac_reading_warning_count(const sfac_reading *reading);

// A warning with its line and column, borrowed from `reading`; NULL for NULL or an index out of
// range.
const char *sfac_reading_warning(const sfac_reading *reading, size_t index);

// Frees `reading`, which may be NULL, and ends the loans of its ring, entries, labels and warnings.
void sfac_reading_free(sfac_reading *reading);

// The quotient, cancelled. A zero denominator is an error. Over Z, here and in each operation, a
// constant that stays in the denominator is `SFAC_ERROR_NOT_DIVISIBLE`.
sfac_status sfac_fraction_new(const sfac_poly *numerator,
                              const sfac_poly *denominator,
                              const sfac_options *options,
                              sfac_fraction **out,
                              sfac_error **error);

// A polynomial as a fraction.
sfac_status sfac_fraction_from_poly(const sfac_poly *poly, sfac_fraction **out, sfac_error **error);

// As `sfac_poly_parse`, but the text may divide by polynomials and have negative exponents.
sfac_status sfac_fraction_parse(const sfac_ring *ring,
                                const char *text,
                                size_t length,
                                const sfac_options *options,
                                sfac_fraction **out,
                                sfac_error **error);

// Text that parses back, such as "(x - 1)/(x*y + 2)".
sfac_status sfac_fraction_to_string(const sfac_fraction *fraction, char **out, sfac_error **error);

// The ring of its two parts, borrowed from `fraction`; NULL for NULL.
const sfac_ring *sfac_fraction_ring(const sfac_fraction *fraction);

// The numerator, which holds the constant factor, borrowed from `fraction`; NULL for NULL.
const sfac_poly *sfac_fraction_numerator(const sfac_fraction *fraction);

// Likewise the denominator, which has the normal form of a factor. It is 1 for a polynomial.
const sfac_poly *sfac_fraction_denominator(const sfac_fraction *fraction);

// The sum `a + b`.
sfac_status sfac_fraction_add(const sfac_fraction *a,
                              const sfac_fraction *b,
                              const sfac_options *options,
                              sfac_fraction **out,
                              sfac_error **error);

// The difference `a - b`.
sfac_status sfac_fraction_sub(const sfac_fraction *a,
                              const sfac_fraction *b,
                              const sfac_options *options,
                              sfac_fraction **out,
                              sfac_error **error);

// The product `a * b`.
sfac_status sfac_fraction_mul(const sfac_fraction *a,
                              const sfac_fraction *b,
                              const sfac_options *options,
                              sfac_fraction **out,
                              sfac_error **error);

// The quotient `a / b`. Dividing by zero is an error.
sfac_status sfac_fraction_div(const sfac_fraction *a,
                              const sfac_fraction *b,
                              const sfac_options *options,
                              sfac_fraction **out,
                              sfac_error **error);

// The negative.
sfac_status sfac_fraction_neg(const sfac_fraction *fraction,
                              const sfac_options *options,
                              sfac_fraction **out,
                              sfac_error **error);

// The power; 1 if `exponent` is 0. A negative power of zero is an error.
sfac_status sfac_fraction_pow(const sfac_fraction *fraction,
                              int64_t exponent,
                              const sfac_options *options,
                              sfac_fraction **out,
                              sfac_error **error);

// The partial derivative by the variable with this index.
sfac_status sfac_fraction_derivative(const sfac_fraction *fraction,
                                     size_t variable,
                                     const sfac_options *options,
                                     sfac_fraction **out,
                                     sfac_error **error);

// As `sfac_poly_substitute`, with fractions as values. A denominator that becomes zero is an error.
sfac_status sfac_fraction_substitute(const sfac_fraction *fraction,
                                     const size_t *variables,
                                     const sfac_fraction *const *values,
                                     size_t count,
                                     const sfac_options *options,
                                     sfac_fraction **out,
                                     sfac_error **error);

// The same function in `ring`, as by `sfac_poly_to_ring`, cancelled again. A denominator that
// becomes zero is an error.
sfac_status sfac_fraction_to_ring(const sfac_fraction *fraction,
                                  const sfac_ring *ring,
                                  const sfac_options *options,
                                  sfac_fraction **out,
                                  sfac_error **error);

// Whether both have equal rings and are the same function. False if either is NULL.
bool sfac_fraction_equal(const sfac_fraction *a, const sfac_fraction *b);

// A hash that equal fractions share; 0 for NULL. A later release may hash differently.
uint64_t sfac_fraction_hash(const sfac_fraction *fraction);

// About how many bytes its terms occupy, for a garbage collector; 0 for NULL.
size_t sfac_fraction_memory_size(const sfac_fraction *fraction);

// Another handle to `fraction`, in constant time, to be freed on its own; NULL for NULL.
sfac_fraction *sfac_fraction_clone(const sfac_fraction *fraction);

// Frees `fraction`, which may be NULL, but not borrowed, and ends the loans of its ring and parts.
void sfac_fraction_free(sfac_fraction *fraction);

// Factors the numerator and the denominator as `sfac_factor` does. Zero is an error.
sfac_status sfac_fraction_factor(const sfac_fraction *fraction,
                                 const sfac_options *options,
                                 sfac_fraction_factors **out,
                                 sfac_error **error);

// `sfac_fraction_new` and then `sfac_fraction_factor`, within one time-out.
sfac_status sfac_factor_fraction(const sfac_poly *numerator,
                                 const sfac_poly *denominator,
                                 const sfac_options *options,
                                 sfac_fraction_factors **out,
                                 sfac_error **error);

// The number of distinct factors; 0 for NULL.
size_t sfac_fraction_factors_count(const sfac_fraction_factors *result);

// The constant in front, borrowed from `result`; NULL for NULL.
const sfac_poly *sfac_fraction_factors_unit(const sfac_fraction_factors *result);

// A factor, borrowed from `result`; NULL for NULL or an index out of range.
const sfac_poly *sfac_fraction_factors_factor(const sfac_fraction_factors *result, size_t index);

// Its multiplicity, negative in the denominator; 0 for NULL or an index out of range.
int64_t sfac_fraction_factors_multiplicity(const sfac_fraction_factors *result, size_t index);

// A quotient of products that `sfac_read` reads back, such as "2*y/((x - y)*(x + y))".
sfac_status sfac_fraction_factors_to_string(const sfac_fraction_factors *result,
                                            char **out,
                                            sfac_error **error);

// Frees `result`, which may be NULL, and ends the loans of its unit and factors.
void sfac_fraction_factors_free(sfac_fraction_factors *result);

// The factorization over the algebraic closure, checked exactly: one factor from each set of
// conjugates, in the order of `sfac_factor`. Zero is an error, and a field with parameters gives
// `SFAC_ERROR_UNSUPPORTED`.
sfac_status sfac_factor_absolutely(const sfac_poly *poly,
                                   const sfac_options *options,
                                   sfac_absolute **out,
                                   sfac_error **error);

// Writes whether `poly` is irreducible over the algebraic closure. Either answer is proved. A
// constant is an error.
sfac_status sfac_is_absolutely_irreducible(const sfac_poly *poly,
                                           const sfac_options *options,
                                           bool *answer,
                                           sfac_error **error);

// The number of sets of conjugates; 0 for NULL.
size_t sfac_absolute_count(const sfac_absolute *result);

// The constant in front, borrowed from `result`; NULL for NULL.
const sfac_poly *sfac_absolute_unit(const sfac_absolute *result);

// A factor, borrowed from `result`; NULL for NULL or an index out of range. If it has other
// conjugates it is monic, and the field of its ring is that of the input with one more generator.
const sfac_poly *sfac_absolute_factor(const sfac_absolute *result, size_t index);

// How many conjugates a factor has, itself included; 0 for NULL or an index out of range.
uint64_t sfac_absolute_conjugates(const sfac_absolute *result, size_t index);

// The multiplicity of each of them; 0 for NULL or an index out of range.
uint64_t sfac_absolute_multiplicity(const sfac_absolute *result, size_t index);

// A product such as "2*(x + 1)*norm(x - a*y, Q[a]/(a^2 + 1))".
sfac_status sfac_absolute_to_string(const sfac_absolute *result, char **out, sfac_error **error);

// Frees `result`, which may be NULL, and ends the loans of its unit and factors.
void sfac_absolute_free(sfac_absolute *result);

// Tests irreducibility in time polynomial in the terms and the degree, however long the factors
// are. Constant factors do not count, and a constant is an error. `*verdict` becomes one of the
// three constants above, or 0 on failure. `*error_bound`, unless it is NULL, becomes a bound on the
// probability that the verdict is wrong: 0 for a proof.
sfac_status sfac_poly_irreducibility(const sfac_poly *poly,
                                     const sfac_options *options,
                                     int32_t *verdict,
                                     double *error_bound,
                                     sfac_error **error);

// The factor pattern, at the cost of the irreducibility test. Zero is an error.
sfac_status sfac_poly_pattern(const sfac_poly *poly,
                              const sfac_options *options,
                              sfac_pattern **out,
                              sfac_error **error);

// The number of distinct factors; 0 for NULL.
size_t sfac_pattern_count(const sfac_pattern *pattern);

// The total degree of a factor; 0 for NULL or an index out of range.
uint64_t sfac_pattern_degree(const sfac_pattern *pattern, size_t index);

// The multiplicity of a factor; 0 for NULL or an index out of range.
uint64_t sfac_pattern_multiplicity(const sfac_pattern *pattern, size_t index);

// A bound on the probability that the pattern is wrong: 0 if it is proved, and 1 for NULL.
double sfac_pattern_error_bound(const sfac_pattern *pattern);

// Frees `pattern`, which may be NULL.
void sfac_pattern_free(sfac_pattern *pattern);

// A black box over Z, Q or GF(p) with p below 2^64. Over Z and Q the library picks primes below
// 2^50. `degree_bound` bounds the total degree, or is `SFAC_NO_DEGREE_BOUND`; `flags` is a sum of
// `SFAC_CALLBACK_` flags, or 0. `callback` and `data` must stay valid while the box, or an oracle
// made from it, is in use. Values that fit no polynomial give `SFAC_ERROR_BLACK_BOX` later.
sfac_status sfac_black_box_new(const sfac_ring *ring,
                               sfac_black_box_callback callback,
                               void *data,
                               uint64_t degree_bound,
                               uint32_t flags,
                               sfac_black_box **out,
                               sfac_error **error);

// A black box from `length` bytes of an expression, which is never expanded. It may hold
// `det([[a, b], [c, d]])`, and may divide only by constants.
sfac_status sfac_black_box_parse(const sfac_ring *ring,
                                 const char *text,
                                 size_t length,
                                 const sfac_options *options,
                                 sfac_black_box **out,
                                 sfac_error **error);

// The explicit factorization, at a cost that follows the size of the factors. Zero is an error.
sfac_status sfac_black_box_factor(const sfac_black_box *black_box,
                                  const sfac_options *options,
                                  sfac_factorization **out,
                                  sfac_error **error);

// The factor pattern. Zero is an error.
sfac_status sfac_black_box_pattern(const sfac_black_box *black_box,
                                   const sfac_options *options,
                                   sfac_pattern **out,
                                   sfac_error **error);

// An oracle for the factors. Zero is an error.
sfac_status sfac_black_box_oracle(const sfac_black_box *black_box,
                                  const sfac_options *options,
                                  sfac_oracle **out,
                                  sfac_error **error);

// Frees `black_box`, which may be NULL.
void sfac_black_box_free(sfac_black_box *black_box);

// The factors, in the order of their values, borrowed from `oracle`; NULL for NULL.
const sfac_pattern *sfac_oracle_pattern(const sfac_oracle *oracle);

// The value of each factor at `point`: `count` constants of the box's ring, one for each variable.
// `values` has room for `capacity` handles, at least one for each factor; the caller frees them, and
// on failure all are NULL. Each factor has one scale for the life of the oracle, which is not that
// of the normal form. So over Z the values are constants of the same variables' ring over Q.
sfac_status sfac_oracle_evaluate(const sfac_oracle *oracle,
                                 const sfac_poly *const *point,
                                 size_t count,
                                 const sfac_options *options,
                                 sfac_poly **values,
                                 size_t capacity,
                                 sfac_error **error);

// Frees `oracle`, which may be NULL, and ends the loan of its pattern.
void sfac_oracle_free(sfac_oracle *oracle);

// Writes the vertices of the Newton polytope in the layout and order of `sfac_poly_exponents`, and
// their number to `*count`, which is 0 on failure. The number of terms times the number of
// variables is always enough `capacity`. Zero has no vertices.
sfac_status sfac_poly_newton_vertices(const sfac_poly *poly,
                                      const sfac_options *options,
                                      uint32_t *exponents,
                                      size_t capacity,
                                      size_t *count,
                                      sfac_error **error);

// A proved bound on the number of terms of any divisor of the nonzero `poly`. It can be of any
// size, so it comes as decimal text. Free `*out` with `sfac_string_free`.
sfac_status sfac_poly_factor_term_bound(const sfac_poly *poly,
                                        const sfac_options *options,
                                        char **out,
                                        sfac_error **error);

#ifdef __cplusplus
}  // extern "C"
#endif  // __cplusplus

#endif  /* SPARSEFAC_H */
