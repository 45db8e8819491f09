using SparseFac
using Test

const SLOW = "(x + y + z + 1)^100 * (x - y + 2*z + 3)^100"

function status_of(call)
    try
        call()
    catch failure
        return failure.status
    end
    return :SFAC_OK
end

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
    end

    @testset "errors" begin
        @test status_of(() -> Ring("GF(6)", ["x"])) == :SFAC_ERROR_INVALID_FIELD
        @test status_of(() -> Poly(ring, "x +")) == :SFAC_ERROR_PARSE
        @test status_of(() -> divexact(x, y)) == :SFAC_ERROR_NOT_DIVISIBLE
        @test status_of(() -> Poly(ring, SLOW; timeout = 0.02)) == :SFAC_ERROR_TIMEOUT
        @test status_of(() -> Poly(ring, SLOW; memory_budget = 2^20)) == :SFAC_ERROR_LIMIT
    end

    @testset "black boxes" begin
        box = BlackBox((prime, at) -> (at[1] + at[2]) * (at[1] - at[3]), ring; degree_bound = 2)
        @test collect(factor(box)) == collect(factor((x + y) * (x - z)))
        @test pattern(box; error_bits = 100).entries == [(1, 1), (1, 1)]
        @test collect(factor(BlackBox(ring, "det([[x, y], [y, x]])"))) == [x - y => 1, x + y => 1]
        @test_throws DomainError factor(BlackBox((prime, at) -> throw(DomainError(0)), ring))
    end
end
