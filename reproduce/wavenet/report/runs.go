package report

import (
	"cmp"
	"context"
	"fmt"

	"neurofit/lib/figure"
	"neurofit/lib/wavenet"
	"neurofit/reproduce/catalog"
	"neurofit/reproduce/scale"
	paper "neurofit/reproduce/wavenet"
)

// RunSettings are what a reader may change about one of Figs. 6 to 17.
type RunSettings struct {
	Frame       wavenet.Frame
	Regulariser float64       // μ.
	Currents    int           // Levels of training current.
	Noise       wavenet.Range // Of the relative changes in two of the target's parameters.
	From        float64       // Where panel a starts, ms.
}

func runSettingsOf(trial paper.Trial) RunSettings {
	t := trial.Training
	return RunSettings{
		Frame:       t.Frame,
		Regulariser: t.Regulariser,
		Currents:    t.Levels,
		Noise:       trial.Noise,
		From:        usualFrom,
	}
}

// Check names a value that cannot be used. Whether a frame fits in memory
// depends on the cell, and its trainer tells that before any work.
func (r RunSettings) Check() error {
	if spline := r.Frame.Spline; spline != wavenet.Quadratic && spline != wavenet.Cubic {
		return fmt.Errorf("the Spline is %q; it must be %q or %q", spline, wavenet.Quadratic, wavenet.Cubic)
	}
	return cmp.Or(
		within("Frame.Displaced", r.Frame.Displaced, 2, 7),
		within("Frame.Levels", r.Frame.Levels, 0, 3),
		checkRegulariser(r.Regulariser),
		checkRun(r.Currents, r.Noise, r.From),
	)
}

// checkRun checks the fields that RunSettings and VariantSettings share.
func checkRun(currents int, noise wavenet.Range, from float64) error {
	const mostNoise = 0.2
	return cmp.Or(
		within("Currents", currents, fewestCurrents, 20_000),
		within("Noise.Lo", noise.Lo, -mostNoise, mostNoise),
		within("Noise.Hi", noise.Hi, noise.Lo, mostNoise),
		within("From", from, 0, 4000),
	)
}

// trial returns the authors' test of a network, with the settings that depart from the protocol.
func (r RunSettings) trial(protocol RunSettings, t paper.Training, input paper.Input) paper.Trial {
	t.Frame = ifChanged(r.Frame, protocol.Frame, t.Frame)
	t.Regulariser = ifChanged(r.Regulariser, protocol.Regulariser, t.Regulariser)
	t.Levels = ifChanged(r.Currents, protocol.Currents, t.Levels)
	trial := paper.PaperTrial(t, input)
	trial.Noise = r.Noise
	return trial
}

// freeRun completes the item of a Prediction by one of the paper's own networks.
func freeRun(training paradigm, c paper.Cell, input paper.Input, item catalog.Item) catalog.Item {
	protocol := runSettingsOf(paper.PaperTrial(training(c, scale.Standard), input))
	item.Data, item.Needs = testData(c, input), networks
	item.Make = catalog.Figure(func(ctx context.Context, s scale.Scale) (*figure.Figure, error) {
		return Prediction(ctx, training(c, s), input, s)
	})
	item.Tuning = tune(protocol, func(ctx context.Context, s scale.Scale, r RunSettings) (*figure.Figure, error) {
		return drawTrial(ctx, r.trial(protocol, training(c, s), input), r.From)
	})
	return item
}

// VariantSettings are what a reader may change about Fig. 18 or 19, whose network is chosen on validation.
// The fields are those of RunSettings.
type VariantSettings struct {
	Regulariser float64 // 0 keeps the one that validates best.
	Currents    int
	Noise       wavenet.Range
	From        float64
}

// Check names a value that cannot be used.
func (v VariantSettings) Check() error {
	return cmp.Or(checkRegulariser(cmp.Or(v.Regulariser, leastRegulariser)), checkRun(v.Currents, v.Noise, v.From))
}

func variantProtocol(input paper.Input) VariantSettings {
	usual := runSettingsOf(paper.PaperTrial(paper.ParadigmII(paper.FitzHughRinzel, scale.Standard), input))
	return VariantSettings{Currents: usual.Currents, Noise: usual.Noise, From: usual.From}
}

// trial returns the authors' test of the best variant, with the settings that depart from the protocol.
func (v VariantSettings) trial(best paper.Training, input paper.Input) paper.Trial {
	best.Regulariser = cmp.Or(v.Regulariser, best.Regulariser)
	best.Levels = ifChanged(v.Currents, variantProtocol(input).Currents, best.Levels)
	trial := paper.PaperTrial(best, input)
	trial.Noise = v.Noise
	return trial
}

// bestVariantsRun completes the item of a Prediction by paper.BestVariant.
func bestVariantsRun(input paper.Input, item catalog.Item) catalog.Item {
	draw := func(ctx context.Context, s scale.Scale, v VariantSettings) (*figure.Figure, error) {
		best, err := paper.BestVariant(ctx, s)
		if err != nil {
			return nil, err
		}
		return drawTrial(ctx, v.trial(best, input), v.From)
	}
	item.Data, item.Needs = testData(paper.FitzHughRinzel, input), networks
	item.Make = catalog.Figure(func(ctx context.Context, s scale.Scale) (*figure.Figure, error) {
		return draw(ctx, s, variantProtocol(input))
	})
	item.Tuning = tune(variantProtocol(input), draw)
	return item
}

// testData says on which data a free run is tested.
func testData(c paper.Cell, input paper.Input) string {
	current := "the oscillatory current of Table 2"
	if input == paper.Stepwise {
		current = "the steps of Table 1, with noise in two parameters"
	}
	return fmt.Sprintf("The simulated %s neuron under %s, at the authors' seeds.", c.Protocol().Title, current)
}
