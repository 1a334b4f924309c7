package interval

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"neurofit/internal/num"
)

func ExampleMedian() {
	diverged := math.Inf(-1)
	fmt.Println(Median([]float64{0.91, 0.88, diverged, 0.95, 0.93, 0.9, 0.86, 0.94}))
	// Output: {0.905 0.86 0.94 8}
}

// In 10,000 cases a coverage of 90% shows as at least 89%, but once in 2,000 seeds.
const cases, leastCoverage = 10_000, 0.89

func coverage(truth float64, estimate func(*rand.Rand) Estimate) float64 {
	random, covered := rand.New(rand.NewPCG(1, 2)), 0.0
	for range cases {
		if e := estimate(random); e.Low <= truth && truth <= e.High {
			covered++
		}
	}
	return covered / cases
}

func draw[T any](random *rand.Rand, n int, one func(*rand.Rand) T) []T {
	values := make([]T, n)
	for i := range values {
		values[i] = one(random)
	}
	return values
}

func lognormal(r *rand.Rand) float64 { return math.Exp(r.NormFloat64()) }

// The true medians are closed forms.
func TestMedianCoversNineInTen(t *testing.T) {
	for name, c := range map[string]struct {
		median float64
		one    func(*rand.Rand) float64
	}{
		"normal":      {0, (*rand.Rand).NormFloat64},
		"uniform":     {0.5, (*rand.Rand).Float64},
		"exponential": {math.Ln2, (*rand.Rand).ExpFloat64},
		"lognormal":   {1, lognormal},
		"Cauchy":      {0, func(r *rand.Rand) float64 { return r.NormFloat64() / r.NormFloat64() }},
		"a score that is 0 in one run of five": {0.875, func(r *rand.Rand) float64 {
			if r.Float64() < 0.2 {
				return 0
			}
			return 0.8 + 0.2*r.Float64()
		}},
	} {
		for _, n := range []int{3, 4, 5, 7, 8, 11, 16} {
			median := func(r *rand.Rand) Estimate { return Median(draw(r, n, c.one)) }
			if got := coverage(c.median, median); !(got >= leastCoverage) {
				t.Errorf("%s, %d repeats: covers %.3f", name, n, got)
			}
		}
	}
}

func TestMeansCoverNineInTenAndNoMore(t *testing.T) {
	averageOfSkewed := func(r *rand.Rand) float64 { return distuv.Gamma{Alpha: 12, Beta: 12, Src: r}.Rand() }
	for _, n := range []int{3, 5, 10} {
		for name, got := range map[string]float64{
			"normal":    coverage(0, func(r *rand.Rand) Estimate { return Mean(draw(r, n, (*rand.Rand).NormFloat64)) }),
			"averages":  coverage(1, func(r *rand.Rand) Estimate { return Mean(draw(r, n, averageOfSkewed)) }),
			"geometric": coverage(1, func(r *rand.Rand) Estimate { return GeometricMean(draw(r, n, lognormal)) }),
		} {
			if got < leastCoverage-0.005 || got > 0.91 {
				t.Errorf("%s, %d repeats: covers %.3f", name, n, got)
			}
		}
	}
}

// The measure of coverage must be able to fail, and does so for the usual shortcut.
func TestPercentileBootstrapOfFiveCoversTooLittle(t *testing.T) {
	got := coverage(0, func(r *rand.Rand) Estimate {
		values := draw(r, 5, (*rand.Rand).NormFloat64)
		pick := func(r *rand.Rand) float64 { return values[r.IntN(5)] }
		resampledMean := func(r *rand.Rand) float64 { return (pick(r) + pick(r) + pick(r) + pick(r) + pick(r)) / 5 }
		means := draw(r, 100, resampledMean)
		slices.Sort(means)
		return Estimate{Low: means[4], High: means[95]}
	})
	if got > 0.85 {
		t.Errorf("covers %.3f", got)
	}
}

func trials(random *rand.Rand, n int, chance float64) []bool {
	return draw(random, n, func(r *rand.Rand) bool { return r.Float64() < chance })
}

func TestSharesCoverNineInTen(t *testing.T) {
	for _, chance := range []float64{0.3, 0.67, 0.95} {
		for name, got := range map[string]float64{
			"independent": coverage(100*chance, func(r *rand.Rand) Estimate { return ShareOf(trials(r, 11, chance)) }),
			"in groups": coverage(100*chance, func(r *rand.Rand) Estimate {
				own := distuv.Beta{Alpha: 4 * chance, Beta: 4 * (1 - chance), Src: r} // Each group's chance.
				return ShareInGroups(draw(r, 5, func(r *rand.Rand) []bool { return trials(r, 6, own.Rand()) }))
			}),
			"gain": coverage(100*(chance-0.3), func(r *rand.Rand) Estimate {
				groups := func(chance float64) [][]bool {
					return draw(r, 5, func(r *rand.Rand) []bool { return trials(r, 4, chance) })
				}
				return ShareGain(groups(chance), groups(0.3))
			}),
		} {
			if got < leastCoverage {
				t.Errorf("%s, chance %g: covers %.3f", name, chance, got)
			}
		}
	}
}

// The distribution function x² lies at most 1/4 below the uniform one.
func TestGapCoversNineInTen(t *testing.T) {
	const n = 50
	for truth, power := range map[float64]float64{0: 1, 0.25: 0.5} {
		got := coverage(truth, func(r *rand.Rand) Estimate {
			values, distance := draw(r, n, func(r *rand.Rand) float64 { return math.Pow(r.Float64(), power) }), 0.0
			for i, v := range slices.Sorted(slices.Values(values)) {
				distance = max(distance, v-float64(i)/n, float64(i+1)/n-v)
			}
			return Gap(distance, n)
		})
		if got < leastCoverage {
			t.Errorf("a gap of %g is covered %.3f", truth, got)
		}
	}
}

func TestClosedForms(t *testing.T) {
	studentsT := math.Sqrt(162.0 / 19) // At 95% and 2 degrees of freedom.
	for name, c := range map[string]struct{ got, want float64 }{
		"the mean of three, by Student's t": {Mean([]float64{-1, 0, 1}).High, studentsT / math.Sqrt(3)},
		"28 of 28, the 28th root of 0.05":   {Share(28, 28).Low, 100 * math.Pow(0.05, 1.0/28)},
		"0 of 10":                           {Share(0, 10).High, 100 - 100*math.Pow(0.05, 0.1)},
	} {
		if !(math.Abs(c.got-c.want) < 1e-6) {
			t.Errorf("%s: got %v, want %v", name, c.got, c.want)
		}
	}
}

func TestTooLittleGivesNoBounds(t *testing.T) {
	for _, values := range [][]float64{nil, {1}, {1, 1}, {1, 1, math.Inf(1)}, {1, 1, 1, 1, math.NaN()}} {
		for _, e := range []Estimate{Mean(values), Median(values)} {
			if num.Finite(e.Low) || num.Finite(e.High) || e.Repeats == 0 {
				t.Errorf("%v gave %+v", values, e)
			}
		}
	}
}

// A score is the sum of a repeat's effect, a case's effect and noise, all of mean 0.
func TestTablesCoverNineInTenThoughRepeatsShareTheirCases(t *testing.T) {
	for _, c := range []struct{ repeats, cases float64 }{{1, 0}, {0, 1}, {0.2, 1}, {0, 0}} {
		table := func(r *rand.Rand) Table {
			shared := draw(r, 16, (*rand.Rand).NormFloat64)
			return draw(r, 3, func(r *rand.Rand) []float64 {
				own, row := c.repeats*r.NormFloat64(), draw(r, 16, (*rand.Rand).NormFloat64)
				for j := range row {
					row[j] += own + c.cases*shared[j]
				}
				return row
			})
		}
		if got := coverage(0, func(r *rand.Rand) Estimate { return table(r).Mean() }); got < leastCoverage {
			t.Errorf("%+v: covers %.3f", c, got)
		}
		ignoringCases := func(r *rand.Rand) Estimate { return Mean(table(r).ByRepeat()) }
		if got := coverage(0, ignoringCases); c.cases > 0 && !(got <= leastCoverage) {
			t.Errorf("%+v: ignoring the shared cases covers %.3f, so this test shows nothing", c, got)
		}
	}
}
