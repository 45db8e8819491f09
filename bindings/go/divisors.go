package sparsefac

// #include <sparsefac.h>
import "C"

import "context"

// GCD returns the greatest common divisor. Over Z it includes the gcd of the contents.
func (p *Poly) GCD(ctx context.Context, q *Poly, options ...Option) (*Poly, error) {
	return buildPoly(ctx, options, func(c *call, out polyOut) C.sfac_status {
		return C.sfac_poly_gcd(c.poly(p), c.poly(q), c.options, out, c.err)
	})
}

// GCDWithCofactors returns the gcd, and p and q divided by it.
func (p *Poly) GCDWithCofactors(ctx context.Context, q *Poly, options ...Option) (gcd, pCofactor, qCofactor *Poly, err error) {
	parts, err := buildPolys(ctx, new(trap), options, 3, func(c *call, out []*C.sfac_poly) C.sfac_status {
		return C.sfac_poly_gcd_with_cofactors(c.poly(p), c.poly(q), c.options, &out[0], &out[1], &out[2], c.err)
	})
	return parts[0], parts[1], parts[2], err
}

// GCD returns the greatest common divisor of any number of polynomials of r.
func (r *Ring) GCD(ctx context.Context, polys []*Poly, options ...Option) (*Poly, error) {
	return buildPoly(ctx, options, func(c *call, out polyOut) C.sfac_status {
		return C.sfac_poly_gcd_of(c.ring(r), c.polys(polys), C.size_t(len(polys)), c.options, out, c.err)
	})
}

// LCM returns the least common multiple.
func (p *Poly) LCM(ctx context.Context, q *Poly, options ...Option) (*Poly, error) {
	return buildPoly(ctx, options, func(c *call, out polyOut) C.sfac_status {
		return C.sfac_poly_lcm(c.poly(p), c.poly(q), c.options, out, c.err)
	})
}

// SplitContent returns a constant, and a cofactor that has the normal form of a factor.
func (p *Poly) SplitContent(ctx context.Context, options ...Option) (content, primitive *Poly, err error) {
	parts, err := buildPolys(ctx, new(trap), options, 2, func(c *call, out []*C.sfac_poly) C.sfac_status {
		return C.sfac_poly_split_content(c.poly(p), c.options, &out[0], &out[1], c.err)
	})
	return parts[0], parts[1], err
}

// SplitContentIn is like SplitContent, with a gcd of the coefficients in a variable as the content.
func (p *Poly) SplitContentIn(ctx context.Context, variable int, options ...Option) (content, primitive *Poly, err error) {
	parts, err := buildPolys(ctx, new(trap), options, 2, func(c *call, out []*C.sfac_poly) C.sfac_status {
		return C.sfac_poly_split_content_in(c.poly(p), C.size_t(variable), c.options, &out[0], &out[1], c.err)
	})
	return parts[0], parts[1], err
}

// Expand returns the unit times the powers of the factors.
func (f *Factorization) Expand(ctx context.Context, options ...Option) (*Poly, error) {
	product, err := f.Unit.Pow(ctx, 1, options...)
	for i := 0; err == nil && i < len(f.Factors); i++ {
		var power *Poly
		before := product
		if power, err = f.Factors[i].Poly.Pow(ctx, f.Factors[i].Multiplicity, options...); err != nil {
			return nil, err
		}
		product, err = before.Mul(ctx, power, options...)
		before.Close()
		power.Close()
	}
	return product, err
}
