// Package sparsefac factors sparse multivariate polynomials over Z, Q, finite fields and number
// fields, exactly.
//
// Values are immutable, safe for concurrent use, and freed by the garbage collector or by Close. A
// call that can run long takes a context, which stops it, and options. A panic in a callback stops
// the job and resumes in the goroutine that made the call. A callback must not call runtime.Goexit.
package sparsefac

// #cgo pkg-config: sparsefac
// #include <stdlib.h>
// #include <sparsefac.h>
import "C"

import (
	"context"
	"strings"
	"unsafe"
)

// Version returns the version of the C library that is running.
func Version() string { return C.GoString(C.sfac_version()) }

// Ring is the polynomials over a field in a list of variables, the first greatest in lex order.
type Ring struct{ handle *handle }

func ownRing(raw *C.sfac_ring) *Ring {
	if raw == nil {
		return new(Ring)
	}
	return &Ring{own(unsafe.Pointer(raw), 0, func(raw unsafe.Pointer) { C.sfac_ring_free((*C.sfac_ring)(raw)) })}
}

// Close frees the ring, as [Poly.Close] does. Its polynomials and black boxes are not affected.
func (r *Ring) Close() error { r.handle.close(); return nil }

func (r *Ring) clone() *Ring {
	return ownRing(peek(func(c *call) *C.sfac_ring { return C.sfac_ring_clone(c.ring(r)) }))
}

// NewRing returns the ring in these variables.
func NewRing(field *Field, names ...string) (*Ring, error) {
	raw := make([]*C.char, len(names))
	for i, name := range names {
		if strings.ContainsRune(name, 0) {
			return nil, invalid("the name %q holds a NUL", name)
		}
		raw[i] = C.CString(name)
		defer C.free(unsafe.Pointer(raw[i]))
	}
	return build(context.Background(), new(trap), nil, ownRing, func(c *call, out **C.sfac_ring) C.sfac_status {
		return C.sfac_ring_new(c.field(field), first(raw), C.size_t(len(raw)), out, c.err)
	})
}

// RingForText returns the ring in the variables that text mentions, x2 before x10.
func RingForText(ctx context.Context, field *Field, text string, options ...Option) (*Ring, error) {
	return build(ctx, new(trap), options, ownRing, func(c *call, out **C.sfac_ring) C.sfac_status {
		return C.sfac_ring_for_text(c.field(field), chars(text), C.size_t(len(text)), c.options, out, c.err)
	})
}

// Field returns the coefficient domain.
func (r *Ring) Field() *Field {
	return ownField(peek(func(c *call) *C.sfac_field { return C.sfac_field_clone(C.sfac_ring_field(c.ring(r))) }))
}

// Names returns the names of the variables.
func (r *Ring) Names() []string {
	names := make([]string, ask(r.countVariables))
	for i := range names {
		names[i] = askText(func(c *call, out **C.char) C.sfac_status {
			return C.sfac_ring_variable_name(c.ring(r), C.size_t(i), out, c.err)
		})
	}
	return names
}

// Equal reports whether the polynomials of both rings can be mixed.
func (r *Ring) Equal(other *Ring) bool {
	return ask(func(c *call) bool { return bool(C.sfac_ring_equal(c.ring(r), c.ring(other))) })
}

// Parse reads and expands a polynomial.
func (r *Ring) Parse(ctx context.Context, text string, options ...Option) (*Poly, error) {
	return buildPoly(ctx, options, func(c *call, out polyOut) C.sfac_status {
		return C.sfac_poly_parse(c.ring(r), chars(text), C.size_t(len(text)), c.options, out, c.err)
	})
}

func (r *Ring) variables() int { return peek(r.countVariables) }

func (r *Ring) countVariables(c *call) int { return int(C.sfac_ring_variable_count(c.ring(r))) }

func coordinates(ring *C.sfac_ring) int { return int(C.sfac_field_degree(C.sfac_ring_field(ring))) }

// chars returns a copy of text that ends in a NUL, to lend to one call.
func chars(text string) *C.char {
	return (*C.char)(unsafe.Pointer(&append([]byte(text), 0)[0]))
}

// build runs a call that makes one handle, and gives the handle to own.
func build[Raw, Value any](ctx context.Context, t *trap, options []Option, own func(*Raw) *Value, body func(*call, **Raw) C.sfac_status) (*Value, error) {
	var value *Value
	err := run(ctx, t, options, func(c *call) C.sfac_status {
		var raw *Raw
		status := body(c, &raw)
		if status == C.SFAC_OK {
			value = own(raw)
		}
		return status
	})
	if err != nil {
		return nil, err
	}
	return value, nil
}
