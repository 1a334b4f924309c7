package wavenet

import (
	"context"
	"math"
	"slices"

	"neurofit/lib/wavenet"
	"neurofit/reproduce/scale"
)

// allTrainings lists every network that the figures and tables need.
func allTrainings(s scale.Scale) []Training {
	return slices.Concat(FrameStudy(s), Variants(s), []Training{
		ParadigmI(MorrisLecar, s),
		ParadigmI(FitzHughNagumo, s),
		ParadigmI(FitzHughRinzel, s),
		ParadigmI(Wang, s),
		ParadigmII(MorrisLecar, s),
		ParadigmII(FitzHughNagumo, s),
	})
}

// FrameStudy returns the twelve trainings of Fig. 5, by spline, then displaced
// functions, then levels.
func FrameStudy(s scale.Scale) []Training {
	var all []Training
	for _, spline := range []wavenet.Spline{wavenet.Quadratic, wavenet.Cubic} {
		for displaced := 4; displaced <= 5; displaced++ {
			for levels := range 3 {
				all = append(all, Training{
					Cell:        FitzHughNagumo,
					Frame:       wavenet.Frame{Spline: spline, Displaced: displaced, Levels: levels},
					Regulariser: wavenet.PaperRegulariser,
					Levels:      scale.Pick(s, 100, 500, 500),
					Hold:        4000,
				})
			}
		}
	}
	return all
}

// Variants returns attempts at Paradigm II for the FitzHugh–Nagumo–Rinzel
// model. The first eight have the paper's μ, and try each reading of what it
// leaves open: the spline, the target's origin, and the rows at a jump of the
// current. The rest depart from it with a larger μ.
func Variants(s scale.Scale) (all []Training) {
	for _, target := range []wavenet.Target{wavenet.NextState, wavenet.Normalised} {
		for _, acrossJumps := range []bool{false, true} {
			for _, spline := range []wavenet.Spline{wavenet.Quadratic, wavenet.Cubic} {
				reading := ParadigmII(FitzHughRinzel, s)
				reading.Target = target
				reading.AcrossJumps = acrossJumps
				reading.Frame.Spline = spline
				all = append(all, reading)
			}
		}
	}
	for _, mu := range []float64{1e-14, 1e-10, 1e-12} {
		departure := ParadigmII(FitzHughRinzel, s)
		departure.Target = wavenet.Normalised
		departure.Regulariser = mu
		all = append(all, departure)
	}
	firstAndLast := []Training{all[0], all[len(all)-1]}
	return scale.Pick(s, firstAndLast, all, all)
}

// Validate returns the mean 1 − r² of the voltage, in %, over both kinds of
// current and five seeds that no table or figure uses. It is +Inf if a run diverges.
func Validate(ctx context.Context, t Training) (float64, error) {
	var trials []Trial
	for _, input := range Inputs {
		trials = append(trials, PaperTrial(t, input).redrawn("validation", 5)...)
	}
	scores, err := Trials.Each(ctx, trials)
	mean := 0.0
	for _, s := range scores {
		if s.Diverged {
			return math.Inf(1), nil
		}
		mean += s.Unexplained[0] / float64(len(scores))
	}
	return mean, err
}

// BestVariant returns the one of Variants that validates best.
func BestVariant(ctx context.Context, s scale.Scale) (Training, error) {
	variants := Variants(s)
	best, least := variants[0], math.Inf(1)
	for _, t := range variants {
		mean, err := Validate(ctx, t)
		if err != nil {
			return Training{}, err
		}
		if mean < least {
			best, least = t, mean
		}
	}
	return best, nil
}
