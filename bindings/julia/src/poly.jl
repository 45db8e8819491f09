"""
    Poly(ring, text)
    Poly(ring, number)
    Poly(ring, [exponents => coefficient, ...])

An immutable polynomial. Terms may come in any order. A coefficient is an integer or a rational; in
a field with a generator `a` it may be a vector of the multipliers of 1, `a`, `a^2` and so on.
"""
struct Poly
    ring::Ring
    handle::Handle{CPoly}
end

const Exact = Union{Integer,Rational}

function Poly(ring::Ring, source::AbstractString; settings...)
    bytes = String(source)
    handle = build(CPoly; settings...) do o, out, err
        @gc_safe ccall((:sfac_poly_parse, libsparsefac), Int32,
            (Ptr{CRing}, Ptr{UInt8}, Csize_t, Ptr{COptions}, Ref{Ptr{CPoly}}, Ref{Ptr{CError}}),
            ring.handle, bytes, sizeof(bytes), o, out, err)
    end
    return Poly(ring, handle)
end

function Poly(ring::Ring, value::Exact)
    if value isa Integer && typemin(Int64) <= value <= typemax(Int64)
        handle = make(CPoly) do out, err
            ccall((:sfac_poly_constant, libsparsefac), Int32,
                (Ptr{CRing}, Int64, Ref{Ptr{CPoly}}, Ref{Ptr{CError}}),
                ring.handle, value, out, err)
        end
        return Poly(ring, handle)
    end
    # A rational function has no coordinates.
    isempty(parameters(ring)) || return Poly(ring, "$(numerator(value))/$(denominator(value))")
    return Poly(ring, [zeros(Int, nvariables(ring)) => value])
end

# A polynomial whose ring the library has chosen.
function in_own_ring(h::Handle{CPoly})
    ring = GC.@preserve h keep(ccall((:sfac_poly_ring, libsparsefac), Ptr{CRing}, (Ptr{CPoly},), h))
    return Poly(ring, h)
end

# Integers in the layout of sfac_poly_from_limbs.
function pack(integers::Vector{BigInt})
    sizes, limbs = Int64[], UInt64[]
    for z in integers
        used = iszero(z) ? 0 : cld(ndigits(z; base = 2), 64)
        push_limbs!(limbs, abs(z), used)
        push!(sizes, z < 0 ? -used : used)
    end
    return sizes, limbs
end

# Both directions halve the integer, which keeps long ones from taking quadratic time.
function push_limbs!(limbs::Vector{UInt64}, z::BigInt, count::Int)
    count <= 1 && return count == 1 ? push!(limbs, z % UInt64) : limbs
    half = count ÷ 2
    high = z >> (64 * half)
    push_limbs!(limbs, z - high << (64 * half), half)
    return push_limbs!(limbs, high, count - half)
end

function join_limbs(limbs::Vector{UInt64}, start::Int, count::Int)::BigInt
    count <= 1 && return BigInt(count == 1 ? limbs[start + 1] : 0)
    half = count ÷ 2
    high = join_limbs(limbs, start + half, count - half)
    return high << (64 * half) + join_limbs(limbs, start, half)
end

function Poly(ring::Ring, items::Union{AbstractVector,AbstractDict}; settings...)
    exponents, tops, bottoms = UInt32[], BigInt[], BigInt[]
    for (monomial, coefficient) in items
        parts = coefficient isa Number ? [coefficient] : coefficient
        length(monomial) == nvariables(ring) ||
            throw(ArgumentError("a term needs one exponent for each variable"))
        length(parts) <= ring.degree ||
            throw(ArgumentError("a coefficient has more coordinates than the field's degree"))
        append!(exponents, monomial)
        for j in 1:ring.degree
            part = j <= length(parts) ? parts[j] : 0
            push!(tops, numerator(part))
            push!(bottoms, denominator(part))
        end
    end
    sizes, limbs = pack(tops)
    bottom_sizes, bottom_limbs = pack(bottoms)
    handle = build(CPoly; settings...) do o, out, err
        @gc_safe ccall((:sfac_poly_from_limbs, libsparsefac), Int32,
            (Ptr{CRing}, Csize_t, Ptr{UInt32}, Ptr{Int64}, Ptr{UInt64}, Ptr{Int64}, Ptr{UInt64},
                Ptr{COptions}, Ref{Ptr{CPoly}}, Ref{Ptr{CError}}),
            ring.handle, length(tops) ÷ ring.degree, exponents, sizes, limbs,
            bottom_sizes, bottom_limbs, o, out, err)
    end
    return Poly(ring, handle)
end

"The variables of `ring`, as polynomials."
function variables(ring::Ring)
    return map(1:nvariables(ring)) do i
        handle = make(CPoly) do out, err
            ccall((:sfac_poly_variable, libsparsefac), Int32,
                (Ptr{CRing}, Csize_t, Ref{Ptr{CPoly}}, Ref{Ptr{CError}}),
                ring.handle, i - 1, out, err)
        end
        Poly(ring, handle)
    end
end

# The numerators or the denominators of all coordinates.
function unpack(f::Poly, part::Integer)
    total = Ref{Csize_t}(0)
    check() do err
        ccall((:sfac_poly_limb_count, libsparsefac), Int32,
            (Ptr{CPoly}, Int32, Ref{Csize_t}, Ref{Ptr{CError}}), f.handle, part, total, err)
    end
    sizes, limbs = zeros(Int64, length(f) * f.ring.degree), zeros(UInt64, Int(total[]))
    check() do err
        ccall((:sfac_poly_to_limbs, libsparsefac), Int32,
            (Ptr{CPoly}, Int32, Ptr{Int64}, Csize_t, Ptr{UInt64}, Csize_t, Ref{Ptr{CError}}),
            f.handle, part, sizes, length(sizes), limbs, length(limbs), err)
    end
    integers, start = BigInt[], 0
    for signed_size in sizes
        z = join_limbs(limbs, start, Int(abs(signed_size)))
        push!(integers, signed_size < 0 ? -z : z)
        start += abs(signed_size)
    end
    return integers
end

"""
The nonzero terms in falling lex order, as `exponents => coefficient`. A coefficient is a `BigInt`
if it is whole and otherwise a `Rational{BigInt}`; in a field of degree above 1, a vector of those.
"""
function terms(f::Poly)
    exponents = zeros(UInt32, nvariables(f.ring), length(f))
    check() do err
        ccall((:sfac_poly_exponents, libsparsefac), Int32,
            (Ptr{CPoly}, Ptr{UInt32}, Csize_t, Ref{Ptr{CError}}),
            f.handle, exponents, length(exponents), err)
    end
    tops, bottoms = unpack(f, SFAC_NUMERATORS), unpack(f, SFAC_DENOMINATORS)
    numbers = [isone(b) ? a : a // b for (a, b) in zip(tops, bottoms)]
    k = f.ring.degree
    coefficient(t) = k == 1 ? numbers[t] : numbers[((t - 1) * k + 1):(t * k)]
    return [Int64.(exponents[:, t]) => coefficient(t) for t in 1:length(f)]
end

Base.length(f::Poly) =
    Int(ccall((:sfac_poly_term_count, libsparsefac), Csize_t, (Ptr{CPoly},), f.handle))
Base.iszero(f::Poly) = length(f) == 0
Base.broadcastable(f::Poly) = Ref(f)
Base.zero(ring::Ring) = Poly(ring, 0)
Base.one(ring::Ring) = Poly(ring, 1)
Base.zero(f::Poly) = zero(f.ring)
Base.one(f::Poly) = one(f.ring)
Base.isone(f::Poly) = f == 1
Base.copy(f::Poly) = f

function Base.hash(f::Poly, h::UInt)
    return hash(ccall((:sfac_poly_hash, libsparsefac), UInt64, (Ptr{CPoly},), f.handle), h)
end

# A total order. Over Z and Q it is the sign of the leading coefficient of the difference.
function Base.isless(f::Poly, g::Poly)
    order = ccall((:sfac_poly_compare, libsparsefac), Int32,
        (Ptr{CPoly}, Ptr{CPoly}), f.handle, g.handle)
    return order < 0
end

function Base.:(==)(f::Poly, g::Poly)
    return ccall((:sfac_poly_equal, libsparsefac), Bool,
        (Ptr{CPoly}, Ptr{CPoly}), f.handle, g.handle)
end

# A number compares as the constant that it gives in the ring, if it gives one.
Base.:(==)(f::Poly, c::Integer) = f == Poly(f.ring, c)
function Base.:(==)(f::Poly, c::Rational)
    below = Poly(f.ring, denominator(c))
    return !iszero(below) && f * below == numerator(c)
end
Base.:(==)(f::Poly, c::AbstractFloat) = isfinite(c) && f == Rational{BigInt}(c)
Base.:(==)(c::Union{Exact,AbstractFloat}, f::Poly) = f == c
# As keys they differ, since their hashes do.
Base.isequal(::Poly, ::Real) = false
Base.isequal(::Real, ::Poly) = false

function Base.show(io::IO, f::Poly)
    printed = text() do out, err
        @gc_safe ccall((:sfac_poly_to_string, libsparsefac), Int32,
            (Ptr{CPoly}, Ref{Ptr{Cchar}}, Ref{Ptr{CError}}), f.handle, out, err)
    end
    return print(io, printed)
end

function Base.:+(f::Poly, g::Poly; settings...)
    handle = build(CPoly; settings...) do o, out, err
        @gc_safe ccall((:sfac_poly_add, libsparsefac), Int32,
            (Ptr{CPoly}, Ptr{CPoly}, Ptr{COptions}, Ref{Ptr{CPoly}}, Ref{Ptr{CError}}),
            f.handle, g.handle, o, out, err)
    end
    return Poly(f.ring, handle)
end

function Base.:-(f::Poly, g::Poly; settings...)
    handle = build(CPoly; settings...) do o, out, err
        @gc_safe ccall((:sfac_poly_sub, libsparsefac), Int32,
            (Ptr{CPoly}, Ptr{CPoly}, Ptr{COptions}, Ref{Ptr{CPoly}}, Ref{Ptr{CError}}),
            f.handle, g.handle, o, out, err)
    end
    return Poly(f.ring, handle)
end

function Base.:*(f::Poly, g::Poly; settings...)
    handle = build(CPoly; settings...) do o, out, err
        @gc_safe ccall((:sfac_poly_mul, libsparsefac), Int32,
            (Ptr{CPoly}, Ptr{CPoly}, Ptr{COptions}, Ref{Ptr{CPoly}}, Ref{Ptr{CError}}),
            f.handle, g.handle, o, out, err)
    end
    return Poly(f.ring, handle)
end

"The quotient. A remainder is an error."
function divexact(f::Poly, g::Poly; settings...)
    handle = build(CPoly; settings...) do o, out, err
        @gc_safe ccall((:sfac_poly_div_exact, libsparsefac), Int32,
            (Ptr{CPoly}, Ptr{CPoly}, Ptr{COptions}, Ref{Ptr{CPoly}}, Ref{Ptr{CError}}),
            f.handle, g.handle, o, out, err)
    end
    return Poly(f.ring, handle)
end

function Base.:^(f::Poly, exponent::Integer)
    exponent >= 0 || throw(DomainError(exponent, "the exponent is negative"))
    handle = build(CPoly) do o, out, err
        @gc_safe ccall((:sfac_poly_pow, libsparsefac), Int32,
            (Ptr{CPoly}, UInt64, Ptr{COptions}, Ref{Ptr{CPoly}}, Ref{Ptr{CError}}),
            f.handle, exponent, o, out, err)
    end
    return Poly(f.ring, handle)
end

Base.:+(f::Poly, c::Exact) = f + Poly(f.ring, c)
Base.:+(c::Exact, f::Poly) = Poly(f.ring, c) + f
Base.:-(f::Poly, c::Exact) = f - Poly(f.ring, c)
Base.:-(c::Exact, f::Poly) = Poly(f.ring, c) - f
Base.:*(f::Poly, c::Exact) = f * Poly(f.ring, c)
Base.:*(c::Exact, f::Poly) = Poly(f.ring, c) * f
Base.:+(f::Poly) = f

function Base.:-(f::Poly; settings...)
    handle = build(CPoly; settings...) do o, out, err
        @gc_safe ccall((:sfac_poly_neg, libsparsefac), Int32,
            (Ptr{CPoly}, Ptr{COptions}, Ref{Ptr{CPoly}}, Ref{Ptr{CError}}), f.handle, o, out, err)
    end
    return Poly(f.ring, handle)
end
