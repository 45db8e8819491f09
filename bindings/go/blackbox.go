package sparsefac

/*
#include <stdlib.h>
#include <sparsefac.h>

extern int32_t sparsefacEvaluate(uintptr_t *, uint64_t, uint64_t *, size_t, uint64_t *);

static int32_t evaluate(void *slot, uint64_t prime, const uint64_t *points, size_t count, uint64_t *values) {
	return sparsefacEvaluate(slot, prime, (uint64_t *)points, count, values);
}

static sfac_status new_box(const sfac_ring *ring, uintptr_t *slot, uint64_t degree_bound, uint32_t flags, sfac_black_box **out, sfac_error **error) {
	return sfac_black_box_new(ring, evaluate, slot, degree_bound, flags, out, error);
}
*/
import "C"

import (
	"context"
	"errors"
	"runtime"
	"runtime/cgo"
	"unsafe"
)

// Func returns a polynomial's value modulo prime at point, which has a residue for each variable.
// Over Z and Q the primes are below 2^50. Any error but SkipPoint stops the job.
type Func func(prime uint64, point []uint64) (uint64, error)

// SkipPoint, returned by a Func, declines a point. Up to half of all points may be declined.
var SkipPoint = errors.New("skip this point")

// BoxOption is a promise about a Func.
type BoxOption func(*BlackBox)

// DegreeBound promises that the total degree is at most this. Without it the limit is 2^14.
func DegreeBound(degree uint64) BoxOption {
	return func(b *BlackBox) { b.degreeBound = C.uint64_t(degree) }
}

// Concurrent promises that several goroutines may run the Func at once.
func Concurrent() BoxOption { return func(b *BlackBox) { b.flags = C.SFAC_CALLBACK_THREAD_SAFE } }

// BlackBox is a polynomial that is known only by its values. Its answers are Monte Carlo.
type BlackBox struct {
	parsed      *C.sfac_black_box
	ring        *Ring
	function    Func
	degreeBound C.uint64_t
	flags       C.uint32_t
}

// NewBlackBox returns the black box of a function. The ring is over Z, Q or GF(p) with p below 2^64.
func NewBlackBox(ring *Ring, function Func, options ...BoxOption) (*BlackBox, error) {
	if function == nil {
		return nil, invalid("the function is nil")
	}
	b := &BlackBox{ring: ring, function: function, degreeBound: C.SFAC_NO_DEGREE_BOUND}
	for _, option := range options {
		option(b)
	}
	if _, err := b.open(); err != nil {
		return nil, err
	}
	return b, nil
}

// ParseBlackBox reads an expression, which is never expanded. It may hold det([[a, b], [c, d]]).
func ParseBlackBox(ctx context.Context, ring *Ring, text string, options ...Option) (*BlackBox, error) {
	defer runtime.KeepAlive(ring)
	own := func(raw *C.sfac_black_box) *BlackBox {
		b := &BlackBox{parsed: raw, ring: ring}
		runtime.SetFinalizer(b, func(b *BlackBox) { C.sfac_black_box_free(b.parsed) })
		return b
	}
	return build(ctx, new(trap), options, own, func(o *C.sfac_options, out **C.sfac_black_box, e errorOut) C.sfac_status {
		return C.sfac_black_box_parse(ring.raw, chars(text), C.size_t(len(text)), o, out, e)
	})
}

// openBox is a C black box with its own trap, so that concurrent jobs never get each other's errors.
type openBox struct {
	source    *BlackBox
	raw       *C.sfac_black_box
	function  Func
	variables int
	trap      trap
	// slot is C memory that holds a cgo.Handle during a call. A lasting handle would never let the
	// garbage collector free the box.
	slot *C.uintptr_t
}

func (b *BlackBox) open() (*openBox, error) {
	defer runtime.KeepAlive(b)
	box := &openBox{source: b, raw: b.parsed, function: b.function, variables: b.ring.variables()}
	box.slot = (*C.uintptr_t)(C.malloc(C.sizeof_uintptr_t))
	runtime.SetFinalizer(box, func(box *openBox) {
		if box.function != nil {
			C.sfac_black_box_free(box.raw)
		}
		C.free(unsafe.Pointer(box.slot))
	})
	if b.function == nil {
		return box, nil
	}
	return box, check(func(e errorOut) C.sfac_status {
		var raw *C.sfac_black_box
		status := C.new_box(b.ring.raw, box.slot, b.degreeBound, b.flags, &raw, e)
		box.raw = raw
		return status
	})
}

// enter lets C reach the box, and keeps it alive, until leave is called.
func (box *openBox) enter() (leave func()) {
	handle := cgo.NewHandle(box)
	*box.slot = C.uintptr_t(handle)
	return handle.Delete
}

// Factor returns the explicit factors, at a cost that follows their size.
func (b *BlackBox) Factor(ctx context.Context, options ...Option) (*Factorization, error) {
	box, err := b.open()
	if err != nil {
		return nil, err
	}
	defer box.enter()()
	return build(ctx, &box.trap, options, takeFactorization, func(o *C.sfac_options, out **C.sfac_factorization, e errorOut) C.sfac_status {
		return C.sfac_black_box_factor(box.raw, o, out, e)
	})
}

// Pattern returns the factor pattern.
func (b *BlackBox) Pattern(ctx context.Context, options ...Option) (*Pattern, error) {
	box, err := b.open()
	if err != nil {
		return nil, err
	}
	defer box.enter()()
	return build(ctx, &box.trap, options, takePattern, func(o *C.sfac_options, out **C.sfac_pattern, e errorOut) C.sfac_status {
		return C.sfac_black_box_pattern(box.raw, o, out, e)
	})
}

// Oracle evaluates the factors of a black box. Calls on one oracle take turns.
type Oracle struct {
	raw  *C.sfac_oracle
	box  *openBox
	turn chan struct{}
}

// Oracle returns an oracle for the factors, which it never expands.
func (b *BlackBox) Oracle(ctx context.Context, options ...Option) (*Oracle, error) {
	box, err := b.open()
	if err != nil {
		return nil, err
	}
	defer box.enter()()
	own := func(raw *C.sfac_oracle) *Oracle {
		oracle := &Oracle{raw, box, make(chan struct{}, 1)}
		runtime.SetFinalizer(oracle, func(o *Oracle) { C.sfac_oracle_free(o.raw) })
		return oracle
	}
	return build(ctx, &box.trap, options, own, func(o *C.sfac_options, out **C.sfac_oracle, e errorOut) C.sfac_status {
		return C.sfac_black_box_oracle(box.raw, o, out, e)
	})
}

// Pattern describes the factors, in the order of their values.
func (o *Oracle) Pattern() *Pattern {
	defer runtime.KeepAlive(o)
	return readPattern(C.sfac_oracle_pattern(o.raw))
}

// Evaluate returns the value of each factor at point, which has a constant for each variable. Each
// factor keeps one scale, which is not that of the normal form; so over Z the values are over Q.
func (o *Oracle) Evaluate(ctx context.Context, point []*Poly, options ...Option) ([]*Poly, error) {
	defer runtime.KeepAlive(o)
	defer runtime.KeepAlive(point)
	select {
	case o.turn <- struct{}{}:
		defer func() { <-o.turn }()
	case <-ctx.Done():
		return nil, stoppedBy(ctx.Err())
	}
	defer o.box.enter()()
	in, out := make([]*C.sfac_poly, len(point)), make([]*C.sfac_poly, len(o.Pattern().Entries))
	for i, constant := range point {
		in[i] = constant.raw
	}
	values := make([]*Poly, len(out))
	if err := run(ctx, &o.box.trap, options, func(raw *C.sfac_options, e errorOut) C.sfac_status {
		status := C.sfac_oracle_evaluate(o.raw, first(in), C.size_t(len(in)), raw, first(out), C.size_t(len(out)), e)
		for i, value := range out {
			values[i] = ownPoly(value)
		}
		return status
	}); err != nil {
		return nil, err
	}
	return values, nil
}
