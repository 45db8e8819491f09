# How calls get along with Julia's signals, threads and collector.

@testset "runtime" begin
    ring = Ring("Z", ["x", "y", "z"])
    x, y, z = variables(ring)

    # The time-outs only keep a failure from hanging the tests.
    @testset "Ctrl-C" begin
        Base.exit_on_sigint(false)
        interrupt() = run(`sh -c "sleep 0.2; kill -INT $(getpid())"`; wait = false)
        for threads in (1, 2)
            sent = false
            progress(_) = sent || (sent = true; interrupt())
            @test_throws InterruptException Poly(ring, SLOW; threads, progress, timeout = 120)
        end
        sent = false
        box = BlackBox(ring) do prime, at
            sent || (sent = true; interrupt())
            deadline = time() + 120
            while time() < deadline
                GC.safepoint()
            end
        end
        @test_throws InterruptException factor(box; timeout = 120)
        @test length(factor(x^2 - y^2)) == 2
    end

    @testset "progress and cancel" begin
        cancel, phases = Threads.Atomic{Bool}(false), Symbol[]
        progress(event) = (push!(phases, event.phase); cancel[] = true)
        @test status_of(() -> Poly(ring, SLOW; cancel, progress)) == :SFAC_ERROR_CANCELLED
        @test phases == [:parse]
        @test_throws DomainError Poly(ring, SLOW; progress = _ -> throw(DomainError(0)))
    end

    @testset "discarded values start collections" begin
        large, freed = (x + y + z + 1)^40, Ref(0)
        GC.gc()
        # At most 400 MB in C, behind about a thousand small handles.
        for _ in 1:(400_000_000 ÷ length(large.handle.ballast))
            freed[] > 0 && break
            finalizer(_ -> freed[] += 1, (large + 1).handle)
        end
        @test freed[] > 0
    end

    Threads.nthreads() > 1 && @testset "threads" begin
        cancel, started = Threads.Atomic{Bool}(false), Threads.Atomic{Bool}(false)
        progress(_) = started[] = true
        job = Threads.@spawn status_of(() -> Poly(ring, SLOW; cancel, progress, timeout = 120))
        while !started[]
            sleep(0.01)
        end
        # If this waited for the call to end, the call could not be cancelled.
        GC.gc()
        cancel[] = true
        @test fetch(job) == :SFAC_ERROR_CANCELLED

        f = (x^2 * y + z + 1) * (x * z^2 + y + 2)
        tasks = map(1:16) do i
            Threads.@spawn begin
                seen = Set{Int}()
                trace(_) = (push!(seen, Threads.threadid()); yield())
                result = factor(f * (x + i); trace)
                i % 4 == 0 && GC.gc(false)
                length(seen) == 1 && SparseFac.expand(result) == f * (x + i)
            end
        end
        @test all(fetch, tasks)
    end
end
