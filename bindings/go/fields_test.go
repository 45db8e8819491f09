package sparsefac_test

import (
	"encoding/json"
	"testing"

	. "sparsefac"
)

func TestTermsStayInTheGenerators(t *testing.T) {
	roots := over("Q(sqrt(2),sqrt(3),sqrt(6))", "x")
	prints(t, roots.Field().Generators(), "[sqrt(2) sqrt(3) sqrt(6)]")
	prints(t, roots.Field().GeneratorDegrees(), "[2 2 1]")
	f := must(must(roots.Parse(ctx, "x^2 - 6")).Factor(ctx)).Factors[0].Poly
	terms := must(f.Terms())
	prints(t, terms[1].Coefficient, "[0/1 0/1 0/1 -1/1]")
	prints(t, must(roots.FromTerms(ctx, terms)), "x - sqrt(2)*sqrt(3)")
}

func TestParameters(t *testing.T) {
	functions := over("GF(7)(s,t)", "x")
	prints(t, functions.Field().Kind() == FunctionField, "true")
	prints(t, []bool{functions.Field().Equal(over("GF(7)(s, t)").Field()), functions.Field().Equal(ring.Field())}, "[true false]")
	prints(t, functions.Field().Parameters(), "[s t]")
	f := must(functions.Parse(ctx, "x/s + 1/t"))
	prints(t, must(f.Numerator()), "x*t + s")
	prints(t, must(f.Denominator()), "s*t")
	is(t, failure(f.Terms()), ErrUnsupported)
	is(t, failure(f.FactorAbsolutely(ctx)), ErrUnsupported)
	var back Poly
	err := json.Unmarshal(must(json.Marshal(f)), &back)
	prints(t, err == nil && back.Equal(f), "true")
}

func TestAbsoluteFactors(t *testing.T) {
	result := must(parse("3*(x^2 + y^2)^2*(x + 1)").FactorAbsolutely(ctx))
	prints(t, result.Unit, "3")
	prints(t, result.Factors, "[{x + 1 1 1} {x - a*y 2 2}]")
	line := result.Factors[1].Poly
	prints(t, line.Ring().Field(), "Q[a]/(a^2 + 1)")
	prints(t, must(line.IsAbsolutelyIrreducible(ctx)), "true")
	prints(t, must(parse("x^2 + y^2").IsAbsolutelyIrreducible(ctx)), "false")
	is(t, failure(result.Unit.IsAbsolutelyIrreducible(ctx)), ErrInvalidArgument)
}
