package sparsefac

// #include <sparsefac.h>
import "C"

import (
	"context"
	"unsafe"
)

// Fraction is a rational function: a quotient of polynomials of one ring.
//
// One that this package returns is in lowest terms, and its Denominator has the normal form of a
// factor. It keeps what it knows of that denominator's factors, which makes arithmetic quick. Any
// other pair, such as one that was unmarshalled, is cancelled at each use; Cancel does that once.
// Over Z, a constant that stays in a denominator is ErrNotDivisible.
type Fraction struct{ Numerator, Denominator *Poly }

// part says what a Poly is of the C object behind it.
type part uint8

const (
	itself part = iota
	numerator
	denominator
)

type (
	fractions   = []*C.sfac_fraction
	fractionOut = **C.sfac_fraction
)

// ownFraction gives each part a handle of its own, so that each can be closed by itself.
func ownFraction(raw *C.sfac_fraction) *Fraction {
	half := int(C.sfac_fraction_memory_size(raw)) / 2
	free := func(raw unsafe.Pointer) { C.sfac_fraction_free((*C.sfac_fraction)(raw)) }
	below := own(unsafe.Pointer(C.sfac_fraction_clone(raw)), half, free)
	above := own(unsafe.Pointer(raw), half, free)
	return &Fraction{&Poly{above, numerator, below}, &Poly{below, denominator, above}}
}

// withFractions runs body on the C form of each operand.
func (c *call) withFractions(operands []Fraction, body func(fractions) C.sfac_status) C.sfac_status {
	in := make(fractions, len(operands))
	for i, f := range operands {
		above, below := f.Numerator, f.Denominator
		if above == nil || below == nil {
			c.closed = true
			return C.SFAC_ERROR_INVALID_ARGUMENT
		}
		if above.part == numerator && above.other == below.handle {
			c.hold(below.handle)
			in[i] = (*C.sfac_fraction)(c.hold(above.handle))
		} else if status := C.sfac_fraction_new(c.poly(above), c.poly(below), c.options, &in[i], c.err); status != C.SFAC_OK {
			return status
		} else {
			defer C.sfac_fraction_free(in[i])
		}
	}
	if c.closed {
		return C.SFAC_ERROR_INVALID_ARGUMENT
	}
	return body(in)
}

func buildFraction(ctx context.Context, options []Option, operands []Fraction, body func(*call, fractions, fractionOut) C.sfac_status) (Fraction, error) {
	f, err := build(ctx, new(trap), options, ownFraction, func(c *call, out fractionOut) C.sfac_status {
		return c.withFractions(operands, func(in fractions) C.sfac_status { return body(c, in, out) })
	})
	if err != nil {
		return Fraction{}, err
	}
	return *f, nil
}

// askFractions panics, as ask does, also for a pair that is no fraction.
func askFractions[T any](question func(fractions) T, operands ...Fraction) (answer T) {
	if err := check(nil, func(c *call) C.sfac_status {
		return c.withFractions(operands, func(in fractions) C.sfac_status { answer = question(in); return C.SFAC_OK })
	}); err != nil {
		panic(err)
	}
	return answer
}

// ParseFraction is like Parse, but the text may divide by polynomials and have negative exponents.
func (r *Ring) ParseFraction(ctx context.Context, text string, options ...Option) (Fraction, error) {
	return buildFraction(ctx, options, nil, func(c *call, _ fractions, out fractionOut) C.sfac_status {
		return C.sfac_fraction_parse(c.ring(r), chars(text), C.size_t(len(text)), c.options, out, c.err)
	})
}

// Fraction returns p over 1.
func (p *Poly) Fraction() (Fraction, error) {
	return buildFraction(context.Background(), nil, nil, func(c *call, _ fractions, out fractionOut) C.sfac_status {
		return C.sfac_fraction_from_poly(c.poly(p), out, c.err)
	})
}

// Cancel returns f in lowest terms. A zero denominator is an error.
func (f Fraction) Cancel(ctx context.Context, options ...Option) (Fraction, error) {
	return buildFraction(ctx, options, []Fraction{f}, func(_ *call, in fractions, out fractionOut) C.sfac_status {
		*out = C.sfac_fraction_clone(in[0])
		return C.SFAC_OK
	})
}

// Close closes both parts.
func (f Fraction) Close() error {
	for _, p := range []*Poly{f.Numerator, f.Denominator} {
		if p != nil {
			p.Close()
		}
	}
	return nil
}

// Ring returns the ring of both parts.
func (f Fraction) Ring() *Ring {
	return ownRing(askFractions(func(in fractions) *C.sfac_ring { return C.sfac_ring_clone(C.sfac_fraction_ring(in[0])) }, f))
}

// Equal reports whether both have equal rings and are the same function.
func (f Fraction) Equal(g Fraction) bool {
	return askFractions(func(in fractions) bool { return bool(C.sfac_fraction_equal(in[0], in[1])) }, f, g)
}

// Hash returns a number that equal fractions share. A later release may hash differently.
func (f Fraction) Hash() uint64 {
	return askFractions(func(in fractions) uint64 { return uint64(C.sfac_fraction_hash(in[0])) }, f)
}

// String returns text in lowest terms, which ParseFraction reads back.
func (f Fraction) String() string {
	return shown(text(func(c *call, out **C.char) C.sfac_status {
		return c.withFractions([]Fraction{f}, func(in fractions) C.sfac_status { return C.sfac_fraction_to_string(in[0], out, c.err) })
	}))
}

// Add returns f + g.
func (f Fraction) Add(ctx context.Context, g Fraction, options ...Option) (Fraction, error) {
	return buildFraction(ctx, options, []Fraction{f, g}, func(c *call, in fractions, out fractionOut) C.sfac_status {
		return C.sfac_fraction_add(in[0], in[1], c.options, out, c.err)
	})
}

// Sub returns f - g.
func (f Fraction) Sub(ctx context.Context, g Fraction, options ...Option) (Fraction, error) {
	return buildFraction(ctx, options, []Fraction{f, g}, func(c *call, in fractions, out fractionOut) C.sfac_status {
		return C.sfac_fraction_sub(in[0], in[1], c.options, out, c.err)
	})
}

// Mul returns f * g.
func (f Fraction) Mul(ctx context.Context, g Fraction, options ...Option) (Fraction, error) {
	return buildFraction(ctx, options, []Fraction{f, g}, func(c *call, in fractions, out fractionOut) C.sfac_status {
		return C.sfac_fraction_mul(in[0], in[1], c.options, out, c.err)
	})
}

// Div returns f / g. Dividing by zero is an error.
func (f Fraction) Div(ctx context.Context, g Fraction, options ...Option) (Fraction, error) {
	return buildFraction(ctx, options, []Fraction{f, g}, func(c *call, in fractions, out fractionOut) C.sfac_status {
		return C.sfac_fraction_div(in[0], in[1], c.options, out, c.err)
	})
}

// Neg returns -f.
func (f Fraction) Neg(ctx context.Context, options ...Option) (Fraction, error) {
	return buildFraction(ctx, options, []Fraction{f}, func(c *call, in fractions, out fractionOut) C.sfac_status {
		return C.sfac_fraction_neg(in[0], c.options, out, c.err)
	})
}

// Pow returns f to this power. A negative power of zero is an error.
func (f Fraction) Pow(ctx context.Context, exponent int64, options ...Option) (Fraction, error) {
	return buildFraction(ctx, options, []Fraction{f}, func(c *call, in fractions, out fractionOut) C.sfac_status {
		return C.sfac_fraction_pow(in[0], C.int64_t(exponent), c.options, out, c.err)
	})
}

// Derivative returns the partial derivative by the variable with this index.
func (f Fraction) Derivative(ctx context.Context, variable int, options ...Option) (Fraction, error) {
	return buildFraction(ctx, options, []Fraction{f}, func(c *call, in fractions, out fractionOut) C.sfac_status {
		return C.sfac_fraction_derivative(in[0], C.size_t(variable), c.options, out, c.err)
	})
}

// ToRing returns f in another ring, as [Poly.ToRing] does. A denominator that becomes zero is an error.
func (f Fraction) ToRing(ctx context.Context, ring *Ring, options ...Option) (Fraction, error) {
	return buildFraction(ctx, options, []Fraction{f}, func(c *call, in fractions, out fractionOut) C.sfac_status {
		return C.sfac_fraction_to_ring(in[0], c.ring(ring), c.options, out, c.err)
	})
}

// Substitute puts a value for each variable with a listed index, all at once. A denominator that
// becomes zero is an error.
func (f Fraction) Substitute(ctx context.Context, values map[int]Fraction, options ...Option) (Fraction, error) {
	var variables []C.size_t
	operands := []Fraction{f}
	for variable, value := range values {
		variables, operands = append(variables, C.size_t(variable)), append(operands, value)
	}
	return buildFraction(ctx, options, operands, func(c *call, in fractions, out fractionOut) C.sfac_status {
		return C.sfac_fraction_substitute(in[0], first(variables), first(in[1:]), C.size_t(len(variables)), c.options, out, c.err)
	})
}

// SignedFactor is a factor whose multiplicity is negative in a denominator.
type SignedFactor struct {
	Poly         *Poly
	Multiplicity int64
}

// FractionFactorization is a constant unit times powers of the factors, those of the denominator last.
type FractionFactorization struct {
	Unit    *Poly
	Factors []SignedFactor
}

// Factor returns the irreducible factors of both parts in lowest terms. Zero is an error.
func (f Fraction) Factor(ctx context.Context, options ...Option) (*FractionFactorization, error) {
	return build(ctx, new(trap), options, takeFractionFactors, func(c *call, out **C.sfac_fraction_factors) C.sfac_status {
		return c.withFractions([]Fraction{f}, func(in fractions) C.sfac_status { return C.sfac_fraction_factor(in[0], c.options, out, c.err) })
	})
}

func takeFractionFactors(raw *C.sfac_fraction_factors) *FractionFactorization {
	defer C.sfac_fraction_factors_free(raw)
	factors := make([]SignedFactor, C.sfac_fraction_factors_count(raw))
	for i := range factors {
		factors[i].Poly = ownPoly(C.sfac_poly_clone(C.sfac_fraction_factors_factor(raw, C.size_t(i))))
		factors[i].Multiplicity = int64(C.sfac_fraction_factors_multiplicity(raw, C.size_t(i)))
	}
	return &FractionFactorization{ownPoly(C.sfac_poly_clone(C.sfac_fraction_factors_unit(raw))), factors}
}
