# Values are stored as printed text, which every later release reads. No other text is taken back,
# since a short one could ask for an endless expansion.

# Opening a polynomial with parameters takes a gcd, whose cost its length does not bound.
const PATIENCE_SECONDS = 60
const PATIENCE_PER_BYTE = 0.001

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
    timeout = PATIENCE_SECONDS + PATIENCE_PER_BYTE * sizeof(source)
    handle = build(CPoly; timeout) do o, out, err
        @gc_safe ccall((:sfac_poly_restore, libsparsefac), Int32,
            (Ptr{CRing}, Ptr{UInt8}, Csize_t, Ptr{COptions}, Ref{Ptr{CPoly}}, Ref{Ptr{CError}}),
            ring.handle, source, sizeof(source), o, out, err)
    end
    return Poly(ring, handle)
end
