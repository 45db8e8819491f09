"One of several `conjugates`. If there are others, its field has one more generator."
struct AbsoluteFactor
    poly::Poly
    conjugates::Int
    multiplicity::Int
end

"A constant `unit`, and `factors` whose norms multiply with it to the input. It iterates over them."
struct AbsoluteFactorization
    unit::Poly
    factors::Vector{AbsoluteFactor}
end

Base.iterate(result::AbsoluteFactorization, state...) = iterate(result.factors, state...)
Base.length(result::AbsoluteFactorization) = length(result.factors)
Base.eltype(::Type{AbsoluteFactorization}) = AbsoluteFactor

"One factor from each set of conjugates over the algebraic closure. Zero is an error."
function factor_absolutely(f::Poly; settings...)
    h = build(CAbsolute; settings...) do o, out, err
        @gc_safe ccall((:sfac_factor_absolutely, libsparsefac), Int32,
            (Ptr{CPoly}, Ptr{COptions}, Ref{Ptr{CAbsolute}}, Ref{Ptr{CError}}),
            f.handle, o, out, err)
    end
    GC.@preserve h begin
        n = ccall((:sfac_absolute_count, libsparsefac), Csize_t, (Ptr{CAbsolute},), h)
        factors = map(0:(Int(n) - 1)) do i
            borrowed = ccall((:sfac_absolute_factor, libsparsefac), Ptr{CPoly},
                (Ptr{CAbsolute}, Csize_t), h, i)
            conjugates = ccall((:sfac_absolute_conjugates, libsparsefac), UInt64,
                (Ptr{CAbsolute}, Csize_t), h, i)
            power = ccall((:sfac_absolute_multiplicity, libsparsefac), UInt64,
                (Ptr{CAbsolute}, Csize_t), h, i)
            AbsoluteFactor(in_own_ring(keep(borrowed)), conjugates, power)
        end
        unit = ccall((:sfac_absolute_unit, libsparsefac), Ptr{CPoly}, (Ptr{CAbsolute},), h)
        return AbsoluteFactorization(keep(f.ring, unit), factors)
    end
end

"Whether `f` is irreducible over the algebraic closure. Either answer is proved."
function is_absolutely_irreducible(f::Poly; settings...)
    answer = Ref(false)
    with_job(; settings...) do o
        check() do err
            @gc_safe ccall((:sfac_is_absolutely_irreducible, libsparsefac), Int32,
                (Ptr{CPoly}, Ptr{COptions}, Ref{Bool}, Ref{Ptr{CError}}), f.handle, o, answer, err)
        end
    end
    return answer[]
end
