// Package sparsefac factors sparse multivariate polynomials over Z, Q, finite fields and number
// fields, exactly.
//
// Values are immutable, safe for concurrent use, and freed by the garbage collector. A call that
// can run long takes a context, which stops it, and options. A panic in a callback stops the job
// and resumes in the goroutine that made the call. A callback must not call runtime.Goexit.
package sparsefac

// #cgo pkg-config: sparsefac
// #include <stdlib.h>
// #include <sparsefac.h>
import "C"

import (
	"context"
	"runtime"
	"strings"
	"unsafe"
)

// Version returns the version of the C library that is running.
func Version() string { return C.GoString(C.sfac_version()) }

// Field is a coefficient domain.
type Field struct{ raw *C.sfac_field }

func ownField(raw *C.sfac_field) *Field {
	field := &Field{raw}
	runtime.SetFinalizer(field, func(f *Field) { C.sfac_field_free(f.raw) })
	return field
}

// ParseField reads "Z", "Q", "GF(7)", "GF(2^8)", "GF(2)[a]/(a^2+a+1)" or "Q[a]/(a^2-2)".
func ParseField(ctx context.Context, text string, options ...Option) (*Field, error) {
	if strings.ContainsRune(text, 0) {
		return nil, invalid("the field holds a NUL")
	}
	return build(ctx, new(trap), options, ownField, func(o *C.sfac_options, out **C.sfac_field, e errorOut) C.sfac_status {
		return C.sfac_field_parse_with(chars(text), o, out, e)
	})
}

// Degree returns the number of coordinates of an element: the degree of the modulus, or else 1.
func (f *Field) Degree() int {
	defer runtime.KeepAlive(f)
	return int(C.sfac_field_degree(f.raw))
}

// String returns text that parses back to the same field.
func (f *Field) String() string {
	defer runtime.KeepAlive(f)
	return text(func(out **C.char, e errorOut) C.sfac_status { return C.sfac_field_to_string(f.raw, out, e) })
}

// Ring is the polynomials over a field in a list of variables, the first greatest in lex order.
type Ring struct{ raw *C.sfac_ring }

func ownRing(raw *C.sfac_ring) *Ring {
	ring := &Ring{raw}
	runtime.SetFinalizer(ring, func(r *Ring) { C.sfac_ring_free(r.raw) })
	return ring
}

// NewRing returns the ring in these variables.
func NewRing(field *Field, names ...string) (*Ring, error) {
	defer runtime.KeepAlive(field)
	raw := make([]*C.char, len(names))
	for i, name := range names {
		if strings.ContainsRune(name, 0) {
			return nil, invalid("the name %q holds a NUL", name)
		}
		raw[i] = C.CString(name)
		defer C.free(unsafe.Pointer(raw[i]))
	}
	return build(context.Background(), new(trap), nil, ownRing, func(_ *C.sfac_options, out **C.sfac_ring, e errorOut) C.sfac_status {
		return C.sfac_ring_new(field.raw, first(raw), C.size_t(len(raw)), out, e)
	})
}

// RingForText returns the ring in the variables that text mentions, x2 before x10.
func RingForText(ctx context.Context, field *Field, text string, options ...Option) (*Ring, error) {
	defer runtime.KeepAlive(field)
	return build(ctx, new(trap), options, ownRing, func(o *C.sfac_options, out **C.sfac_ring, e errorOut) C.sfac_status {
		return C.sfac_ring_for_text(field.raw, chars(text), C.size_t(len(text)), o, out, e)
	})
}

// Field returns the coefficient domain.
func (r *Ring) Field() *Field {
	defer runtime.KeepAlive(r)
	return ownField(C.sfac_field_clone(C.sfac_ring_field(r.raw)))
}

// Names returns the names of the variables.
func (r *Ring) Names() []string {
	defer runtime.KeepAlive(r)
	names := make([]string, r.variables())
	for i := range names {
		names[i] = text(func(out **C.char, e errorOut) C.sfac_status {
			return C.sfac_ring_variable_name(r.raw, C.size_t(i), out, e)
		})
	}
	return names
}

// Equal reports whether the polynomials of both rings can be mixed.
func (r *Ring) Equal(other *Ring) bool {
	defer runtime.KeepAlive(r)
	defer runtime.KeepAlive(other)
	return bool(C.sfac_ring_equal(r.raw, other.raw))
}

// Parse reads and expands a polynomial.
func (r *Ring) Parse(ctx context.Context, text string, options ...Option) (*Poly, error) {
	defer runtime.KeepAlive(r)
	return buildPoly(ctx, options, func(o *C.sfac_options, out polyOut, e errorOut) C.sfac_status {
		return C.sfac_poly_parse(r.raw, chars(text), C.size_t(len(text)), o, out, e)
	})
}

func (r *Ring) variables() int {
	defer runtime.KeepAlive(r)
	return int(C.sfac_ring_variable_count(r.raw))
}

// chars returns a copy of text that ends in a NUL, to lend to one call.
func chars(text string) *C.char {
	return (*C.char)(unsafe.Pointer(&append([]byte(text), 0)[0]))
}

// build runs a call that makes one handle, and gives the handle to own.
func build[Raw, Value any](ctx context.Context, t *trap, options []Option, own func(*Raw) *Value, call func(*C.sfac_options, **Raw, errorOut) C.sfac_status) (*Value, error) {
	var value *Value
	err := run(ctx, t, options, func(o *C.sfac_options, e errorOut) C.sfac_status {
		var raw *Raw
		status := call(o, &raw, e)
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
