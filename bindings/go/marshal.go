package sparsefac

// #include <sparsefac.h>
import "C"

import (
	"context"
	"encoding/json"
	"encoding/xml"
	"strings"
	"time"
)

// Opening a polynomial with parameters takes a gcd, whose cost its length does not bound.
const (
	patience        = time.Minute
	patiencePerByte = time.Millisecond
)

// record is a field, a ring or a polynomial as texts that every later release reads.
type record struct {
	Field     string   `json:"field" xml:"field"`
	Variables []string `json:"variables,omitempty" xml:"variable"`
	Poly      string   `json:"poly,omitempty" xml:"poly,omitempty"`
}

// recordable has value receivers, so that a struct which holds a copy marshals too.
type recordable interface{ record() (record, error) }

type restorable interface{ restore(record) error }

func (f Field) record() (record, error) {
	name, err := f.text()
	return record{Field: name}, err
}

func (r Ring) record() (record, error) {
	// Nobody else can close a clone.
	ring := r.clone()
	defer ring.Close()
	field := ring.Field()
	defer field.Close()
	saved, err := field.record()
	if err == nil {
		saved.Variables = ring.Names()
	}
	return saved, err
}

func (p Poly) record() (record, error) {
	ring := p.Ring()
	defer ring.Close()
	saved, err := ring.record()
	if err == nil {
		saved.Poly, err = p.text()
	}
	return saved, err
}

func (f *Field) restore(saved record) error {
	if strings.ContainsRune(saved.Field, 0) {
		return invalid("the field holds a NUL")
	}
	field, err := build(context.Background(), new(trap), nil, ownField, func(c *call, out **C.sfac_field) C.sfac_status {
		return C.sfac_field_restore(chars(saved.Field), c.options, out, c.err)
	})
	if err == nil {
		*f = *field
	}
	return err
}

func (r *Ring) restore(saved record) error {
	var field Field
	if err := field.restore(saved); err != nil {
		return err
	}
	defer field.Close()
	ring, err := NewRing(&field, saved.Variables...)
	if err == nil {
		*r = *ring
	}
	return err
}

func (p *Poly) restore(saved record) error {
	var ring Ring
	if err := ring.restore(saved); err != nil {
		return err
	}
	defer ring.Close()
	ctx, cancel := context.WithTimeout(context.Background(), patience+time.Duration(len(saved.Poly))*patiencePerByte)
	defer cancel()
	poly, err := buildPoly(ctx, nil, func(c *call, out polyOut) C.sfac_status {
		return C.sfac_poly_restore(c.ring(&ring), chars(saved.Poly), C.size_t(len(saved.Poly)), c.options, out, c.err)
	})
	if err == nil {
		*p = *poly
	}
	return err
}

func toJSON(value recordable) ([]byte, error) {
	saved, err := value.record()
	if err != nil {
		return nil, err
	}
	return json.Marshal(saved)
}

func fromJSON(value restorable, data []byte) error {
	var saved *record
	if err := json.Unmarshal(data, &saved); err != nil || saved == nil {
		return err
	}
	return value.restore(*saved)
}

func toXML(value recordable, e *xml.Encoder, start xml.StartElement) error {
	saved, err := value.record()
	if err != nil {
		return err
	}
	return e.EncodeElement(saved, start)
}

func fromXML(value restorable, d *xml.Decoder, start xml.StartElement) error {
	var saved record
	if err := d.DecodeElement(&saved, &start); err != nil {
		return err
	}
	return value.restore(saved)
}

// MarshalJSON writes {"field": "Z"}.
func (f Field) MarshalJSON() ([]byte, error) { return toJSON(f) }

// UnmarshalJSON reads what MarshalJSON writes.
func (f *Field) UnmarshalJSON(data []byte) error { return fromJSON(f, data) }

// GobEncode implements gob.GobEncoder.
func (f Field) GobEncode() ([]byte, error) { return toJSON(f) }

// GobDecode implements gob.GobDecoder.
func (f *Field) GobDecode(data []byte) error { return fromJSON(f, data) }

// MarshalXML implements xml.Marshaler.
func (f Field) MarshalXML(e *xml.Encoder, start xml.StartElement) error { return toXML(f, e, start) }

// UnmarshalXML implements xml.Unmarshaler.
func (f *Field) UnmarshalXML(d *xml.Decoder, start xml.StartElement) error {
	return fromXML(f, d, start)
}

// MarshalJSON writes {"field": "Z", "variables": ["x"]}.
func (r Ring) MarshalJSON() ([]byte, error) { return toJSON(r) }

// UnmarshalJSON reads what MarshalJSON writes.
func (r *Ring) UnmarshalJSON(data []byte) error { return fromJSON(r, data) }

// GobEncode implements gob.GobEncoder.
func (r Ring) GobEncode() ([]byte, error) { return toJSON(r) }

// GobDecode implements gob.GobDecoder.
func (r *Ring) GobDecode(data []byte) error { return fromJSON(r, data) }

// MarshalXML implements xml.Marshaler.
func (r Ring) MarshalXML(e *xml.Encoder, start xml.StartElement) error { return toXML(r, e, start) }

// UnmarshalXML implements xml.Unmarshaler.
func (r *Ring) UnmarshalXML(d *xml.Decoder, start xml.StartElement) error {
	return fromXML(r, d, start)
}

// MarshalJSON writes {"field": "Z", "variables": ["x"], "poly": "x + 1"}.
func (p Poly) MarshalJSON() ([]byte, error) { return toJSON(p) }

// UnmarshalJSON reads what MarshalJSON writes.
func (p *Poly) UnmarshalJSON(data []byte) error { return fromJSON(p, data) }

// GobEncode implements gob.GobEncoder.
func (p Poly) GobEncode() ([]byte, error) { return toJSON(p) }

// GobDecode implements gob.GobDecoder.
func (p *Poly) GobDecode(data []byte) error { return fromJSON(p, data) }

// MarshalXML implements xml.Marshaler.
func (p Poly) MarshalXML(e *xml.Encoder, start xml.StartElement) error { return toXML(p, e, start) }

// UnmarshalXML implements xml.Unmarshaler.
func (p *Poly) UnmarshalXML(d *xml.Decoder, start xml.StartElement) error {
	return fromXML(p, d, start)
}
