// sparsefac for C++17: a header-only layer over sparsefac.h, which documents each operation.
// SPDX-License-Identifier: MIT OR Apache-2.0
//
// Fields, rings, polynomials and results are immutable values. A copy shares its terms, and any
// number of threads may read one. A failure throws sparsefac::Error. An exception that a callback
// throws stops the job, and is thrown again by the call that started it.

#ifndef SPARSEFAC_HPP
#define SPARSEFAC_HPP

#include "sparsefac.h"

#include <algorithm>
#include <array>
#include <chrono>
#include <cmath>
#include <cstdint>
#include <exception>
#include <functional>
#include <memory>
#include <mutex>
#include <optional>
#include <ostream>
#include <stdexcept>
#include <string>
#include <string_view>
#include <type_traits>
#include <utility>
#include <vector>

namespace sparsefac {

class Error : public std::runtime_error {
public:
    Error(sfac_status status, const std::string &message, size_t line = 0, size_t column = 0)
        : std::runtime_error(message), status_(status), line_(line), column_(column) {}

    // An SFAC_ERROR_ constant.
    sfac_status status() const noexcept { return status_; }
    // The place of an error in a text, counted from 1; 0 for other errors.
    size_t line() const noexcept { return line_; }
    size_t column() const noexcept { return column_; }

private:
    sfac_status status_;
    size_t line_, column_;
};

// A switch that stops every call whose options hold it. Copies share the switch.
class Cancel {
public:
    Cancel() = default;
    // A move copies too, so no handle is ever left without its switch.
    Cancel(const Cancel &) = default;
    Cancel &operator=(const Cancel &) = default;

    void trip() const noexcept { sfac_cancel_trip(get()); }
    void reset() const noexcept { sfac_cancel_reset(get()); }
    bool is_tripped() const noexcept { return sfac_cancel_is_tripped(get()); }
    const sfac_cancel *get() const noexcept { return handle_.get(); }

private:
    std::shared_ptr<sfac_cancel> handle_{sfac_cancel_new(), sfac_cancel_free};
};

enum class Method : int32_t {
    automatic = SFAC_METHOD_AUTO,
    sparse_hensel = SFAC_METHOD_SPARSE_HENSEL,
    deterministic = SFAC_METHOD_DETERMINISTIC,
};

// `done` of `total` steps of an SFAC_PHASE_ are finished; `total` is 0 if unknown.
struct Progress {
    int32_t phase;
    uint64_t done, total;
};

// A step, within `depth` others, begins or ends, or makes a note: `kind` is an SFAC_TRACE_ constant.
// The texts are for people, and may change with any release.
struct TraceEvent {
    int32_t kind;
    uint32_t depth;
    std::string step, detail;
    std::chrono::nanoseconds elapsed;  // at the end of a step
};

// An empty setting keeps the library's default.
struct Options {
    uint32_t threads = 1;  // 0: one for each core
    Method method = Method::automatic;
    std::optional<uint64_t> seed{};
    std::optional<std::chrono::milliseconds> timeout{};
    std::optional<uint64_t> memory_budget{};  // in bytes; 0: no budget
    std::optional<uint32_t> error_bits{};
    std::optional<Cancel> cancel{};
    // Runs on the calling thread about every 20 ms. It stops the job by throwing.
    std::function<void(const Progress &)> progress{};
    // Hears each step of the job, on the calling thread. It too stops the job by throwing.
    std::function<void(const TraceEvent &)> trace{};
};

namespace detail {

template <class T> using Owned = std::unique_ptr<T, void (*)(T *)>;

inline void require(bool condition, const char *message) {
    if (!condition) throw Error(SFAC_ERROR_INVALID_ARGUMENT, message);
}

// An index or an exponent. It takes what converts to `T`, except a fraction or a negative number.
template <class T> struct Natural {
    T value = 0;

    Natural() = default;
    template <class U,
              std::enable_if_t<std::is_convertible_v<U, T> && !std::is_floating_point_v<U>, int> = 0>
    Natural(const U &given) : value(static_cast<T>(given)) {
        if constexpr (std::is_signed_v<U>) require(given >= 0, "an index or exponent is negative");
        if constexpr (std::is_integral_v<U> && sizeof(U) > sizeof(T))
            require(static_cast<U>(value) == given, "an index or exponent is too large");
    }
};
using Index = Natural<size_t>;

template <class I, class Result> using IfInteger = std::enable_if_t<std::is_integral_v<I>, Result>;

// Keeps the first exception of a job's callbacks, which may run on several threads.
class Trap {
public:
    template <class Body> int32_t run(Body body) noexcept {
        try {
            body();
            return 0;
        } catch (...) {
            std::lock_guard<std::mutex> lock(mutex_);
            if (!caught_) caught_ = std::current_exception();
            return 1;
        }
    }

    bool is_sprung() {
        std::lock_guard<std::mutex> lock(mutex_);
        return caught_ != nullptr;
    }

    std::exception_ptr take() noexcept { return std::exchange(caught_, nullptr); }

private:
    std::mutex mutex_;
    std::exception_ptr caught_;
};

template <class Function, class... Arguments> void call(Function function, Arguments... arguments) {
    sfac_error *raw = nullptr;
    const sfac_status status = function(arguments..., &raw);
    const Owned<sfac_error> error(raw, sfac_error_free);
    if (status != SFAC_OK)
        throw Error(status, sfac_error_message(raw), sfac_error_line(raw), sfac_error_column(raw));
}

template <class T, class... Call> Owned<T> make(void (*release)(T *), Call... arguments) {
    T *out = nullptr;
    call(arguments..., &out);
    return Owned<T>(out, release);
}

template <class... Call> std::string text(Call... arguments) {
    return make(sfac_string_free, arguments...).get();
}

// Runs `body` with the C form of `options`. A callback's exception replaces the outcome.
template <class Body> auto run(const Options &options, Trap &trap, Body body) {
    const Owned<sfac_options> owner(sfac_options_new(), sfac_options_free);
    sfac_options *raw = owner.get();
    sfac_options_set_threads(raw, options.threads);
    require(sfac_options_set_method(raw, static_cast<int32_t>(options.method)) == SFAC_OK,
            "unknown method");
    if (options.seed) sfac_options_set_seed(raw, *options.seed);
    if (options.timeout) {
        // To C, 0 means no time-out; here it is one that has already passed.
        const int64_t milliseconds = std::max<int64_t>(options.timeout->count(), 1);
        sfac_options_set_timeout_ms(raw, static_cast<uint64_t>(milliseconds));
    }
    if (options.memory_budget) sfac_options_set_memory_budget(raw, *options.memory_budget);
    if (options.error_bits) sfac_options_set_error_bits(raw, *options.error_bits);
    if (options.cancel) sfac_options_set_cancel(raw, options.cancel->get());

    struct Listener {
        const Options &options;
        Trap &trap;
        static int32_t hear(void *data, int32_t phase, uint64_t done, uint64_t total) noexcept {
            const Listener &self = *static_cast<Listener *>(data);
            if (self.trap.is_sprung()) return 1;
            if (!self.options.progress) return 0;
            return self.trap.run([&] { self.options.progress({phase, done, total}); });
        }
        static void trace(void *data, int32_t kind, uint32_t depth, const char *step,
                          const char *detail, uint64_t nanoseconds) noexcept {
            const Listener &self = *static_cast<Listener *>(data);
            const std::chrono::nanoseconds elapsed(static_cast<int64_t>(nanoseconds));
            if (!self.trap.is_sprung())
                self.trap.run([&] { self.options.trace({kind, depth, step, detail, elapsed}); });
        }
    } listener{options, trap};
    // A trace callback cannot stop a job, so the progress callback does that for it.
    if (options.progress || options.trace) sfac_options_set_progress(raw, Listener::hear, &listener);
    if (options.trace) sfac_options_set_trace(raw, Listener::trace, &listener);

    try {
        auto result = body(raw);
        if (auto caught = trap.take()) std::rethrow_exception(caught);
        return result;
    } catch (...) {
        if (auto caught = trap.take()) std::rethrow_exception(caught);
        throw;
    }
}

// As `make`, for a function whose last arguments are `options`, `out` and `error`.
template <class T, class... Call>
Owned<T> make_with(const Options &options, Trap &trap, void (*release)(T *), Call... arguments) {
    return run(options, trap, [&](sfac_options *raw) { return make(release, arguments..., raw); });
}

template <class T, class... Call>
Owned<T> make_with(const Options &options, void (*release)(T *), Call... arguments) {
    Trap trap;
    return make_with(options, trap, release, arguments...);
}

}  // namespace detail

class Poly;
struct Fraction;

class Field {
public:
    // Reads text such as "Z", "Q", "GF(7)", "GF(2^8)", "Conway(2^8)", "Q[a,b]/(a^2-3,b^2-a)",
    // "Q(sqrt(2),i)", "CyclotomicField(5)" or "Q(s,t)".
    explicit Field(const std::string &text, const Options &options = {}) {
        detail::require(text.find('\0') == text.npos, "the field holds a NUL");
        handle_ = detail::make_with(options, sfac_field_free, sfac_field_parse_with, text.c_str());
    }
    // Takes only text as `to_string` gives it, for stored values.
    static Field restore(const std::string &text, const Options &options = {}) {
        detail::require(text.find('\0') == text.npos, "the field holds a NUL");
        return Field(detail::make_with(options, sfac_field_free, sfac_field_restore, text.c_str()));
    }
    // Shares a C handle, which stays the caller's to free.
    static Field share(const sfac_field *field) {
        return Field(detail::Owned<sfac_field>(sfac_field_clone(field), sfac_field_free));
    }
    const sfac_field *get() const noexcept { return handle_.get(); }

    size_t degree() const noexcept { return sfac_field_degree(get()); }
    std::string characteristic() const { return detail::text(sfac_field_characteristic, get()); }
    std::string to_string() const { return detail::text(sfac_field_to_string, get()); }

    // An SFAC_FIELD_ constant.
    int32_t kind() const noexcept { return sfac_field_kind(get()); }
    // The names of the generators, in the order of adjoining.
    std::vector<std::string> generators() const {
        std::vector<std::string> names;
        for (size_t i = 0; i < sfac_field_generator_count(get()); i++)
            names.push_back(detail::text(sfac_field_generator_name, get(), i));
        return names;
    }
    // The degree of each generator over those before it.
    std::vector<size_t> generator_degrees() const {
        std::vector<size_t> degrees;
        for (size_t i = 0; i < sfac_field_generator_count(get()); i++)
            degrees.push_back(sfac_field_generator_degree(get(), i));
        return degrees;
    }
    // The names of the parameters, in a field of rational functions.
    std::vector<std::string> parameters() const {
        std::vector<std::string> names;
        for (size_t i = 0; i < sfac_field_parameter_count(get()); i++)
            names.push_back(detail::text(sfac_field_parameter_name, get(), i));
        return names;
    }
    // What defines a generator, as a polynomial over Z in the generators.
    Poly modulus(detail::Index generator = 0) const;

    friend bool operator==(const Field &a, const Field &b) {
        return sfac_field_equal(a.get(), b.get());
    }
    friend bool operator!=(const Field &a, const Field &b) { return !(a == b); }

private:
    explicit Field(detail::Owned<sfac_field> handle) : handle_(std::move(handle)) {}
    std::shared_ptr<sfac_field> handle_;
};

// Terms in the layout of sfac_poly_from_int64. Going in, `denominators` may be empty.
struct Terms {
    std::vector<uint32_t> exponents{};
    std::vector<int64_t> numerators{}, denominators{};
};

// Integers of any size, in the layout of sfac_poly_from_limbs.
struct Integers {
    std::vector<int64_t> sizes{};
    std::vector<uint64_t> limbs{};
};

// As Terms, for coefficients of any size.
struct BigTerms {
    std::vector<uint32_t> exponents{};
    Integers numerators{}, denominators{};
};

class Ring {
public:
    Ring(const Field &field, const std::vector<std::string> &names) {
        std::vector<const char *> raw;
        for (const std::string &name : names) {
            detail::require(name.find('\0') == name.npos, "a name holds a NUL");
            raw.push_back(name.c_str());
        }
        handle_ = detail::make(sfac_ring_free, sfac_ring_new, field.get(), raw.data(), raw.size());
    }
    // The ring in the variables that `text` mentions.
    static Ring for_text(const Field &field, std::string_view text, const Options &options = {}) {
        return Ring(detail::make_with(options, sfac_ring_free, sfac_ring_for_text, field.get(),
                                      text.data(), text.size()));
    }
    // Shares a C handle, which stays the caller's to free.
    static Ring share(const sfac_ring *ring) {
        return Ring(detail::Owned<sfac_ring>(sfac_ring_clone(ring), sfac_ring_free));
    }
    const sfac_ring *get() const noexcept { return handle_.get(); }

    Field field() const { return Field::share(sfac_ring_field(get())); }
    size_t variable_count() const noexcept { return sfac_ring_variable_count(get()); }
    std::string name(detail::Index index) const {
        return detail::text(sfac_ring_variable_name, get(), index.value);
    }

    Poly variable(detail::Index index) const;
    // A generator of the field, as a constant.
    Poly generator(detail::Index index = 0) const;
    Poly monomial(const std::vector<uint32_t> &exponents) const;
    Poly zero() const;
    Poly one() const;
    Poly parse(std::string_view text, const Options &options = {}) const;
    // As `parse`, but the text may divide by polynomials and have negative exponents.
    Fraction parse_fraction(std::string_view text, const Options &options = {}) const;
    // Takes only text as `Poly::to_string` gives it, for stored values.
    Poly restore(std::string_view text, const Options &options = {}) const;
    template <class Integer, class = std::enable_if_t<std::is_integral_v<Integer>>>
    Poly constant(Integer value) const;
    // The terms may come in any order; repeats are summed.
    Poly from_terms(const Terms &terms, const Options &options = {}) const;
    Poly from_big_terms(const BigTerms &terms, const Options &options = {}) const;
    Poly gcd_of(const std::vector<Poly> &polys, const Options &options = {}) const;

    friend bool operator==(const Ring &a, const Ring &b) {
        return sfac_ring_equal(a.get(), b.get());
    }
    friend bool operator!=(const Ring &a, const Ring &b) { return !(a == b); }

private:
    explicit Ring(detail::Owned<sfac_ring> handle) : handle_(std::move(handle)) {}

    // The number of terms that arrays of these lengths hold. C cannot check that they agree.
    size_t count_terms(size_t exponents, size_t numerators, size_t denominators) const {
        const size_t degree = std::max<size_t>(sfac_field_degree(sfac_ring_field(get())), 1);
        const size_t terms = numerators / degree;
        detail::require(numerators % degree == 0 && exponents == terms * variable_count() &&
                            (denominators == 0 || denominators == numerators),
                        "the arrays hold different numbers of terms");
        return terms;
    }

    std::shared_ptr<sfac_ring> handle_;
};

enum class Verdict : int32_t {
    irreducible = SFAC_IRREDUCIBLE,
    reducible = SFAC_REDUCIBLE,
    probably_reducible = SFAC_PROBABLY_REDUCIBLE,
};

struct Irreducibility {
    Verdict verdict;
    double error_bound;  // 0 for a proof
};

// The total degree and multiplicity of each distinct irreducible factor, in rising order.
struct Pattern {
    struct Entry {
        uint64_t degree, multiplicity;
    };
    std::vector<Entry> entries;
    double error_bound;  // 0 for a proof

    explicit Pattern(const sfac_pattern *raw) : error_bound(sfac_pattern_error_bound(raw)) {
        for (size_t i = 0; i < sfac_pattern_count(raw); i++)
            entries.push_back({sfac_pattern_degree(raw, i), sfac_pattern_multiplicity(raw, i)});
    }
    auto begin() const noexcept { return entries.begin(); }
    auto end() const noexcept { return entries.end(); }
};

class AbsoluteFactorization;
class Factorization;

class Poly {
public:
    // Takes over a C handle.
    static Poly adopt(sfac_poly *poly) {
        return Poly(detail::Owned<sfac_poly>(poly, sfac_poly_free));
    }
    // Shares a C handle, which stays the caller's to free.
    static Poly share(const sfac_poly *poly) { return adopt(sfac_poly_clone(poly)); }
    const sfac_poly *get() const noexcept {
        if (part_ == Part::numerator) return sfac_fraction_numerator(whole_.get());
        return part_ == Part::denominator ? sfac_fraction_denominator(whole_.get()) : handle_.get();
    }

    Ring ring() const { return Ring::share(sfac_poly_ring(get())); }
    size_t term_count() const noexcept { return sfac_poly_term_count(get()); }
    uint64_t total_degree() const noexcept { return sfac_poly_total_degree(get()); }
    std::vector<uint32_t> degrees() const {
        std::vector<uint32_t> degrees(ring().variable_count());
        detail::call(sfac_poly_degrees, get(), degrees.data(), degrees.size());
        return degrees;
    }
    std::string to_string() const { return detail::text(sfac_poly_to_string, get()); }

    // In falling lex order. A coefficient that does not fit gives SFAC_ERROR_LIMIT.
    Terms terms() const { return {exponents(), words(SFAC_NUMERATORS), words(SFAC_DENOMINATORS)}; }
    BigTerms big_terms() const {
        return {exponents(), integers(SFAC_NUMERATORS), integers(SFAC_DENOMINATORS)};
    }

    // Its two parts as a quotient, in a ring that has the field's parameters as its last variables.
    Poly numerator() const { return Poly(detail::make(sfac_poly_free, sfac_poly_numerator, get())); }
    Poly denominator() const {
        return Poly(detail::make(sfac_poly_free, sfac_poly_denominator, get()));
    }

    // The operators, under options.
    Poly add(const Poly &b, const Options &options = {}) const {
        return from(options, sfac_poly_add, get(), b.get());
    }
    Poly sub(const Poly &b, const Options &options = {}) const {
        return from(options, sfac_poly_sub, get(), b.get());
    }
    Poly mul(const Poly &b, const Options &options = {}) const {
        return from(options, sfac_poly_mul, get(), b.get());
    }
    Poly div_exact(const Poly &b, const Options &options = {}) const {
        return from(options, sfac_poly_div_exact, get(), b.get());
    }
    Poly operator-() const { return from({}, sfac_poly_neg, get()); }

    Poly pow(detail::Natural<uint64_t> exponent, const Options &options = {}) const {
        return from(options, sfac_poly_pow, get(), exponent.value);
    }
    Poly derivative(detail::Index variable, const Options &options = {}) const {
        return from(options, sfac_poly_derivative, get(), variable.value);
    }
    // `point` has one constant for each variable.
    Poly evaluate(const std::vector<Poly> &point, const Options &options = {}) const {
        return from(options, sfac_poly_evaluate, get(), handles(point).data(), point.size());
    }
    Poly gcd(const Poly &b, const Options &options = {}) const {
        return from(options, sfac_poly_gcd, get(), b.get());
    }
    // The gcd, then this polynomial and `b` divided by it.
    std::array<Poly, 3> gcd_with_cofactors(const Poly &b, const Options &options = {}) const {
        return several(options, std::make_index_sequence<3>(), sfac_poly_gcd_with_cofactors, get(),
                       b.get());
    }
    Poly lcm(const Poly &b, const Options &options = {}) const {
        return from(options, sfac_poly_lcm, get(), b.get());
    }
    // The content and the primitive part.
    std::array<Poly, 2> split_content(const Options &options = {}) const {
        return several(options, std::make_index_sequence<2>(), sfac_poly_split_content, get());
    }
    std::array<Poly, 2> split_content_in(detail::Index variable, const Options &options = {}) const {
        return several(options, std::make_index_sequence<2>(), sfac_poly_split_content_in, get(),
                       variable.value);
    }

    // Puts a value for each listed variable, all at once. Constants give a partial evaluation.
    Poly substitute(const std::vector<std::pair<size_t, Poly>> &values,
                    const Options &options = {}) const {
        std::vector<size_t> variables;
        std::vector<const sfac_poly *> raw;
        for (const auto &[variable, value] : values) {
            variables.push_back(variable);
            raw.push_back(value.get());
        }
        return from(options, sfac_poly_substitute, get(), variables.data(), raw.data(), raw.size());
    }
    // The same polynomial in another ring, matching variables and generators by name.
    Poly to_ring(const Ring &ring, const Options &options = {}) const {
        return from(options, sfac_poly_to_ring, get(), ring.get());
    }
    // As `to_ring`, with a value in `ring` for each variable, and then perhaps for each generator.
    Poly compose(const Ring &ring, const std::vector<Poly> &values,
                 const Options &options = {}) const {
        return from(options, sfac_poly_compose, get(), ring.get(), handles(values).data(),
                    values.size());
    }

    // The exponents and the coefficient of one term. Term 0 is the leading one.
    std::pair<std::vector<uint32_t>, Poly> term(detail::Index index) const {
        std::vector<uint32_t> powers(ring().variable_count());
        Poly coefficient(detail::make(sfac_poly_free, sfac_poly_term, get(), index.value,
                                      powers.data(), powers.size()));
        return {std::move(powers), std::move(coefficient)};
    }
    Poly coefficient(const std::vector<uint32_t> &exponents) const {
        return Poly(detail::make(sfac_poly_free, sfac_poly_coefficient, get(), exponents.data(),
                                 exponents.size()));
    }
    Poly coefficient_in(detail::Index variable, detail::Natural<uint32_t> exponent,
                        const Options &options = {}) const {
        return from(options, sfac_poly_coefficient_in, get(), variable.value, exponent.value);
    }
    // Each exponent of the variable, the highest first, with its coefficient.
    std::vector<std::pair<uint32_t, Poly>> coefficients_in(detail::Index variable,
                                                           const Options &options = {}) const {
        detail::Trap trap;
        return detail::run(options, trap, [&](sfac_options *raw) {
            std::vector<uint32_t> powers(term_count());
            std::vector<sfac_poly *> found(powers.size());
            size_t count = 0;
            detail::call(sfac_poly_coefficients_in, get(), variable.value, raw, powers.data(),
                         found.data(), found.size(), &count);
            found.resize(count);
            std::vector<std::pair<uint32_t, Poly>> parts;
            for (Poly &part : adopt_all(found))
                parts.emplace_back(powers[parts.size()], std::move(part));
            return parts;
        });
    }

    // The exponents of the vertices of the Newton polytope, in falling lex order.
    std::vector<std::vector<uint32_t>> newton_vertices(const Options &options = {}) const {
        detail::Trap trap;
        return detail::run(options, trap, [&](sfac_options *raw) {
            const size_t width = ring().variable_count();
            std::vector<uint32_t> flat(term_count() * width);
            size_t count = 0;
            detail::call(sfac_poly_newton_vertices, get(), raw, flat.data(), flat.size(), &count);
            std::vector<std::vector<uint32_t>> vertices;
            for (size_t i = 0; i < count; i++)
                vertices.emplace_back(flat.data() + i * width, flat.data() + (i + 1) * width);
            return vertices;
        });
    }
    // A proved bound on the terms of any divisor, in decimal.
    std::string factor_term_bound(const Options &options = {}) const {
        return detail::make_with(options, sfac_string_free, sfac_poly_factor_term_bound, get()).get();
    }

    Factorization factor(const Options &options = {}) const;
    Factorization squarefree(const Options &options = {}) const;
    Pattern pattern(const Options &options = {}) const {
        return Pattern(
            detail::make_with(options, sfac_pattern_free, sfac_poly_pattern, get()).get());
    }
    Irreducibility irreducibility(const Options &options = {}) const {
        detail::Trap trap;
        return detail::run(options, trap, [&](sfac_options *raw) {
            int32_t verdict = 0;
            double error_bound = 1;
            detail::call(sfac_poly_irreducibility, get(), raw, &verdict, &error_bound);
            return Irreducibility{static_cast<Verdict>(verdict), error_bound};
        });
    }
    // True is a proof. False can be wrong, as rarely as `options.error_bits` allows.
    bool is_irreducible(const Options &options = {}) const {
        return irreducibility(options).verdict == Verdict::irreducible;
    }

    // One factor from each set of conjugates over the algebraic closure.
    AbsoluteFactorization factor_absolutely(const Options &options = {}) const;
    // Either answer is proved.
    bool is_absolutely_irreducible(const Options &options = {}) const {
        detail::Trap trap;
        return detail::run(options, trap, [&](sfac_options *raw) {
            bool answer = false;
            detail::call(sfac_is_absolutely_irreducible, get(), raw, &answer);
            return answer;
        });
    }

    // -1, 0 or 1, in the total order of sfac_poly_compare.
    int compare(const Poly &b) const noexcept { return sfac_poly_compare(get(), b.get()); }
    size_t hash() const noexcept { return static_cast<size_t>(sfac_poly_hash(get())); }

    friend bool operator==(const Poly &a, const Poly &b) {
        return sfac_poly_equal(a.get(), b.get());
    }
    friend bool operator!=(const Poly &a, const Poly &b) { return !(a == b); }
    friend std::ostream &operator<<(std::ostream &out, const Poly &poly) {
        return out << poly.to_string();
    }

private:
    friend class Ring;
    friend class Oracle;
    friend struct Fraction;

    enum class Part { itself, numerator, denominator };

    explicit Poly(detail::Owned<sfac_poly> handle) : handle_(std::move(handle)) {}
    Poly(Part part, std::shared_ptr<sfac_fraction> whole) : part_(part), whole_(std::move(whole)) {}

    template <class... Call> static Poly from(const Options &options, Call... arguments) {
        return Poly(detail::make_with(options, sfac_poly_free, arguments...));
    }
    // Runs a function whose last arguments are `options`, a result for each of `I`, and `error`.
    template <size_t... I, class... Call>
    static std::array<Poly, sizeof...(I)> several(const Options &options, std::index_sequence<I...>,
                                                  Call... arguments) {
        detail::Trap trap;
        return detail::run(options, trap, [&](sfac_options *raw) {
            std::vector<sfac_poly *> found(sizeof...(I));
            detail::call(arguments..., raw, &found[I]...);
            std::vector<Poly> polys = adopt_all(found);
            return std::array<Poly, sizeof...(I)>{std::move(polys[I])...};
        });
    }
    // Takes over every handle, even if it throws.
    static std::vector<Poly> adopt_all(std::vector<sfac_poly *> &found) {
        std::vector<Poly> polys;
        try {
            for (sfac_poly *&poly : found) polys.push_back(adopt(std::exchange(poly, nullptr)));
        } catch (...) {
            for (sfac_poly *poly : found) sfac_poly_free(poly);
            throw;
        }
        return polys;
    }
    static std::vector<const sfac_poly *> handles(const std::vector<Poly> &polys) {
        std::vector<const sfac_poly *> raw;
        for (const Poly &poly : polys) raw.push_back(poly.get());
        return raw;
    }
    std::vector<uint32_t> exponents() const {
        std::vector<uint32_t> out(term_count() * ring().variable_count());
        detail::call(sfac_poly_exponents, get(), out.data(), out.size());
        return out;
    }
    std::vector<int64_t> words(int32_t part) const {
        std::vector<int64_t> out(term_count() * ring().field().degree());
        detail::call(sfac_poly_to_int64, get(), part, out.data(), out.size());
        return out;
    }
    Integers integers(int32_t part) const {
        size_t count = 0;
        detail::call(sfac_poly_limb_count, get(), part, &count);
        Integers out;
        out.sizes.resize(term_count() * ring().field().degree());
        out.limbs.resize(count);
        detail::call(sfac_poly_to_limbs, get(), part, out.sizes.data(), out.sizes.size(),
                     out.limbs.data(), count);
        return out;
    }

    std::shared_ptr<sfac_poly> handle_;
    // A part of a Fraction has these instead, and is borrowed from the whole when it is used.
    Part part_ = Part::itself;
    std::shared_ptr<sfac_fraction> whole_;
};

inline Poly Field::modulus(detail::Index generator) const {
    return Poly::adopt(
        detail::make(sfac_poly_free, sfac_field_modulus, get(), generator.value).release());
}

inline Poly Ring::variable(detail::Index index) const {
    return Poly(detail::make(sfac_poly_free, sfac_poly_variable, get(), index.value));
}

inline Poly Ring::generator(detail::Index index) const {
    return Poly(detail::make(sfac_poly_free, sfac_poly_generator, get(), index.value));
}

inline Poly Ring::monomial(const std::vector<uint32_t> &exponents) const {
    return Poly(
        detail::make(sfac_poly_free, sfac_poly_monomial, get(), exponents.data(), exponents.size()));
}

inline Poly Ring::gcd_of(const std::vector<Poly> &polys, const Options &options) const {
    return Poly::from(options, sfac_poly_gcd_of, get(), Poly::handles(polys).data(), polys.size());
}

inline Poly Ring::parse(std::string_view text, const Options &options) const {
    return Poly::from(options, sfac_poly_parse, get(), text.data(), text.size());
}

inline Poly Ring::restore(std::string_view text, const Options &options) const {
    return Poly::from(options, sfac_poly_restore, get(), text.data(), text.size());
}

template <class Integer, class> Poly Ring::constant(Integer value) const {
    if constexpr (sizeof(Integer) >= sizeof(int64_t) + std::is_signed_v<Integer>)
        return parse(std::to_string(value));
    else
        return Poly(detail::make(sfac_poly_free, sfac_poly_constant, get(), int64_t{value}));
}

inline Poly Ring::zero() const { return constant(0); }
inline Poly Ring::one() const { return constant(1); }

inline Poly Ring::from_terms(const Terms &terms, const Options &options) const {
    const auto &[exponents, numerators, denominators] = terms;
    return Poly::from(options, sfac_poly_from_int64, get(),
                      count_terms(exponents.size(), numerators.size(), denominators.size()),
                      exponents.data(), numerators.data(),
                      denominators.empty() ? nullptr : denominators.data());
}

inline Poly Ring::from_big_terms(const BigTerms &terms, const Options &options) const {
    const auto &[exponents, top, bottom] = terms;
    for (const Integers *part : {&top, &bottom}) {
        uint64_t left = part->limbs.size();
        for (const int64_t size : part->sizes) {
            const auto bits = static_cast<uint64_t>(size), count = size < 0 ? 0 - bits : bits;
            detail::require(count <= left, "the sizes ask for more limbs than there are");
            left -= count;
        }
    }
    return Poly::from(options, sfac_poly_from_limbs, get(),
                      count_terms(exponents.size(), top.sizes.size(), bottom.sizes.size()),
                      exponents.data(), top.sizes.data(), top.limbs.data(),
                      bottom.sizes.empty() ? nullptr : bottom.sizes.data(), bottom.limbs.data());
}

// Each operator takes two polynomials, or one and an integer. Division is exact.
#define SPARSEFAC_OPERATOR(sign, method)                                                  \
    inline Poly operator sign(const Poly &a, const Poly &b) { return a.method(b); }       \
    template <class I> detail::IfInteger<I, Poly> operator sign(const Poly &a, I b) {     \
        return a.method(a.ring().constant(b));                                            \
    }                                                                                     \
    template <class I> detail::IfInteger<I, Poly> operator sign(I a, const Poly &b) {     \
        return b.ring().constant(a).method(b);                                            \
    }                                                                                     \
    template <class B> Poly &operator sign##=(Poly &a, const B &b) { return a = a sign b; }
SPARSEFAC_OPERATOR(+, add)
SPARSEFAC_OPERATOR(-, sub)
SPARSEFAC_OPERATOR(*, mul)
SPARSEFAC_OPERATOR(/, div_exact)
#undef SPARSEFAC_OPERATOR

// An integer compares as the constant that it gives in the ring. All are templates, so that an
// operator which a program defines for itself is preferred.
#define SPARSEFAC_COMPARISON(sign)                                                        \
    template <class = void> bool operator sign(const Poly &a, const Poly &b) {            \
        return a.compare(b) sign 0;                                                       \
    }                                                                                     \
    template <class I> detail::IfInteger<I, bool> operator sign(const Poly &a, I b) {     \
        return a.compare(a.ring().constant(b)) sign 0;                                    \
    }                                                                                     \
    template <class I> detail::IfInteger<I, bool> operator sign(I a, const Poly &b) {     \
        return b.ring().constant(a).compare(b) sign 0;                                    \
    }
SPARSEFAC_COMPARISON(==)
SPARSEFAC_COMPARISON(!=)
SPARSEFAC_COMPARISON(<)
SPARSEFAC_COMPARISON(<=)
SPARSEFAC_COMPARISON(>)
SPARSEFAC_COMPARISON(>=)
#undef SPARSEFAC_COMPARISON

struct Factor {
    Poly poly;
    uint64_t multiplicity;
};

// A constant unit, and a range of factors.
class Factorization {
public:
    Poly unit() const { return Poly::share(sfac_factorization_unit(get())); }
    // 0 unless the factors are a black box's.
    double error_bound() const noexcept { return sfac_factorization_error_bound(get()); }
    std::string to_string() const { return detail::text(sfac_factorization_to_string, get()); }
    // The unit times the powers of the factors.
    Poly expand(const Options &options = {}) const {
        return Poly::adopt(
            detail::make_with(options, sfac_poly_free, sfac_factorization_expand, get()).release());
    }
    const sfac_factorization *get() const noexcept { return handle_.get(); }

    size_t size() const noexcept { return factors_.size(); }
    const Factor &operator[](size_t index) const & { return factors_.at(index); }
    // A temporary gives a copy, which a reference to it or to its members keeps alive.
    const Factor operator[](size_t index) const && { return factors_.at(index); }
    std::vector<Factor>::const_iterator begin() const noexcept { return factors_.begin(); }
    std::vector<Factor>::const_iterator end() const noexcept { return factors_.end(); }

    friend std::ostream &operator<<(std::ostream &out, const Factorization &factorization) {
        return out << factorization.to_string();
    }

private:
    friend class Poly;
    friend class BlackBox;

    explicit Factorization(detail::Owned<sfac_factorization> handle) : handle_(std::move(handle)) {
        for (size_t i = 0; i < sfac_factorization_count(get()); i++)
            factors_.push_back({Poly::share(sfac_factorization_factor(get(), i)),
                                sfac_factorization_multiplicity(get(), i)});
    }

    std::shared_ptr<sfac_factorization> handle_;
    std::vector<Factor> factors_;
};

inline Factorization Poly::factor(const Options &options) const {
    return Factorization(detail::make_with(options, sfac_factorization_free, sfac_factor, get()));
}

inline Factorization Poly::squarefree(const Options &options) const {
    return Factorization(
        detail::make_with(options, sfac_factorization_free, sfac_squarefree, get()));
}

// If there are several `conjugates`, `poly` is monic and its field has one more generator.
struct AbsoluteFactor {
    Poly poly;
    uint64_t conjugates, multiplicity;
};

// A constant unit, and a range of factors whose norms multiply with it to the input.
class AbsoluteFactorization {
public:
    Poly unit() const { return Poly::share(sfac_absolute_unit(get())); }
    std::string to_string() const { return detail::text(sfac_absolute_to_string, get()); }
    const sfac_absolute *get() const noexcept { return handle_.get(); }

    size_t size() const noexcept { return factors_.size(); }
    const AbsoluteFactor &operator[](size_t index) const & { return factors_.at(index); }
    const AbsoluteFactor operator[](size_t index) const && { return factors_.at(index); }
    std::vector<AbsoluteFactor>::const_iterator begin() const noexcept { return factors_.begin(); }
    std::vector<AbsoluteFactor>::const_iterator end() const noexcept { return factors_.end(); }

    friend std::ostream &operator<<(std::ostream &out, const AbsoluteFactorization &result) {
        return out << result.to_string();
    }

private:
    friend class Poly;

    explicit AbsoluteFactorization(detail::Owned<sfac_absolute> raw) : handle_(std::move(raw)) {
        for (size_t i = 0; i < sfac_absolute_count(get()); i++)
            factors_.push_back({Poly::share(sfac_absolute_factor(get(), i)),
                                sfac_absolute_conjugates(get(), i),
                                sfac_absolute_multiplicity(get(), i)});
    }

    std::shared_ptr<sfac_absolute> handle_;
    std::vector<AbsoluteFactor> factors_;
};

inline AbsoluteFactorization Poly::factor_absolutely(const Options &options) const {
    return AbsoluteFactorization(
        detail::make_with(options, sfac_absolute_free, sfac_factor_absolutely, get()));
}

// The multiplicity is negative in a denominator.
struct SignedFactor {
    Poly poly;
    int64_t multiplicity;
};

// A constant unit, and a range of factors: those of a numerator, then those of a denominator.
class FractionFactorization {
public:
    Poly unit() const { return Poly::share(sfac_fraction_factors_unit(get())); }
    std::string to_string() const { return detail::text(sfac_fraction_factors_to_string, get()); }
    const sfac_fraction_factors *get() const noexcept { return handle_.get(); }

    size_t size() const noexcept { return factors_.size(); }
    const SignedFactor &operator[](size_t index) const & { return factors_.at(index); }
    const SignedFactor operator[](size_t index) const && { return factors_.at(index); }
    std::vector<SignedFactor>::const_iterator begin() const noexcept { return factors_.begin(); }
    std::vector<SignedFactor>::const_iterator end() const noexcept { return factors_.end(); }

    friend std::ostream &operator<<(std::ostream &out, const FractionFactorization &result) {
        return out << result.to_string();
    }

private:
    friend struct Fraction;

    explicit FractionFactorization(detail::Owned<sfac_fraction_factors> raw)
        : handle_(std::move(raw)) {
        for (size_t i = 0; i < sfac_fraction_factors_count(get()); i++)
            factors_.push_back({Poly::share(sfac_fraction_factors_factor(get(), i)),
                                sfac_fraction_factors_multiplicity(get(), i)});
    }

    std::shared_ptr<sfac_fraction_factors> handle_;
    std::vector<SignedFactor> factors_;
};

// A rational function: a quotient of polynomials of one ring.
//
// One that the library gives is in lowest terms, and its denominator has the normal form of a factor.
// It keeps what it knows of that denominator's factors, which makes arithmetic quick. Any other pair
// is cancelled at each use; `cancel` does that once. Over Z, a constant that stays in a denominator
// is SFAC_ERROR_NOT_DIVISIBLE.
struct Fraction {
    Poly numerator, denominator;

    // A polynomial over 1.
    static Fraction of(const Poly &poly) {
        return parts(detail::make(sfac_fraction_free, sfac_fraction_from_poly, poly.get()));
    }
    // Takes over a C handle.
    static Fraction adopt(sfac_fraction *fraction) {
        return parts(detail::Owned<sfac_fraction>(fraction, sfac_fraction_free));
    }
    // Shares a C handle, which stays the caller's to free.
    static Fraction share(const sfac_fraction *raw) { return adopt(sfac_fraction_clone(raw)); }
    // Its C handle.
    std::shared_ptr<const sfac_fraction> handle(const Options &options = {}) const {
        return whole(options);
    }

    Fraction cancel(const Options &options = {}) const { return parts(whole(options)); }
    Ring ring() const {
        return numerator.whole_ ? Ring::share(sfac_fraction_ring(numerator.whole_.get()))
                                : numerator.ring();
    }
    std::string to_string() const { return detail::text(sfac_fraction_to_string, handle().get()); }
    size_t hash() const { return static_cast<size_t>(sfac_fraction_hash(handle().get())); }

    // The operators, under options.
    Fraction add(const Fraction &b, const Options &options = {}) const {
        return from(options, sfac_fraction_add, b.handle(options).get());
    }
    Fraction sub(const Fraction &b, const Options &options = {}) const {
        return from(options, sfac_fraction_sub, b.handle(options).get());
    }
    Fraction mul(const Fraction &b, const Options &options = {}) const {
        return from(options, sfac_fraction_mul, b.handle(options).get());
    }
    Fraction div(const Fraction &b, const Options &options = {}) const {
        return from(options, sfac_fraction_div, b.handle(options).get());
    }
    Fraction operator-() const { return from({}, sfac_fraction_neg); }

    template <class I>
    detail::IfInteger<I, Fraction> pow(I exponent, const Options &options = {}) const {
        const auto value = static_cast<int64_t>(exponent);
        detail::require(static_cast<I>(value) == exponent && (value > 0) == (exponent > 0),
                        "an exponent is too large");
        return from(options, sfac_fraction_pow, value);
    }
    Fraction derivative(detail::Index variable, const Options &options = {}) const {
        return from(options, sfac_fraction_derivative, variable.value);
    }
    // Puts a value for each listed variable, all at once. A denominator that becomes zero throws.
    Fraction substitute(const std::vector<std::pair<size_t, Fraction>> &values,
                        const Options &options = {}) const {
        std::vector<size_t> variables;
        std::vector<std::shared_ptr<const sfac_fraction>> held;
        std::vector<const sfac_fraction *> raw;
        for (const auto &[variable, value] : values) {
            variables.push_back(variable);
            raw.push_back(held.emplace_back(value.handle(options)).get());
        }
        return from(options, sfac_fraction_substitute, variables.data(), raw.data(), raw.size());
    }
    Fraction to_ring(const Ring &ring, const Options &options = {}) const {
        return from(options, sfac_fraction_to_ring, ring.get());
    }

    // The irreducible factors of both parts in lowest terms.
    FractionFactorization factor(const Options &options = {}) const {
        return FractionFactorization(detail::make_with(
            options, sfac_fraction_factors_free, sfac_fraction_factor, handle(options).get()));
    }

    friend std::ostream &operator<<(std::ostream &out, const Fraction &fraction) {
        return out << fraction.to_string();
    }

private:
    static Fraction parts(const std::shared_ptr<sfac_fraction> &whole) {
        return {Poly(Poly::Part::numerator, whole), Poly(Poly::Part::denominator, whole)};
    }
    std::shared_ptr<sfac_fraction> whole(const Options &options) const {
        if (numerator.part_ == Poly::Part::numerator && numerator.whole_ == denominator.whole_ &&
            denominator.part_ == Poly::Part::denominator)
            return numerator.whole_;
        return detail::make_with(options, sfac_fraction_free, sfac_fraction_new, numerator.get(),
                                 denominator.get());
    }
    template <class Function, class... Arguments>
    Fraction from(const Options &options, Function function, Arguments... arguments) const {
        return parts(detail::make_with(options, sfac_fraction_free, function, handle(options).get(),
                                       arguments...));
    }
};

inline Fraction Ring::parse_fraction(std::string_view text, const Options &options) const {
    return Fraction::adopt(detail::make_with(options, sfac_fraction_free, sfac_fraction_parse, get(),
                                             text.data(), text.size())
                               .release());
}

namespace detail {

// An operand beside the fraction `other`, as a fraction.
inline const Fraction &beside(const Fraction &, const Fraction &value) { return value; }
inline Fraction beside(const Fraction &, const Poly &value) { return Fraction::of(value); }
template <class I> IfInteger<I, Fraction> beside(const Fraction &other, I value) {
    return Fraction::of(other.ring().constant(value));
}

template <class T> constexpr bool is_scalar = std::is_integral_v<T> || std::is_same_v<T, Poly>;
template <class T, class Result> using IfScalar = std::enable_if_t<is_scalar<T>, Result>;
template <class T, class Result>
using IfOperand = std::enable_if_t<is_scalar<T> || std::is_same_v<T, Fraction>, Result>;

inline bool equal(const Fraction &a, const Fraction &b) {
    return sfac_fraction_equal(a.handle().get(), b.handle().get());
}

}  // namespace detail

// Each operator takes two fractions, or one and a polynomial or an integer.
#define SPARSEFAC_OPERATOR(Result, sign, value)                                           \
    template <class B>                                                                    \
    detail::IfOperand<B, Result> operator sign(const Fraction &a, const B &right) {       \
        const Fraction &b = detail::beside(a, right);                                     \
        return value;                                                                     \
    }                                                                                     \
    template <class A>                                                                    \
    detail::IfScalar<A, Result> operator sign(const A &left, const Fraction &b) {         \
        return detail::beside(b, left) sign b;                                            \
    }
SPARSEFAC_OPERATOR(Fraction, +, a.add(b))
SPARSEFAC_OPERATOR(Fraction, -, a.sub(b))
SPARSEFAC_OPERATOR(Fraction, *, a.mul(b))
SPARSEFAC_OPERATOR(Fraction, /, a.div(b))
SPARSEFAC_OPERATOR(bool, ==, detail::equal(a, b))
SPARSEFAC_OPERATOR(bool, !=, !detail::equal(a, b))
#undef SPARSEFAC_OPERATOR

template <class B> Fraction &operator+=(Fraction &a, const B &b) { return a = a + b; }
template <class B> Fraction &operator-=(Fraction &a, const B &b) { return a = a - b; }
template <class B> Fraction &operator*=(Fraction &a, const B &b) { return a = a * b; }
template <class B> Fraction &operator/=(Fraction &a, const B &b) { return a = a / b; }

// The entries of a text in lowest terms, and warnings, such as that a title was skipped.
struct Reading {
    Ring ring;
    std::vector<Fraction> entries{};
    std::vector<std::string> warnings{};
    std::vector<std::string> labels{};  // one for each entry, empty if it has none
};

// Reads lists, labels, comments, decimals, fractions, radicals and LaTeX. A field or variables
// that are not set are those of the text.
struct Reader {
    std::optional<Field> field{};
    std::optional<std::vector<std::string>> names{};
    bool lines = false;  // each line that is not empty is one entry
    std::optional<std::string> system{};  // that wrote the text, such as "singular"

    Reading read(std::string_view text, const Options &options = {}) const {
        // To C, only a null pointer leaves the variables undeclared.
        const size_t count = names ? names->size() : 0;
        std::vector<const char *> raw(count + 1);
        for (size_t i = 0; i < count; i++) {
            detail::require((*names)[i].find('\0') == std::string::npos, "a name holds a NUL");
            raw[i] = (*names)[i].c_str();
        }
        detail::require(!system || system->find('\0') == std::string::npos, "a name holds a NUL");
        const auto owner = detail::make_with(
            options, sfac_reading_free, sfac_read_from, system ? system->c_str() : nullptr,
            field ? field->get() : nullptr, names ? raw.data() : nullptr, count, text.data(),
            text.size(), uint32_t{lines ? SFAC_READ_LINES : 0u});
        Reading reading{Ring::share(sfac_reading_ring(owner.get()))};
        for (size_t i = 0; i < sfac_reading_count(owner.get()); i++)
            reading.entries.push_back(Fraction::share(sfac_reading_fraction(owner.get(), i)));
        for (size_t i = 0; i < reading.entries.size(); i++) {
            const char *label = sfac_reading_label(owner.get(), i);
            reading.labels.emplace_back(label ? label : "");
        }
        for (size_t i = 0; i < sfac_reading_warning_count(owner.get()); i++)
            reading.warnings.emplace_back(sfac_reading_warning(owner.get(), i));
        return reading;
    }
};

namespace detail {

using Residues = std::function<std::optional<uint64_t>(uint64_t prime, const uint64_t *point)>;

template <class T> struct Unwrapped { using type = T; };
template <class T> struct Unwrapped<std::optional<T>> { using type = T; };

// Whether a conversion to uint64_t can change a number's residue. The standard traits do not know
// __int128 in every mode, so it is told by what it is not.
template <class T>
constexpr bool needs_reduction = !std::is_class_v<T> && !std::is_union_v<T> &&
                                 !(std::is_unsigned_v<T> && sizeof(T) <= sizeof(uint64_t));

template <class T> uint64_t residue(T value, uint64_t prime) {
    if constexpr (std::is_enum_v<T>) {
        return residue(static_cast<std::underlying_type_t<T>>(value), prime);
    } else if constexpr (std::is_floating_point_v<T>) {
        require(std::trunc(value) == value && std::fabs(value) < T{0x1p63},
                "the evaluator returned a value that is no 64-bit integer");
        return residue(static_cast<int64_t>(value), prime);
    } else {
        using Wide = decltype(value + prime);
        if (value > 0 || value == 0) return static_cast<uint64_t>(static_cast<Wide>(value) % prime);
        return prime - 1 - static_cast<uint64_t>(static_cast<Wide>(~value) % prime);
    }
}

template <class Function> Residues reducing(Function function) {
    using Result = std::decay_t<std::invoke_result_t<Function &, uint64_t, const uint64_t *>>;
    using Number = typename Unwrapped<Result>::type;
    if constexpr (needs_reduction<Number>) {
        std::function<std::optional<Number>(uint64_t, const uint64_t *)> exact(std::move(function));
        if (!exact) return nullptr;
        return [exact](uint64_t prime, const uint64_t *point) -> std::optional<uint64_t> {
            if (const auto value = exact(prime, point)) return residue(*value, prime);
            return std::nullopt;
        };
    } else {
        return function;
    }
}

}  // namespace detail

// A function of `(uint64_t prime, const uint64_t *point)`, where `point` has a residue for each
// variable. It returns an integer of any type, signed or not, that is congruent to the value modulo
// `prime`; or std::nullopt, to decline the point.
struct Evaluator : detail::Residues {
    Evaluator() = default;
    Evaluator(std::nullptr_t) {}
    template <class Function,
              std::enable_if_t<std::is_invocable_r_v<std::optional<uint64_t>, Function &, uint64_t,
                                                     const uint64_t *>,
                               int> = 0>
    Evaluator(Function function) : detail::Residues(detail::reducing(std::move(function))) {}
};

struct CallbackOptions {
    std::optional<uint64_t> degree_bound{};  // on the total degree
    bool thread_safe = false;                // whether several threads may evaluate at once
    bool large_batches = false;              // few, large calls, to spread over many processors
};

namespace detail {

// A C black box with its own trap, so that concurrent jobs never get each other's exceptions.
struct OpenBox {
    std::shared_ptr<const Evaluator> evaluator;
    size_t variables = 0;
    std::shared_ptr<sfac_black_box> handle;
    Trap trap;
    std::mutex in_use;

    static int32_t evaluate(void *data, uint64_t prime, const uint64_t *points, size_t count,
                            uint64_t *values) noexcept {
        OpenBox &box = *static_cast<OpenBox *>(data);
        return box.trap.run([&] {
            for (size_t i = 0; i < count; i++)
                if (const auto value = (*box.evaluator)(prime, points + i * box.variables))
                    values[i] = *value % prime;
        });
    }
};

}  // namespace detail

// Evaluates the factors of a black box. Calls on one oracle, or on its copies, take turns.
class Oracle {
public:
    Pattern pattern() const { return Pattern(sfac_oracle_pattern(handle_.get())); }

    // The value of each factor at `point`; see sfac_oracle_evaluate for their scale.
    std::vector<Poly> evaluate(const std::vector<Poly> &point, const Options &options = {}) const {
        detail::require(box_ != nullptr, "the oracle has been moved from");
        const std::lock_guard<std::mutex> lock(box_->in_use);
        return detail::run(options, box_->trap, [&](sfac_options *raw) {
            std::vector<sfac_poly *> found(pattern().entries.size());
            detail::call(sfac_oracle_evaluate, handle_.get(), Poly::handles(point).data(),
                         point.size(), raw, found.data(), found.size());
            return Poly::adopt_all(found);
        });
    }

private:
    friend class BlackBox;

    Oracle(std::shared_ptr<detail::OpenBox> box, detail::Owned<sfac_oracle> handle)
        : box_(std::move(box)), handle_(std::move(handle)) {}

    std::shared_ptr<detail::OpenBox> box_;
    std::shared_ptr<sfac_oracle> handle_;
};

// A polynomial that is known only by its values. Its answers are Monte Carlo.
class BlackBox {
public:
    BlackBox(Ring ring, Evaluator evaluator, CallbackOptions options = {})
        : ring_(std::move(ring)), options_(options),
          evaluator_(std::make_shared<Evaluator>(std::move(evaluator))) {
        detail::require(static_cast<bool>(*evaluator_), "the evaluator is empty");
        open();  // refuses an unsupported field now
    }
    // From an expression, which is never expanded. It may hold det([[a, b], [c, d]]).
    static BlackBox parse(const Ring &ring, std::string_view text, const Options &options = {}) {
        BlackBox box(ring);
        box.parsed_ = detail::make_with(options, sfac_black_box_free, sfac_black_box_parse,
                                        ring.get(), text.data(), text.size());
        return box;
    }

    Factorization factor(const Options &options = {}) const {
        const auto box = open();
        return Factorization(detail::make_with(options, box->trap, sfac_factorization_free,
                                               sfac_black_box_factor, box->handle.get()));
    }
    Pattern pattern(const Options &options = {}) const {
        const auto box = open();
        const auto pattern = detail::make_with(options, box->trap, sfac_pattern_free,
                                               sfac_black_box_pattern, box->handle.get());
        return Pattern(pattern.get());
    }
    Oracle oracle(const Options &options = {}) const {
        const auto box = open();
        return Oracle(box, detail::make_with(options, box->trap, sfac_oracle_free,
                                             sfac_black_box_oracle, box->handle.get()));
    }

private:
    explicit BlackBox(Ring ring) : ring_(std::move(ring)) {}

    std::shared_ptr<detail::OpenBox> open() const {
        auto box = std::make_shared<detail::OpenBox>();
        box->handle = parsed_;
        if (!evaluator_) return box;
        box->evaluator = evaluator_;
        box->variables = ring_.variable_count();
        const uint32_t flags = (options_.thread_safe ? SFAC_CALLBACK_THREAD_SAFE : 0u) |
                               (options_.large_batches ? SFAC_CALLBACK_LARGE_BATCHES : 0u);
        box->handle = detail::make(sfac_black_box_free, sfac_black_box_new, ring_.get(),
                                   detail::OpenBox::evaluate, box.get(),
                                   options_.degree_bound.value_or(SFAC_NO_DEGREE_BOUND), flags);
        return box;
    }

    Ring ring_;
    CallbackOptions options_;
    std::shared_ptr<const Evaluator> evaluator_;
    std::shared_ptr<sfac_black_box> parsed_;
};

// The version of the library that is running.
inline std::string_view version() noexcept { return sfac_version(); }

}  // namespace sparsefac

template <> struct std::hash<sparsefac::Poly> {
    size_t operator()(const sparsefac::Poly &poly) const noexcept { return poly.hash(); }
};

template <> struct std::hash<sparsefac::Fraction> {
    size_t operator()(const sparsefac::Fraction &fraction) const { return fraction.hash(); }
};

template <> struct std::hash<sparsefac::Field> {
    size_t operator()(const sparsefac::Field &field) const {
        return std::hash<std::string>()(field.to_string());
    }
};

template <> struct std::hash<sparsefac::Ring> {
    size_t operator()(const sparsefac::Ring &ring) const {
        std::string text = ring.field().to_string();
        for (size_t i = 0; i < ring.variable_count(); i++) text += ' ' + ring.name(i);
        return std::hash<std::string>()(text);
    }
};

#endif  // SPARSEFAC_HPP
