"""
    Ring(field, names)

The polynomials in `names` over a field such as `"Z"`, `"Q"`, `"GF(2^8)"`, `"Q[a]/(a^2-2)"`,
`"Q(sqrt(2),i)"` or `"Q(t)"`. `ring.names` is a copy of the names.
"""
struct Ring
    handle::Handle{CRing}
    degree::Int  # the number of coordinates of a coefficient
end

function parse_field(field::AbstractString; settings...)
    return build(CField; settings...) do o, out, err
        @gc_safe ccall((:sfac_field_parse_with, libsparsefac), Int32,
            (Cstring, Ptr{COptions}, Ref{Ptr{CField}}, Ref{Ptr{CError}}), field, o, out, err)
    end
end

Ring(field::AbstractString, names::AbstractVector; settings...) =
    Ring(parse_field(field; settings...), names)

function Ring(domain::Handle{CField}, names::AbstractVector)
    strings = String[string(name) for name in names]
    handle = make(CRing) do out, err
        ccall((:sfac_ring_new, libsparsefac), Int32,
            (Ptr{CField}, Ptr{Cstring}, Csize_t, Ref{Ptr{CRing}}, Ref{Ptr{CError}}),
            domain, strings, length(strings), out, err)
    end
    return Ring(handle)
end

"The ring in the variables that `source` mentions, `x2` before `x10`."
function ring_for_text(field::AbstractString, source::AbstractString; settings...)
    domain, bytes = parse_field(field; settings...), String(source)
    handle = build(CRing; settings...) do o, out, err
        @gc_safe ccall((:sfac_ring_for_text, libsparsefac), Int32,
            (Ptr{CField}, Ptr{UInt8}, Csize_t, Ptr{COptions}, Ref{Ptr{CRing}}, Ref{Ptr{CError}}),
            domain, bytes, sizeof(bytes), o, out, err)
    end
    return Ring(handle)
end

function Ring(handle::Handle{CRing})
    domain = field_handle(handle)
    degree = ccall((:sfac_field_degree, libsparsefac), Csize_t, (Ptr{CField},), domain)
    return Ring(handle, Int(degree))
end

keep(borrowed::Ptr{CRing}) =
    Ring(Handle(ccall((:sfac_ring_clone, libsparsefac), Ptr{CRing}, (Ptr{CRing},), borrowed)))

function nvariables(ring::Ring)
    count = ccall((:sfac_ring_variable_count, libsparsefac), Csize_t, (Ptr{CRing},), ring.handle)
    return Int(count)
end

function variable_names(ring::Ring)
    name(i) = text() do out, err
        ccall((:sfac_ring_variable_name, libsparsefac), Int32,
            (Ptr{CRing}, Csize_t, Ref{Ptr{Cchar}}, Ref{Ptr{CError}}), ring.handle, i - 1, out, err)
    end
    return String[name(i) for i in 1:nvariables(ring)]
end

Base.getproperty(ring::Ring, name::Symbol) =
    name === :names ? variable_names(ring) : getfield(ring, name)
Base.propertynames(::Ring, ::Bool = false) = (:handle, :names, :degree)

# C's index of a variable that is given by its place, from 1, or by its name.
function variable_index(ring::Ring, place::Integer)
    1 <= place <= nvariables(ring) || throw(ArgumentError("the ring has no variable $place"))
    return Csize_t(place - 1)
end

function variable_index(ring::Ring, name::Union{Symbol,AbstractString})
    place = findfirst(==(string(name)), ring.names)
    place === nothing && throw(ArgumentError("the ring has no variable $name"))
    return Csize_t(place - 1)
end

field_handle(ring::Ring) = field_handle(ring.handle)
function field_handle(h::Handle{CRing})
    GC.@preserve h begin
        borrowed = ccall((:sfac_ring_field, libsparsefac), Ptr{CField}, (Ptr{CRing},), h)
        clone = ccall((:sfac_field_clone, libsparsefac), Ptr{CField}, (Ptr{CField},), borrowed)
    end
    return Handle(clone)
end

"The field, as text that `Ring` reads."
function field(ring::Ring)
    domain = field_handle(ring)
    return text() do out, err
        ccall((:sfac_field_to_string, libsparsefac), Int32,
            (Ptr{CField}, Ref{Ptr{Cchar}}, Ref{Ptr{CError}}), domain, out, err)
    end
end

function Base.:(==)(a::Ring, b::Ring)
    return ccall((:sfac_ring_equal, libsparsefac), Bool,
        (Ptr{CRing}, Ptr{CRing}), a.handle, b.handle)
end

Base.hash(ring::Ring, h::UInt) = hash((field(ring), ring.names), h)
Base.broadcastable(ring::Ring) = Ref(ring)
Base.show(io::IO, ring::Ring) = print(io, "Ring in ", join(ring.names, ", "))
