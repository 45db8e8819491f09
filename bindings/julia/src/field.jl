# The field of a ring, as data.

const FIELD_KINDS = Dict(
    SFAC_FIELD_INTEGERS => :integers,
    SFAC_FIELD_RATIONALS => :rationals,
    SFAC_FIELD_PRIME => :prime,
    SFAC_FIELD_FINITE_EXTENSION => :finite_extension,
    SFAC_FIELD_NUMBER => :number,
    SFAC_FIELD_FUNCTIONS => :functions,
)

"One of `:integers`, `:rationals`, `:prime`, `:finite_extension`, `:number` and `:functions`."
function field_kind(ring::Ring)
    kind = ccall((:sfac_field_kind, libsparsefac), Int32, (Ptr{CField},), field_handle(ring))
    return get(FIELD_KINDS, Int(kind), :unknown)
end

function characteristic(ring::Ring)
    domain = field_handle(ring)
    digits = text() do out, err
        ccall((:sfac_field_characteristic, libsparsefac), Int32,
            (Ptr{CField}, Ref{Ptr{Cchar}}, Ref{Ptr{CError}}), domain, out, err)
    end
    return parse(BigInt, digits)
end

function generator_count(domain::Handle{CField})
    return Int(ccall((:sfac_field_generator_count, libsparsefac), Csize_t, (Ptr{CField},), domain))
end

"The generators of the field, as constants."
function generators(ring::Ring)
    generator(i) = make(CPoly) do out, err
        ccall((:sfac_poly_generator, libsparsefac), Int32,
            (Ptr{CRing}, Csize_t, Ref{Ptr{CPoly}}, Ref{Ptr{CError}}),
            ring.handle, i - 1, out, err)
    end
    return Poly[Poly(ring, generator(i)) for i in 1:generator_count(field_handle(ring))]
end

"What defines each generator of the field: a polynomial over Z in the generators."
function moduli(ring::Ring)
    domain = field_handle(ring)
    modulus(i) = make(CPoly) do out, err
        ccall((:sfac_field_modulus, libsparsefac), Int32,
            (Ptr{CField}, Csize_t, Ref{Ptr{CPoly}}, Ref{Ptr{CError}}),
            domain, i - 1, out, err)
    end
    return Poly[in_own_ring(modulus(i)) for i in 1:generator_count(domain)]
end

"The name or radical of each generator, and its degree over those before it."
function generator_degrees(ring::Ring)
    domain = field_handle(ring)
    return map(0:(generator_count(domain) - 1)) do i
        name = text() do out, err
            ccall((:sfac_field_generator_name, libsparsefac), Int32,
                (Ptr{CField}, Csize_t, Ref{Ptr{Cchar}}, Ref{Ptr{CError}}), domain, i, out, err)
        end
        name => Int(ccall((:sfac_field_generator_degree, libsparsefac), Csize_t,
            (Ptr{CField}, Csize_t), domain, i))
    end
end

"The names of the parameters, in a field of rational functions."
function parameters(ring::Ring)
    domain = field_handle(ring)
    count = ccall((:sfac_field_parameter_count, libsparsefac), Csize_t, (Ptr{CField},), domain)
    name(i) = text() do out, err
        ccall((:sfac_field_parameter_name, libsparsefac), Int32,
            (Ptr{CField}, Csize_t, Ref{Ptr{Cchar}}, Ref{Ptr{CError}}), domain, i - 1, out, err)
    end
    return String[name(i) for i in 1:Int(count)]
end

"`f` times its denominator, in a ring that has the field's parameters as its last variables."
function Base.numerator(f::Poly)
    handle = make(CPoly) do out, err
        ccall((:sfac_poly_numerator, libsparsefac), Int32,
            (Ptr{CPoly}, Ref{Ptr{CPoly}}, Ref{Ptr{CError}}), f.handle, out, err)
    end
    return in_own_ring(handle)
end

"The least common denominator of the coefficients as functions of the parameters."
function Base.denominator(f::Poly)
    handle = make(CPoly) do out, err
        ccall((:sfac_poly_denominator, libsparsefac), Int32,
            (Ptr{CPoly}, Ref{Ptr{CPoly}}, Ref{Ptr{CError}}), f.handle, out, err)
    end
    return in_own_ring(handle)
end
