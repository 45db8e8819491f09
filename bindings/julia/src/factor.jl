"""
A constant `unit` times powers of distinct factors. It iterates over `factor => multiplicity`.
`error_bound` bounds the probability of a wrong result, and is 0 except for a black box.
"""
struct Factorization
    unit::Poly
    factors::Vector{Pair{Poly,Int}}
    error_bound::Float64
end

Base.iterate(result::Factorization, state...) = iterate(result.factors, state...)
Base.length(result::Factorization) = length(result.factors)
Base.eltype(::Type{Factorization}) = Pair{Poly,Int}

"The unit times the powers of the factors. Those of a denominator are an error."
expand(result::Factorization) = foldl((f, (g, e)) -> f * g^e, result.factors; init = result.unit)

keep(borrowed::Ptr{CPoly}) =
    Handle(ccall((:sfac_poly_clone, libsparsefac), Ptr{CPoly}, (Ptr{CPoly},), borrowed))
keep(ring::Ring, borrowed::Ptr{CPoly}) = Poly(ring, keep(borrowed))

function read_factorization(ring::Ring, h::Handle{CFactorization})
    factors = Pair{Poly,Int}[]
    GC.@preserve h begin
        n = ccall((:sfac_factorization_count, libsparsefac), Csize_t, (Ptr{CFactorization},), h)
        for i in 0:(Int(n) - 1)
            borrowed = ccall((:sfac_factorization_factor, libsparsefac), Ptr{CPoly},
                (Ptr{CFactorization}, Csize_t), h, i)
            power = ccall((:sfac_factorization_multiplicity, libsparsefac), UInt64,
                (Ptr{CFactorization}, Csize_t), h, i)
            push!(factors, keep(ring, borrowed) => Int(power))
        end
        unit = keep(ring, ccall((:sfac_factorization_unit, libsparsefac), Ptr{CPoly},
            (Ptr{CFactorization},), h))
    end
    bound = ccall((:sfac_factorization_error_bound, libsparsefac), Cdouble,
        (Ptr{CFactorization},), h)
    return Factorization(unit, factors, bound)
end

function read_pattern(h::Union{Handle{CPattern},Ptr{CPattern}})
    n = ccall((:sfac_pattern_count, libsparsefac), Csize_t, (Ptr{CPattern},), h)
    entries = Tuple{Int,Int}[]
    for i in 0:(Int(n) - 1)
        degree = ccall((:sfac_pattern_degree, libsparsefac), UInt64,
            (Ptr{CPattern}, Csize_t), h, i)
        power = ccall((:sfac_pattern_multiplicity, libsparsefac), UInt64,
            (Ptr{CPattern}, Csize_t), h, i)
        push!(entries, (Int(degree), Int(power)))
    end
    bound = ccall((:sfac_pattern_error_bound, libsparsefac), Cdouble, (Ptr{CPattern},), h)
    return (entries = entries, error_bound = bound)
end

"The irreducible factorization of a polynomial or a black box. Zero is an error."
function factor(f::Poly; settings...)
    handle = build(CFactorization; settings...) do o, out, err
        @gc_safe ccall((:sfac_factor, libsparsefac), Int32,
            (Ptr{CPoly}, Ptr{COptions}, Ref{Ptr{CFactorization}}, Ref{Ptr{CError}}),
            f.handle, o, out, err)
    end
    return read_factorization(f.ring, handle)
end

"Coprime squarefree factors, one for each multiplicity. Zero is an error."
function squarefree(f::Poly; settings...)
    handle = build(CFactorization; settings...) do o, out, err
        @gc_safe ccall((:sfac_squarefree, libsparsefac), Int32,
            (Ptr{CPoly}, Ptr{COptions}, Ref{Ptr{CFactorization}}, Ref{Ptr{CError}}),
            f.handle, o, out, err)
    end
    return read_factorization(f.ring, handle)
end

"`entries`, the (total degree, multiplicity) of each distinct factor, and an `error_bound`."
function pattern(f::Poly; settings...)
    handle = build(CPattern; settings...) do o, out, err
        @gc_safe ccall((:sfac_poly_pattern, libsparsefac), Int32,
            (Ptr{CPoly}, Ptr{COptions}, Ref{Ptr{CPattern}}, Ref{Ptr{CError}}),
            f.handle, o, out, err)
    end
    return read_pattern(handle)
end

"A `verdict`, which is `:irreducible`, `:reducible` or `:probably_reducible`, and an `error_bound`."
function irreducibility(f::Poly; settings...)
    code, bound = Ref{Int32}(0), Ref{Cdouble}(1.0)
    with_job(; settings...) do o
        check() do err
            @gc_safe ccall((:sfac_poly_irreducibility, libsparsefac), Int32,
                (Ptr{CPoly}, Ptr{COptions}, Ref{Int32}, Ref{Cdouble}, Ref{Ptr{CError}}),
                f.handle, o, code, bound, err)
        end
    end
    proved = Dict(SFAC_IRREDUCIBLE => :irreducible, SFAC_REDUCIBLE => :reducible)
    return (verdict = get(proved, Int(code[]), :probably_reducible), error_bound = bound[])
end

"`true` is a proof. `false` can be wrong, as rarely as `error_bits` allows."
isirreducible(f::Poly; settings...) = irreducibility(f; settings...).verdict == :irreducible
