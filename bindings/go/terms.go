package sparsefac

// #include <sparsefac.h>
import "C"

import (
	"context"
	"encoding/binary"
	"math/big"
	"unsafe"
)

// Term is a coefficient times a monomial.
type Term struct {
	// Exponents has one entry for each variable.
	Exponents []uint32
	// Coefficient has the multipliers of 1, a, a^2 and so on, where a is the field's generator.
	// With several generators they multiply the products of their powers, the first generator
	// running fastest. Over Z, Q and GF(p) it is one number.
	Coefficient []*big.Rat
}

// IntTerm returns the term with a whole coefficient.
func IntTerm(coefficient *big.Int, exponents ...uint32) Term {
	return Term{exponents, []*big.Rat{new(big.Rat).SetInt(coefficient)}}
}

// FromTerms sums terms, which may come in any order. Missing coordinates of a coefficient are zero.
func (r *Ring) FromTerms(ctx context.Context, terms []Term, options ...Option) (*Poly, error) {
	n, zero := r.variables(), new(big.Rat)
	degree := peek(func(c *call) int { return coordinates(c.ring(r)) })
	if degree == 0 {
		return nil, closedError()
	}
	exponents := make([]uint32, 0, len(terms)*n)
	var top, bottom integers
	for t, term := range terms {
		if len(term.Exponents) != n {
			return nil, invalid("term %d has %d exponents for %d variables", t, len(term.Exponents), n)
		}
		if len(term.Coefficient) > degree {
			return nil, invalid("term %d has %d coordinates in a field of degree %d", t, len(term.Coefficient), degree)
		}
		exponents = append(exponents, term.Exponents...)
		for j := 0; j < degree; j++ {
			coordinate := zero
			if j < len(term.Coefficient) {
				coordinate = term.Coefficient[j]
			}
			if coordinate == nil {
				return nil, invalid("term %d has a nil coordinate", t)
			}
			top.push(coordinate.Num())
			bottom.push(coordinate.Denom())
		}
	}
	return buildPoly(ctx, options, func(c *call, out polyOut) C.sfac_status {
		return C.sfac_poly_from_limbs(c.ring(r), C.size_t(len(terms)), words(exponents),
			first(top.sizes), first(top.limbs), first(bottom.sizes), first(bottom.limbs), c.options, out, c.err)
	})
}

// Terms returns the nonzero terms in falling lex order. Residues are in 0 ... p - 1. A rational
// function has no coordinates: use [Poly.Term], or [Poly.Numerator] and [Poly.Denominator].
func (p *Poly) Terms() ([]Term, error) {
	n, degree, terms := p.variables(), p.coordinates(), make([]Term, p.terms())
	exponents := make([]uint32, len(terms)*n)
	if err := check(nil, func(c *call) C.sfac_status {
		return C.sfac_poly_exponents(c.poly(p), words(exponents), C.size_t(len(exponents)), c.err)
	}); err != nil {
		return nil, err
	}
	var top, bottom integers
	if err := top.read(p, C.SFAC_NUMERATORS, len(terms)*degree); err != nil {
		return nil, err
	}
	if err := bottom.read(p, C.SFAC_DENOMINATORS, len(terms)*degree); err != nil {
		return nil, err
	}
	for t := range terms {
		terms[t] = Term{exponents[t*n : (t+1)*n : (t+1)*n], make([]*big.Rat, degree)}
		for j := range terms[t].Coefficient {
			terms[t].Coefficient[j] = new(big.Rat).SetFrac(top.pop(), bottom.pop())
		}
	}
	return terms, nil
}

func words(exponents []uint32) *C.uint32_t { return (*C.uint32_t)(unsafe.Pointer(first(exponents))) }

// integers is a queue in the layout of sfac_poly_from_limbs. It converts through bytes, because a
// big.Word need not have 64 bits.
type integers struct {
	sizes []C.int64_t
	limbs []C.uint64_t
}

func (q *integers) push(z *big.Int) {
	count := (z.BitLen() + 63) / 64
	bytes := z.FillBytes(make([]byte, 8*count))
	for i := count - 1; i >= 0; i-- {
		q.limbs = append(q.limbs, C.uint64_t(binary.BigEndian.Uint64(bytes[8*i:])))
	}
	q.sizes = append(q.sizes, C.int64_t(z.Sign()*count))
}

func (q *integers) pop() *big.Int {
	count, negative := int(q.sizes[0]), q.sizes[0] < 0
	if negative {
		count = -count
	}
	bytes := make([]byte, 8*count)
	for i, limb := range q.limbs[:count] {
		binary.BigEndian.PutUint64(bytes[8*(count-1-i):], uint64(limb))
	}
	q.sizes, q.limbs = q.sizes[1:], q.limbs[count:]
	z := new(big.Int).SetBytes(bytes)
	if negative {
		z.Neg(z)
	}
	return z
}

func (q *integers) read(p *Poly, part C.int32_t, count int) error {
	return check(nil, func(c *call) C.sfac_status {
		var limbs C.size_t
		if status := C.sfac_poly_limb_count(c.poly(p), part, &limbs, c.err); status != C.SFAC_OK {
			return status
		}
		q.sizes, q.limbs = make([]C.int64_t, count), make([]C.uint64_t, limbs)
		return C.sfac_poly_to_limbs(c.poly(p), part, first(q.sizes), C.size_t(count), first(q.limbs), limbs, c.err)
	})
}
