package sparsefac

// #include <sparsefac.h>
import "C"

import (
	"context"
	"math/big"
	"strings"
	"unsafe"
)

// Field is a coefficient domain.
type Field struct{ handle *handle }

func ownField(raw *C.sfac_field) *Field {
	if raw == nil {
		return new(Field)
	}
	return &Field{own(unsafe.Pointer(raw), 0, func(raw unsafe.Pointer) { C.sfac_field_free((*C.sfac_field)(raw)) })}
}

// ParseField reads text such as "Z", "Q", "GF(7)", "GF(2^8)", "Conway(2^8)",
// "Q[a,b]/(a^2-3,b^2-a)", "Q(sqrt(2),i)", "CyclotomicField(5)" or "Q(s,t)".
func ParseField(ctx context.Context, text string, options ...Option) (*Field, error) {
	if strings.ContainsRune(text, 0) {
		return nil, invalid("the field holds a NUL")
	}
	return build(ctx, new(trap), options, ownField, func(c *call, out **C.sfac_field) C.sfac_status {
		return C.sfac_field_parse_with(chars(text), c.options, out, c.err)
	})
}

// Close frees the field, as [Poly.Close] does. Its rings are not affected.
func (f *Field) Close() error { f.handle.close(); return nil }

// Degree returns the number of coordinates of an element: the product of the GeneratorDegrees.
func (f *Field) Degree() int {
	return ask(func(c *call) int { return int(C.sfac_field_degree(c.field(f))) })
}

// Equal reports whether both have the same base, generators and moduli.
func (f *Field) Equal(other *Field) bool {
	return ask(func(c *call) bool { return bool(C.sfac_field_equal(c.field(f), c.field(other))) })
}

// String returns text that parses back to the same field.
func (f *Field) String() string { return shown(f.text()) }

func (f *Field) text() (string, error) {
	return text(func(c *call, out **C.char) C.sfac_status { return C.sfac_field_to_string(c.field(f), out, c.err) })
}

// FieldKind is a sort of domain.
type FieldKind int32

// The sorts of domain, as sparsefac.h describes them. Later releases may add to them.
const (
	Integers        FieldKind = C.SFAC_FIELD_INTEGERS
	Rationals       FieldKind = C.SFAC_FIELD_RATIONALS
	PrimeField      FieldKind = C.SFAC_FIELD_PRIME
	FiniteExtension FieldKind = C.SFAC_FIELD_FINITE_EXTENSION
	NumberField     FieldKind = C.SFAC_FIELD_NUMBER
	FunctionField   FieldKind = C.SFAC_FIELD_FUNCTIONS
)

// Kind returns what sort of domain f is.
func (f *Field) Kind() FieldKind {
	return ask(func(c *call) FieldKind { return FieldKind(C.sfac_field_kind(c.field(f))) })
}

// Characteristic returns the characteristic, which is 0 for Z, Q and number fields.
func (f *Field) Characteristic() *big.Int {
	p, _ := new(big.Int).SetString(askText(func(c *call, out **C.char) C.sfac_status {
		return C.sfac_field_characteristic(c.field(f), out, c.err)
	}), 10)
	return p
}

// Generators returns the names of the generators over Q or GF(p), in the order of adjoining.
func (f *Field) Generators() []string {
	names := make([]string, ask(func(c *call) C.size_t { return C.sfac_field_generator_count(c.field(f)) }))
	for i := range names {
		names[i] = askText(func(c *call, out **C.char) C.sfac_status {
			return C.sfac_field_generator_name(c.field(f), C.size_t(i), out, c.err)
		})
	}
	return names
}

// GeneratorDegrees returns the degree of each generator over those before it.
func (f *Field) GeneratorDegrees() []int {
	return ask(func(c *call) []int {
		raw := c.field(f)
		degrees := make([]int, C.sfac_field_generator_count(raw))
		for i := range degrees {
			degrees[i] = int(C.sfac_field_generator_degree(raw, C.size_t(i)))
		}
		return degrees
	})
}

// Modulus returns what defines a generator: a polynomial over Z in the generators.
func (f *Field) Modulus(generator int) (*Poly, error) {
	return makePoly(func(c *call, out polyOut) C.sfac_status {
		return C.sfac_field_modulus(c.field(f), C.size_t(generator), out, c.err)
	})
}
