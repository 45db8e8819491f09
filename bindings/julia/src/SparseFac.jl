"""
Exact factorization of sparse multivariate polynomials, through the C library sparsefac.

Calls that can run long take these keywords: `threads`, `seed`, `timeout` (seconds),
`memory_budget` (bytes), `error_bits`, and `method` (`:auto`, `:sparse_hensel` or `:deterministic`).
"""
module SparseFac

export Ring, Poly, BlackBox, SparseFacError
export variables, terms, divexact, factor, squarefree, irreducibility, isirreducible, pattern

const libsparsefac = "libsparsefac"

include("handles.jl")
include("poly.jl")
include("factor.jl")

end
