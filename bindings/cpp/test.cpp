#include <sparsefac.hpp>

#include <atomic>
#include <cstdlib>
#include <iostream>
#include <thread>

using namespace sparsefac;

#define CHECK(...)                                                            \
    if (!(__VA_ARGS__)) {                                                     \
        std::cerr << __FILE__ << ':' << __LINE__ << ": " #__VA_ARGS__ "\n";   \
        std::exit(1);                                                         \
    }
#define FAILS(expected, ...) CHECK(thrown<Error>([&] { __VA_ARGS__; }).status() == expected)

template <class Exception, class Body> static Exception thrown(Body body) {
    try {
        body();
    } catch (const Exception &exception) {
        return exception;
    }
    throw std::logic_error("nothing was thrown");
}

static const char SLOW[] = "(x + y + z + 1)^100 * (x - y + 2*z + 3)^100";
static const Ring ring(Field("Z"), {"x", "y", "z"});
static const Poly x = ring.variable(0), y = ring.variable(1), z = ring.variable(2);

// (x + y)*(x + z)
static uint64_t product(uint64_t p, const uint64_t *at) {
    __extension__ using wide = unsigned __int128;
    return static_cast<uint64_t>(wide{at[0] + at[1]} * (at[0] + at[2]) % p);
}

static void values() {
    Poly f = -2 * (x - y).pow(2) * (x * z + 1), copy = f;
    f /= x - y;
    CHECK(f != copy && f * (x - y) == copy && -f + f == ring.constant(0));
    CHECK(UINT64_MAX - x == ring.parse("2^64 - 1 - x"));
    CHECK(f.gcd(x * x - y * y) == x - y && (x * x).derivative(0) == 2 * x);
    CHECK(f.degrees() == std::vector<uint32_t>{2, 1, 1} && f.total_degree() == 3);
    CHECK(f.evaluate({ring.constant(2), ring.constant(1), ring.constant(3)}).to_string() == "-14");
    CHECK(Ring::for_text(Field("Z"), "z + y*x") == ring && ring.name(2) == "z");
    CHECK(Field("GF(9)").characteristic() == "3" && Field("GF(9)").generator() == "a");

    const Factorization result = copy.factor();
    Poly back = result.unit();
    for (const auto &[factor, multiplicity] : result) back *= factor.pow(multiplicity);
    CHECK(back == copy && result.size() == 2 && result.to_string() == "-2*(x - y)^2*(x*z + 1)");
    CHECK(copy.squarefree()[1].poly == x - y && copy.pattern().entries[0].multiplicity == 2);
    CHECK((x * y + z).is_irreducible() && !f.is_irreducible());
    CHECK((x * y + z).irreducibility().error_bound == 0);
}

static void terms() {
    const Ring over(Field("Q[a]/(a^2 - 2)"), {"x"});
    const Poly f = over.from_terms({{0, 2, 0}, {1, 0, 0, 3, 1, 0}, {6, 1, 1, 1, 6, 1}});
    CHECK(f == over.parse("3*a*x^2 + 1/3") && over.from_terms(f.terms()) == f);
    CHECK(f.terms().denominators == std::vector<int64_t>{1, 1, 3, 1});
    const Poly big = ring.parse("-(2^64 + 5)*x");
    CHECK(big.big_terms().numerators.sizes == std::vector<int64_t>{-2});
    CHECK(ring.from_big_terms({{1, 0, 0}, {{-2}, {5, 1}}, {}}) == big);
    CHECK(over.from_big_terms(f.big_terms()) == f && ring.from_terms({}).term_count() == 0);
    FAILS(SFAC_ERROR_LIMIT, big.terms());
    FAILS(SFAC_ERROR_INVALID_ARGUMENT, ring.from_terms({{1, 0}, {1}, {}}));
    FAILS(SFAC_ERROR_INVALID_ARGUMENT, ring.from_big_terms({{1, 0, 0}, {{INT64_MIN}, {5}}, {}}));
}

static void errors() {
    const Error error = thrown<Error>([] { ring.parse("x +\n w"); });
    CHECK(error.status() == SFAC_ERROR_PARSE && error.line() == 2 && error.column() == 2);
    FAILS(SFAC_ERROR_INVALID_FIELD, Field("GF(6)"));
    FAILS(SFAC_ERROR_INVALID_ARGUMENT, Field(std::string("Z\0?", 3)));
    FAILS(SFAC_ERROR_NOT_DIVISIBLE, x / y);
    FAILS(SFAC_ERROR_RING_MISMATCH, x + Ring(Field("Q"), {"x"}).variable(0));
    Poly moved = x, taker = std::move(moved);
    FAILS(SFAC_ERROR_INVALID_ARGUMENT, moved.factor());
}

static void options() {
    Options tuned, brief, small, stopped, heard;
    tuned.threads = 2, tuned.seed = 7, tuned.method = Method::sparse_hensel;
    CHECK((x * x - y * y).factor(tuned).size() == 2);
    brief.timeout = std::chrono::milliseconds(0);
    FAILS(SFAC_ERROR_TIMEOUT, ring.parse(SLOW, brief));
    small.memory_budget = 1 << 20;
    FAILS(SFAC_ERROR_LIMIT, ring.parse(SLOW, small));
    stopped.cancel = Cancel();
    std::thread other([cancel = *stopped.cancel] { cancel.trip(); });
    FAILS(SFAC_ERROR_CANCELLED, ring.parse(SLOW, stopped));
    other.join();
    heard.progress = [](const Progress &) { throw 42; };
    CHECK(thrown<int>([&] { ring.parse(SLOW, heard); }) == 42);
}

static void black_boxes() {
    std::atomic<bool> broken{false};
    std::atomic<int> calls{0};
    const auto evaluate = [&](uint64_t p, const uint64_t *at) -> std::optional<uint64_t> {
        if (broken) throw std::domain_error("broken");
        if (++calls % 50 == 0) return std::nullopt;
        return product(p, at);
    };
    Options options;
    options.threads = 2, options.error_bits = 100;
    const BlackBox box(ring, evaluate, {2, true});
    const Factorization result = box.factor(options);
    CHECK(result.to_string() == ((x + y) * (x + z)).factor().to_string());
    CHECK(result.error_bound() <= 0x1p-100 && box.pattern().entries.size() == 2);
    CHECK(BlackBox::parse(ring, "det([[x, y], [y, x]])").factor().to_string() == "(x - y)*(x + y)");
    FAILS(SFAC_ERROR_BLACK_BOX, BlackBox(ring, product, {1, false}).factor());
    FAILS(SFAC_ERROR_UNSUPPORTED, BlackBox(Ring(Field("GF(4)"), {"x"}), product));

    const Oracle oracle = BlackBox(ring, evaluate).oracle();
    const std::vector<Poly> point{ring.constant(1), ring.constant(-1), ring.constant(5)};
    broken = true;
    CHECK(thrown<std::domain_error>([&] { box.factor(options); }).what() == std::string("broken"));
    thrown<std::domain_error>([&] { oracle.evaluate(point); });
    broken = false;
    const std::vector<Poly> found = oracle.evaluate(point);
    CHECK(found.size() == 2 && found[0].term_count() + found[1].term_count() == 1);
}

int main() {
    CHECK(version() == sfac_version());
    for (auto test : {values, terms, errors, options, black_boxes}) test();
}
