package sparsefac

// #include <sparsefac.h>
import "C"

// Parameters returns the names of the parameters, in a field of rational functions.
func (f *Field) Parameters() []string {
	names := make([]string, ask(func(c *call) C.size_t { return C.sfac_field_parameter_count(c.field(f)) }))
	for i := range names {
		names[i] = askText(func(c *call, out **C.char) C.sfac_status {
			return C.sfac_field_parameter_name(c.field(f), C.size_t(i), out, c.err)
		})
	}
	return names
}

// Numerator returns p times its Denominator, in a ring that has the field's parameters as its last
// variables. ToRing takes it back. Over a field without parameters it is p.
func (p *Poly) Numerator() (*Poly, error) {
	return makePoly(func(c *call, out polyOut) C.sfac_status {
		return C.sfac_poly_numerator(c.poly(p), out, c.err)
	})
}

// Denominator returns the least common denominator of the coefficients as functions of the
// parameters, in the ring of the Numerator. Over a field without parameters it is 1.
func (p *Poly) Denominator() (*Poly, error) {
	return makePoly(func(c *call, out polyOut) C.sfac_status {
		return C.sfac_poly_denominator(c.poly(p), out, c.err)
	})
}
