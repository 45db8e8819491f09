"""
    Ring(field, names)

The polynomials in `names` over a field such as `"Z"`, `"Q"`, `"GF(2^8)"` or `"Q[a]/(a^2-2)"`.
"""
struct Ring
    handle::Handle{CRing}
    names::Vector{String}
    degree::Int  # the number of coordinates of a coefficient
end

function Ring(field::AbstractString, names::AbstractVector; settings...)
    o = options(; settings...)
    domain = make(CField) do out, err
        ccall((:sfac_field_parse_with, libsparsefac), Int32,
            (Cstring, Ptr{COptions}, Ref{Ptr{CField}}, Ref{Ptr{CError}}), field, o, out, err)
    end
    strings = String[string(name) for name in names]
    handle = make(CRing) do out, err
        ccall((:sfac_ring_new, libsparsefac), Int32,
            (Ptr{CField}, Ptr{Cstring}, Csize_t, Ref{Ptr{CRing}}, Ref{Ptr{CError}}),
            domain, strings, length(strings), out, err)
    end
    degree = ccall((:sfac_field_degree, libsparsefac), Csize_t, (Ptr{CField},), domain)
    return Ring(handle, strings, Int(degree))
end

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
    o, bytes = options(; settings...), String(source)
    handle = make(CPoly) do out, err
        ccall((:sfac_poly_parse, libsparsefac), Int32,
            (Ptr{CRing}, Ptr{UInt8}, Csize_t, Ptr{COptions}, Ref{Ptr{CPoly}}, Ref{Ptr{CError}}),
            ring.handle, bytes, sizeof(bytes), o, out, err)
    end
    return Poly(ring, handle)
end

Poly(ring::Ring, value::Exact) = Poly(ring, [zeros(Int, length(ring.names)) => value])

# Integers in the layout of sfac_poly_from_limbs.
function pack(integers::Vector{BigInt})
    sizes, limbs = Int64[], UInt64[]
    for z in integers
        rest, used = abs(z), 0
        while !iszero(rest)
            push!(limbs, rest % UInt64)
            rest >>= 64
            used += 1
        end
        push!(sizes, z < 0 ? -used : used)
    end
    return sizes, limbs
end

function Poly(ring::Ring, items::Union{AbstractVector,AbstractDict}; settings...)
    exponents, tops, bottoms = UInt32[], BigInt[], BigInt[]
    for (monomial, coefficient) in items
        parts = coefficient isa Number ? [coefficient] : coefficient
        length(monomial) == length(ring.names) ||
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
    o = options(; settings...)
    handle = make(CPoly) do out, err
        ccall((:sfac_poly_from_limbs, libsparsefac), Int32,
            (Ptr{CRing}, Csize_t, Ptr{UInt32}, Ptr{Int64}, Ptr{UInt64}, Ptr{Int64}, Ptr{UInt64},
                Ptr{COptions}, Ref{Ptr{CPoly}}, Ref{Ptr{CError}}),
            ring.handle, length(items), exponents, sizes, limbs, bottom_sizes, bottom_limbs,
            o, out, err)
    end
    return Poly(ring, handle)
end

"The variables of `ring`, as polynomials."
function variables(ring::Ring)
    return map(eachindex(ring.names)) do i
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
        z = BigInt(0)
        for i in abs(signed_size):-1:1
            z = (z << 64) + limbs[start + i]
        end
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
    exponents = zeros(UInt32, length(f.ring.names), length(f))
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
Base.hash(f::Poly, h::UInt) = hash(terms(f), h)

function Base.:(==)(f::Poly, g::Poly)
    return ccall((:sfac_poly_equal, libsparsefac), Bool,
        (Ptr{CPoly}, Ptr{CPoly}), f.handle, g.handle)
end

# A handle is never changed, and a copy of its pointer would outlive it.
Base.deepcopy_internal(handle::Handle, ::IdDict) = handle

function Base.show(io::IO, f::Poly)
    printed = text() do out, err
        ccall((:sfac_poly_to_string, libsparsefac), Int32,
            (Ptr{CPoly}, Ref{Ptr{Cchar}}, Ref{Ptr{CError}}), f.handle, out, err)
    end
    return print(io, printed)
end

Base.show(io::IO, ring::Ring) = print(io, "Ring in ", join(ring.names, ", "))

function Base.:+(f::Poly, g::Poly; settings...)
    o = options(; settings...)
    handle = make(CPoly) do out, err
        ccall((:sfac_poly_add, libsparsefac), Int32,
            (Ptr{CPoly}, Ptr{CPoly}, Ptr{COptions}, Ref{Ptr{CPoly}}, Ref{Ptr{CError}}),
            f.handle, g.handle, o, out, err)
    end
    return Poly(f.ring, handle)
end

function Base.:-(f::Poly, g::Poly; settings...)
    o = options(; settings...)
    handle = make(CPoly) do out, err
        ccall((:sfac_poly_sub, libsparsefac), Int32,
            (Ptr{CPoly}, Ptr{CPoly}, Ptr{COptions}, Ref{Ptr{CPoly}}, Ref{Ptr{CError}}),
            f.handle, g.handle, o, out, err)
    end
    return Poly(f.ring, handle)
end

function Base.:*(f::Poly, g::Poly; settings...)
    o = options(; settings...)
    handle = make(CPoly) do out, err
        ccall((:sfac_poly_mul, libsparsefac), Int32,
            (Ptr{CPoly}, Ptr{CPoly}, Ptr{COptions}, Ref{Ptr{CPoly}}, Ref{Ptr{CError}}),
            f.handle, g.handle, o, out, err)
    end
    return Poly(f.ring, handle)
end

"The quotient. A remainder is an error."
function divexact(f::Poly, g::Poly; settings...)
    o = options(; settings...)
    handle = make(CPoly) do out, err
        ccall((:sfac_poly_div_exact, libsparsefac), Int32,
            (Ptr{CPoly}, Ptr{CPoly}, Ptr{COptions}, Ref{Ptr{CPoly}}, Ref{Ptr{CError}}),
            f.handle, g.handle, o, out, err)
    end
    return Poly(f.ring, handle)
end

function Base.gcd(f::Poly, g::Poly; settings...)
    o = options(; settings...)
    handle = make(CPoly) do out, err
        ccall((:sfac_poly_gcd, libsparsefac), Int32,
            (Ptr{CPoly}, Ptr{CPoly}, Ptr{COptions}, Ref{Ptr{CPoly}}, Ref{Ptr{CError}}),
            f.handle, g.handle, o, out, err)
    end
    return Poly(f.ring, handle)
end

function Base.:^(f::Poly, exponent::Integer)
    exponent >= 0 || throw(DomainError(exponent, "the exponent is negative"))
    handle = make(CPoly) do out, err
        ccall((:sfac_poly_pow, libsparsefac), Int32,
            (Ptr{CPoly}, UInt64, Ptr{COptions}, Ref{Ptr{CPoly}}, Ref{Ptr{CError}}),
            f.handle, exponent, C_NULL, out, err)
    end
    return Poly(f.ring, handle)
end

Base.:+(f::Poly, c::Exact) = f + Poly(f.ring, c)
Base.:+(c::Exact, f::Poly) = Poly(f.ring, c) + f
Base.:-(f::Poly, c::Exact) = f - Poly(f.ring, c)
Base.:-(c::Exact, f::Poly) = Poly(f.ring, c) - f
Base.:*(f::Poly, c::Exact) = f * Poly(f.ring, c)
Base.:*(c::Exact, f::Poly) = Poly(f.ring, c) * f
Base.:-(f::Poly) = 0 - f
