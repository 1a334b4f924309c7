package report

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"neurofit/internal/num"
	"neurofit/lib/neuron/compartment"
	"neurofit/reproduce/internal/each"
	"neurofit/reproduce/interval"
	"neurofit/reproduce/ledger"
	"neurofit/reproduce/rpda"
	"neurofit/reproduce/scale"
	"neurofit/reproduce/seed"
)

// firstSlow is the paper's k > 25, counted from 0: HCN's kinetics, and CaT.
const firstSlow = 25

var (
	eigenvaluesVanish = claim("eigenvalues-vanish", "Fig. 3a",
		"The eigenvalues of the covariance vanish only for the right model.",
		"vanishingly small")
	sixEigenvalues = claim("eigenvalues-six", "Fig. 3a",
		"By our scaling and our cut, the wrong models have about six sizeable eigenvalues.",
		"6 that are not zero; no scaling is given").As(ledger.Target)
	covarianceBlocks = claim("covariance-blocks", "Fig. 3c, d",
		"Parameters covary mostly within HCN and CaT (k > 25), and in blocks by channel.",
		"seen in its maps, and not measured")
)

// judgeCovariances judges what the paper reads from Fig. 3.
func judgeCovariances(ctx context.Context, s scale.Scale) ([]ledger.Row, error) {
	stimuli, err := judged(ctx, s, rpda.Warmed, errM2+1)
	if err != nil {
		return nil, err
	}
	claims := []ledger.Row{
		eigenvaluesVanish.Judge(stimuli.vanishing()),
		sixEigenvalues.Judge(stimuli.aboutSix(errM1), stimuli.aboutSix(errM2)),
		stimuli.judgeBlocks(byRange),
	}
	overMeans := otherReading("by-mean", "Divided by their means", []ledger.Row{stimuli.judgeBlocks(byMean)})
	return append(claims, overMeans...), nil
}

// scaling picks one of a summary's covariances. Table II's deviations are
// shares of the ranges, so we take it that Fig. 3's covariances are too.
type scaling func(summary) covariance

func byRange(s summary) covariance { return s.byRange }

func byMean(s summary) covariance { return s.byMean }

func (r repeats) judgeBlocks(scaled scaling) ledger.Row {
	return covarianceBlocks.Judge(slices.Concat(r.inBlocks(errM1, scaled), r.inBlocks(errM2, scaled))...)
}

// vanishing checks that the right model's largest eigenvalue is far below ErrM1's.
func (r repeats) vanishing() ledger.Check {
	largest := func(w sweep) float64 { return w.byRange.eigenvalues[0] }
	overErrM1 := func(variant int) []float64 { return interval.Ratios(r.of(variant, largest), r.of(errM1, largest)) }
	const name = "the right model's largest eigenvalue over ErrM1's"
	return typicalSize(name, overErrM1(rvlm), ledger.Below(0.01)).
		Against("ErrM2 in RVLM's place", medianKnown(overErrM1(errM2)))
}

// aboutSix checks how many of a variant's eigenvalues are sizeable.
func (r repeats) aboutSix(variant int) ledger.Check {
	counts := r.of(variant, func(w sweep) float64 { return sizeable(w.byRange.eigenvalues) })
	byChance := r.of(variant, func(w sweep) float64 {
		return sizeable(independent(len(w.blind.results), len(w.truth)))
	})
	return typical(nameOf(variant)+"'s eigenvalues above 1% of its largest", counts, ledger.Within(2, 6)).
		Against("as many independent vectors", medianKnown(byChance))
}

// inBlocks checks where a variant's covariance lies: among the slow channels, and within channels.
func (r repeats) inBlocks(variant int, scaled scaling) []ledger.Check {
	check := func(name string, pattern pattern, criterion ledger.Criterion) ledger.Check {
		values := r.of(variant, func(w sweep) float64 {
			ownNames := each.Upto(len(w.truth), func(k int) int { return k })
			return pattern(scaled(w.summary), w.truth, ownNames)
		})
		byChance := r.of(variant, func(w sweep) float64 { return shuffled(scaled(w.summary), w.truth, pattern) })
		return typical(nameOf(variant)+": "+name, values, criterion).
			Against("the parameters' names shuffled", medianKnown(byChance))
	}
	return []ledger.Check{
		check("% of the covariance that lies at k > 25", slowShare, ledger.Above(50)),
		check("covariance within channels over that between them", clustering, ledger.AtLeast(2)),
	}
}

// sizeable counts the eigenvalues above 1% of the largest.
func sizeable(eigenvalues []float64) float64 {
	if num.NotFinite(eigenvalues[0]) {
		return math.NaN()
	}
	return float64(len(eigenvalues)) - countAtMost(eigenvalues, eigenvalues[0]/100)
}

// independent returns the eigenvalues, largest first and up to a factor, of the
// covariance of so many vectors whose entries are independent and alike.
func independent(vectors, entries int) []float64 {
	random := seed.Random("rpda/independent", vectors)
	values := mat.NewDense(max(vectors, 1), entries, nil)
	values.Apply(func(int, int, float64) float64 { return random.NormFloat64() }, values)
	var svd mat.SVD
	svd.Factorize(values, mat.SVDNone)
	return each.Of(svd.Values(nil), func(s float64) float64 { return s * s })
}

// pattern measures where a covariance lies, if parameter k goes by the name of parameters[names[k]].
type pattern func(c covariance, parameters []compartment.Parameter, names []int) float64

// offDiagonal returns the mean size of the covariances between pairs that are
// chosen, and their number. Parameter k goes by the name names[k].
func offDiagonal(c covariance, names []int, chosen func(a, b int) bool) (size, pairs float64) {
	for k, a := range names {
		for j, b := range names[:k] {
			if chosen(a, b) {
				size += math.Abs(c.matrix.At(k, j))
				pairs++
			}
		}
	}
	return size / pairs, pairs
}

// slowShare is the percentage of the covariance between parameters that lies within HCN and CaT.
func slowShare(c covariance, _ []compartment.Parameter, names []int) float64 {
	slow, slowPairs := offDiagonal(c, names, func(a, b int) bool { return min(a, b) >= firstSlow })
	all, pairs := offDiagonal(c, names, func(int, int) bool { return true })
	return 100 * slow * slowPairs / (all * pairs)
}

// clustering is the mean covariance within a channel over that between channels.
func clustering(c covariance, parameters []compartment.Parameter, names []int) float64 {
	same := func(a, b int) bool { return parameters[a].Channel == parameters[b].Channel }
	within, _ := offDiagonal(c, names, same)
	between, _ := offDiagonal(c, names, func(a, b int) bool { return !same(a, b) })
	return within / between
}

// shuffled returns the median of a pattern over many shufflings of the parameters' names.
func shuffled(c covariance, parameters []compartment.Parameter, pattern pattern) float64 {
	random := seed.Random("rpda/shuffle", 0)
	values := each.Upto(101, func(int) float64 { return pattern(c, parameters, random.Perm(len(parameters))) })
	return num.Median(values)
}
