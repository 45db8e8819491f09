package sparsefac

// #include <sparsefac.h>
import "C"

import (
	"context"
	"unsafe"
)

// Poly is a polynomial.
type Poly struct {
	handle *handle
	// For a part of a Fraction, the handles are clones of the whole, and other is the other part's.
	part  part
	other *handle
}

type polyOut = **C.sfac_poly

func ownPoly(raw *C.sfac_poly) *Poly {
	size := int(C.sfac_poly_memory_size(raw))
	return &Poly{handle: own(unsafe.Pointer(raw), size, func(raw unsafe.Pointer) { C.sfac_poly_free((*C.sfac_poly)(raw)) })}
}

func buildPoly(ctx context.Context, options []Option, body func(*call, polyOut) C.sfac_status) (*Poly, error) {
	return build(ctx, new(trap), options, ownPoly, body)
}

// makePoly is buildPoly for a call that takes no options.
func makePoly(body func(*call, polyOut) C.sfac_status) (*Poly, error) {
	var raw *C.sfac_poly
	if err := check(nil, func(c *call) C.sfac_status { return body(c, &raw) }); err != nil {
		return nil, err
	}
	return ownPoly(raw), nil
}

// buildPolys runs a call that makes up to count polynomials. All count are nil after a failure.
func buildPolys(ctx context.Context, t *trap, options []Option, count int, body func(*call, []*C.sfac_poly) C.sfac_status) ([]*Poly, error) {
	polys := make([]*Poly, count)
	if err := run(ctx, t, options, func(c *call) C.sfac_status {
		out := make([]*C.sfac_poly, count)
		status := body(c, out)
		for i, raw := range out {
			if status == C.SFAC_OK && raw != nil {
				polys[i] = ownPoly(raw)
			}
		}
		return status
	}); err != nil {
		return make([]*Poly, count), err
	}
	return polys, nil
}

// Close frees p and its copies without waiting for the garbage collector, once the calls that use
// it have returned. Later calls fail with ErrInvalidArgument: those that return no error, such as
// Equal and Len, panic with it, and String shows it. Closing is optional and may be repeated, and
// its error is always nil.
func (p *Poly) Close() error { p.handle.close(); return nil }

// Ring returns the ring that p belongs to.
func (p *Poly) Ring() *Ring {
	return ownRing(peek(func(c *call) *C.sfac_ring { return C.sfac_ring_clone(C.sfac_poly_ring(c.poly(p))) }))
}

func (p *Poly) variables() int {
	return peek(func(c *call) int { return int(C.sfac_ring_variable_count(C.sfac_poly_ring(c.poly(p)))) })
}

func (p *Poly) coordinates() int {
	return peek(func(c *call) int { return coordinates(C.sfac_poly_ring(c.poly(p))) })
}

func (p *Poly) terms() int { return peek(p.countTerms) }

func (p *Poly) countTerms(c *call) int { return int(C.sfac_poly_term_count(c.poly(p))) }

// Len returns the number of nonzero terms.
func (p *Poly) Len() int { return ask(p.countTerms) }

// TotalDegree returns the total degree, which is 0 for zero.
func (p *Poly) TotalDegree() uint64 {
	return ask(func(c *call) uint64 { return uint64(C.sfac_poly_total_degree(c.poly(p))) })
}

// Equal reports whether both have equal rings and the same terms.
func (p *Poly) Equal(q *Poly) bool {
	return ask(func(c *call) bool { return bool(C.sfac_poly_equal(c.poly(p), c.poly(q))) })
}

// Compare returns -1, 0 or 1, in a total order. Over Z and Q it is the sign of the leading
// coefficient of p - q.
func (p *Poly) Compare(q *Poly) int {
	return ask(func(c *call) int { return int(C.sfac_poly_compare(c.poly(p), c.poly(q))) })
}

// Hash returns a number that equal polynomials share. A later release may hash differently.
func (p *Poly) Hash() uint64 {
	return ask(func(c *call) uint64 { return uint64(C.sfac_poly_hash(c.poly(p))) })
}

// String returns text that parses back.
func (p *Poly) String() string { return shown(p.text()) }

func (p *Poly) text() (string, error) {
	return text(func(c *call, out **C.char) C.sfac_status { return C.sfac_poly_to_string(c.poly(p), out, c.err) })
}

// Add returns p + q.
func (p *Poly) Add(ctx context.Context, q *Poly, options ...Option) (*Poly, error) {
	return buildPoly(ctx, options, func(c *call, out polyOut) C.sfac_status {
		return C.sfac_poly_add(c.poly(p), c.poly(q), c.options, out, c.err)
	})
}

// Sub returns p - q.
func (p *Poly) Sub(ctx context.Context, q *Poly, options ...Option) (*Poly, error) {
	return buildPoly(ctx, options, func(c *call, out polyOut) C.sfac_status {
		return C.sfac_poly_sub(c.poly(p), c.poly(q), c.options, out, c.err)
	})
}

// Mul returns p * q.
func (p *Poly) Mul(ctx context.Context, q *Poly, options ...Option) (*Poly, error) {
	return buildPoly(ctx, options, func(c *call, out polyOut) C.sfac_status {
		return C.sfac_poly_mul(c.poly(p), c.poly(q), c.options, out, c.err)
	})
}

// DivExact returns p / q, or ErrNotDivisible if there is a remainder.
func (p *Poly) DivExact(ctx context.Context, q *Poly, options ...Option) (*Poly, error) {
	return buildPoly(ctx, options, func(c *call, out polyOut) C.sfac_status {
		return C.sfac_poly_div_exact(c.poly(p), c.poly(q), c.options, out, c.err)
	})
}

// Neg returns -p.
func (p *Poly) Neg(ctx context.Context, options ...Option) (*Poly, error) {
	return buildPoly(ctx, options, func(c *call, out polyOut) C.sfac_status {
		return C.sfac_poly_neg(c.poly(p), c.options, out, c.err)
	})
}

// Derivative returns the partial derivative by the variable with this index.
func (p *Poly) Derivative(ctx context.Context, variable int, options ...Option) (*Poly, error) {
	return buildPoly(ctx, options, func(c *call, out polyOut) C.sfac_status {
		return C.sfac_poly_derivative(c.poly(p), C.size_t(variable), c.options, out, c.err)
	})
}

// Pow returns p to this power.
func (p *Poly) Pow(ctx context.Context, exponent uint64, options ...Option) (*Poly, error) {
	return buildPoly(ctx, options, func(c *call, out polyOut) C.sfac_status {
		return C.sfac_poly_pow(c.poly(p), C.uint64_t(exponent), c.options, out, c.err)
	})
}
