package sparsefac

// #include <sparsefac.h>
import "C"

import "context"

// Constant returns an integer as a polynomial. FromTerms makes other constants.
func (r *Ring) Constant(value int64) (*Poly, error) {
	return makePoly(func(c *call, out polyOut) C.sfac_status {
		return C.sfac_poly_constant(c.ring(r), C.int64_t(value), out, c.err)
	})
}

// Variable returns the variable with this index, counted from 0.
func (r *Ring) Variable(index int) (*Poly, error) {
	return makePoly(func(c *call, out polyOut) C.sfac_status {
		return C.sfac_poly_variable(c.ring(r), C.size_t(index), out, c.err)
	})
}

// Generator returns the field's generator with this index, as a constant.
func (r *Ring) Generator(index int) (*Poly, error) {
	return makePoly(func(c *call, out polyOut) C.sfac_status {
		return C.sfac_poly_generator(c.ring(r), C.size_t(index), out, c.err)
	})
}

// Monomial returns the product of the variables to these powers.
func (r *Ring) Monomial(exponents ...uint32) (*Poly, error) {
	return makePoly(func(c *call, out polyOut) C.sfac_status {
		return C.sfac_poly_monomial(c.ring(r), words(exponents), C.size_t(len(exponents)), out, c.err)
	})
}

// Degrees returns the degree in each variable.
func (p *Poly) Degrees() ([]uint32, error) {
	degrees := make([]uint32, p.variables())
	return degrees, check(nil, func(c *call) C.sfac_status {
		return C.sfac_poly_degrees(c.poly(p), words(degrees), C.size_t(len(degrees)), c.err)
	})
}

// Term returns the exponents and the constant coefficient of one term. Term 0 is the leading one.
func (p *Poly) Term(index int) (exponents []uint32, coefficient *Poly, err error) {
	exponents = make([]uint32, p.variables())
	coefficient, err = makePoly(func(c *call, out polyOut) C.sfac_status {
		return C.sfac_poly_term(c.poly(p), C.size_t(index), words(exponents), C.size_t(len(exponents)), out, c.err)
	})
	return exponents, coefficient, err
}

// Coefficient returns the coefficient of the monomial with these exponents, as a constant.
func (p *Poly) Coefficient(exponents ...uint32) (*Poly, error) {
	return makePoly(func(c *call, out polyOut) C.sfac_status {
		return C.sfac_poly_coefficient(c.poly(p), words(exponents), C.size_t(len(exponents)), out, c.err)
	})
}

// CoefficientIn returns the coefficient of one power of a variable: a polynomial in the others.
func (p *Poly) CoefficientIn(ctx context.Context, variable int, exponent uint32, options ...Option) (*Poly, error) {
	return buildPoly(ctx, options, func(c *call, out polyOut) C.sfac_status {
		return C.sfac_poly_coefficient_in(c.poly(p), C.size_t(variable), C.uint32_t(exponent), c.options, out, c.err)
	})
}

// CoefficientsIn returns each exponent that a variable has, the highest first, and its coefficient.
func (p *Poly) CoefficientsIn(ctx context.Context, variable int, options ...Option) (exponents []uint32, coefficients []*Poly, err error) {
	var count C.size_t
	exponents = make([]uint32, p.terms())
	coefficients, err = buildPolys(ctx, new(trap), options, len(exponents), func(c *call, out []*C.sfac_poly) C.sfac_status {
		return C.sfac_poly_coefficients_in(c.poly(p), C.size_t(variable), c.options, words(exponents), first(out), C.size_t(len(out)), &count, c.err)
	})
	if err != nil {
		return nil, nil, err
	}
	return exponents[:count], coefficients[:count], nil
}
