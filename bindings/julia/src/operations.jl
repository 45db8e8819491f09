# Divisors, substitution and parts. A variable is given by its name, or by its place from 1.

coerce(::Ring, f::Poly) = f
coerce(ring::Ring, value::Exact) = Poly(ring, value)

# The polynomials, which the caller must keep alive, and their pointers.
function lend(ring::Ring, values)
    polys = Poly[coerce(ring, value) for value in values]
    return polys, Ptr{CPoly}[Base.unsafe_convert(Ptr{CPoly}, f.handle) for f in polys]
end

# Runs `call(job, outs, err)`, which makes `count` polynomials.
function build_each(call::Function, ring::Ring, count::Int; settings...)
    return with_job(; settings...) do job
        outs = [Ref{Ptr{CPoly}}(C_NULL) for _ in 1:count]
        check(err -> call(job, outs, err), () -> Tuple(Poly(ring, Handle(out[])) for out in outs))
    end
end

function Base.gcd(f::Poly, g::Poly; settings...)
    handle = build(CPoly; settings...) do o, out, err
        @gc_safe ccall((:sfac_poly_gcd, libsparsefac), Int32,
            (Ptr{CPoly}, Ptr{CPoly}, Ptr{COptions}, Ref{Ptr{CPoly}}, Ref{Ptr{CError}}),
            f.handle, g.handle, o, out, err)
    end
    return Poly(f.ring, handle)
end

function Base.lcm(f::Poly, g::Poly; settings...)
    handle = build(CPoly; settings...) do o, out, err
        @gc_safe ccall((:sfac_poly_lcm, libsparsefac), Int32,
            (Ptr{CPoly}, Ptr{CPoly}, Ptr{COptions}, Ref{Ptr{CPoly}}, Ref{Ptr{CError}}),
            f.handle, g.handle, o, out, err)
    end
    return Poly(f.ring, handle)
end

"The greatest common divisor of any number of polynomials of `ring`."
function gcd_of(ring::Ring, values; settings...)
    polys, pointers = lend(ring, values)
    handle = GC.@preserve polys build(CPoly; settings...) do o, out, err
        @gc_safe ccall((:sfac_poly_gcd_of, libsparsefac), Int32,
            (Ptr{CRing}, Ptr{Ptr{CPoly}}, Csize_t, Ptr{COptions}, Ref{Ptr{CPoly}},
                Ref{Ptr{CError}}),
            ring.handle, pointers, length(pointers), o, out, err)
    end
    return Poly(ring, handle)
end

"The gcd, and `f` and `g` divided by it."
function gcd_with_cofactors(f::Poly, g::Poly; settings...)
    return build_each(f.ring, 3; settings...) do o, outs, err
        @gc_safe ccall((:sfac_poly_gcd_with_cofactors, libsparsefac), Int32,
            (Ptr{CPoly}, Ptr{CPoly}, Ptr{COptions}, Ref{Ptr{CPoly}}, Ref{Ptr{CPoly}},
                Ref{Ptr{CPoly}}, Ref{Ptr{CError}}),
            f.handle, g.handle, o, outs[1], outs[2], outs[3], err)
    end
end

"The content, a constant, and the primitive part, which has the normal form of a factor."
function split_content(f::Poly; settings...)
    return build_each(f.ring, 2; settings...) do o, outs, err
        @gc_safe ccall((:sfac_poly_split_content, libsparsefac), Int32,
            (Ptr{CPoly}, Ptr{COptions}, Ref{Ptr{CPoly}}, Ref{Ptr{CPoly}}, Ref{Ptr{CError}}),
            f.handle, o, outs[1], outs[2], err)
    end
end

"With a `variable`, the content is a gcd of the coefficients of its powers."
function split_content(f::Poly, variable; settings...)
    return build_each(f.ring, 2; settings...) do o, outs, err
        @gc_safe ccall((:sfac_poly_split_content_in, libsparsefac), Int32,
            (Ptr{CPoly}, Csize_t, Ptr{COptions}, Ref{Ptr{CPoly}}, Ref{Ptr{CPoly}},
                Ref{Ptr{CError}}),
            f.handle, variable_index(f.ring, variable), o, outs[1], outs[2], err)
    end
end

function derivative(f::Poly, variable; settings...)
    handle = build(CPoly; settings...) do o, out, err
        @gc_safe ccall((:sfac_poly_derivative, libsparsefac), Int32,
            (Ptr{CPoly}, Csize_t, Ptr{COptions}, Ref{Ptr{CPoly}}, Ref{Ptr{CError}}),
            f.handle, variable_index(f.ring, variable), o, out, err)
    end
    return Poly(f.ring, handle)
end

"Puts each `variable => value` at once. Numbers give a partial evaluation."
function substitute(f::Poly, values::Pair...; settings...)
    indices = Csize_t[variable_index(f.ring, first(pair)) for pair in values]
    polys, pointers = lend(f.ring, map(last, values))
    handle = GC.@preserve polys build(CPoly; settings...) do o, out, err
        @gc_safe ccall((:sfac_poly_substitute, libsparsefac), Int32,
            (Ptr{CPoly}, Ptr{Csize_t}, Ptr{Ptr{CPoly}}, Csize_t, Ptr{COptions}, Ref{Ptr{CPoly}},
                Ref{Ptr{CError}}),
            f.handle, indices, pointers, length(pointers), o, out, err)
    end
    return Poly(f.ring, handle)
end

"`f` in another ring, matching variables and generators by name."
function to_ring(f::Poly, ring::Ring; settings...)
    handle = build(CPoly; settings...) do o, out, err
        @gc_safe ccall((:sfac_poly_to_ring, libsparsefac), Int32,
            (Ptr{CPoly}, Ptr{CRing}, Ptr{COptions}, Ref{Ptr{CPoly}}, Ref{Ptr{CError}}),
            f.handle, ring.handle, o, out, err)
    end
    return Poly(ring, handle)
end

"As `to_ring`, with a value for each variable, and then perhaps for each generator."
function compose(f::Poly, ring::Ring, values; settings...)
    polys, pointers = lend(ring, values)
    handle = GC.@preserve polys build(CPoly; settings...) do o, out, err
        @gc_safe ccall((:sfac_poly_compose, libsparsefac), Int32,
            (Ptr{CPoly}, Ptr{CRing}, Ptr{Ptr{CPoly}}, Csize_t, Ptr{COptions}, Ref{Ptr{CPoly}},
                Ref{Ptr{CError}}),
            f.handle, ring.handle, pointers, length(pointers), o, out, err)
    end
    return Poly(ring, handle)
end

"The value, as a constant, at a `point` with one number or constant for each variable."
function evaluate(f::Poly, point; settings...)
    polys, pointers = lend(f.ring, point)
    handle = GC.@preserve polys build(CPoly; settings...) do o, out, err
        @gc_safe ccall((:sfac_poly_evaluate, libsparsefac), Int32,
            (Ptr{CPoly}, Ptr{Ptr{CPoly}}, Csize_t, Ptr{COptions}, Ref{Ptr{CPoly}},
                Ref{Ptr{CError}}),
            f.handle, pointers, length(pointers), o, out, err)
    end
    return Poly(f.ring, handle)
end

total_degree(f::Poly) =
    Int(ccall((:sfac_poly_total_degree, libsparsefac), UInt64, (Ptr{CPoly},), f.handle))

"The degree in each variable."
function degrees(f::Poly)
    found = zeros(UInt32, nvariables(f.ring))
    check() do err
        ccall((:sfac_poly_degrees, libsparsefac), Int32,
            (Ptr{CPoly}, Ptr{UInt32}, Csize_t, Ref{Ptr{CError}}),
            f.handle, found, length(found), err)
    end
    return Int64.(found)
end

function monomial(ring::Ring, exponents)
    powers = UInt32[e for e in exponents]
    handle = make(CPoly) do out, err
        ccall((:sfac_poly_monomial, libsparsefac), Int32,
            (Ptr{CRing}, Ptr{UInt32}, Csize_t, Ref{Ptr{CPoly}}, Ref{Ptr{CError}}),
            ring.handle, powers, length(powers), out, err)
    end
    return Poly(ring, handle)
end

"Term `i` as `exponents => coefficient`, with a constant polynomial. Term 1 is the leading one."
function term(f::Poly, i::Integer)
    1 <= i <= length(f) || throw(BoundsError(f, i))
    exponents = zeros(UInt32, nvariables(f.ring))
    handle = make(CPoly) do out, err
        ccall((:sfac_poly_term, libsparsefac), Int32,
            (Ptr{CPoly}, Csize_t, Ptr{UInt32}, Csize_t, Ref{Ptr{CPoly}}, Ref{Ptr{CError}}),
            f.handle, i - 1, exponents, length(exponents), out, err)
    end
    return Int64.(exponents) => Poly(f.ring, handle)
end

"The coefficient of the monomial with these exponents, as a constant polynomial."
function coefficient(f::Poly, exponents)
    powers = UInt32[e for e in exponents]
    handle = make(CPoly) do out, err
        ccall((:sfac_poly_coefficient, libsparsefac), Int32,
            (Ptr{CPoly}, Ptr{UInt32}, Csize_t, Ref{Ptr{CPoly}}, Ref{Ptr{CError}}),
            f.handle, powers, length(powers), out, err)
    end
    return Poly(f.ring, handle)
end

"The coefficient of one power of a variable: a polynomial in the others."
function coefficient_in(f::Poly, variable, exponent::Integer; settings...)
    handle = build(CPoly; settings...) do o, out, err
        @gc_safe ccall((:sfac_poly_coefficient_in, libsparsefac), Int32,
            (Ptr{CPoly}, Csize_t, UInt32, Ptr{COptions}, Ref{Ptr{CPoly}}, Ref{Ptr{CError}}),
            f.handle, variable_index(f.ring, variable), exponent, o, out, err)
    end
    return Poly(f.ring, handle)
end

"Each `exponent => coefficient` that a variable has, the highest first."
function coefficients_in(f::Poly, variable; settings...)
    index, room, found = variable_index(f.ring, variable), length(f), Ref{Csize_t}(0)
    exponents, pointers = zeros(UInt32, room), fill(Ptr{CPoly}(C_NULL), room)
    own() = [Int64(exponents[i]) => Poly(f.ring, Handle(pointers[i])) for i in 1:Int(found[])]
    return with_job(; settings...) do o
        call(err) =
            @gc_safe ccall((:sfac_poly_coefficients_in, libsparsefac), Int32,
                (Ptr{CPoly}, Csize_t, Ptr{COptions}, Ptr{UInt32}, Ptr{Ptr{CPoly}}, Csize_t,
                    Ref{Csize_t}, Ref{Ptr{CError}}),
                f.handle, index, o, exponents, pointers, room, found, err)
        check(call, own)
    end
end
