package wavenet

import (
	"context"
	"math"

	"gonum.org/v1/gonum/stat"

	"neurofit/lib/wavenet"
	"neurofit/reproduce/internal/each"
	"neurofit/reproduce/scale"
)

// Variants returns the candidates for Paradigm II of the FitzHugh–Nagumo–Rinzel
// model. The paper says that μ is found by experiment, and prints only that of
// Sec. 3.1. The first eight have that μ, and try each reading of what else it
// leaves open: the spline, the target's origin, and the rows at a jump of the
// current. The rest raise μ by decades.
func Variants(s scale.Scale) (all []Training) {
	asCoded := ParadigmII(FitzHughRinzel, s)
	normalised := func(mu float64) Training {
		t := asCoded
		t.Target, t.Regulariser = wavenet.Normalised, mu
		return t
	}
	if s == scale.Quick {
		return []Training{asCoded, normalised(1e-12)}
	}
	for _, target := range []wavenet.Target{wavenet.NextState, wavenet.Normalised} {
		for _, acrossJumps := range []bool{false, true} {
			for _, spline := range []wavenet.Spline{wavenet.Quadratic, wavenet.Cubic} {
				reading := asCoded
				reading.Target = target
				reading.AcrossJumps = acrossJumps
				reading.Frame.Spline = spline
				all = append(all, reading)
			}
		}
	}
	return append(all, each.Of([]float64{1e-15, 1e-14, 1e-13, 1e-12, 1e-11, 1e-10}, normalised)...)
}

// Validation holds the voltage's 1 − r², in %, under both kinds of current at
// seeds that no claim or figure uses. That of a run that diverged is +Inf.
type Validation []float64

// Mean is +Inf if any run diverged.
func (v Validation) Mean() float64 { return stat.Mean(v, nil) }

// Diverged counts the runs that did.
func (v Validation) Diverged() int {
	return len(each.Where(v, func(percent float64) bool { return math.IsInf(percent, 1) }))
}

// Validate runs a network under the validation currents.
func Validate(ctx context.Context, t Training, s scale.Scale) (Validation, error) {
	var trials []Trial
	for _, input := range Inputs {
		trials = append(trials, PaperTrial(t, input).validations(s)...)
	}
	scores, err := Trials.Each(ctx, trials)
	return each.Of(scores, Scores.Error), err
}

// BestVariant returns the one of Variants that validates best.
func BestVariant(ctx context.Context, s scale.Scale) (Training, error) {
	variants := Variants(s)
	best, least := variants[0], math.Inf(1)
	for _, t := range variants {
		validation, err := Validate(ctx, t, s)
		if err != nil {
			return Training{}, err
		}
		if mean := validation.Mean(); mean < least {
			best, least = t, mean
		}
	}
	return best, nil
}
