@testset "quotients" begin
    ring = Ring("Q", ["d", "ep"])
    d, ep = variables(ring)
    f, g = 1 // (d - 4), SparseFac.Quotient(ring, "d/(2*d + 8)")
    parts(q) = (string(numerator(q)), string(q.denominator))

    @test parts(f + g) == ("1/2*d^2 - d + 4", "d^2 - 16")
    @test parts(f / g) == ("2*d + 8", "d^2 - 4*d") && f // g == f * inv(g)
    @test parts(g^-2) == ("4*d^2 + 32*d + 64", "d^2") && g^0 == 1 && g^2 == g * g
    @test parts(-f) == ("-1", "d - 4") && iszero(f - f) && isone(f / f) && f != g
    @test f * (d^2 - 16) == d + 4 && 1 - f == (d - 5) // (d - 4) && 1 / f == d - 4
    @test (1 // 2) * g == d // (4 * d + 16) && d // 2 == (1 // 2) * d && g != d
    @test sum([f, g, -f]) == g && [f, g] .* f == [f^2, g * f]
    @test parts(SparseFac.derivative(g, :d)) == ("2", "d^2 + 8*d + 16")
    @test parts(SparseFac.substitute(f, :d => 4 - 2 * ep)) == ("-1/2", "ep")
    @test SparseFac.substitute(f * ep, :d => 1 // ep, :ep => 3) == 3 * ep // (1 - 4 * ep)
    @test isone(SparseFac.to_ring((d + 3) * f, Ring("GF(7)", ["d"])))
    @test Set(factor(f / g)) == Set([d + 4 => 1, d - 4 => -1, d => -1])
    @test length(Set([f + g, g + f, f])) == 2 && !isequal(one(f), 1)
    @test SparseFac.Quotient(ring, string(f + g)) == f + g
    @test only(SparseFac.read_text("1/(d - 4)"; names = ring.names).entries) + g == f + g

    stream = IOBuffer()
    serialize(stream, [f, f + g, f])
    @test deserialize(seekstart(stream)) == [f, f + g, f]

    for call in (() -> f / 0, () -> inv(zero(f)), () -> SparseFac.substitute(f, :d => 4))
        @test status_of(call) == :SFAC_ERROR_INVALID_ARGUMENT
    end
    @test status_of(() -> f + one(Ring("Q", ["d"]))) == :SFAC_ERROR_RING_MISMATCH
end
