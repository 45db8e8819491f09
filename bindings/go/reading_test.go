package sparsefac_test

import (
	"strings"
	"testing"

	. "sparsefac"
)

func TestAListSharesOneRing(t *testing.T) {
	reading := must(Reader{}.Read(ctx, "# two\n[0.5*x^2 - sqrt(2), (y^2 - 1)/(2*y^3 + 2*y^2)]"))
	prints(t, reading.Ring.Field(), "Q(sqrt(2))")
	prints(t, reading.Entries, "[1/2*x^2 - sqrt(2) (1/2*y - 1/2)/(y^2)]")
	prints(t, *must(reading.Entries[1].Factor(ctx)), "{1/2 [{y - 1 1} {y -2}]}")
	prints(t, reading.Warnings, "[]")
}

func TestDeclarationsSettleDoubts(t *testing.T) {
	is(t, failure(Reader{}.Read(ctx, "x\n-2xy")), ErrParse)
	titled := must(Reader{System: "singular"}.Read(ctx, "Two squares\nf = x2-y2; 1"))
	prints(t, titled.Entries[0].Numerator, "x^2 - y^2")
	prints(t, strings.Join(titled.Labels, ","), "f,")
	prints(t, len(titled.Warnings), "1")
	reader := Reader{Field: must(ParseField(ctx, "GF(7)")), Names: []string{"y", "x"}, Lines: true}
	prints(t, must(reader.Read(ctx, "x\n-2xy")).Entries, "[x 5*y*x]")
	reader.Field.Close()
	is(t, failure(reader.Read(ctx, "x")), ErrInvalidArgument)
	is(t, failure(Reader{Names: []string{}}.Read(ctx, "x")), ErrParse)
	is(t, failure(Fraction{parse("x"), parse("0")}.Factor(ctx)), ErrInvalidArgument)
	is(t, failure(Fraction{}.Factor(ctx)), ErrInvalidArgument)
}
