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
	// One of parsed and ring is set. The ring is a clone, which only the box can close.
	parsed      *handle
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
	b := &BlackBox{ring: ring.clone(), function: function, degreeBound: C.SFAC_NO_DEGREE_BOUND}
	for _, option := range options {
		option(b)
	}
	box, err := b.open()
	if err != nil {
		return nil, err
	}
	box.close()
	return b, nil
}

func ownBox(raw *C.sfac_black_box, size int) *handle {
	return own(unsafe.Pointer(raw), size, func(raw unsafe.Pointer) { C.sfac_black_box_free((*C.sfac_black_box)(raw)) })
}

// ParseBlackBox reads an expression, which is never expanded. It may hold det([[a, b], [c, d]]).
func ParseBlackBox(ctx context.Context, ring *Ring, text string, options ...Option) (*BlackBox, error) {
	keep := func(raw *C.sfac_black_box) *BlackBox { return &BlackBox{parsed: ownBox(raw, len(text))} }
	return build(ctx, new(trap), options, keep, func(c *call, out **C.sfac_black_box) C.sfac_status {
		return C.sfac_black_box_parse(c.ring(ring), chars(text), C.size_t(len(text)), c.options, out, c.err)
	})
}

// Close frees the black box, as [Poly.Close] does. Its oracles are not affected.
func (b *BlackBox) Close() error {
	if b.parsed.close(); b.ring != nil {
		return b.ring.Close()
	}
	return nil
}

// openBox is a C black box with its own trap, so that concurrent jobs never get each other's errors.
type openBox struct {
	raw       *handle
	function  Func
	variables int
	trap      trap
	// slot is C memory that holds a cgo.Handle during a call. A lasting handle would never let the
	// garbage collector free the box.
	slot *handle
}

func (b *BlackBox) open() (*openBox, error) {
	if b.function == nil {
		return &openBox{raw: b.parsed}, nil
	}
	box := &openBox{function: b.function, variables: b.ring.variables()}
	box.slot = own(C.malloc(C.sizeof_uintptr_t), 0, func(raw unsafe.Pointer) { C.free(raw) })
	return box, check(nil, func(c *call) C.sfac_status {
		var raw *C.sfac_black_box
		status := C.new_box(c.ring(b.ring), (*C.uintptr_t)(c.hold(box.slot)), b.degreeBound, b.flags, &raw, c.err)
		box.raw = ownBox(raw, 0)
		return status
	})
}

func (box *openBox) close() {
	if box.function != nil {
		box.raw.close()
		box.slot.close()
	}
}

// enter lets C reach the function until leave is called.
func (box *openBox) enter(c *call) (leave func()) {
	if box.function == nil {
		return func() {}
	}
	handle := cgo.NewHandle(box)
	if slot := (*C.uintptr_t)(c.hold(box.slot)); slot != nil {
		*slot = C.uintptr_t(handle)
	}
	return handle.Delete
}

// inquire runs a job on the box.
func inquire[Raw, Value any](ctx context.Context, box *openBox, options []Option, own func(*Raw) *Value, body func(*call, *C.sfac_black_box, **Raw) C.sfac_status) (*Value, error) {
	return build(ctx, &box.trap, options, own, func(c *call, out **Raw) C.sfac_status {
		defer box.enter(c)()
		return body(c, (*C.sfac_black_box)(c.hold(box.raw)), out)
	})
}

// Factor returns the explicit factors, at a cost that follows their size.
func (b *BlackBox) Factor(ctx context.Context, options ...Option) (*Factorization, error) {
	box, err := b.open()
	if err != nil {
		return nil, err
	}
	defer box.close()
	return inquire(ctx, box, options, takeFactorization, func(c *call, raw *C.sfac_black_box, out **C.sfac_factorization) C.sfac_status {
		return C.sfac_black_box_factor(raw, c.options, out, c.err)
	})
}

// Pattern returns the factor pattern.
func (b *BlackBox) Pattern(ctx context.Context, options ...Option) (*Pattern, error) {
	box, err := b.open()
	if err != nil {
		return nil, err
	}
	defer box.close()
	return inquire(ctx, box, options, takePattern, func(c *call, raw *C.sfac_black_box, out **C.sfac_pattern) C.sfac_status {
		return C.sfac_black_box_pattern(raw, c.options, out, c.err)
	})
}

// Oracle evaluates the factors of a black box. Calls on one oracle take turns.
type Oracle struct {
	raw  *handle
	box  *openBox
	turn chan struct{}
}

// Oracle returns an oracle for the factors, which it never expands.
func (b *BlackBox) Oracle(ctx context.Context, options ...Option) (*Oracle, error) {
	box, err := b.open()
	if err != nil {
		return nil, err
	}
	keep := func(raw *C.sfac_oracle) *Oracle {
		free := func(raw unsafe.Pointer) { C.sfac_oracle_free((*C.sfac_oracle)(raw)) }
		return &Oracle{own(unsafe.Pointer(raw), 0, free), box, make(chan struct{}, 1)}
	}
	return inquire(ctx, box, options, keep, func(c *call, raw *C.sfac_black_box, out **C.sfac_oracle) C.sfac_status {
		return C.sfac_black_box_oracle(raw, c.options, out, c.err)
	})
}

// Close frees the oracle, as [Poly.Close] does.
func (o *Oracle) Close() error {
	// A call holds the slot before the oracle, so it never finds the oracle without the slot.
	if o.raw.close(); o.box != nil {
		o.box.close()
	}
	return nil
}

// Pattern describes the factors, in the order of their values.
func (o *Oracle) Pattern() *Pattern {
	return ask(o.pattern)
}

func (o *Oracle) pattern(c *call) *Pattern {
	return readPattern(C.sfac_oracle_pattern((*C.sfac_oracle)(c.hold(o.raw))))
}

// Evaluate returns the value of each factor at point, which has a constant for each variable. Each
// factor keeps one scale, which is not that of the normal form; so over Z the values are over Q.
func (o *Oracle) Evaluate(ctx context.Context, point []*Poly, options ...Option) ([]*Poly, error) {
	if o.box == nil {
		return nil, invalid("the oracle was not made by this package")
	}
	select {
	case o.turn <- struct{}{}:
		defer func() { <-o.turn }()
	case <-ctx.Done():
		return nil, stoppedBy(ctx.Err())
	}
	values, err := buildPolys(ctx, &o.box.trap, options, len(peek(o.pattern).Entries), func(c *call, out []*C.sfac_poly) C.sfac_status {
		defer o.box.enter(c)()
		return C.sfac_oracle_evaluate((*C.sfac_oracle)(c.hold(o.raw)), c.polys(point), C.size_t(len(point)), c.options, first(out), C.size_t(len(out)), c.err)
	})
	if err != nil {
		return nil, err
	}
	return values, nil
}
