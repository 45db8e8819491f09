package sparsefac

// #include <stdlib.h>
// #include <sparsefac.h>
import "C"

import (
	"context"
	"strings"
	"unsafe"
)

// Reader reads lists, labels, comments, decimals, fractions, radicals and LaTeX. Its zero value
// takes the field and the variables from the text. [Ring.Parse] is the strict reading.
type Reader struct {
	// Field is the coefficient domain, unless it is nil.
	Field *Field
	// Names declares the variables, unless it is nil.
	Names []string
	// Lines makes each line that is not empty one entry.
	Lines bool
	// System is the one that wrote the text, such as "singular", unless it is empty.
	System string
}

// Reading is the entries of a text, in lowest terms and in one ring.
type Reading struct {
	Ring    *Ring
	Entries []Fraction
	// Warnings are remarks, such as that a title was skipped. Each has its line and column.
	Warnings []string
	// Labels has one for each entry, which is empty if it has none.
	Labels []string
}

// Read reads all entries of text.
func (r Reader) Read(ctx context.Context, text string, options ...Option) (*Reading, error) {
	var names []*C.char
	if r.Names != nil {
		// To C, only a null pointer leaves the variables undeclared.
		names = make([]*C.char, len(r.Names)+1)
	}
	for i, name := range r.Names {
		if strings.ContainsRune(name, 0) {
			return nil, invalid("the name %q holds a NUL", name)
		}
		names[i] = C.CString(name)
		defer C.free(unsafe.Pointer(names[i]))
	}
	var system *C.char
	if strings.ContainsRune(r.System, 0) {
		return nil, invalid("the name %q holds a NUL", r.System)
	} else if r.System != "" {
		system = C.CString(r.System)
		defer C.free(unsafe.Pointer(system))
	}
	var flags C.uint32_t
	if r.Lines {
		flags = C.SFAC_READ_LINES
	}
	return build(ctx, new(trap), options, takeReading, func(c *call, out **C.sfac_reading) C.sfac_status {
		var field *C.sfac_field
		if r.Field != nil {
			// C would take the null pointer of a closed field for no field.
			if field = c.field(r.Field); field == nil {
				return C.SFAC_ERROR_INVALID_ARGUMENT
			}
		}
		return C.sfac_read_from(system, field, first(names), C.size_t(len(r.Names)), chars(text), C.size_t(len(text)), flags, c.options, out, c.err)
	})
}

func takeReading(raw *C.sfac_reading) *Reading {
	defer C.sfac_reading_free(raw)
	reading := &Reading{Ring: ownRing(C.sfac_ring_clone(C.sfac_reading_ring(raw)))}
	for i := C.size_t(0); i < C.sfac_reading_count(raw); i++ {
		reading.Labels = append(reading.Labels, C.GoString(C.sfac_reading_label(raw, i)))
		reading.Entries = append(reading.Entries, *ownFraction(C.sfac_fraction_clone(C.sfac_reading_fraction(raw, i))))
	}
	for i := C.size_t(0); i < C.sfac_reading_warning_count(raw); i++ {
		reading.Warnings = append(reading.Warnings, C.GoString(C.sfac_reading_warning(raw, i)))
	}
	return reading
}
