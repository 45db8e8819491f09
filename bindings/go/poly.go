package sparsefac

// #include <sparsefac.h>
import "C"

import (
	"context"
	"runtime"
)

// Poly is a polynomial.
type Poly struct{ raw *C.sfac_poly }

type polyOut = **C.sfac_poly

func ownPoly(raw *C.sfac_poly) *Poly {
	poly := &Poly{raw}
	runtime.SetFinalizer(poly, func(p *Poly) { C.sfac_poly_free(p.raw) })
	return poly
}

func buildPoly(ctx context.Context, options []Option, call func(*C.sfac_options, polyOut, errorOut) C.sfac_status) (*Poly, error) {
	return build(ctx, new(trap), options, ownPoly, call)
}

// Ring returns the ring that p belongs to.
func (p *Poly) Ring() *Ring {
	defer runtime.KeepAlive(p)
	return ownRing(C.sfac_ring_clone(C.sfac_poly_ring(p.raw)))
}

// Len returns the number of nonzero terms.
func (p *Poly) Len() int {
	defer runtime.KeepAlive(p)
	return int(C.sfac_poly_term_count(p.raw))
}

// TotalDegree returns the total degree, which is 0 for zero.
func (p *Poly) TotalDegree() uint64 {
	defer runtime.KeepAlive(p)
	return uint64(C.sfac_poly_total_degree(p.raw))
}

// Equal reports whether both have equal rings and the same terms.
func (p *Poly) Equal(q *Poly) bool {
	defer runtime.KeepAlive(p)
	defer runtime.KeepAlive(q)
	return bool(C.sfac_poly_equal(p.raw, q.raw))
}

// String returns text that parses back.
func (p *Poly) String() string {
	defer runtime.KeepAlive(p)
	return text(func(out **C.char, e errorOut) C.sfac_status { return C.sfac_poly_to_string(p.raw, out, e) })
}

// Add returns p + q.
func (p *Poly) Add(ctx context.Context, q *Poly, options ...Option) (*Poly, error) {
	defer runtime.KeepAlive(p)
	defer runtime.KeepAlive(q)
	return buildPoly(ctx, options, func(o *C.sfac_options, out polyOut, e errorOut) C.sfac_status {
		return C.sfac_poly_add(p.raw, q.raw, o, out, e)
	})
}

// Sub returns p - q.
func (p *Poly) Sub(ctx context.Context, q *Poly, options ...Option) (*Poly, error) {
	defer runtime.KeepAlive(p)
	defer runtime.KeepAlive(q)
	return buildPoly(ctx, options, func(o *C.sfac_options, out polyOut, e errorOut) C.sfac_status {
		return C.sfac_poly_sub(p.raw, q.raw, o, out, e)
	})
}

// Mul returns p * q.
func (p *Poly) Mul(ctx context.Context, q *Poly, options ...Option) (*Poly, error) {
	defer runtime.KeepAlive(p)
	defer runtime.KeepAlive(q)
	return buildPoly(ctx, options, func(o *C.sfac_options, out polyOut, e errorOut) C.sfac_status {
		return C.sfac_poly_mul(p.raw, q.raw, o, out, e)
	})
}

// DivExact returns p / q, or ErrNotDivisible if there is a remainder.
func (p *Poly) DivExact(ctx context.Context, q *Poly, options ...Option) (*Poly, error) {
	defer runtime.KeepAlive(p)
	defer runtime.KeepAlive(q)
	return buildPoly(ctx, options, func(o *C.sfac_options, out polyOut, e errorOut) C.sfac_status {
		return C.sfac_poly_div_exact(p.raw, q.raw, o, out, e)
	})
}

// GCD returns the greatest common divisor. Over Z it includes the gcd of the contents.
func (p *Poly) GCD(ctx context.Context, q *Poly, options ...Option) (*Poly, error) {
	defer runtime.KeepAlive(p)
	defer runtime.KeepAlive(q)
	return buildPoly(ctx, options, func(o *C.sfac_options, out polyOut, e errorOut) C.sfac_status {
		return C.sfac_poly_gcd(p.raw, q.raw, o, out, e)
	})
}

// Pow returns p to this power.
func (p *Poly) Pow(ctx context.Context, exponent uint64, options ...Option) (*Poly, error) {
	defer runtime.KeepAlive(p)
	return buildPoly(ctx, options, func(o *C.sfac_options, out polyOut, e errorOut) C.sfac_status {
		return C.sfac_poly_pow(p.raw, C.uint64_t(exponent), o, out, e)
	})
}
