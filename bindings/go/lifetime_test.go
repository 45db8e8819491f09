package sparsefac_test

import (
	"encoding/json"
	"io"
	"runtime"
	"testing"

	. "sparsefac"
)

// collect returns once the finalizers of all that is unreachable now have run.
func collect() {
	for i := 0; i < 3; i++ {
		done := make(chan struct{})
		runtime.SetFinalizer(new([64]byte), func(*[64]byte) { close(done) })
		runtime.GC()
		<-done
	}
}

func TestCopiesOutliveTheirOriginals(t *testing.T) {
	poly, inner, field := *parse("x + y"), *over("Q", "u"), *must(ParseField(ctx, "GF(7)"))
	parsed, called := *must(ParseBlackBox(ctx, ring, "x*y")), *must(NewBlackBox(ring, product))
	oracle := *must(called.Oracle(ctx))
	collect()
	prints(t, []any{&poly, inner.Names(), &field}, "[x + y [u] GF(7)]")
	prints(t, must(parsed.Factor(ctx)).Factors, "[{x 1} {y 1}]")
	prints(t, len(must(oracle.Evaluate(ctx, []*Poly{parse("1"), parse("2"), parse("3")}))), "2")
}

func TestClose(t *testing.T) {
	collect()
	before := ForeignBytes()
	field := must(ParseField(ctx, "Z"))
	inner := must(NewRing(field, "x", "y", "z"))
	poly, box := must(inner.Parse(ctx, "x^2 - y^2")), must(NewBlackBox(inner, product))
	parsed, duplicate := must(ParseBlackBox(ctx, inner, "x")), *poly
	field.Close()
	inner.Close()
	oracle := must(box.Oracle(ctx))
	// A call that is running keeps its operand.
	result := must(poly.Factor(ctx, WithTrace(func(TraceEvent) { poly.Close() })))
	prints(t, result.Factors, "[{x - y 1} {x + y 1}]")
	for _, value := range []io.Closer{poly, box, parsed, oracle, result.Unit, result.Factors[0].Poly, result.Factors[1].Poly} {
		value.Close()
	}
	prints(t, ForeignBytes()-before, "0")
	prints(t, &duplicate, "<sparsefac: a value is closed, or was not made by this package>")
	for _, err := range []error{
		failure(duplicate.Factor(ctx)), failure(poly.Terms()), failure(inner.Parse(ctx, "x")), failure(NewRing(field)),
		failure(box.Factor(ctx)), failure(parsed.Pattern(ctx)), failure(oracle.Evaluate(ctx, nil)),
		failure(json.Marshal(poly)), failure(new(Poly).Factor(ctx)), failure(new(BlackBox).Factor(ctx)),
		failure(poly.Degrees()), failure(poly.NewtonVertices(ctx)), failure(inner.FromTerms(ctx, nil)),
		failure(json.Marshal(inner)), failure(NewBlackBox(inner, product)), failure(poly.Ring().Variable(0)),
	} {
		is(t, err, ErrInvalidArgument)
	}
	_, _, err := poly.CoefficientsIn(ctx, 0)
	is(t, err, ErrInvalidArgument)
	open := parse("0")
	for _, question := range []func(){
		func() { poly.Equal(poly) }, func() { open.Equal(poly) }, func() { poly.Compare(open) }, func() { open.Compare(new(Poly)) },
		func() { poly.Len() }, func() { poly.TotalDegree() }, func() { poly.Hash() }, func() { poly.Ring().Names() },
		func() { inner.Names() }, func() { ring.Equal(inner) }, func() { oracle.Pattern() },
		func() { field.Degree() }, func() { field.Kind() }, func() { field.Characteristic() }, func() { field.Equal(field) },
		func() { field.Generators() }, func() { field.GeneratorDegrees() }, func() { field.Parameters() },
	} {
		func() {
			defer func() {
				err, _ := recover().(error)
				is(t, err, ErrInvalidArgument)
			}()
			question()
		}()
	}
}

func TestDiscardedValuesStartCollections(t *testing.T) {
	// A few long coefficients make a megabyte at little cost.
	f, most := parse("2^800000*(x + y + z + 1)^2"), int64(0)
	for i := 0; i < 600; i++ {
		must(f.Add(ctx, f))
		if bytes := ForeignBytes(); bytes > most {
			most = bytes
		}
	}
	if most < 1<<20 || most > 200<<20 {
		t.Error(most)
	}
}

func TestAnOracleThatHoldsItsOwnerIsFreed(t *testing.T) {
	collect()
	before := ForeignBytes()
	func() {
		owner := new(struct{ oracle *Oracle })
		owner.oracle = must(must(NewBlackBox(ring, func(prime uint64, at []uint64) (uint64, error) {
			runtime.KeepAlive(owner)
			return product(prime, at)
		})).Oracle(ctx))
		prints(t, ForeignBytes() > before, "true")
	}()
	collect()
	prints(t, ForeignBytes()-before, "0")
}
