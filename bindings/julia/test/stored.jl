@testset "stored values" begin
    # Release 0.1.0 wrote this file, under Julia 1.12. Never write it again.
    VERSION >= v"1.12" && @testset "of an earlier release" begin
        stored = deserialize(joinpath(@__DIR__, "stored-0.1.0.jls"))
        @test length(stored.polys) == 17 && stored.ring == Ring("Q", ["x[1,2]", "α"])
        @test ["$(SparseFac.field(f.ring)): $f" for f in stored.polys] == stored.prints
        @test string(SparseFac.expand(stored.result)) == "1/4*x[1,2]^2 - α^2"
        @test string.(numerator.(stored.fractions)) == ["x + 1/2", "1/2*y - 1/2"]
        @test string.(denominator.(stored.fractions)) == ["1", "y^2"]
    end

    @testset "are only printed text" begin
        function reopened(kind::Type, content)
            stream = IOBuffer()
            serializer = Serializer(stream)
            Serialization.serialize_type(serializer, kind)
            serialize(serializer, content)
            return deserialize(seekstart(stream))
        end
        ring = Ring("Z", ["x", "y"])
        @test reopened(Poly, (ring, "x^2 + 1")) == Poly(ring, "x^2 + 1")
        @test status_of(() -> reopened(Poly, (ring, "(x + y + 1)^3000"))) == :SFAC_ERROR_PARSE
        @test status_of(() -> reopened(Ring, ("GF(3^4000)", ["x"]))) == :SFAC_ERROR_PARSE
    end
end
