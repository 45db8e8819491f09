using Serialization
using SparseFac
using Test

const SLOW = "(x + y + z + 1)^100 * (x - y + 2*z + 3)^100"

function failure_of(call)
    try
        call()
    catch failure
        return failure
    end
    return (status = :SFAC_OK,)
end

status_of(call) = failure_of(call).status

@testset "SparseFac" begin
    ring = Ring("Z", ["x", "y", "z"])
    x, y, z = variables(ring)

    @testset "factoring" begin
        f = -2 * (x - y)^2 * (x * z + 1)
        result = factor(f; threads = 2, seed = 7, method = :sparse_hensel)
        GC.gc()
        @test result.unit == Poly(ring, -2)
        @test collect(result) == [x - y => 2, x * z + 1 => 1]
        @test result.unit * prod(g^e for (g, e) in result) == f
        @test collect(squarefree(f)) == [x * z + 1 => 1, x - y => 2]
        @test pattern(f).entries == [(1, 2), (2, 1)]
        @test gcd(f, x^2 - y^2) == x - y
        @test string(divexact(x^2 - y^2, x - y)) == "x + y"
        @test isirreducible(x * y + z)
        @test !isirreducible(f)
    end

    @testset "terms" begin
        huge = -big(3)^100
        f = Poly(ring, [[0, 0, 0] => 1, [1, 0, 2] => huge, [0, 0, 0] => 1])
        @test f == Poly(ring, "2 - 3^100*x*z^2")
        @test terms(f) == [[1, 0, 2] => huge, [0, 0, 0] => 2]
        @test isempty(terms(x - x))
        extension = Ring("Q[a]/(a^2 - 2)", [:u])
        g = Poly(extension, "3*a*u^2 - 1/3")
        @test terms(g) == [[2] => [0, 3], [0] => [-1 // 3, 0]]
        @test Poly(extension, terms(g)) == deepcopy(g)
        @test_throws ArgumentError Poly(ring, [[1] => 1])
        for bits in (0, 62, 63, 64, 128, 192, 6400), c in [1, -1, 1] .* big(2)^bits .+ [0, 0, 1]
            @test terms(c * x) == [[1, 0, 0] => c] && Poly(ring, c) == Poly(ring, string(c))
        end
    end

    @testset "errors" begin
        @test status_of(() -> Ring("GF(6)", ["x"])) == :SFAC_ERROR_INVALID_FIELD
        @test status_of(() -> Poly(ring, "x +")) == :SFAC_ERROR_PARSE
        placed, plain = failure_of(() -> Poly(ring, "x +\n w")), failure_of(() -> divexact(x, y))
        @test (placed.line, placed.column, plain.line, plain.column) == (2, 2, 0, 0)
        @test status_of(() -> divexact(x, y)) == :SFAC_ERROR_NOT_DIVISIBLE
        @test status_of(() -> Poly(ring, SLOW; timeout = 0.02)) == :SFAC_ERROR_TIMEOUT
        @test status_of(() -> Poly(ring, SLOW; memory_budget = 2^20)) == :SFAC_ERROR_LIMIT
    end

    @testset "values" begin
        @test x - x == 0 && 1 == one(x) && x != 0 && iszero(zero(ring)) && Poly(ring, 2) != 1 // 2
        @test sort([x, -y, one(ring)]) == [-y, one(ring), x]
        @test length(Set([x + y, y + x, x])) == 2
        @test x - x == 0.0 && Poly(ring, 2) == 4 // 2 && x != NaN && !isequal(one(x), 1)
        @test sum([x, y]) == x + y && x^0 == 1 && [x, y] .* x == [x^2, x * y]
        push!(ring.names, "w")
        @test ring.names == ["x", "y", "z"] && SparseFac.ring_for_text("Z", "z + y*x") == ring
        @test SparseFac.version() >= v"0.1"
        stream = IOBuffer()
        serialize(stream, factor(x^2 - y^2))
        @test collect(deserialize(seekstart(stream))) == [x - y => 1, x + y => 1]
        # What a precompiled module's constant holds in the next process.
        stale = x + y
        finalize(stale.handle)
        @test_throws ArgumentError iszero(stale)
    end

    @testset "operations" begin
        f, g = 4 * y * (y^2 - x^2), 6 * x + 6 * y
        @test SparseFac.gcd_with_cofactors(f, g) == (2 * x + 2 * y, 2 * y * (y - x), 3)
        @test lcm(f, g) == -3 * f && SparseFac.gcd_of(ring, [f, g, 10]) == 2
        @test SparseFac.split_content(f, :x) == (-4 * y, x^2 - y^2)
        @test SparseFac.expand(factor(f)) == f
        @test SparseFac.substitute(g, :x => z + 1, 2 => 2) == 6 * z + 18
        @test SparseFac.term(f, 2) == ([0, 3, 0] => Poly(ring, 4))
        @test SparseFac.coefficient(f, [2, 1, 0]) == -4
        @test SparseFac.coefficients_in(f, "y") == [3 => Poly(ring, 4), 1 => -4 * x^2]
        other = Ring("GF(7)[t]/(t^2 - 3)", ["y", "x"])
        @test SparseFac.to_ring(g, other) == Poly(other, "-x - y")
        @test SparseFac.compose(x^2, other, [SparseFac.generators(other)[1], 0, 0]) == 3
        @test SparseFac.field_kind(other) == :finite_extension
        @test SparseFac.characteristic(other) == 7
        @test string.(SparseFac.moduli(other)) == ["t^2 + 4"]
    end

    @testset "parts" begin
        f = 3 * x^2 * y - z
        @test SparseFac.evaluate(f, [2, 1, 5]) == 7
        @test SparseFac.total_degree(f) == 3 && SparseFac.degrees(f) == [2, 1, 1]
        @test SparseFac.monomial(ring, (2, 0, 1)) == x^2 * z
        @test SparseFac.coefficient_in(f, :x, 2) == 3 * y
        @test SparseFac.derivative(f, 1) == 6 * x * y
        @test SparseFac.split_content(-2 * f) == (-2, f)
        @test_throws ArgumentError SparseFac.derivative(f, :w)
        @test_throws BoundsError SparseFac.term(f, 3)
    end

    @testset "Newton polytopes" begin
        @test SparseFac.newton_vertices((x + y + 1)^2) == [[2, 0, 0], [0, 2, 0], [0, 0, 0]]
        @test isempty(SparseFac.newton_vertices(zero(ring)))
        @test SparseFac.factor_term_bound((x + y + 1)^2) == 9
        @test status_of(() -> SparseFac.factor_term_bound(x - x)) == :SFAC_ERROR_INVALID_ARGUMENT
    end

    @testset "towers and radicals" begin
        radicals = Ring("Q(sqrt(2),sqrt(3))", ["x"])
        (u,), (a, b) = variables(radicals), SparseFac.generators(radicals)
        @test SparseFac.generator_degrees(radicals) == ["sqrt(2)" => 2, "sqrt(3)" => 2]
        @test Set(first.(factor(u^2 - 6))) == Set([u - a * b, u + a * b])
        @test terms(b * u) == [[1] => [0, 0, 1, 0]]
        tower = Ring("GF(4)[b]/(b^2+b+a)", ["x"])
        @test length(factor(Poly(tower, "x^16 - x"))) == 16
    end

    @testset "parameters" begin
        functions = Ring("Q(t)", ["x", "y"])
        (u, v), t = variables(functions), Poly(functions, "t")
        f = u^2 - divexact(v^2, t^2)
        @test SparseFac.field_kind(functions) == :functions
        @test SparseFac.parameters(functions) == ["t"] && isempty(SparseFac.parameters(ring))
        @test collect(factor(f)) == [t * u - v => 1, t * u + v => 1]
        @test terms(numerator(f)) == [[2, 0, 2] => 1, [0, 2, 0] => -1]
        @test string(denominator(f)) == "t^2"
        @test (-1 // 2) * f * big(2)^70 == -big(2)^69 * f
        stream = IOBuffer()
        serialize(stream, f)
        @test deserialize(seekstart(stream)) == f
    end

    @testset "the algebraic closure" begin
        result = SparseFac.factor_absolutely(2 * (x + 1) * (x^2 + y^2)^3)
        @test result.unit == 2
        @test [(g.conjugates, g.multiplicity) for g in result] == [(1, 1), (2, 3)]
        line = result.factors[2].poly
        @test line.ring.degree == 2 && length(terms(line)) == 2
        norm = SparseFac.to_ring(x^2 + y^2, line.ring)
        @test divexact(norm, line) * line == norm
        @test isempty(SparseFac.factor_absolutely(one(ring)))
        @test SparseFac.is_absolutely_irreducible(x * y + 1)
        @test !SparseFac.is_absolutely_irreducible(x^2 + y^2)
    end

    @testset "reading" begin
        reading = SparseFac.read_text("# two\n[0.5*x**2 - sqrt(2), (y^2 - 1)/(2*y^3 + 2*y^2)]")
        @test reading.ring == Ring("Q(sqrt(2))", ["x", "y"]) && isempty(reading.warnings)
        (u, v), (whole, fraction) = variables(reading.ring), reading.entries
        @test whole == SparseFac.Quotient(Poly(reading.ring, "x^2/2 - sqrt(2)"), one(u))
        @test denominator(fraction) == v^2
        result = factor(fraction)
        @test result.unit == 1 // 2 && collect(result) == [v - 1 => 1, v => -2]
        @test status_of(() -> SparseFac.read_text("x\n-2xy")) == :SFAC_ERROR_PARSE
        squares = "Two squares\nf = x2-y2; 1"
        titled = @test_logs (:warn, r"title") SparseFac.read_text(squares; system = "singular")
        @test string(numerator(titled.entries[1])) == "x^2 - y^2" && titled.labels == ["f", nothing]
        settled = SparseFac.read_text("x\n-2xy"; field = "GF(7)", names = [:y, :x], lines = true)
        @test string.(numerator.(settled.entries)) == ["x", "5*y*x"]
        @test status_of(() -> SparseFac.read_text("x"; names = [])) == :SFAC_ERROR_PARSE
        @test status_of(() -> factor(SparseFac.Quotient(x, x - x))) == :SFAC_ERROR_INVALID_ARGUMENT
    end

    @testset "tracing" begin
        events, f = [], (x^2 * y + z + 1) * (x * z^2 + y + 2)
        factor(f; trace = event -> push!(events, event))
        @test (first(events).kind, last(events).kind) == (:begin, :end)
        @test_throws DomainError factor(f; trace = _ -> throw(DomainError(0)))
    end

    @testset "black boxes" begin
        box = BlackBox((prime, at) -> (at[1] + at[2]) * (at[1] - at[3]), ring; degree_bound = 2)
        @test collect(factor(box)) == collect(factor((x + y) * (x - z)))
        @test pattern(box; error_bits = 100).entries == [(1, 1), (1, 1)]
        @test collect(factor(BlackBox(ring, "det([[x, y], [y, x]])"))) == [x - y => 1, x + y => 1]
        @test_throws DomainError factor(BlackBox((prime, at) -> throw(DomainError(0)), ring))
    end

    @testset "oracles" begin
        broken = false
        product(prime, at) = broken ? throw(DomainError(0)) : (at[1] + at[2]) * (at[1]^2 - at[3])
        for box in (BlackBox(ring, "(x + y)*(x^2 - z)"), BlackBox(product, ring))
            oracle = deepcopy(SparseFac.oracle(box))
            GC.gc()
            @test pattern(oracle).entries == [(1, 1), (2, 1)]
            scales = SparseFac.evaluate(oracle, [1, 0, 0])
            @test divexact.(SparseFac.evaluate(oracle, [3, 4, 4]), scales) == [7, 5]
            @test status_of(() -> SparseFac.evaluate(oracle, [1])) == :SFAC_ERROR_INVALID_ARGUMENT
            box.source isa String && continue
            broken = true
            @test_throws DomainError SparseFac.evaluate(oracle, [1, 2, 3])
            broken = false
            @test iszero.(SparseFac.evaluate(oracle, [1, -1, 5])) == [true, false]
        end
    end
end

include("quotients.jl")
include("stored.jl")
include("runtime.jl")
Base.find_package("Nemo") === nothing || include("nemo.jl")
