# The opaque types of sparsefac.h.
abstract type CAbsolute end
abstract type CBlackBox end
abstract type CError end
abstract type CFactorization end
abstract type CField end
abstract type CFraction end
abstract type CFractionFactors end
abstract type COptions end
abstract type COracle end
abstract type CPattern end
abstract type CPoly end
abstract type CReading end
abstract type CRing end

const SFAC_OK = 0
const SFAC_METHOD_AUTO = 0
const SFAC_METHOD_SPARSE_HENSEL = 1
const SFAC_METHOD_DETERMINISTIC = 2
const SFAC_NUMERATORS = 0
const SFAC_DENOMINATORS = 1
const SFAC_IRREDUCIBLE = 1
const SFAC_REDUCIBLE = 2
const SFAC_PHASE_PARSE = 0
const SFAC_PHASE_IMAGES = 1
const SFAC_PHASE_LIFT = 2
const SFAC_PHASE_RECONSTRUCT = 3
const SFAC_PHASE_VERIFY = 4
const SFAC_TRACE_BEGIN = 0
const SFAC_TRACE_END = 1
const SFAC_TRACE_NOTE = 2
const SFAC_FIELD_INTEGERS = 1
const SFAC_FIELD_RATIONALS = 2
const SFAC_FIELD_PRIME = 3
const SFAC_FIELD_FINITE_EXTENSION = 4
const SFAC_FIELD_NUMBER = 5
const SFAC_FIELD_FUNCTIONS = 6
const SFAC_READ_LINES = 1
const SFAC_NO_DEGREE_BOUND = 0xffffffffffffffff

free(p::Ptr{CAbsolute}) =
    ccall((:sfac_absolute_free, libsparsefac), Cvoid, (Ptr{CAbsolute},), p)
free(p::Ptr{CBlackBox}) =
    ccall((:sfac_black_box_free, libsparsefac), Cvoid, (Ptr{CBlackBox},), p)
free(p::Ptr{CError}) =
    ccall((:sfac_error_free, libsparsefac), Cvoid, (Ptr{CError},), p)
free(p::Ptr{CFactorization}) =
    ccall((:sfac_factorization_free, libsparsefac), Cvoid, (Ptr{CFactorization},), p)
free(p::Ptr{CField}) =
    ccall((:sfac_field_free, libsparsefac), Cvoid, (Ptr{CField},), p)
free(p::Ptr{CFraction}) =
    ccall((:sfac_fraction_free, libsparsefac), Cvoid, (Ptr{CFraction},), p)
free(p::Ptr{CFractionFactors}) =
    ccall((:sfac_fraction_factors_free, libsparsefac), Cvoid, (Ptr{CFractionFactors},), p)
free(p::Ptr{COptions}) =
    ccall((:sfac_options_free, libsparsefac), Cvoid, (Ptr{COptions},), p)
free(p::Ptr{COracle}) =
    ccall((:sfac_oracle_free, libsparsefac), Cvoid, (Ptr{COracle},), p)
free(p::Ptr{CPattern}) =
    ccall((:sfac_pattern_free, libsparsefac), Cvoid, (Ptr{CPattern},), p)
free(p::Ptr{CPoly}) =
    ccall((:sfac_poly_free, libsparsefac), Cvoid, (Ptr{CPoly},), p)
free(p::Ptr{CReading}) =
    ccall((:sfac_reading_free, libsparsefac), Cvoid, (Ptr{CReading},), p)
free(p::Ptr{CRing}) =
    ccall((:sfac_ring_free, libsparsefac), Cvoid, (Ptr{CRing},), p)

# The collector cannot see C's memory, and would let large polynomials pile up. So each holds an
# array of its size, whose pages are never touched. Below this size, it sees enough in the handles.
const UNSEEN_BYTES = 4096

memory_size(::Ptr) = 0
memory_size(p::Ptr{CPoly}) =
    ccall((:sfac_poly_memory_size, libsparsefac), Csize_t, (Ptr{CPoly},), p)
memory_size(p::Ptr{CFraction}) =
    ccall((:sfac_fraction_memory_size, libsparsefac), Csize_t, (Ptr{CFraction},), p)

function ballast(p::Ptr)
    bytes = memory_size(p)
    return bytes > UNSEEN_BYTES ? Vector{UInt8}(undef, bytes) : nothing
end

# Owns a C object. Passing the handle itself to `ccall` keeps it alive for the call.
mutable struct Handle{T}
    pointer::Ptr{T}
    ballast::Union{Nothing,Vector{UInt8}}

    function Handle(pointer::Ptr{T}) where {T}
        return finalizer(release, new{T}(pointer, ballast(pointer)))
    end
end

function release(handle::Handle)
    free(handle.pointer)
    handle.pointer = C_NULL
    handle.ballast = nothing
    return nothing
end

# Precompilation and generic serializers save a pointer as null, which C would read as zero.
function Base.unsafe_convert(::Type{Ptr{T}}, handle::Handle{T}) where {T}
    handle.pointer == C_NULL && throw(ArgumentError("a SparseFac value has outlived its process"))
    return handle.pointer
end

# A handle is never changed, and a copy of its pointer would outlive it.
Base.deepcopy_internal(handle::Handle, ::IdDict) = handle

"""
A failure of the library. `status` names its C constant, such as `:SFAC_ERROR_PARSE`. `line` and
`column` place an error in a text, counting from 1, and are 0 for other errors.
"""
struct SparseFacError <: Exception
    status::Symbol
    message::String
    line::Int
    column::Int
end

Base.showerror(io::IO, e::SparseFacError) = print(io, "SparseFacError: ", e.message)

function take_error(status::Int32, err::Ptr{CError})
    name = ccall((:sfac_status_name, libsparsefac), Cstring, (Int32,), status)
    message = ccall((:sfac_error_message, libsparsefac), Cstring, (Ptr{CError},), err)
    line = ccall((:sfac_error_line, libsparsefac), Csize_t, (Ptr{CError},), err)
    column = ccall((:sfac_error_column, libsparsefac), Csize_t, (Ptr{CError},), err)
    failure = SparseFacError(Symbol(unsafe_string(name)), unsafe_string(message), line, column)
    free(err)
    return failure
end

# Runs `call(err)`, and throws its failure or returns `own()`. Ctrl-C must neither unwind through C
# nor come between a result and its owner, so it waits for a callback or for the end.
function check(call::F, own::G = () -> nothing) where {F,G}
    err = Ref{Ptr{CError}}(C_NULL)
    return disable_sigint() do
        status = call(err)
        status == SFAC_OK ? own() : throw(take_error(status, err[]))
    end
end

# Runs `call(out, err)` and owns what it writes.
function make(call::F, ::Type{T}) where {F,T}
    out = Ref{Ptr{T}}(C_NULL)
    return check(err -> call(out, err), () -> Handle(out[]))
end

function take_string(p::Ptr{Cchar})
    result = unsafe_string(Ptr{UInt8}(p))
    ccall((:sfac_string_free, libsparsefac), Cvoid, (Ptr{Cchar},), p)
    return result
end

function text(call::F) where {F}
    out = Ref{Ptr{Cchar}}(C_NULL)
    return check(err -> call(out, err), () -> take_string(out[]))
end
