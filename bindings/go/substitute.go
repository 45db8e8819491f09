package sparsefac

// #include <sparsefac.h>
import "C"

import "context"

// Evaluate returns the value at point, which has a constant for each variable.
func (p *Poly) Evaluate(ctx context.Context, point []*Poly, options ...Option) (*Poly, error) {
	return buildPoly(ctx, options, func(c *call, out polyOut) C.sfac_status {
		return C.sfac_poly_evaluate(c.poly(p), c.polys(point), C.size_t(len(point)), c.options, out, c.err)
	})
}

// Substitute puts a value for each variable with a listed index, all at once. Constants give a
// partial evaluation.
func (p *Poly) Substitute(ctx context.Context, values map[int]*Poly, options ...Option) (*Poly, error) {
	var variables []C.size_t
	var polys []*Poly
	for variable, value := range values {
		variables, polys = append(variables, C.size_t(variable)), append(polys, value)
	}
	return buildPoly(ctx, options, func(c *call, out polyOut) C.sfac_status {
		return C.sfac_poly_substitute(c.poly(p), first(variables), c.polys(polys), C.size_t(len(polys)), c.options, out, c.err)
	})
}

// ToRing returns p in another ring, matching variables and generators by name. Fractions are
// reduced modulo a prime, and residues are lifted.
func (p *Poly) ToRing(ctx context.Context, ring *Ring, options ...Option) (*Poly, error) {
	return buildPoly(ctx, options, func(c *call, out polyOut) C.sfac_status {
		return C.sfac_poly_to_ring(c.poly(p), c.ring(ring), c.options, out, c.err)
	})
}

// Compose is like ToRing, with a value in ring for each variable, and then perhaps for each generator.
func (p *Poly) Compose(ctx context.Context, ring *Ring, values []*Poly, options ...Option) (*Poly, error) {
	return buildPoly(ctx, options, func(c *call, out polyOut) C.sfac_status {
		return C.sfac_poly_compose(c.poly(p), c.ring(ring), c.polys(values), C.size_t(len(values)), c.options, out, c.err)
	})
}
