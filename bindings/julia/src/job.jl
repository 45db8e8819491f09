const METHODS = Dict(
    :auto => SFAC_METHOD_AUTO,
    :sparse_hensel => SFAC_METHOD_SPARSE_HENSEL,
    :deterministic => SFAC_METHOD_DETERMINISTIC,
)
const PHASES = Dict(
    SFAC_PHASE_PARSE => :parse,
    SFAC_PHASE_IMAGES => :images,
    SFAC_PHASE_LIFT => :lift,
    SFAC_PHASE_RECONSTRUCT => :reconstruct,
    SFAC_PHASE_VERIFY => :verify,
)
const TRACE_KINDS =
    Dict(SFAC_TRACE_BEGIN => :begin, SFAC_TRACE_END => :end, SFAC_TRACE_NOTE => :note)

# The options of one call, and what its callbacks need.
mutable struct Job
    options::Ptr{COptions}
    cancel::Union{Threads.Atomic{Bool},Nothing}
    progress::Any
    trace::Any
    failure::Any  # `nothing`, or `Some` of what a callback threw first
end

Base.unsafe_convert(::Type{Ptr{COptions}}, job::Job) = job.options

# Runs the body of a callback, out of which nothing may unwind. Returns 1 to stop the job.
guarded(body::Function, data::Ptr{Cvoid}) = guarded(body, unsafe_pointer_to_objref(data)::Job)
function guarded(body::Function, job::Job)::Int32
    job.failure === nothing || return 1
    try
        # A Ctrl-C that `check` held back is thrown here.
        reenable_sigint(() -> body(job))
        return job.cancel !== nothing && job.cancel[]
    catch failure
        job.failure = Some(failure)
        return 1
    end
end

# The library calls this about every 20 ms, which lets Ctrl-C and other threads' collections in.
function on_progress(data::Ptr{Cvoid}, phase::Int32, done::UInt64, total::UInt64)::Int32
    return guarded(data) do job
        GC.safepoint()
        job.progress === nothing && return
        job.progress((phase = get(PHASES, Int(phase), :unknown), done = done, total = total))
    end
end

function on_trace(
    data::Ptr{Cvoid}, kind::Int32, depth::UInt32, step::Cstring, detail::Cstring, time::UInt64,
)::Cvoid
    guarded(data) do job
        job.trace((
            kind = get(TRACE_KINDS, Int(kind), :unknown),
            depth = Int(depth),
            step = unsafe_string(step),
            detail = unsafe_string(detail),
            seconds = time / 1e9,
        ))
    end
    return nothing
end

function configure!(
    job::Job;
    threads::Integer = 1,
    method::Symbol = :auto,
    seed::Union{Integer,Nothing} = nothing,
    timeout::Real = Inf,
    memory_budget::Union{Integer,Nothing} = nothing,
    error_bits::Union{Integer,Nothing} = nothing,
    cancel::Union{Threads.Atomic{Bool},Nothing} = nothing,
    progress = nothing,
    trace = nothing,
)
    haskey(METHODS, method) || throw(ArgumentError("unknown method $method"))
    job.cancel, job.progress, job.trace = cancel, progress, trace
    o = job.options = ccall((:sfac_options_new, libsparsefac), Ptr{COptions}, ())
    ccall((:sfac_options_set_threads, libsparsefac), Cvoid, (Ptr{COptions}, UInt32), o, threads)
    ccall((:sfac_options_set_method, libsparsefac), Int32,
        (Ptr{COptions}, Int32), o, METHODS[method])
    if seed !== nothing
        ccall((:sfac_options_set_seed, libsparsefac), Cvoid, (Ptr{COptions}, UInt64), o, seed)
    end
    if timeout != Inf
        # To C, 0 means no time-out; here it is one that has already passed.
        ccall((:sfac_options_set_timeout_ms, libsparsefac), Cvoid,
            (Ptr{COptions}, UInt64), o, ceil(UInt64, max(1000.0 * timeout, 1.0)))
    end
    if memory_budget !== nothing
        ccall((:sfac_options_set_memory_budget, libsparsefac), Cvoid,
            (Ptr{COptions}, UInt64), o, memory_budget)
    end
    if error_bits !== nothing
        ccall((:sfac_options_set_error_bits, libsparsefac), Cvoid,
            (Ptr{COptions}, UInt32), o, error_bits)
    end
    callback = @cfunction(on_progress, Int32, (Ptr{Cvoid}, Int32, UInt64, UInt64))
    ccall((:sfac_options_set_progress, libsparsefac), Cvoid,
        (Ptr{COptions}, Ptr{Cvoid}, Ptr{Cvoid}), o, callback, pointer_from_objref(job))
    if trace !== nothing
        callback = @cfunction(on_trace, Cvoid,
            (Ptr{Cvoid}, Int32, UInt32, Cstring, Cstring, UInt64))
        ccall((:sfac_options_set_trace, libsparsefac), Cvoid,
            (Ptr{COptions}, Ptr{Cvoid}, Ptr{Cvoid}), o, callback, pointer_from_objref(job))
    end
    return nothing
end

# Runs `body(job)`. What a callback threw replaces the outcome.
function with_job(body::F; settings...) where {F}
    job = Job(C_NULL, nothing, nothing, nothing, nothing)
    # A callback that waits, as `println` does, must resume on the thread that the library called.
    task = current_task()
    was_sticky = task.sticky
    try
        task.sticky = true
        configure!(job; settings...)
        result = GC.@preserve job body(job)
        job.failure === nothing && return result
    catch
        job.failure === nothing && rethrow()
    finally
        task.sticky = was_sticky
        free(job.options)
    end
    throw(something(job.failure))
end

# Runs `call(job, out, err)` and owns what it writes.
function build(call::F, ::Type{T}; settings...) where {F,T}
    return with_job(job -> make((out, err) -> call(job, out, err), T); settings...)
end
