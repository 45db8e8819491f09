# The opaque types of sparsefac.h.
abstract type CBlackBox end
abstract type CError end
abstract type CFactorization end
abstract type CField end
abstract type COptions end
abstract type CPattern end
abstract type CPoly end
abstract type CRing end

const SFAC_OK = 0
const SFAC_METHOD_AUTO = 0
const SFAC_METHOD_SPARSE_HENSEL = 1
const SFAC_METHOD_DETERMINISTIC = 2
const SFAC_NUMERATORS = 0
const SFAC_DENOMINATORS = 1
const SFAC_IRREDUCIBLE = 1
const SFAC_REDUCIBLE = 2
const SFAC_NO_DEGREE_BOUND = 0xffffffffffffffff

free(p::Ptr{CBlackBox}) =
    ccall((:sfac_black_box_free, libsparsefac), Cvoid, (Ptr{CBlackBox},), p)
free(p::Ptr{CError}) =
    ccall((:sfac_error_free, libsparsefac), Cvoid, (Ptr{CError},), p)
free(p::Ptr{CFactorization}) =
    ccall((:sfac_factorization_free, libsparsefac), Cvoid, (Ptr{CFactorization},), p)
free(p::Ptr{CField}) =
    ccall((:sfac_field_free, libsparsefac), Cvoid, (Ptr{CField},), p)
free(p::Ptr{COptions}) =
    ccall((:sfac_options_free, libsparsefac), Cvoid, (Ptr{COptions},), p)
free(p::Ptr{CPattern}) =
    ccall((:sfac_pattern_free, libsparsefac), Cvoid, (Ptr{CPattern},), p)
free(p::Ptr{CPoly}) =
    ccall((:sfac_poly_free, libsparsefac), Cvoid, (Ptr{CPoly},), p)
free(p::Ptr{CRing}) =
    ccall((:sfac_ring_free, libsparsefac), Cvoid, (Ptr{CRing},), p)

# Owns a C object. Passing the handle itself to `ccall` keeps it alive for the call.
mutable struct Handle{T}
    pointer::Ptr{T}

    function Handle(pointer::Ptr{T}) where {T}
        return finalizer(release, new{T}(pointer))
    end
end

function release(handle::Handle)
    free(handle.pointer)
    handle.pointer = C_NULL
    return nothing
end

Base.unsafe_convert(::Type{Ptr{T}}, handle::Handle{T}) where {T} = handle.pointer

"A failure of the library. `status` names its C constant, such as `:SFAC_ERROR_PARSE`."
struct SparseFacError <: Exception
    status::Symbol
    message::String
end

Base.showerror(io::IO, e::SparseFacError) = print(io, "SparseFacError: ", e.message)

# Runs `call(err)` and throws its failure. Ctrl-C waits, because it must not unwind through C.
function check(call::Function)
    err = Ref{Ptr{CError}}(C_NULL)
    status = disable_sigint(() -> call(err))
    status == SFAC_OK && return nothing
    name = ccall((:sfac_status_name, libsparsefac), Cstring, (Int32,), status)
    message = ccall((:sfac_error_message, libsparsefac), Cstring, (Ptr{CError},), err[])
    failure = SparseFacError(Symbol(unsafe_string(name)), unsafe_string(message))
    free(err[])
    throw(failure)
end

# Runs `call(out, err)` and owns what it writes.
function make(call::Function, ::Type{T}) where {T}
    out = Ref{Ptr{T}}(C_NULL)
    check(err -> call(out, err))
    return Handle(out[])
end

function text(call::Function)
    out = Ref{Ptr{Cchar}}(C_NULL)
    check(err -> call(out, err))
    result = unsafe_string(Ptr{UInt8}(out[]))
    ccall((:sfac_string_free, libsparsefac), Cvoid, (Ptr{Cchar},), out[])
    return result
end

const METHODS = Dict(
    :auto => SFAC_METHOD_AUTO,
    :sparse_hensel => SFAC_METHOD_SPARSE_HENSEL,
    :deterministic => SFAC_METHOD_DETERMINISTIC,
)

function options(;
    threads::Integer = 1,
    method::Symbol = :auto,
    seed::Union{Integer,Nothing} = nothing,
    timeout::Real = Inf,
    memory_budget::Union{Integer,Nothing} = nothing,
    error_bits::Union{Integer,Nothing} = nothing,
)
    haskey(METHODS, method) || throw(ArgumentError("unknown method $method"))
    o = Handle(ccall((:sfac_options_new, libsparsefac), Ptr{COptions}, ()))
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
    return o
end
