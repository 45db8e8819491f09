# The wide reading of text.

function own_reading(h::Handle{CReading})
    GC.@preserve h begin
        ring = keep(ccall((:sfac_reading_ring, libsparsefac), Ptr{CRing}, (Ptr{CReading},), h))
        entry(i) = keep(ring, ccall((:sfac_reading_fraction, libsparsefac), Ptr{CFraction},
            (Ptr{CReading}, Csize_t), h, i - 1))
        warning(i) = unsafe_string(ccall((:sfac_reading_warning, libsparsefac), Cstring,
            (Ptr{CReading}, Csize_t), h, i - 1))
        function label(i)
            raw = ccall((:sfac_reading_label, libsparsefac), Ptr{UInt8},
                (Ptr{CReading}, Csize_t), h, i - 1)
            return raw == C_NULL ? nothing : unsafe_string(raw)
        end
        n = ccall((:sfac_reading_count, libsparsefac), Csize_t, (Ptr{CReading},), h)
        doubts = ccall((:sfac_reading_warning_count, libsparsefac), Csize_t, (Ptr{CReading},), h)
        return (
            ring = ring,
            entries = Quotient[entry(i) for i in 1:Int(n)],
            warnings = String[warning(i) for i in 1:Int(doubts)],
            labels = Union{String,Nothing}[label(i) for i in 1:Int(n)],
        )
    end
end

"""
    read_text(text; field, names, lines = false, system)

Reads lists, labels, comments, decimals, fractions, radicals and LaTeX. Gives the `ring`, its
`entries` as `Quotient`s, their `labels`, and `warnings`, such as that a title was skipped, which are
also logged. The field and the variables are those of the text unless they are given, as for a `Ring`.
With `lines`, each line that is not empty is one entry. Text that has two readings is an error, unless
the `system` that wrote it, such as "singular", settles it.
"""
function read_text(
    source::AbstractString;
    field::Union{AbstractString,Nothing} = nothing,
    names::Union{AbstractVector,Nothing} = nothing,
    lines::Bool = false,
    system::Union{AbstractString,Nothing} = nothing,
    settings...,
)
    bytes, flags = String(source), lines ? SFAC_READ_LINES : 0
    domain = field === nothing ? C_NULL : parse_field(field; settings...)
    strings = names === nothing ? C_NULL : String[string(name) for name in names]
    count = names === nothing ? 0 : length(names)
    writer = system === nothing ? C_NULL : String(system)
    handle = build(CReading; settings...) do o, out, err
        @gc_safe ccall((:sfac_read_from, libsparsefac), Int32,
            (Cstring, Ptr{CField}, Ptr{Cstring}, Csize_t, Ptr{UInt8}, Csize_t, UInt32,
                Ptr{COptions}, Ref{Ptr{CReading}}, Ref{Ptr{CError}}),
            writer, domain, strings, count, bytes, sizeof(bytes), flags, o, out, err)
    end
    reading = own_reading(handle)
    foreach(warning -> @warn(warning), reading.warnings)
    return reading
end
