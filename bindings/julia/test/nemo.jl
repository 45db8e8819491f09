import Nemo

@testset "Nemo" begin
    _, t = Nemo.polynomial_ring(Nemo.QQ, "t")
    number_field, root = Nemo.number_field(t^2 - 2, "r")
    finite_field, generator = Nemo.finite_field(3, 2, "g")
    fields = [Nemo.ZZ => 5, Nemo.QQ => Nemo.QQ(1, 5), Nemo.GF(7) => 3, number_field => root,
        finite_field => generator]
    for (K, c) in fields
        R, (x, y) = Nemo.polynomial_ring(K, ["x[1]", "y"])
        f = (x + c * y)^2 * (x * y + 1)
        g = SparseFac.from_nemo(f)
        @test SparseFac.to_nemo(R, g) == f
        result = SparseFac.to_nemo(R, SparseFac.factor(g))
        @test length(result) == 2 && Nemo.unit(result) * prod(h^e for (h, e) in result) == f
    end
    _, (x, y) = Nemo.polynomial_ring(first(Nemo.residue_ring(Nemo.ZZ, 9)), ["x", "y"])
    @test_throws ArgumentError SparseFac.from_nemo(x + y)
end
