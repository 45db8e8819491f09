"""
Exact factorization of sparse multivariate polynomials, through the C library sparsefac.

Calls that can run long take these keywords: `threads`, `seed`, `timeout` (seconds),
`memory_budget` (bytes), `error_bits`, `method` (`:auto`, `:sparse_hensel` or `:deterministic`),
`cancel` (a `Threads.Atomic{Bool}` that stops the call once it is set), `progress`, a function that
hears `(phase, done, total)` about every 20 ms, and `trace`, a function that hears each step as
`(kind, depth, step, detail, seconds)`. What either throws stops the call and reaches the caller.
"""
module SparseFac

import Serialization

# Other functions are not exported, because their names would clash with those of Nemo and Oscar.
export Ring, Poly, BlackBox, SparseFacError
export variables, terms, divexact, factor, squarefree, irreducibility, isirreducible, pattern

# Not a constant, so that it is read when the library is first called, not when this is compiled.
libsparsefac = "libsparsefac"

function __init__()
    global libsparsefac = get(ENV, "SPARSEFAC_LIBRARY", "libsparsefac")
    return nothing
end

"The version of the C library that is running."
version() = VersionNumber(unsafe_string(ccall((:sfac_version, libsparsefac), Cstring, ())))

"`from_nemo(f)` converts a multivariate polynomial of Nemo, once Nemo is loaded."
function from_nemo end

"`to_nemo(R, f)` converts a polynomial or a factorization to Nemo's ring `R`, once Nemo is loaded."
function to_nemo end

include("gc_safe.jl")
include("handles.jl")
include("job.jl")
include("ring.jl")
include("poly.jl")
include("field.jl")
include("operations.jl")
include("factor.jl")
include("black_box.jl")
include("quotient.jl")
include("absolute.jl")
include("polytope.jl")
include("serialization.jl")
include("reading.jl")

end
