package sparsefac

// #include <sparsefac.h>
import "C"

import "context"

// AbsoluteFactor is one absolutely irreducible factor from a set of Conjugates, itself included.
// If there are several it is monic, and the field of its ring has one more generator.
type AbsoluteFactor struct {
	Poly                     *Poly
	Conjugates, Multiplicity uint64
}

// AbsoluteFactorization is a constant unit times powers of the norms of the factors.
type AbsoluteFactorization struct {
	Unit    *Poly
	Factors []AbsoluteFactor
}

func takeAbsolute(raw *C.sfac_absolute) *AbsoluteFactorization {
	defer C.sfac_absolute_free(raw)
	factors := make([]AbsoluteFactor, C.sfac_absolute_count(raw))
	for i := range factors {
		factors[i].Poly = ownPoly(C.sfac_poly_clone(C.sfac_absolute_factor(raw, C.size_t(i))))
		factors[i].Conjugates = uint64(C.sfac_absolute_conjugates(raw, C.size_t(i)))
		factors[i].Multiplicity = uint64(C.sfac_absolute_multiplicity(raw, C.size_t(i)))
	}
	return &AbsoluteFactorization{ownPoly(C.sfac_poly_clone(C.sfac_absolute_unit(raw))), factors}
}

// FactorAbsolutely returns one factor from each set of conjugates over the algebraic closure,
// checked exactly. Zero is an error, and so is a field with parameters.
func (p *Poly) FactorAbsolutely(ctx context.Context, options ...Option) (*AbsoluteFactorization, error) {
	return build(ctx, new(trap), options, takeAbsolute, func(c *call, out **C.sfac_absolute) C.sfac_status {
		return C.sfac_factor_absolutely(c.poly(p), c.options, out, c.err)
	})
}

// IsAbsolutelyIrreducible reports whether p is irreducible over the algebraic closure. Either
// answer is proved. A constant is an error.
func (p *Poly) IsAbsolutelyIrreducible(ctx context.Context, options ...Option) (bool, error) {
	var answer C.bool
	err := run(ctx, new(trap), options, func(c *call) C.sfac_status {
		return C.sfac_is_absolutely_irreducible(c.poly(p), c.options, &answer, c.err)
	})
	return err == nil && bool(answer), err
}
