package sparsefac

/*
#include <sparsefac.h>

extern int32_t sparsefacProgress(uintptr_t, int32_t, uint64_t, uint64_t);
extern void sparsefacTrace(uintptr_t, int32_t, uint32_t, char *, char *, uint64_t);

// A cgo.Handle is an integer, which only C may pass as a pointer.
static int32_t hear(void *data, int32_t phase, uint64_t done, uint64_t total) {
	return sparsefacProgress((uintptr_t)data, phase, done, total);
}

static void set_progress(sfac_options *options, uintptr_t handle) {
	sfac_options_set_progress(options, hear, (void *)handle);
}

static void trace(void *data, int32_t kind, uint32_t depth, const char *step, const char *detail, uint64_t time) {
	sparsefacTrace((uintptr_t)data, kind, depth, (char *)step, (char *)detail, time);
}

static void set_trace(sfac_options *options, uintptr_t handle) {
	sfac_options_set_trace(options, trace, (void *)handle);
}
*/
import "C"

import (
	"context"
	"runtime/cgo"
	"sync"
	"time"
)

// Method is a way of factoring. All give the same result.
type Method int32

// The methods, as sparsefac.h describes them.
const (
	Auto          Method = C.SFAC_METHOD_AUTO
	SparseHensel  Method = C.SFAC_METHOD_SPARSE_HENSEL
	Deterministic Method = C.SFAC_METHOD_DETERMINISTIC
)

// Phase is a part of a job. Phases may repeat, and later releases may add to them.
type Phase int32

// The phases, as sparsefac.h describes them.
const (
	PhaseParse       Phase = C.SFAC_PHASE_PARSE
	PhaseImages      Phase = C.SFAC_PHASE_IMAGES
	PhaseLift        Phase = C.SFAC_PHASE_LIFT
	PhaseReconstruct Phase = C.SFAC_PHASE_RECONSTRUCT
	PhaseVerify      Phase = C.SFAC_PHASE_VERIFY
)

// Progress says that Done of Total steps of a phase are finished. Total is 0 if unknown.
type Progress struct {
	Phase       Phase
	Done, Total uint64
}

// TraceKind says what a TraceEvent tells.
type TraceKind int32

// The kinds of event, as sparsefac.h describes them. Later releases may add to them.
const (
	TraceBegin TraceKind = C.SFAC_TRACE_BEGIN
	TraceEnd   TraceKind = C.SFAC_TRACE_END
	TraceNote  TraceKind = C.SFAC_TRACE_NOTE
)

// TraceEvent is the beginning or end of a step that lies within Depth others, or a note. The texts
// are for people, and may change with any release.
type TraceEvent struct {
	Kind         TraceKind
	Depth        int
	Step, Detail string
	// Elapsed is set at the end of a step.
	Elapsed time.Duration
}

// Option is a setting for one call. A time-out comes from the call's context.
type Option func(*job) error

// WithThreads uses up to n threads, or one for each core if n is 0. The default is 1.
func WithThreads(n int) Option {
	return func(j *job) error {
		if n < 0 || int(C.uint32_t(n)) != n {
			return invalid("cannot use %d threads", n)
		}
		C.sfac_options_set_threads(j.options, C.uint32_t(n))
		return nil
	}
}

// WithSeed seeds the random choices, which change no exact result.
func WithSeed(seed uint64) Option {
	return func(j *job) error { C.sfac_options_set_seed(j.options, C.uint64_t(seed)); return nil }
}

// WithMethod chooses how to factor.
func WithMethod(method Method) Option {
	return func(j *job) error {
		if C.sfac_options_set_method(j.options, C.int32_t(method)) != C.SFAC_OK {
			return invalid("unknown method %d", method)
		}
		return nil
	}
}

// WithMemoryBudget refuses any step that needs more bytes. The default is up to 4 GiB; 0 means no budget.
func WithMemoryBudget(bytes uint64) Option {
	return func(j *job) error {
		C.sfac_options_set_memory_budget(j.options, C.uint64_t(bytes))
		return nil
	}
}

// WithErrorBits lets a Monte Carlo answer be wrong once in 2^bits times. The default is 64.
func WithErrorBits(bits uint32) Option {
	return func(j *job) error {
		C.sfac_options_set_error_bits(j.options, C.uint32_t(bits))
		return nil
	}
}

// WithProgress calls listen about every 20 ms, on the goroutine that made the call.
func WithProgress(listen func(Progress)) Option {
	return func(j *job) error { j.listen = listen; return nil }
}

// WithTrace calls hear for each step of the job, on the goroutine that made the call.
func WithTrace(hear func(TraceEvent)) Option {
	return func(j *job) error { j.trace = hear; return nil }
}

// trap keeps the first error or panic of a job's callbacks, so that neither unwinds through C.
type trap struct {
	mutex    sync.Mutex
	err      error
	panicked bool
	value    any
}

// guard runs a callback and returns what C expects of it.
func (t *trap) guard(callback func() error) (stop C.int32_t) {
	var err error
	returned := false
	defer func() {
		value := recover()
		if returned && err == nil {
			return
		}
		stop = 1
		t.mutex.Lock()
		defer t.mutex.Unlock()
		if t.err == nil && !t.panicked {
			t.err, t.panicked, t.value = err, !returned, value
		}
	}()
	err = callback()
	returned = true
	return 0
}

func (t *trap) isSprung() bool {
	t.mutex.Lock()
	defer t.mutex.Unlock()
	return t.err != nil || t.panicked
}

// release empties the trap: it returns the error, or resumes the panic.
func (t *trap) release() error {
	t.mutex.Lock()
	defer t.mutex.Unlock()
	err, panicked, value := t.err, t.panicked, t.value
	t.err, t.panicked, t.value = nil, false, nil
	if panicked {
		panic(value)
	}
	return err
}

type job struct {
	options *C.sfac_options
	listen  func(Progress)
	trace   func(TraceEvent)
	trap    *trap
}

// run makes a C call under a context and options. The call takes ownership of its own results,
// because a callback can fail after the library has finished.
func run(ctx context.Context, t *trap, options []Option, body func(*call) C.sfac_status) error {
	if err := ctx.Err(); err != nil {
		return stoppedBy(err)
	}
	j := &job{options: C.sfac_options_new(), trap: t}
	defer C.sfac_options_free(j.options)
	for _, option := range options {
		if err := option(j); err != nil {
			return err
		}
	}
	if j.listen != nil || j.trace != nil {
		handle := cgo.NewHandle(j)
		defer handle.Delete()
		// A trace callback cannot stop a job, so the progress callback does that for it.
		C.set_progress(j.options, C.uintptr_t(handle))
		if j.trace != nil {
			C.set_trace(j.options, C.uintptr_t(handle))
		}
	}
	if ctx.Done() != nil {
		defer watch(ctx, j.options)()
	}
	err := check(j.options, body)
	if cause := t.release(); cause != nil {
		return stoppedBy(cause)
	}
	if failure, ok := err.(*Error); ok && failure.Kind == ErrCancelled && ctx.Err() != nil {
		return stoppedBy(ctx.Err())
	}
	return err
}

// watch cancels the calls under options when ctx ends, until stop is called.
func watch(ctx context.Context, options *C.sfac_options) (stop func()) {
	cancel := C.sfac_cancel_new()
	C.sfac_options_set_cancel(options, cancel)
	finished := make(chan struct{})
	go func() {
		defer C.sfac_cancel_free(cancel)
		select {
		case <-ctx.Done():
			C.sfac_cancel_trip(cancel)
		case <-finished:
		}
	}()
	return func() { close(finished) }
}

// first returns the address of a slice's items, or nil if it has none.
func first[T any](items []T) *T {
	if len(items) == 0 {
		return nil
	}
	return &items[0]
}
