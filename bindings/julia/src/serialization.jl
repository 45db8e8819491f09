# Values are stored as printed text, which every later release reads. No other text is taken back,
# since a short one could ask for an endless expansion.

# Opening a quotient or a polynomial with parameters takes a gcd, whose cost no length bounds.
patience(bytes::Integer) = 60 + bytes / 1000

function Serialization.serialize(s::Serialization.AbstractSerializer, ring::Ring)
    Serialization.serialize_type(s, Ring)
    Serialization.serialize(s, (field(ring), ring.names))
end

function Serialization.deserialize(s::Serialization.AbstractSerializer, ::Type{Ring})
    source, names = Serialization.deserialize(s)
    domain = build(CField) do o, out, err
        @gc_safe ccall((:sfac_field_restore, libsparsefac), Int32,
            (Cstring, Ptr{COptions}, Ref{Ptr{CField}}, Ref{Ptr{CError}}), source, o, out, err)
    end
    return Ring(domain, names)
end

function Serialization.serialize(s::Serialization.AbstractSerializer, f::Poly)
    Serialization.serialize_type(s, Poly)
    Serialization.serialize(s, (f.ring, string(f)))
end

function Serialization.deserialize(s::Serialization.AbstractSerializer, ::Type{Poly})
    ring, source = Serialization.deserialize(s)::Tuple{Ring,String}
    handle = build(CPoly; timeout = patience(sizeof(source))) do o, out, err
        @gc_safe ccall((:sfac_poly_restore, libsparsefac), Int32,
            (Ptr{CRing}, Ptr{UInt8}, Csize_t, Ptr{COptions}, Ref{Ptr{CPoly}}, Ref{Ptr{CError}}),
            ring.handle, source, sizeof(source), o, out, err)
    end
    return Poly(ring, handle)
end

function Serialization.serialize(s::Serialization.AbstractSerializer, q::Quotient)
    Serialization.serialize_type(s, Quotient)
    Serialization.serialize(s, numerator(q))
    Serialization.serialize(s, denominator(q))
end

function Serialization.deserialize(s::Serialization.AbstractSerializer, ::Type{Quotient})
    f, g = Serialization.deserialize(s)::Poly, Serialization.deserialize(s)::Poly
    bytes = GC.@preserve f g memory_size(f.handle.pointer) + memory_size(g.handle.pointer)
    return Quotient(f, g; timeout = patience(bytes))
end
