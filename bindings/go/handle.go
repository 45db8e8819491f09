package sparsefac

// #include <sparsefac.h>
import "C"

import (
	"runtime"
	"runtime/metrics"
	"sync"
	"sync/atomic"
	"unsafe"
)

// handle owns a C object. The finalizer is here rather than on an exported struct, which a program
// may copy. A handle points to nothing in Go, so it is never part of a cycle that would keep it.
type handle struct {
	raw  unsafe.Pointer
	free func(unsafe.Pointer)
	size int64
	// state is twice the number of calls that use the object, plus 1 until it is closed. Whoever
	// brings it to 0 frees the object.
	state atomic.Int64
}

// handleBytes stands for what a C object needs beside its terms.
const handleBytes = 256

func own(raw unsafe.Pointer, size int, free func(unsafe.Pointer)) *handle {
	h := &handle{raw: raw, free: free, size: int64(size) + handleBytes}
	h.state.Store(1)
	runtime.SetFinalizer(h, (*handle).close)
	foreign.grow(h.size)
	return h
}

// change adds delta to the state of an open handle, and reports whether it was open.
func (h *handle) change(delta int64) bool {
	for h != nil {
		state := h.state.Load()
		if state%2 == 0 {
			break
		}
		if h.state.CompareAndSwap(state, state+delta) {
			return true
		}
	}
	return false
}

func (h *handle) release() {
	if h.state.Add(-2) == 0 {
		h.free(h.raw)
		foreign.shrink(h.size)
	}
}

// close turns the owner's share into a use, and ends that.
func (h *handle) close() {
	if h.change(1) {
		h.release()
	}
}

// call is one use of the library. The objects that it has asked for stay alive until it ends.
type call struct {
	options *C.sfac_options
	err     **C.sfac_error
	held    []*handle
	closed  bool
}

// hold returns nil, which C refuses, for an object that is closed or was never made.
func (c *call) hold(h *handle) unsafe.Pointer {
	if !h.change(2) {
		c.closed = true
		return nil
	}
	c.held = append(c.held, h)
	return h.raw
}

func (c *call) end() {
	for _, h := range c.held {
		h.release()
	}
}

func (c *call) field(f *Field) *C.sfac_field { return (*C.sfac_field)(c.hold(f.handle)) }
func (c *call) ring(r *Ring) *C.sfac_ring    { return (*C.sfac_ring)(c.hold(r.handle)) }

func (c *call) poly(p *Poly) *C.sfac_poly {
	raw := c.hold(p.handle)
	switch p.part {
	case numerator:
		raw = unsafe.Pointer(C.sfac_fraction_numerator((*C.sfac_fraction)(raw)))
	case denominator:
		raw = unsafe.Pointer(C.sfac_fraction_denominator((*C.sfac_fraction)(raw)))
	}
	c.closed = c.closed || raw == nil
	return (*C.sfac_poly)(raw)
}

func (c *call) polys(polys []*Poly) **C.sfac_poly {
	raw := make([]*C.sfac_poly, len(polys))
	for i, p := range polys {
		raw[i] = c.poly(p)
	}
	return first(raw)
}

// ask makes C calls that cannot fail. It panics for a closed value, since no answer would be true.
func ask[T any](question func(*call) T) T {
	return peek(func(c *call) T {
		answer := question(c)
		if c.closed {
			panic(closedError())
		}
		return answer
	})
}

// peek is ask for a caller that goes on to a call which refuses a closed value.
func peek[T any](question func(*call) T) T {
	var c call
	defer c.end()
	return question(&c)
}

// pressure paces the garbage collector by the C memory, which it does not see. As with its own
// heap, a collection is due when that has doubled.
type pressure struct {
	mutex sync.Mutex
	// floor is the least that live has been since the last collection: about what survived it.
	live, floor int64
}

var foreign pressure

// leastGrowth takes longer to compute than a small heap takes to collect.
const leastGrowth = 32 << 20

func (p *pressure) grow(bytes int64) {
	p.mutex.Lock()
	p.live += bytes
	growth := p.live - p.floor
	// A large heap costs more to collect, and GOGC=off makes the goal endless.
	due := growth > leastGrowth && growth > p.floor && uint64(growth) > heapGoal()/2
	if due {
		p.floor = p.live
	}
	p.mutex.Unlock()
	if due {
		runtime.GC()
	}
}

func (p *pressure) shrink(bytes int64) {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	if p.live -= bytes; p.live < p.floor {
		p.floor = p.live
	}
}

func heapGoal() uint64 {
	sample := []metrics.Sample{{Name: "/gc/heap/goal:bytes"}}
	if metrics.Read(sample); sample[0].Value.Kind() != metrics.KindUint64 {
		return 0
	}
	return sample[0].Value.Uint64()
}

// ForeignBytes estimates the C memory behind all values that are neither closed nor collected.
func ForeignBytes() int64 {
	foreign.mutex.Lock()
	defer foreign.mutex.Unlock()
	return foreign.live
}
