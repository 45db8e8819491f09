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

function read_pattern(h::Handle{CPattern})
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

"""
    BlackBox(evaluate, ring; degree_bound)
    BlackBox(ring, text)

A polynomial that is known only by its values. `evaluate(prime, point)` gets `BigInt`s, and returns
an integer congruent to the value modulo `prime`, or `nothing` to decline the point. What it throws
stops the job and reaches the caller. A text is never expanded, and may hold
`det([[a, b], [c, d]])`.
"""
struct BlackBox
    ring::Ring
    source::Union{Function,String}
    degree_bound::UInt64
end

function BlackBox(evaluate::Function, ring::Ring; degree_bound::Integer = SFAC_NO_DEGREE_BOUND)
    return BlackBox(ring, evaluate, UInt64(degree_bound))
end

BlackBox(ring::Ring, source::AbstractString) = BlackBox(ring, String(source), SFAC_NO_DEGREE_BOUND)

function on_points(
    data::Ptr{Cvoid}, prime::UInt64, points::Ptr{UInt64}, total::Csize_t, results::Ptr{UInt64},
)::Int32
    return guarded(data) do job
        n, p = job.variables, BigInt(prime)
        for i in 1:Int(total)
            point = BigInt[unsafe_load(points, (i - 1) * n + j) for j in 1:n]
            value = job.evaluate(p, point)
            value === nothing || unsafe_store!(results, UInt64(mod(value::Integer, p)), i)
        end
    end
end

function open_box(box::BlackBox, job::Job)
    ring, source = box.ring, box.source
    if source isa String
        return make(CBlackBox) do out, err
            @gc_safe ccall((:sfac_black_box_parse, libsparsefac), Int32,
                (Ptr{CRing}, Ptr{UInt8}, Csize_t, Ptr{COptions}, Ref{Ptr{CBlackBox}},
                    Ref{Ptr{CError}}),
                ring.handle, source, sizeof(source), job, out, err)
        end
    end
    job.evaluate, job.variables = source, nvariables(ring)
    callback = @cfunction(on_points, Int32, (Ptr{Cvoid}, UInt64, Ptr{UInt64}, Csize_t, Ptr{UInt64}))
    # No flags: the callback runs only on the calling thread, which Julia knows.
    return make(CBlackBox) do out, err
        ccall((:sfac_black_box_new, libsparsefac), Int32,
            (Ptr{CRing}, Ptr{Cvoid}, Ptr{Cvoid}, UInt64, UInt32, Ref{Ptr{CBlackBox}},
                Ref{Ptr{CError}}),
            ring.handle, callback, pointer_from_objref(job), box.degree_bound, 0, out, err)
    end
end

# Runs `call(box, job, out, err)`.
function ask(call::Function, ::Type{T}, box::BlackBox; settings...) where {T}
    return with_job(; settings...) do job
        opened = open_box(box, job)
        make((out, err) -> call(opened, job, out, err), T)
    end
end

function factor(box::BlackBox; settings...)
    handle = ask(CFactorization, box; settings...) do opened, o, out, err
        @gc_safe ccall((:sfac_black_box_factor, libsparsefac), Int32,
            (Ptr{CBlackBox}, Ptr{COptions}, Ref{Ptr{CFactorization}}, Ref{Ptr{CError}}),
            opened, o, out, err)
    end
    return read_factorization(box.ring, handle)
end

function pattern(box::BlackBox; settings...)
    handle = ask(CPattern, box; settings...) do opened, o, out, err
        @gc_safe ccall((:sfac_black_box_pattern, libsparsefac), Int32,
            (Ptr{CBlackBox}, Ptr{COptions}, Ref{Ptr{CPattern}}, Ref{Ptr{CError}}),
            opened, o, out, err)
    end
    return read_pattern(handle)
end
