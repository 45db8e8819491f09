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

# What the callback of a C black box needs. An oracle keeps it from one job to the next.
mutable struct Evaluator
    source::Union{Function,String}
    variables::Int
    job::Job
end

function on_points(
    data::Ptr{Cvoid}, prime::UInt64, points::Ptr{UInt64}, total::Csize_t, results::Ptr{UInt64},
)::Int32
    evaluator = unsafe_pointer_to_objref(data)::Evaluator
    return guarded(evaluator.job) do _
        n, p = evaluator.variables, BigInt(prime)
        for i in 1:Int(total)
            point = BigInt[unsafe_load(points, (i - 1) * n + j) for j in 1:n]
            value = evaluator.source(p, point)
            value === nothing || unsafe_store!(results, UInt64(mod(value::Integer, p)), i)
        end
    end
end

function open_box(box::BlackBox, evaluator::Evaluator)
    ring, source, job = box.ring, box.source, evaluator.job
    if source isa String
        return make(CBlackBox) do out, err
            @gc_safe ccall((:sfac_black_box_parse, libsparsefac), Int32,
                (Ptr{CRing}, Ptr{UInt8}, Csize_t, Ptr{COptions}, Ref{Ptr{CBlackBox}},
                    Ref{Ptr{CError}}),
                ring.handle, source, sizeof(source), job, out, err)
        end
    end
    callback = @cfunction(on_points, Int32, (Ptr{Cvoid}, UInt64, Ptr{UInt64}, Csize_t, Ptr{UInt64}))
    # No flags: the callback runs only on the calling thread, which Julia knows.
    return make(CBlackBox) do out, err
        ccall((:sfac_black_box_new, libsparsefac), Int32,
            (Ptr{CRing}, Ptr{Cvoid}, Ptr{Cvoid}, UInt64, UInt32, Ref{Ptr{CBlackBox}},
                Ref{Ptr{CError}}),
            ring.handle, callback, pointer_from_objref(evaluator), box.degree_bound, 0, out, err)
    end
end

# Runs `call(box, job, out, err)`, and gives what it makes and the box's evaluator.
function ask(call::Function, ::Type{T}, box::BlackBox; settings...) where {T}
    return with_job(; settings...) do job
        evaluator = Evaluator(box.source, nvariables(box.ring), job)
        GC.@preserve evaluator begin
            opened = open_box(box, evaluator)
            make((out, err) -> call(opened, job, out, err), T), evaluator
        end
    end
end

function factor(box::BlackBox; settings...)
    handle, _ = ask(CFactorization, box; settings...) do opened, o, out, err
        @gc_safe ccall((:sfac_black_box_factor, libsparsefac), Int32,
            (Ptr{CBlackBox}, Ptr{COptions}, Ref{Ptr{CFactorization}}, Ref{Ptr{CError}}),
            opened, o, out, err)
    end
    return read_factorization(box.ring, handle)
end

function pattern(box::BlackBox; settings...)
    handle, _ = ask(CPattern, box; settings...) do opened, o, out, err
        @gc_safe ccall((:sfac_black_box_pattern, libsparsefac), Int32,
            (Ptr{CBlackBox}, Ptr{COptions}, Ref{Ptr{CPattern}}, Ref{Ptr{CError}}),
            opened, o, out, err)
    end
    return read_pattern(handle)
end

"Evaluates the factors of a black box. Calls on one oracle take turns."
struct Oracle
    ring::Ring
    handle::Handle{COracle}
    evaluator::Evaluator
    turn::ReentrantLock
end

# C points to its evaluator, and would not to a copy.
Base.deepcopy_internal(oracle::Oracle, ::IdDict) = oracle

"An `Oracle` for the factors, which it never expands. Zero is an error."
function oracle(box::BlackBox; settings...)
    handle, evaluator = ask(COracle, box; settings...) do opened, o, out, err
        @gc_safe ccall((:sfac_black_box_oracle, libsparsefac), Int32,
            (Ptr{CBlackBox}, Ptr{COptions}, Ref{Ptr{COracle}}, Ref{Ptr{CError}}),
            opened, o, out, err)
    end
    return Oracle(box.ring, handle, evaluator, ReentrantLock())
end

"The factors, in the order of their values."
function pattern(oracle::Oracle)
    h = oracle.handle
    return GC.@preserve h read_pattern(
        ccall((:sfac_oracle_pattern, libsparsefac), Ptr{CPattern}, (Ptr{COracle},), h))
end

"""
The value of each factor at a `point` with one number or constant for each variable. Each factor
keeps one scale, which is not that of the normal form; so over Z the values are over Q.
"""
function evaluate(oracle::Oracle, point; settings...)
    polys, pointers = lend(oracle.ring, point)
    values = fill(Ptr{CPoly}(C_NULL), length(pattern(oracle).entries))
    evaluator = oracle.evaluator
    call(o, err) =
        @gc_safe ccall((:sfac_oracle_evaluate, libsparsefac), Int32,
            (Ptr{COracle}, Ptr{Ptr{CPoly}}, Csize_t, Ptr{COptions}, Ptr{Ptr{CPoly}}, Csize_t,
                Ref{Ptr{CError}}),
            oracle.handle, pointers, length(pointers), o, values, length(values), err)
    own() = Poly[in_own_ring(Handle(value)) for value in values]
    return GC.@preserve polys evaluator with_job(; settings...) do job
        lock(oracle.turn) do
            # A callback may itself use the oracle.
            outer, evaluator.job = evaluator.job, job
            try
                check(err -> call(job, err), own)
            finally
                evaluator.job = outer
            end
        end
    end
end
