# Marks a foreign call that can run long. From Julia 1.12 on, other threads collect while it runs.
# Before that, they wait for its next progress callback.
macro gc_safe(call)
    VERSION >= v"1.12" || return esc(call)
    _, target, result, types, arguments... = call.args
    name, library = target.args
    typed = [:($argument::$kind) for (argument, kind) in zip(arguments, types.args)]
    return esc(:(@ccall gc_safe = true $(Expr(:., library, name))($(typed...))::$result))
end
