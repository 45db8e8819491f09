package sparsefac_test

import (
	"bytes"
	"encoding/gob"
	"encoding/json"
	"encoding/xml"
	"fmt"
	"os"
	"testing"

	. "sparsefac"
)

func TestMarshalling(t *testing.T) {
	type saved struct {
		Field  *Field
		Ring   Ring
		Result *Factorization
	}
	extension := over("Q[a]/(a^2 - 2)", "y", "x")
	f := must(extension.Parse(ctx, "x^2 - 2*y^2"))
	prints(t, string(must(json.Marshal(*f))), `{"field":"Q[a]/(a^2 - 2)","variables":["y","x"],"poly":"-2*y^2 + x^2"}`)
	given := saved{extension.Field(), *extension, must(f.Factor(ctx))}
	var back [3]saved
	var stream bytes.Buffer
	for _, err := range []error{
		json.Unmarshal(must(json.Marshal(given)), &back[0]), xml.Unmarshal(must(xml.Marshal(given)), &back[1]),
		gob.NewEncoder(&stream).Encode(given), gob.NewDecoder(&stream).Decode(&back[2]),
	} {
		is(t, err, nil)
	}
	for _, read := range back {
		prints(t, []any{read.Field, read.Ring.Equal(extension), must(read.Result.Expand(ctx)).Equal(f)}, "[Q[a]/(a^2 - 2) true true]")
	}
	is(t, json.Unmarshal([]byte("{}"), new(Poly)), ErrParse)
}

// Release 0.1.0 wrote these files. Never write them again.
func TestStoredValuesOpen(t *testing.T) {
	fromGob := func(data []byte, value any) error { return gob.NewDecoder(bytes.NewReader(data)).Decode(value) }
	for format, decode := range map[string]func([]byte, any) error{"json": json.Unmarshal, "xml": xml.Unmarshal, "gob": fromGob} {
		var stored struct {
			Field     *Field
			Ring      *Ring
			Polys     []*Poly
			Prints    []string
			Result    *Factorization
			Fractions []Fraction
		}
		if err := decode(must(os.ReadFile("testdata/stored-0.1.0."+format)), &stored); err != nil {
			t.Fatal(format, err)
		}
		prints(t, []any{stored.Field, stored.Ring.Names(), len(stored.Polys)}, "[GF(3)[a]/(a^2 + 1) [x[1,2] α] 17]")
		for i, f := range stored.Polys {
			prints(t, fmt.Sprint(f.Ring().Field(), ": ", f), stored.Prints[i])
		}
		prints(t, must(stored.Result.Expand(ctx)), "1/4*x[1,2]^2 - α^2")
		prints(t, *must(stored.Fractions[1].Factor(ctx)), "{1/2 [{y - 1 1} {y -2}]}")
	}
}

func TestOnlyPrintedTextIsUnmarshalled(t *testing.T) {
	for _, value := range [][2]string{
		{"Z", "(x + y + 1)^3000"}, {"Z", "(x + 1)*(y + 1)"}, {"Z", "3^9999999"}, {"Q[a]/(a^2 - 3)", "a^9999999"},
		{"Q(t)", "1/t + 1/(t + 1)"}, {"GF(3^4000)", "x"}, {"Q[a]/((a + 1)^999 + 2)", "x"},
	} {
		data := fmt.Sprintf(`{"field":%q,"variables":["x","y"],"poly":%q}`, value[0], value[1])
		is(t, json.Unmarshal([]byte(data), new(Poly)), ErrParse)
		is(t, new(Poly).GobDecode([]byte(data)), ErrParse)
	}
	is(t, xml.Unmarshal([]byte("<f><field>GF(3^4000)</field></f>"), new(Field)), ErrParse)
}
