package sparsefac_test

import (
	"encoding/json"
	"testing"

	. "sparsefac"
)

var functions = over("Q", "d", "ep")

func fraction(text string) Fraction { return must(functions.ParseFraction(ctx, text)) }

func equals(t *testing.T, got Fraction, numerator, denominator string) {
	t.Helper()
	prints(t, []*Poly{got.Numerator, got.Denominator}, "["+numerator+" "+denominator+"]")
	if back := must(got.Ring().ParseFraction(ctx, got.String())); !back.Equal(got) || back.Hash() != got.Hash() {
		t.Errorf("%v reads back as %v", got, back)
	}
}

func TestFractionArithmetic(t *testing.T) {
	f, g := fraction("1/(d - 4)"), fraction("d/(2*d + 8)")
	equals(t, must(f.Add(ctx, g)), "1/2*d^2 - d + 4", "d^2 - 16")
	equals(t, must(f.Sub(ctx, f)), "0", "1")
	equals(t, must(f.Mul(ctx, fraction("d^2 - 16"))), "d + 4", "1")
	equals(t, must(f.Div(ctx, g)), "2*d + 8", "d^2 - 4*d")
	equals(t, must(f.Neg(ctx)), "-1", "d - 4")
	equals(t, must(g.Pow(ctx, -2)), "4*d^2 + 32*d + 64", "d^2")
	equals(t, must(g.Derivative(ctx, 0)), "2", "d^2 + 8*d + 16")
	equals(t, must(f.Substitute(ctx, map[int]Fraction{0: fraction("4 - 2*ep")})), "-1/2", "ep")
	equals(t, must(f.Substitute(ctx, nil)), "1", "d - 4")
	equals(t, must(fraction("(d + 3)/(d - 4)").ToRing(ctx, over("GF(7)", "d"))), "1", "1")
	equals(t, must(g.Denominator.Fraction()), "d + 4", "1")
	prints(t, *must(must(f.Div(ctx, g)).Factor(ctx)), "{2 [{d + 4 1} {d -1} {d - 4 -1}]}")
	prints(t, f.Equal(g), "false")

	zero := fraction("0")
	for _, err := range []error{
		failure(f.Div(ctx, zero)), failure(zero.Pow(ctx, -1)), failure(f.Derivative(ctx, 2)), failure(f.Add(ctx, Fraction{})),
		failure(f.Substitute(ctx, map[int]Fraction{0: fraction("4")})), failure(Fraction{f.Numerator, zero.Numerator}.Cancel(ctx)),
	} {
		is(t, err, ErrInvalidArgument)
	}
	is(t, failure(f.Add(ctx, must(parse("x").Fraction()))), ErrRingMismatch)
}

func TestAnyPairIsAFraction(t *testing.T) {
	f, g := fraction("(d + 1)/(d - 4)"), fraction("(d - 4)/(d^2 - 1)")
	equals(t, must(Fraction{f.Numerator, g.Denominator}.Cancel(ctx)), "1", "d - 1")
	equals(t, must(Fraction{f.Denominator, f.Numerator}.Mul(ctx, f)), "1", "1")
	equals(t, must(Fraction{f.Numerator, f.Numerator}.Neg(ctx)), "-1", "1")
	var back Fraction
	is(t, json.Unmarshal(must(json.Marshal(f)), &back), nil)
	prints(t, back.Equal(f), "true")
}

func TestThePartsOfAFractionCloseApart(t *testing.T) {
	collect()
	before := ForeignBytes()
	f := fraction("(d + 1)/(d - 4)")
	f.Denominator.Close()
	prints(t, f.Numerator, "d + 1")
	is(t, failure(f.Neg(ctx)), ErrInvalidArgument)
	f.Close()
	is(t, failure(f.Numerator.Neg(ctx)), ErrInvalidArgument)
	prints(t, ForeignBytes()-before, "0")
}
