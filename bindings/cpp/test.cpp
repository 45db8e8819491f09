#include <sparsefac.hpp>

#include <atomic>
#include <cstdlib>
#include <iostream>
#include <set>
#include <thread>
#include <unordered_set>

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
    CHECK(ring.restore(f.to_string()) == f && Field::restore("GF(3)[a]/(a^2 + 1)") == Field("GF(9)"));
    FAILS(SFAC_ERROR_PARSE, ring.restore(SLOW));
    FAILS(SFAC_ERROR_PARSE, Field::restore("GF(3^2)"));
    CHECK(Field("GF(9)").characteristic() == "3" && Field("GF(9)").generators()[0] == "a");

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

static void embedding() {
    const Poly f = 4 * y * (y * y - x * x), g = 6 * x + 6 * y;
    const auto [gcd, left, right] = f.gcd_with_cofactors(g);
    CHECK(gcd == 2 * (x + y) && gcd * left == f && right == 3 && f.lcm(g) == -3 * f);
    CHECK(ring.gcd_of({f, g, x * x - y * y}) == x + y && ring.gcd_of({}) == ring.zero());
    CHECK(f.split_content()[0] == -4 && f.split_content_in(0)[1] == x * x - y * y);
    CHECK(f.factor().expand() == f && f.substitute({{0, z}, {1, ring.one()}}) == 4 - 4 * z * z);
    CHECK(f.term(1).second == 4 && ring.monomial(f.term(1).first) == y.pow(3));
    CHECK(f.coefficient({2, 1, 0}) == -4 && f.coefficient_in(0, 2) == -4 * y);
    using Parts = std::vector<std::pair<uint32_t, Poly>>;
    CHECK(f.coefficients_in(1) == Parts{{3, ring.constant(4)}, {1, -4 * x * x}});
    CHECK(ring.zero().coefficients_in(1).empty() && ring.zero().newton_vertices().empty());
    CHECK((x + 1).pow(2).newton_vertices() == std::vector<std::vector<uint32_t>>{{2, 0, 0}, {0, 0, 0}});
    CHECK((x.pow(3) - 1).factor_term_bound() == "4");

    const Field field("GF(7)[t]/(t^2 - 3)");
    const Ring other(field, {"y", "x"});
    CHECK(field.kind() == SFAC_FIELD_FINITE_EXTENSION && field.generators().at(0) == "t");
    CHECK(field.modulus().to_string() == "t^2 + 4" && g.to_ring(other) == other.parse("-x - y"));
    CHECK((x * x).compose(other, {other.generator(), other.zero(), other.zero()}) == 3);

    CHECK(std::unordered_set<Poly>{f, g, 6 * (y + x)}.size() == 2);
    CHECK(std::unordered_set<Ring>{ring, other, f.ring()}.size() == 2);
    CHECK(std::unordered_set<Field>{field, other.field()}.size() == 1);
    CHECK(*std::set<Poly>{g, f, x}.begin() == f && x - x == 0 && 0 != x && -x < 0 && 1 <= x);
}

template <class Exponent, class = void> constexpr bool has_power = false;
template <class Exponent>
constexpr bool has_power<Exponent, std::void_t<decltype(x.pow(Exponent()))>> = true;
static_assert(has_power<int> && has_power<uint64_t> && !has_power<double> && !has_power<float>);

// Factors (x - y)*(x - z), whose values come as `Number`s of either sign.
template <class Number, class Result = Number> static void check_evaluator() {
    const Evaluator evaluator = [](uint64_t p, const uint64_t *at) -> Result {
        const uint64_t opposite[] = {at[0], p - at[1], p - at[2]};
        const auto value = static_cast<Number>(product(p, opposite)), prime = static_cast<Number>(p);
        if constexpr (Number(-1) > 0) return value + prime * prime;
        else return at[0] % 2 ? value - prime : value;
    };
    CHECK(BlackBox(ring, evaluator).factor().expand() == (x - y) * (x - z));
}

static void misuse() {
    __extension__ using wide = __int128;
    __extension__ using unsigned_wide = unsigned __int128;
    check_evaluator<int64_t>();
    check_evaluator<int64_t, std::optional<int64_t>>();
    check_evaluator<wide>();
    check_evaluator<unsigned_wide>();
    check_evaluator<double>();
    const auto half = [](uint64_t, const uint64_t *) { return 0.5; };
    FAILS(SFAC_ERROR_INVALID_ARGUMENT, BlackBox(ring, half).factor());
    FAILS(SFAC_ERROR_INVALID_ARGUMENT, BlackBox(ring, std::function<int(uint64_t, const uint64_t *)>()));
    FAILS(SFAC_ERROR_INVALID_ARGUMENT, ring.one().pow(-1));
    FAILS(SFAC_ERROR_INVALID_ARGUMENT, x.coefficient_in(0, uint64_t{1} << 32));

    const Poly &kept = (x * x - y * y).factor()[0].poly;
    CHECK(kept == x - y);

    Cancel cancel;
    Options options;
    options.cancel = std::move(cancel);
    cancel.trip();
    FAILS(SFAC_ERROR_CANCELLED, x.factor(options));
}

static void fields() {
    const Ring roots(Field("Q(sqrt(2),sqrt(3),sqrt(6))"), {"x"});
    CHECK(roots.field().generator_degrees() == std::vector<size_t>{2, 2, 1});
    const Poly f = roots.from_terms({{1, 0}, {1, 0, 0, 0, 0, 0, 0, -1}});
    CHECK(f == roots.variable(0) - roots.generator(2) && roots.parse("x^2 - 6").factor()[0].poly == f);
    CHECK(f.terms().numerators == std::vector<int64_t>{1, 0, 0, 0, 0, 0, 0, -1});

    const Ring functions(Field("GF(7)(s,t)"), {"x"});
    CHECK(functions.field().kind() == SFAC_FIELD_FUNCTIONS);
    CHECK(functions.field().parameters() == std::vector<std::string>{"s", "t"});
    const Poly g = functions.parse("x/s + 1/t");
    CHECK(g.numerator().to_string() == "x*t + s" && g.denominator().to_string() == "s*t");
    CHECK(g.numerator().to_ring(functions) / g.denominator().to_ring(functions) == g);
    FAILS(SFAC_ERROR_UNSUPPORTED, g.terms());
    FAILS(SFAC_ERROR_UNSUPPORTED, g.factor_absolutely());

    const auto closure = (3 * (x * x + y * y).pow(2) * (x + 1)).factor_absolutely();
    CHECK(closure.to_string() == "3*(x + 1)*norm(x - a*y, Q[a]/(a^2 + 1))^2");
    const auto &[line, conjugates, multiplicity] = closure[1];
    CHECK(closure.size() == 2 && closure.unit() == 3 && conjugates == 2 && multiplicity == 2);
    CHECK(line.ring().field() == Field("Q[a]/(a^2+1)") && line.is_absolutely_irreducible());
    CHECK(!(x * x + y * y).is_absolutely_irreducible());
    FAILS(SFAC_ERROR_INVALID_ARGUMENT, ring.one().is_absolutely_irreducible());
}

static void reading() {
    const Reading list = Reader{}.read("# two\n[0.5*x^2 - sqrt(2), (y^2 - 1)/(2*y^3 + 2*y^2)]");
    CHECK(list.ring == Ring(Field("Q(sqrt(2))"), {"x", "y"}) && list.warnings.empty());
    CHECK(list.entries.size() == 2 && list.entries[0].denominator == 1);
    const auto result = list.entries[1].factor();
    CHECK(result.to_string() == "1/2*(y - 1)/y^2" && 2 * result.unit() == 1 && result.size() == 2);
    CHECK(result[1].poly == list.ring.variable(1) && result[1].multiplicity == -2);

    Reader reader;
    FAILS(SFAC_ERROR_PARSE, reader.read("x\n-2xy"));
    reader.system = "singular";
    const Reading titled = reader.read("Two squares\nf = x2-y2; 1");
    CHECK(titled.entries.at(0).numerator.to_string() == "x^2 - y^2" && titled.warnings.size() == 1);
    CHECK(titled.labels.at(0) == "f" && titled.labels.at(1).empty());
    reader = {Field("GF(7)"), std::vector<std::string>{"y", "x"}, true};
    CHECK(reader.read("x\n-2xy").entries.at(1).numerator.to_string() == "5*y*x");
    reader.names->clear();
    FAILS(SFAC_ERROR_PARSE, reader.read("x"));
    FAILS(SFAC_ERROR_INVALID_ARGUMENT, (Fraction{x, x - x}.factor()));
}

static void fractions() {
    const Ring functions(Field("Q"), {"d", "ep"});
    const Poly d = functions.variable(0), ep = functions.variable(1);
    const Fraction f = 1 / Fraction::of(d - 4), g = functions.parse_fraction("d/(2*d + 8)");
    const auto &[above, below] = f + g;
    CHECK(2 * above == d * d - 2 * d + 8 && below == d * d - 16);
    CHECK(f / g == Fraction{2 * d + 8, d * d - 4 * d} && f != g && f - f == 0 && -f + f == 0);
    CHECK(f * (d * d - 16) == d + 4 && d - 4 == 1 / f && (d - 5) * f == 1 - f);
    CHECK(g.pow(-2) * g * g == 1 && g.pow(2u) == g * g && g.derivative(0) == Fraction{d + d, d} / (d + 4).pow(2));
    CHECK(f.substitute({{0, Fraction::of(4 - 2 * ep)}}) == functions.parse_fraction("-ep^-1/2"));
    CHECK(((d + 3) * f).to_ring(Ring(Field("GF(7)"), {"d"})) == 1 && f.ring() == functions);
    CHECK(functions.parse_fraction((f + g).to_string()) == f + g && (f / g).factor().size() == 3);
    CHECK(std::unordered_set<Fraction>{f + g, g + f, f}.size() == 2);

    Fraction changed = g;
    CHECK(changed.handle() == g.handle());
    ((changed += f) *= d) /= d;
    CHECK((changed -= f) == g);
    // A pair that the library did not make is another value.
    std::swap(changed.numerator, changed.denominator);
    CHECK(changed * g == 1 && changed.cancel().denominator == d);
    changed = {f.numerator, g.denominator};
    CHECK(changed * (d + 4) == 1);

    FAILS(SFAC_ERROR_INVALID_ARGUMENT, f / 0);
    FAILS(SFAC_ERROR_INVALID_ARGUMENT, f.pow(UINT64_MAX));
    FAILS(SFAC_ERROR_INVALID_ARGUMENT, f.substitute({{0, Fraction::of(functions.constant(4))}}));
    FAILS(SFAC_ERROR_RING_MISMATCH, f + x);
}

static void traces() {
    std::vector<TraceEvent> events;
    Options options;
    options.trace = [&](const TraceEvent &event) { events.push_back(event); };
    const Poly f = (x * x * y + z + 1) * (x * z * z + y + 2);
    CHECK(f.factor(options).size() == 2 && events.size() >= 2);
    CHECK(events.front().kind == SFAC_TRACE_BEGIN && events.back().kind == SFAC_TRACE_END);
    CHECK(events.back().depth == 0 && !events.back().step.empty() && events.back().elapsed.count() > 0);
    options.trace = [](const TraceEvent &) { throw 42; };
    CHECK(thrown<int>([&] { f.factor(options); }) == 42);
}

int main() {
    CHECK(version() == sfac_version());
    fields();
    fractions();
    reading();
    for (auto test : {values, terms, errors, options, black_boxes, embedding, misuse, traces}) test();
}
