package dic

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"neurofit/reproduce/course/check"
)

type rejectFunc = func(spikes []float64, bank []Case, keep int) []Target

// nearestBy returns the rejection sampler that has this distance between summaries.
func nearestBy(distance func(a, b []float64) float64) rejectFunc {
	return func(spikes []float64, bank []Case, keep int) []Target {
		observed := Summary(spikes)
		sorted := slices.SortedStableFunc(slices.Values(bank), func(a, b Case) int {
			return cmp.Compare(distance(Summary(a.Spikes), observed), distance(Summary(b.Spikes), observed))
		})
		return targetsOf(sorted[:keep])
	}
}

func euclidean(a, b []float64) float64 { return floats.Distance(a, b, 2) }

func targetsOf(cases []Case) []Target {
	targets := make([]Target, len(cases))
	for i, c := range cases {
		targets[i] = c.Target
	}
	return targets
}

func drawTrain(t *check.Trial) []float64 {
	spikes := t.Numbers(3+t.Round/2, 5, 95)
	return floats.CumSum(spikes, spikes)
}

// Reject is the exercise on the rejection posterior.
var Reject = check.New(check.Spec[rejectFunc]{
	Call: "reject(spikes, bank, keep)",
	Ours: nearestBy(euclidean),
	Trial: func(t *check.Trial, reject rejectFunc) {
		spikes, bank := drawTrain(t), make([]Case, 3+4*t.Round)
		for i := range bank {
			bank[i] = Case{Target{Slow: t.Number(-20, 20), UltraSlow: t.Number(0, 20)}, drawTrain(t)}
		}
		keep := 2 + t.Round
		if t.Round == 5 {
			keep = len(bank)
		}
		t.Given("spikes", spikes)
		t.Given("bank", bank)
		t.Given("keep", keep)
		t.Got("targets", reject(spikes, bank, keep))
	},
	Mistakes: []check.Mistake[rejectFunc]{{
		Says: "the farthest cases are kept, and not the nearest.",
		Func: nearestBy(func(a, b []float64) float64 { return -euclidean(a, b) }),
	}, {
		Says: "the distance adds up absolute differences, and not their squares.",
		Func: nearestBy(func(a, b []float64) float64 { return floats.Distance(a, b, 1) }),
	}, {
		Says: "the bank's first cases are returned as they stand. Does the sorting move the targets too?",
		Func: nearestBy(func(_, _ []float64) float64 { return 0 }),
	}},
	Hint: "compare summaries, not spike times, and keep each target with its distance while you sort.",
})

type coupleFunc = func(y [2]float64, moved int, network Network) ([2]float64, float64)

// couple is one step of PaperNetwork.Sample, with the term that PaperNetwork.LogDensity takes away for it.
func couple(y [2]float64, moved int, network Network) ([2]float64, float64) {
	shift, logScale := network(y[1-moved])
	y[moved] = y[moved]*math.Exp(logScale) + shift
	return y, logScale
}

// Couple is the exercise on the coupling layer.
var Couple = check.New(check.Spec[coupleFunc]{
	Call: "couple(y, moved, network)",
	Ours: couple,
	Trial: func(t *check.Trial, f coupleFunc) {
		y, moved := [2]float64{t.Number(0.3, 2), t.Number(-2, -0.3)}, t.Round%2
		a, b := t.Number(1.5, 3), t.Number(0.3, 0.8)
		t.Given("y", y)
		t.Given("moved", moved)
		t.Given("network", fmt.Sprintf("func(kept) { return %g * kept * kept, %g * kept }", a, b))
		next, logDet := f(y, moved, func(kept float64) (float64, float64) { return a * kept * kept, b * kept })
		t.Got("next", next)
		t.Got("logDet", logDet)
	},
	Mistakes: []check.Mistake[coupleFunc]{{
		Says: "the network reads the coordinate that moves, and not the one that is kept.",
		Func: func(y [2]float64, moved int, network Network) ([2]float64, float64) {
			return couple(y, moved, func(float64) (float64, float64) { return network(y[moved]) })
		},
	}, {
		Says: "the coordinate is shifted before it is stretched, so the shift is stretched too.",
		Func: func(y [2]float64, moved int, network Network) ([2]float64, float64) {
			shift, logScale := network(y[1-moved])
			y[moved] = (y[moved] + shift) * math.Exp(logScale)
			return y, logScale
		},
	}, {
		Says: "the second result is the determinant itself, and not its logarithm.",
		Func: func(y [2]float64, moved int, network Network) ([2]float64, float64) {
			next, logDet := couple(y, moved, network)
			return next, math.Exp(logDet)
		},
	}, {
		Says: "the log-determinant has the sign of the layer's inverse. A stretch makes it positive.",
		Func: func(y [2]float64, moved int, network Network) ([2]float64, float64) {
			next, logDet := couple(y, moved, network)
			return next, -logDet
		},
	}},
	Hint: "the Jacobian is triangular, so its determinant is the product of its diagonal.",
})

type coverageFunc = func(samples [][]float64, truths []float64, level float64) float64

// coverageBy returns the share of cases whose rank passes a test.
func coverageBy(isCovered func(rank, level float64) bool) coverageFunc {
	return func(samples [][]float64, truths []float64, level float64) float64 {
		covered := 0
		for i, truth := range truths {
			below := floats.Count(func(sample float64) bool { return sample < truth }, samples[i])
			if isCovered(float64(below)/float64(len(samples[i])), level) {
				covered++
			}
		}
		return float64(covered) / float64(len(truths))
	}
}

func isCentral(rank, level float64) bool { return math.Abs(rank-0.5) <= level/2 }

// Coverage is the exercise on testing posteriors.
var Coverage = check.New(check.Spec[coverageFunc]{
	Call: "coverage(samples, truths, level)",
	Ours: coverageBy(isCentral),
	Trial: func(t *check.Trial, coverage coverageFunc) {
		// No rank of these counts lies on an end of these levels, where rounding would decide.
		count, level := []int{5, 7, 9, 11, 7, 9}[t.Round], []float64{0.5, 0.8, 0.3, 0.9, 0.6, 0.5}[t.Round]
		cases := 3 + 5*t.Round
		samples, truths := t.Rows(cases, count, -9, 9), t.Numbers(cases, -9, 9)
		for i := 0; t.Round == 4 && i < cases; i++ { // A sample that equals the truth is not below it.
			truths[i] = samples[i][0]
		}
		t.Given("samples", samples)
		t.Given("truths", truths)
		t.Given("level", level)
		t.Got("share", coverage(samples, truths, level))
	},
	Mistakes: []check.Mistake[coverageFunc]{{
		Says: "the interval reaches the whole level to each side of the middle, and should reach half of it.",
		Func: coverageBy(func(rank, level float64) bool { return isCentral(rank, 2*level) }),
	}, {
		Says: "only the upper end of the interval is tested, so a truth below all the samples counts as covered.",
		Func: coverageBy(func(rank, level float64) bool { return rank-0.5 <= level/2 }),
	}, {
		Says: "the result is always 0. Is one int divided by another? Go then drops the fraction.",
		Func: func([][]float64, []float64, float64) float64 { return 0 },
	}},
	Hint: "a rank is a share of one case's samples, those strictly below its truth. The result is a share of cases.",
})
