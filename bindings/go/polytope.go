package sparsefac

// #include <sparsefac.h>
import "C"

import (
	"context"
	"math/big"
)

// NewtonVertices returns the exponents of the vertices of the Newton polytope, in falling lex order.
// Zero has none.
func (p *Poly) NewtonVertices(ctx context.Context, options ...Option) ([][]uint32, error) {
	var count C.size_t
	n := p.variables()
	exponents := make([]uint32, p.terms()*n)
	if err := run(ctx, new(trap), options, func(c *call) C.sfac_status {
		return C.sfac_poly_newton_vertices(c.poly(p), c.options, words(exponents), C.size_t(len(exponents)), &count, c.err)
	}); err != nil {
		return nil, err
	}
	vertices := make([][]uint32, count)
	for i := range vertices {
		vertices[i] = append([]uint32{}, exponents[i*n:(i+1)*n]...)
	}
	return vertices, nil
}

// FactorTermBound returns a proved bound on the number of terms of any divisor. Zero is an error.
func (p *Poly) FactorTermBound(ctx context.Context, options ...Option) (*big.Int, error) {
	take := func(digits *C.char) *big.Int {
		defer C.sfac_string_free(digits)
		bound, _ := new(big.Int).SetString(C.GoString(digits), 10)
		return bound
	}
	return build(ctx, new(trap), options, take, func(c *call, out **C.char) C.sfac_status {
		return C.sfac_poly_factor_term_bound(c.poly(p), c.options, out, c.err)
	})
}
