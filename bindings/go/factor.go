package sparsefac

// #include <sparsefac.h>
import "C"

import (
	"context"
)

// Factor is a polynomial and the power to which it divides another.
type Factor struct {
	Poly         *Poly
	Multiplicity uint64
}

// Factorization is a constant unit times powers of distinct factors.
type Factorization struct {
	Unit    *Poly
	Factors []Factor
	// ErrorBound bounds the probability of a wrong result. It is 0 except for a black box.
	ErrorBound float64
}

func takeFactorization(raw *C.sfac_factorization) *Factorization {
	defer C.sfac_factorization_free(raw)
	factors := make([]Factor, C.sfac_factorization_count(raw))
	for i := range factors {
		factors[i].Poly = ownPoly(C.sfac_poly_clone(C.sfac_factorization_factor(raw, C.size_t(i))))
		factors[i].Multiplicity = uint64(C.sfac_factorization_multiplicity(raw, C.size_t(i)))
	}
	unit := ownPoly(C.sfac_poly_clone(C.sfac_factorization_unit(raw)))
	return &Factorization{unit, factors, float64(C.sfac_factorization_error_bound(raw))}
}

// Factor returns the irreducible factorization, checked exactly. Zero is an error.
func (p *Poly) Factor(ctx context.Context, options ...Option) (*Factorization, error) {
	return build(ctx, new(trap), options, takeFactorization, func(c *call, out **C.sfac_factorization) C.sfac_status {
		return C.sfac_factor(c.poly(p), c.options, out, c.err)
	})
}

// Squarefree returns coprime squarefree factors, one for each multiplicity. Zero is an error.
func (p *Poly) Squarefree(ctx context.Context, options ...Option) (*Factorization, error) {
	return build(ctx, new(trap), options, takeFactorization, func(c *call, out **C.sfac_factorization) C.sfac_status {
		return C.sfac_squarefree(c.poly(p), c.options, out, c.err)
	})
}

// Verdict is the answer of the irreducibility test.
type Verdict int32

// Irreducible and Reducible are proved. ProbablyReducible is wrong only after unlucky choices.
const (
	Irreducible       Verdict = C.SFAC_IRREDUCIBLE
	Reducible         Verdict = C.SFAC_REDUCIBLE
	ProbablyReducible Verdict = C.SFAC_PROBABLY_REDUCIBLE
)

// Irreducibility tests p without building a factor, and bounds the probability of a wrong verdict.
// Constant factors do not count, and a constant is an error.
func (p *Poly) Irreducibility(ctx context.Context, options ...Option) (verdict Verdict, errorBound float64, err error) {
	var raw C.int32_t
	var bound C.double
	if err := run(ctx, new(trap), options, func(c *call) C.sfac_status {
		return C.sfac_poly_irreducibility(c.poly(p), c.options, &raw, &bound, c.err)
	}); err != nil {
		return 0, 1, err
	}
	return Verdict(raw), float64(bound), nil
}

// PatternEntry is the total degree and the multiplicity of an irreducible factor.
type PatternEntry struct{ Degree, Multiplicity uint64 }

// Pattern has an entry for each distinct irreducible factor, in rising order.
type Pattern struct {
	Entries []PatternEntry
	// ErrorBound bounds the probability of a wrong pattern. It is 0 for a proof.
	ErrorBound float64
}

func readPattern(raw *C.sfac_pattern) *Pattern {
	entries := make([]PatternEntry, C.sfac_pattern_count(raw))
	for i := range entries {
		entries[i].Degree = uint64(C.sfac_pattern_degree(raw, C.size_t(i)))
		entries[i].Multiplicity = uint64(C.sfac_pattern_multiplicity(raw, C.size_t(i)))
	}
	return &Pattern{entries, float64(C.sfac_pattern_error_bound(raw))}
}

func takePattern(raw *C.sfac_pattern) *Pattern {
	defer C.sfac_pattern_free(raw)
	return readPattern(raw)
}

// Pattern returns the factor pattern, at the cost of the irreducibility test.
func (p *Poly) Pattern(ctx context.Context, options ...Option) (*Pattern, error) {
	return build(ctx, new(trap), options, takePattern, func(c *call, out **C.sfac_pattern) C.sfac_status {
		return C.sfac_poly_pattern(c.poly(p), c.options, out, c.err)
	})
}
