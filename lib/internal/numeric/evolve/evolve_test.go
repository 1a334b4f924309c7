package evolve_test

import (
	"context"
	"errors"
	"math"
	"reflect"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/optimize/functions"
	"pgregory.net/rapid"

	"neurofit/internal/fortests/property"
	"neurofit/lib/internal/numeric/evolve"
)

func square(cost func([]float64) float64) evolve.Problem {
	return evolve.Problem{
		Lower: []float64{-5, -5}, Upper: []float64{5, 5},
		Cost: func(_ context.Context, x []float64) (float64, error) { return cost(x), nil },
	}
}

func TestMinimizeFindsKnownMinima(t *testing.T) {
	rastrigin := func(x []float64) float64 {
		return floats.Dot(x, x) - 10*(math.Cos(2*math.Pi*x[0])+math.Cos(2*math.Pi*x[1]))
	}
	for name, c := range map[string]struct {
		cost func([]float64) float64
		want []float64
	}{
		"curved valley":     {functions.ExtendedRosenbrock{}.Func, []float64{1, 1}},
		"many local minima": {rastrigin, []float64{0, 0}},
		"in a corner":       {func(x []float64) float64 { return x[0] - x[1] }, []float64{-5, 5}},
		"NaN in one half":   {func(x []float64) float64 { return math.Sqrt(x[0]) + x[1]*x[1] }, []float64{0, 0}},
	} {
		got, err := evolve.Minimize(t.Context(), square(c.cost), evolve.Settings{Members: 30, Generations: 200})
		if err != nil || !floats.EqualApprox(got.X, c.want, 1e-3) {
			t.Errorf("%s: minimum at %v (error %v), want %v", name, got.X, err, c.want)
		}
	}
}

func TestMinimizeIsRepeatableAndNeverLosesAGuess(t *testing.T) {
	property.Check(t, func(t *rapid.T) {
		cost := functions.ExtendedRosenbrock{}.Func
		guess := rapid.SliceOfN(rapid.Float64Range(-5, 5), 2, 2).Draw(t, "guess")
		seed := rapid.Uint64().Draw(t, "seed")
		settings := evolve.Settings{Members: 5, Generations: 3, Guesses: [][]float64{guess}, Seed: seed, Workers: 1}
		serial, err1 := evolve.Minimize(t.Context(), square(cost), settings)
		settings.Workers = 3
		parallel, err2 := evolve.Minimize(t.Context(), square(cost), settings)
		if err := errors.Join(err1, err2); err != nil || !reflect.DeepEqual(serial, parallel) {
			t.Fatalf("one worker gave %v, three gave %v (error %v)", serial, parallel, err)
		}
		if !(serial.Cost <= cost(guess)) {
			t.Fatalf("cost %g is above the guess's %g", serial.Cost, cost(guess))
		}
	})
}

func TestMinimizeStopsAtAnError(t *testing.T) {
	broken := errors.New("broken")
	problem := square(nil)
	problem.Cost = func(context.Context, []float64) (float64, error) { return 0, broken }
	if _, err := evolve.Minimize(t.Context(), problem, evolve.Settings{}); !errors.Is(err, broken) {
		t.Errorf("error = %v, want %v", err, broken)
	}
	_, err := evolve.Minimize(t.Context(), problem, evolve.Settings{Members: 3})
	if err == nil || errors.Is(err, broken) {
		t.Errorf("three members gave error %v, want a refusal", err)
	}
}
