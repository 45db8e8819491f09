"The exponents of the vertices of the Newton polytope, in falling lex order. Zero has none."
function newton_vertices(f::Poly; settings...)
    exponents, count = zeros(UInt32, nvariables(f.ring), length(f)), Ref{Csize_t}(0)
    with_job(; settings...) do o
        check() do err
            @gc_safe ccall((:sfac_poly_newton_vertices, libsparsefac), Int32,
                (Ptr{CPoly}, Ptr{COptions}, Ptr{UInt32}, Csize_t, Ref{Csize_t}, Ref{Ptr{CError}}),
                f.handle, o, exponents, length(exponents), count, err)
        end
    end
    return Vector{Int64}[exponents[:, i] for i in 1:Int(count[])]
end

"A proved bound on the number of terms of any divisor. Zero is an error."
function factor_term_bound(f::Poly; settings...)
    digits = with_job(; settings...) do o
        text() do out, err
            @gc_safe ccall((:sfac_poly_factor_term_bound, libsparsefac), Int32,
                (Ptr{CPoly}, Ptr{COptions}, Ref{Ptr{Cchar}}, Ref{Ptr{CError}}),
                f.handle, o, out, err)
        end
    end
    return parse(BigInt, digits)
end
