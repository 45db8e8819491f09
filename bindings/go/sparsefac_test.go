package sparsefac_test

import (
	"context"
	"errors"
	"fmt"
	"math/big"
	"math/bits"
	"reflect"
	"runtime"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	. "sparsefac"
)

const slow = "(x + y + z + 1)^100 * (x - y + 2*z + 3)^100"

var (
	ctx  = context.Background()
	ring = over("Z", "x", "y", "z")
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func failure[T any](_ T, err error) error { return err }

func over(field string, names ...string) *Ring {
	return must(NewRing(must(ParseField(ctx, field)), names...))
}

func parse(text string) *Poly { return must(ring.Parse(ctx, text)) }

func prints(t *testing.T, got any, want string) {
	t.Helper()
	if fmt.Sprint(got) != want {
		t.Errorf("got %v, want %s", got, want)
	}
}

func is(t *testing.T, err error, targets ...error) {
	t.Helper()
	for _, target := range targets {
		if !errors.Is(err, target) {
			t.Errorf("got %v, want %v", err, target)
		}
	}
}

// product is (x + y)*(x + z).
func product(prime uint64, at []uint64) (uint64, error) {
	high, low := bits.Mul64(at[0]+at[1], at[0]+at[2])
	return bits.Rem64(high, low, prime), nil
}

func TestFactor(t *testing.T) {
	f := parse("-2*(x - y)^2*(x*z + 1)")
	result := must(f.Factor(ctx, WithThreads(2), WithSeed(7), WithMethod(SparseHensel)))
	prints(t, *result, "{-2 [{x - y 2} {x*z + 1 1}] 0}")
	prints(t, must(f.Squarefree(ctx)).Factors, "[{x*z + 1 1} {x - y 2}]")
	prints(t, must(f.Pattern(ctx)).Entries, "[{1 2} {2 1}]")
	prints(t, must(f.GCD(ctx, parse("x^2 - y^2"))), "x - y")
	for text, want := range map[string]bool{"x*y + z": true, "x^2 - y^2": false} {
		verdict, bound, err := parse(text).Irreducibility(ctx)
		if err != nil || (verdict == Irreducible) != want || bound > 0x1p-64 {
			t.Error(text, verdict, bound, err)
		}
	}
}

func TestArithmetic(t *testing.T) {
	x, y := parse("x"), parse("y")
	f := must(must(x.Add(ctx, y)).Mul(ctx, must(x.Sub(ctx, y))))
	prints(t, must(must(f.Pow(ctx, 2)).DivExact(ctx, f)), "x^2 - y^2")
	found := must(RingForText(ctx, ring.Field(), "z + y*x"))
	prints(t, []any{found.Names(), found.Field(), found.Equal(f.Ring()), f.TotalDegree()}, "[[x y z] Z true 2]")
}

func TestTerms(t *testing.T) {
	huge := new(big.Int).Lsh(big.NewInt(-3), 130)
	one := IntTerm(big.NewInt(1), 0, 0, 0)
	f := must(ring.FromTerms(ctx, []Term{one, IntTerm(huge, 1, 0, 2), one}))
	if !f.Equal(parse("2 - 3*2^130*x*z^2")) || must(f.Terms())[0].Coefficient[0].Num().Cmp(huge) != 0 {
		t.Error(f)
	}
	extension := over("Q[a]/(a^2 - 2)", "x")
	g := must(extension.Parse(ctx, "3*a*x^2 - 1/3"))
	prints(t, must(g.Terms()), "[{[2] [0/1 3/1]} {[0] [-1/3 0/1]}]")
	prints(t, must(extension.FromTerms(ctx, must(g.Terms()))).Equal(g), "true")
	prints(t, must(extension.FromTerms(ctx, []Term{IntTerm(big.NewInt(5), 1)})), "5*x")
	prints(t, must(must(ring.FromTerms(ctx, nil)).Terms()), "[]")
	is(t, failure(ring.FromTerms(ctx, []Term{IntTerm(huge, 1)})), ErrInvalidArgument)
	is(t, failure(over("Z", "x").FromTerms(ctx, must(g.Terms()))), ErrInvalidArgument)
}

func TestErrors(t *testing.T) {
	var detail *Error
	err := failure(ring.Parse(ctx, "x +\n w"))
	if !errors.As(err, &detail) || detail.Line != 2 || detail.Column != 2 || errors.Is(err, ErrLimit) {
		t.Error(err)
	}
	is(t, err, ErrParse)
	is(t, failure(ParseField(ctx, "GF(6)")), ErrInvalidField)
	is(t, failure(NewRing(ring.Field(), "x\x00y")), ErrInvalidArgument)
	is(t, failure(parse("x").DivExact(ctx, parse("y"))), ErrNotDivisible)
	is(t, failure(parse("x").Add(ctx, must(over("Q", "x").Parse(ctx, "x")))), ErrRingMismatch)
	is(t, failure(parse("0").Factor(ctx)), ErrInvalidArgument)
	is(t, failure(parse("x").Factor(ctx, WithMethod(9))), ErrInvalidArgument)
	is(t, failure(parse("x").Factor(ctx, WithThreads(-1))), ErrInvalidArgument)
	is(t, failure(ring.Parse(ctx, slow, WithMemoryBudget(1<<20))), ErrLimit)
}

func TestContextStopsARunningCall(t *testing.T) {
	brief, stop := context.WithTimeout(ctx, 20*time.Millisecond)
	defer stop()
	is(t, failure(ring.Parse(brief, slow)), ErrTimeout, context.DeadlineExceeded)
	running, cancel := context.WithCancel(ctx)
	defer cancel()
	is(t, failure(ring.Parse(running, slow, WithProgress(func(Progress) { cancel() }))), ErrCancelled, context.Canceled)
}

func TestPanicsResumeInTheCaller(t *testing.T) {
	box := must(NewBlackBox(ring, func(uint64, []uint64) (uint64, error) { panic("mine") }, Concurrent()))
	for _, call := range []func(){
		func() { box.Factor(ctx, WithThreads(2)) },
		func() { ring.Parse(ctx, slow, WithProgress(func(Progress) { panic("mine") })) },
	} {
		func() {
			defer func() { prints(t, recover(), "mine") }()
			call()
		}()
	}
}

func TestBlackBox(t *testing.T) {
	var broken atomic.Bool
	var calls atomic.Int64
	mine := errors.New("mine")
	box := must(NewBlackBox(ring, func(prime uint64, at []uint64) (uint64, error) {
		if broken.Load() {
			return 0, mine
		}
		if calls.Add(1)%50 == 0 {
			return 0, SkipPoint
		}
		return product(prime, at)
	}, DegreeBound(2)))
	result := must(box.Factor(ctx, WithErrorBits(100)))
	prints(t, result.Factors, fmt.Sprint(must(parse("(x + y)*(x + z)").Factor(ctx)).Factors))
	prints(t, result.ErrorBound <= 0x1p-100, "true")
	prints(t, must(box.Pattern(ctx)).Entries, "[{1 1} {1 1}]")
	prints(t, must(must(ParseBlackBox(ctx, ring, "det([[x, y], [y, x]])")).Factor(ctx)).Factors, "[{x - y 1} {x + y 1}]")
	is(t, failure(must(NewBlackBox(ring, product, DegreeBound(1))).Factor(ctx)), ErrBlackBox)
	is(t, failure(NewBlackBox(over("GF(4)", "x"), product)), ErrUnsupported)

	oracle, point := must(box.Oracle(ctx)), []*Poly{parse("1"), parse("-1"), parse("5")}
	runtime.GC()
	broken.Store(true)
	is(t, failure(box.Factor(ctx)), mine, ErrCancelled)
	is(t, failure(oracle.Evaluate(ctx, point)), mine)
	broken.Store(false)
	values := must(oracle.Evaluate(ctx, point))
	prints(t, []int{len(values), values[0].Len() + values[1].Len()}, "[2 1]")
}

func TestSharingBetweenGoroutines(t *testing.T) {
	f, box := parse("(x + y)*(x + z)"), must(NewBlackBox(ring, product, Concurrent()))
	oracle, point := must(box.Oracle(ctx)), []*Poly{parse("1"), parse("2"), parse("3")}
	want, values := must(f.Pattern(ctx)).Entries, fmt.Sprint(must(oracle.Evaluate(ctx, point)))
	var group sync.WaitGroup
	for i := 0; i < 8; i++ {
		group.Add(1)
		go func() {
			defer group.Done()
			collect := WithProgress(func(Progress) { runtime.GC() })
			prints(t, must(must(f.Mul(ctx, f)).Factor(ctx, collect)).Factors[1].Multiplicity, "2")
			prints(t, reflect.DeepEqual(must(box.Pattern(ctx, WithThreads(2))).Entries, want), "true")
			prints(t, must(oracle.Evaluate(ctx, point)), values)
		}()
	}
	group.Wait()
}

func TestTrace(t *testing.T) {
	var events []TraceEvent
	f := parse("(x^2*y + z + 1)*(x*z^2 + y + 2)")
	must(f.Factor(ctx, WithTrace(func(event TraceEvent) { events = append(events, event) })))
	begin, end := events[0], events[len(events)-1]
	if begin.Kind != TraceBegin || end.Kind != TraceEnd || end.Step != begin.Step || end.Step == "" || end.Elapsed < time.Nanosecond {
		t.Error(events)
	}
	defer func() { prints(t, recover(), "mine") }()
	f.Factor(ctx, WithTrace(func(TraceEvent) { panic("mine") }))
}

func TestDivisors(t *testing.T) {
	f, g := parse("4*y*(y^2 - x^2)"), parse("6*x + 6*y")
	prints(t, fmt.Sprint(f.GCDWithCofactors(ctx, g)), "2*x + 2*y -2*x*y + 2*y^2 3 <nil>")
	prints(t, fmt.Sprint(f.SplitContent(ctx)), "-4 x^2*y - y^3 <nil>")
	prints(t, fmt.Sprint(f.SplitContentIn(ctx, 0)), "-4*y x^2 - y^2 <nil>")
	prints(t, []any{must(f.LCM(ctx, g)), must(ring.GCD(ctx, []*Poly{f, g, must(ring.Constant(10))}))}, "[12*x^2*y - 12*y^3 2]")
}

func TestPartsAndKeys(t *testing.T) {
	f, y := parse("4*y*(y^2 - x^2)"), must(ring.Variable(1))
	prints(t, fmt.Sprint(f.Term(1)), "[0 3 0] 4 <nil>")
	prints(t, fmt.Sprint(f.CoefficientsIn(ctx, 1)), "[3 1] [4 -4*x^2] <nil>")
	prints(t, []any{must(f.Coefficient(2, 1, 0)), must(f.CoefficientIn(ctx, 0, 2)), must(f.Degrees())}, "[-4 -4*y [2 3 0]]")
	prints(t, []any{must(y.Neg(ctx)), must(f.Derivative(ctx, 0))}, "[-y -8*x*y]")
	prints(t, []any{f.Compare(y), y.Hash() == must(ring.Monomial(0, 1, 0)).Hash(), y.Hash() == f.Hash()}, "[-1 true false]")
	is(t, failure(ring.Variable(-1)), ErrInvalidArgument)
}

func TestSubstitutionAndFields(t *testing.T) {
	f, two, other := parse("x*y + 8*z"), parse("2"), over("GF(7)[t]/(t^2 - 3)", "z", "y", "x")
	prints(t, must(f.Substitute(ctx, map[int]*Poly{0: parse("y + 1"), 2: two})), "y^2 + y + 16")
	prints(t, []any{must(f.Evaluate(ctx, []*Poly{two, two, two})), must(f.ToRing(ctx, other))}, "[20 z + y*x]")
	root, field := must(other.Generator(0)), other.Field()
	prints(t, must(f.Compose(ctx, other, []*Poly{root, root, must(other.Variable(2))})), "x + 3")
	prints(t, []any{field.Kind() == FiniteExtension, field.Characteristic(), field.Generators(), must(field.Modulus(0))}, "[true 7 [t] t^2 + 4]")
}

func TestNewtonPolytopes(t *testing.T) {
	f := parse("(x + y + 1)^2")
	prints(t, must(f.NewtonVertices(ctx)), "[[2 0 0] [0 2 0] [0 0 0]]")
	prints(t, must(f.FactorTermBound(ctx)), "9")
	prints(t, must(parse("0").NewtonVertices(ctx)), "[]")
	prints(t, must(must(over("Q").Parse(ctx, "5")).NewtonVertices(ctx)), "[[]]")
	is(t, failure(parse("0").FactorTermBound(ctx)), ErrInvalidArgument)
}
