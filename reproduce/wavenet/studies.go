package wavenet

import (
	"context"
	"math"
	"slices"

	"neurofit/lib/wavenet"
	"neurofit/reproduce/scale"
)

// FrameStudy returns the twelve trainings of Fig. 5, by spline, then displaced
// functions, then levels.
func FrameStudy(s scale.Scale) []Training {
	var all []Training
	for _, spline := range []wavenet.Spline{wavenet.Quadratic, wavenet.Cubic} {
		for displaced := 4; displaced <= 5; displaced++ {
			for levels := range 3 {
				all = append(all, Training{
					Cell: FitzHughNagumo, Frame: wavenet.Frame{Spline: spline, Displaced: displaced, Levels: levels},
					Regulariser: wavenet.PaperRegulariser, Levels: scale.Pick(s, 100, 500, 500), Hold: 4000,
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
	base := ParadigmII(FitzHughRinzel, s)
	t := base
	for _, t.Target = range []wavenet.Target{wavenet.NextState, wavenet.Normalised} {
		for _, t.AcrossJumps = range []bool{false, true} {
			for _, t.Frame.Spline = range []wavenet.Spline{wavenet.Quadratic, wavenet.Cubic} {
				all = append(all, t)
			}
		}
	}
	base.Target = wavenet.Normalised
	for _, base.Regulariser = range []float64{1e-14, 1e-10, 1e-12} {
		all = append(all, base)
	}
	return scale.Pick(s, []Training{all[0], base}, all, all)
}

// Validate returns the mean 1 − r² of the voltage, in %, over both kinds of
// current and five seeds that no table or figure uses. It is +Inf if a run diverges.
func Validate(ctx context.Context, t Training) (float64, error) {
	const purpose, count = "validation", 5
	scores, err := Trials.Each(ctx, slices.Concat(PaperTrial(t, Stepwise).Redrawn(purpose, count), PaperTrial(t, Oscillatory).Redrawn(purpose, count)))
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
