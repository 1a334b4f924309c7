package wavenet

import (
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
