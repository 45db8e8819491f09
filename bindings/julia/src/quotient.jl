"""
    Quotient(numerator, denominator)
    Quotient(poly)
    Quotient(ring, text)
    Quotient(ring, number)
    f // g

An immutable rational function, in lowest terms. Its `denominator` has the normal form of a factor,
and it keeps what it knows of that denominator's factors, which makes arithmetic quick. Over Z, a
constant that stays in a denominator is an error.
"""
struct Quotient
    ring::Ring
    handle::Handle{CFraction}
end

function keep(ring::Ring, borrowed::Ptr{CFraction})
    clone = ccall((:sfac_fraction_clone, libsparsefac), Ptr{CFraction}, (Ptr{CFraction},), borrowed)
    return Quotient(ring, Handle(clone))
end

function Quotient(f::Poly, g::Poly; settings...)
    handle = build(CFraction; settings...) do o, out, err
        @gc_safe ccall((:sfac_fraction_new, libsparsefac), Int32,
            (Ptr{CPoly}, Ptr{CPoly}, Ptr{COptions}, Ref{Ptr{CFraction}}, Ref{Ptr{CError}}),
            f.handle, g.handle, o, out, err)
    end
    return Quotient(f.ring, handle)
end

function Quotient(ring::Ring, source::AbstractString; settings...)
    bytes = String(source)
    handle = build(CFraction; settings...) do o, out, err
        @gc_safe ccall((:sfac_fraction_parse, libsparsefac), Int32,
            (Ptr{CRing}, Ptr{UInt8}, Csize_t, Ptr{COptions}, Ref{Ptr{CFraction}}, Ref{Ptr{CError}}),
            ring.handle, bytes, sizeof(bytes), o, out, err)
    end
    return Quotient(ring, handle)
end

function Quotient(f::Poly)
    handle = make(CFraction) do out, err
        ccall((:sfac_fraction_from_poly, libsparsefac), Int32,
            (Ptr{CPoly}, Ref{Ptr{CFraction}}, Ref{Ptr{CError}}), f.handle, out, err)
    end
    return Quotient(f.ring, handle)
end

Quotient(ring::Ring, value::Exact) = Quotient(Poly(ring, value))

as_quotient(::Ring, q::Quotient) = q
as_quotient(ring::Ring, value::Union{Poly,Exact}) = Quotient(coerce(ring, value))

function Base.numerator(q::Quotient)
    return GC.@preserve q keep(q.ring,
        ccall((:sfac_fraction_numerator, libsparsefac), Ptr{CPoly}, (Ptr{CFraction},), q.handle))
end

function Base.denominator(q::Quotient)
    return GC.@preserve q keep(q.ring,
        ccall((:sfac_fraction_denominator, libsparsefac), Ptr{CPoly}, (Ptr{CFraction},), q.handle))
end

function Base.getproperty(q::Quotient, name::Symbol)
    name === :numerator && return numerator(q)
    return name === :denominator ? denominator(q) : getfield(q, name)
end
Base.propertynames(::Quotient, ::Bool = false) = (:ring, :handle, :numerator, :denominator)

Base.iszero(q::Quotient) = q == 0
Base.isone(q::Quotient) = q == 1
Base.zero(q::Quotient) = Quotient(q.ring, 0)
Base.one(q::Quotient) = Quotient(q.ring, 1)
Base.copy(q::Quotient) = q
Base.broadcastable(q::Quotient) = Ref(q)

function Base.:(==)(q::Quotient, r::Quotient)
    return ccall((:sfac_fraction_equal, libsparsefac), Bool,
        (Ptr{CFraction}, Ptr{CFraction}), q.handle, r.handle)
end

const Comparable = Union{Poly,Exact,AbstractFloat}
Base.:(==)(q::Quotient, value::Comparable) = isone(denominator(q)) && numerator(q) == value
Base.:(==)(value::Comparable, q::Quotient) = q == value
# As keys they differ, since their hashes do.
Base.isequal(::Quotient, ::Comparable) = false
Base.isequal(::Comparable, ::Quotient) = false

function Base.hash(q::Quotient, h::UInt)
    return hash(ccall((:sfac_fraction_hash, libsparsefac), UInt64, (Ptr{CFraction},), q.handle), h)
end

function Base.show(io::IO, q::Quotient)
    printed = text() do out, err
        @gc_safe ccall((:sfac_fraction_to_string, libsparsefac), Int32,
            (Ptr{CFraction}, Ref{Ptr{Cchar}}, Ref{Ptr{CError}}), q.handle, out, err)
    end
    return print(io, printed)
end

function Base.:+(q::Quotient, r::Quotient; settings...)
    handle = build(CFraction; settings...) do o, out, err
        @gc_safe ccall((:sfac_fraction_add, libsparsefac), Int32,
            (Ptr{CFraction}, Ptr{CFraction}, Ptr{COptions}, Ref{Ptr{CFraction}}, Ref{Ptr{CError}}),
            q.handle, r.handle, o, out, err)
    end
    return Quotient(q.ring, handle)
end

function Base.:-(q::Quotient, r::Quotient; settings...)
    handle = build(CFraction; settings...) do o, out, err
        @gc_safe ccall((:sfac_fraction_sub, libsparsefac), Int32,
            (Ptr{CFraction}, Ptr{CFraction}, Ptr{COptions}, Ref{Ptr{CFraction}}, Ref{Ptr{CError}}),
            q.handle, r.handle, o, out, err)
    end
    return Quotient(q.ring, handle)
end

function Base.:*(q::Quotient, r::Quotient; settings...)
    handle = build(CFraction; settings...) do o, out, err
        @gc_safe ccall((:sfac_fraction_mul, libsparsefac), Int32,
            (Ptr{CFraction}, Ptr{CFraction}, Ptr{COptions}, Ref{Ptr{CFraction}}, Ref{Ptr{CError}}),
            q.handle, r.handle, o, out, err)
    end
    return Quotient(q.ring, handle)
end

function Base.:/(q::Quotient, r::Quotient; settings...)
    handle = build(CFraction; settings...) do o, out, err
        @gc_safe ccall((:sfac_fraction_div, libsparsefac), Int32,
            (Ptr{CFraction}, Ptr{CFraction}, Ptr{COptions}, Ref{Ptr{CFraction}}, Ref{Ptr{CError}}),
            q.handle, r.handle, o, out, err)
    end
    return Quotient(q.ring, handle)
end

function Base.:-(q::Quotient; settings...)
    handle = build(CFraction; settings...) do o, out, err
        @gc_safe ccall((:sfac_fraction_neg, libsparsefac), Int32,
            (Ptr{CFraction}, Ptr{COptions}, Ref{Ptr{CFraction}}, Ref{Ptr{CError}}),
            q.handle, o, out, err)
    end
    return Quotient(q.ring, handle)
end

function Base.:^(q::Quotient, exponent::Integer; settings...)
    handle = build(CFraction; settings...) do o, out, err
        @gc_safe ccall((:sfac_fraction_pow, libsparsefac), Int32,
            (Ptr{CFraction}, Int64, Ptr{COptions}, Ref{Ptr{CFraction}}, Ref{Ptr{CError}}),
            q.handle, exponent, o, out, err)
    end
    return Quotient(q.ring, handle)
end

Base.:+(q::Quotient) = q
Base.inv(q::Quotient; settings...) = /(one(q), q; settings...)
Base.://(q::Quotient, r::Quotient) = q / r
Base.://(f::Poly, g::Poly) = Quotient(f, g)
Base.://(f::Poly, c::Exact) = f // Poly(f.ring, c)
Base.://(c::Exact, f::Poly) = Poly(f.ring, c) // f

for op in (:+, :-, :*, :/, ://)
    @eval Base.$op(q::Quotient, value::Union{Poly,Exact}) = $op(q, as_quotient(q.ring, value))
    @eval Base.$op(value::Union{Poly,Exact}, q::Quotient) = $op(as_quotient(q.ring, value), q)
end

function derivative(q::Quotient, variable; settings...)
    handle = build(CFraction; settings...) do o, out, err
        @gc_safe ccall((:sfac_fraction_derivative, libsparsefac), Int32,
            (Ptr{CFraction}, Csize_t, Ptr{COptions}, Ref{Ptr{CFraction}}, Ref{Ptr{CError}}),
            q.handle, variable_index(q.ring, variable), o, out, err)
    end
    return Quotient(q.ring, handle)
end

"A value is a quotient, a polynomial or a number. A denominator that becomes zero is an error."
function substitute(q::Quotient, values::Pair...; settings...)
    indices = Csize_t[variable_index(q.ring, first(pair)) for pair in values]
    given = Quotient[as_quotient(q.ring, last(pair)) for pair in values]
    pointers = Ptr{CFraction}[Base.unsafe_convert(Ptr{CFraction}, r.handle) for r in given]
    handle = GC.@preserve given build(CFraction; settings...) do o, out, err
        @gc_safe ccall((:sfac_fraction_substitute, libsparsefac), Int32,
            (Ptr{CFraction}, Ptr{Csize_t}, Ptr{Ptr{CFraction}}, Csize_t, Ptr{COptions},
                Ref{Ptr{CFraction}}, Ref{Ptr{CError}}),
            q.handle, indices, pointers, length(pointers), o, out, err)
    end
    return Quotient(q.ring, handle)
end

function to_ring(q::Quotient, ring::Ring; settings...)
    handle = build(CFraction; settings...) do o, out, err
        @gc_safe ccall((:sfac_fraction_to_ring, libsparsefac), Int32,
            (Ptr{CFraction}, Ptr{CRing}, Ptr{COptions}, Ref{Ptr{CFraction}}, Ref{Ptr{CError}}),
            q.handle, ring.handle, o, out, err)
    end
    return Quotient(ring, handle)
end

"The denominator's factors have negative multiplicities. Zero is an error."
function factor(q::Quotient; settings...)
    h = build(CFractionFactors; settings...) do o, out, err
        @gc_safe ccall((:sfac_fraction_factor, libsparsefac), Int32,
            (Ptr{CFraction}, Ptr{COptions}, Ref{Ptr{CFractionFactors}}, Ref{Ptr{CError}}),
            q.handle, o, out, err)
    end
    ring = q.ring
    GC.@preserve h begin
        base(i) = keep(ring, ccall((:sfac_fraction_factors_factor, libsparsefac), Ptr{CPoly},
            (Ptr{CFractionFactors}, Csize_t), h, i - 1))
        power(i) = ccall((:sfac_fraction_factors_multiplicity, libsparsefac), Int64,
            (Ptr{CFractionFactors}, Csize_t), h, i - 1)
        n = ccall((:sfac_fraction_factors_count, libsparsefac), Csize_t,
            (Ptr{CFractionFactors},), h)
        unit = keep(ring, ccall((:sfac_fraction_factors_unit, libsparsefac), Ptr{CPoly},
            (Ptr{CFractionFactors},), h))
        return Factorization(unit, Pair{Poly,Int}[base(i) => power(i) for i in 1:Int(n)], 0.0)
    end
end
