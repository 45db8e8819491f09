# Conversion to and from Nemo's multivariate polynomials, term by term.
module SparseFacNemoExt

import Nemo
import SparseFac

const PrimeField = Union{Nemo.fpField,Nemo.FpField}

exact(c::Nemo.ZZRingElem) = BigInt(c)
exact(c::Nemo.QQFieldElem) = BigInt(numerator(c)) // BigInt(denominator(c))
exact(c::Nemo.FinFieldElem) = BigInt(Nemo.lift(Nemo.ZZ, c))

prime_field(::Nemo.ZZRing) = "Z"
prime_field(::Union{Nemo.QQField,Nemo.AbsSimpleNumField}) = "Q"
# Nemo can be told not to check a modulus. Z/n is refused unless n is prime, and GF(n) is not.
prime_field(K::Union{PrimeField,Nemo.FqField}) = "Z/($(Nemo.characteristic(K)))"
prime_field(K) = throw(ArgumentError("SparseFac cannot convert coefficients in $K"))

degree(K) = 1
degree(K::Nemo.AbsSimpleNumField) = Int(Nemo.degree(K))
function degree(K::Nemo.FqField)
    Nemo.degree(K) == Nemo.absolute_degree(K) ||
        throw(ArgumentError("SparseFac cannot convert a tower of finite fields"))
    return Int(Nemo.degree(K))
end

function coordinates(c, k::Int)
    k == 1 && !(c isa Nemo.AbsSimpleNumFieldElem) && return [exact(c)]
    return [exact(Nemo.coeff(c, j)) for j in 0:(k - 1)]
end

# Nemo allows names such as `x[1]` or `x#1`, and repeated ones. Only their places matter here.
function plain_names(R::Nemo.MPolyRing)
    names = string.(Nemo.symbols(R))
    plain = allunique(names) && all(name -> occursin(r"^[A-Za-z]\w*$"a, name), names)
    return plain ? names : ["x$i" for i in eachindex(names)]
end

function ring_of(R::Nemo.MPolyRing)
    K, names = Nemo.base_ring(R), plain_names(R)
    field, k = prime_field(K), degree(K)
    if k > 1
        a = first("a" * "_"^i for i in 0:length(names) if !("a" * "_"^i in names))
        modulus = Nemo.defining_polynomial(K)
        parts = [exact(Nemo.coeff(modulus, j)) for j in 0:k]
        spelled(j, c) = "($(numerator(c))/$(denominator(c)))*$(a)^$(j)"
        field *= "[$(a)]/(" * join(spelled.(0:k, parts), " + ") * ")"
    end
    return SparseFac.Ring(field, names)
end

function SparseFac.from_nemo(f::Nemo.MPolyRingElem)
    ring = ring_of(parent(f))
    both = zip(Nemo.exponent_vectors(f), Nemo.coefficients(f))
    return SparseFac.Poly(ring, [e => coordinates(c, ring.degree) for (e, c) in both])
end

element(K, c::Integer) = K(Nemo.ZZ(c))
element(K, c::Rational) = K(Nemo.QQ(c))
element(K, c::AbstractVector) = sum(element(K, c[j]) * Nemo.gen(K)^(j - 1) for j in eachindex(c))

# What two rings must share for their terms to mean the same, whatever their names.
function shape(ring::SparseFac.Ring)
    moduli = map(SparseFac.terms, SparseFac.moduli(ring))
    return SparseFac.field_kind(ring), SparseFac.characteristic(ring), moduli, length(ring.names)
end

function SparseFac.to_nemo(R::Nemo.MPolyRing, f::SparseFac.Poly)
    shape(ring_of(R)) == shape(f.ring) ||
        throw(ArgumentError("the rings differ in their field or in their number of variables"))
    builder = Nemo.MPolyBuildCtx(R)
    for (exponents, c) in SparseFac.terms(f)
        Nemo.push_term!(builder, element(Nemo.base_ring(R), c), exponents)
    end
    return Nemo.finish(builder)
end

function SparseFac.to_nemo(R::Nemo.MPolyRing, result::SparseFac.Factorization)
    unit = SparseFac.to_nemo(R, result.unit)
    return Nemo.Fac(unit, Dict{typeof(unit),Int}(SparseFac.to_nemo(R, g) => e for (g, e) in result))
end

end
