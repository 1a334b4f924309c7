package rpda

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"neurofit/lib/recording"
	"neurofit/lib/recording/recfile"
	"neurofit/lib/rpda"
	"neurofit/lib/score"
	"neurofit/lib/spike"
	"neurofit/reproduce/internal/each"
	"neurofit/reproduce/recordings"
	"neurofit/reproduce/scale"
	"neurofit/reproduce/seed"
	"neurofit/reproduce/store"
)

// LoadHVC returns a recording of a zebra finch neuron (Meliza et al. 2014), the
// substitute for the paper's CA1 recording, which is not public.
func LoadHVC(ctx context.Context) (recording.Recording, error) {
	const epoch = "20120406_1_3_19"
	voltage, err := recordings.Path(ctx, epoch+"v.dat")
	if err != nil {
		return recording.Recording{}, err
	}
	current, err := recordings.Path(ctx, epoch+"i.dat")
	if err != nil {
		return recording.Recording{}, err
	}
	options := recfile.Options{CurrentFile: current, Step: step, CurrentUnit: "nA", VoltageUnit: "mV"}
	sweeps, err := recfile.Load(voltage, options)
	if err != nil {
		return recording.Recording{}, err
	}
	sweeps[0].Name = "HVC " + epoch
	return sweeps[0], nil
}

// The layout of a Stretch, in ms.
const (
	realSpan    = (RealWindowCount - 1) * NarrowShift // From the first window's start to the last's.
	realTest    = 200                                 // What the models must forecast, after the last window.
	realHistory = 100                                 // The measured voltage that starts that forecast.
)

const realThreshold = -20 // mV.

// Stretch is evenly spaced windows of the HVC cell that share a spike.
type Stretch struct {
	From, Spike float64 // ms.
	Length      float64 // Of a window, ms.
	Windows     int
}

// Test returns the times between which the stretch's models are scored.
func (s Stretch) Test() (from, to float64) {
	from = s.From + realSpan + s.Length
	return from, from + realTest
}

// Stretches returns the stretch that Fig. 5 and Table IV show, and those behind
// the claims. Under the protocol's settings it is the first of them. Each lies
// around a spike that is drawn from its own part of the stimulus.
func (c RealWindows) Stretches(data recording.Recording, s scale.Scale) (shown Stretch, judged []Stretch, err error) {
	const (
		first, last = 300, 2600                     // The spikes are taken from between these times, ms.
		lead        = (realSpan + WindowLength) / 2 // From the start of a stretch to its spike, ms.
	)
	around := func(time, length float64, windows int) Stretch {
		return Stretch{From: math.Round(time) - lead, Spike: time, Length: length, Windows: windows}
	}
	spikes := spike.Crossings(data.Voltage, step, realThreshold)
	spikes = each.Where(spikes, func(t float64) bool { return first < t && t < last })
	parts := fewStimuli(s)
	if len(spikes) < parts {
		return shown, nil, fmt.Errorf("%s has %d spikes, too few for %d stretches", data.Name, len(spikes), parts)
	}
	judged = each.Upto(parts, func(repeat int) Stretch {
		part := (repeat + parts/2) % parts // The middle one is shown.
		own := spikes[part*len(spikes)/parts : (part+1)*len(spikes)/parts]
		time := own[seed.Random("rpda/stretch", repeat).IntN(len(own))]
		return around(time, WindowLength, scale.Pick(s, 3, 3, RealWindowCount))
	})
	drawn := slices.Index(spikes, judged[0].Spike)
	if err := inRange("SpikesLater", c.SpikesLater, -drawn, len(spikes)-1-drawn); err != nil {
		return shown, nil, err
	}
	shown = around(spikes[drawn+c.SpikesLater], c.Length, realCount.unless(c.Windows, s))
	if _, end := shown.Test(); end > data.Duration() {
		const form = "the forecast would end at %g ms, but %s lasts %.0f; lower SpikesLater or Length"
		return shown, nil, fmt.Errorf(form, end, data.Name, data.Duration())
	}
	return shown, judged, nil
}

// Jobs lists the stretch's fits of the CA1 model.
func (s Stretch) Jobs() []Job {
	base := Job{From: s.From, Length: s.Length, Model: "ca1", StartShare: 0.5}
	base.Settings.Restarts = rpda.NoRestarts
	return sliding(base, s.Windows, realSpan/float64(s.Windows-1))
}

// realJobs lists the fits of every stretch.
func realJobs(s scale.Scale) []Job {
	data, loadErr := LoadHVC(context.Background())
	if loadErr != nil { // The notebook reports either error.
		return nil
	}
	shown, judged, err := Fig5Settings.Stretches(data, s)
	if err != nil {
		return nil
	}
	stretches := slices.Concat(judged[1:], []Stretch{shown}) // The shown one has all the windows of the first.
	return slices.Concat(each.Of(stretches, Stretch.Jobs)...)
}

// RealOutcome is what the CA1 models make of the HVC cell.
type RealOutcome struct {
	Spike rpda.Spike
	Na, K rpda.SpikeCurrent // Of the fits that converged, summed over each ion's channels.
	// Correlations are those of each model's forecast with the test; 0 if it has
	// none. Reversed are those of the forecasts played backwards.
	Correlations, Reversed []float64
}

// RealOutcomes gives the outcome of a stretch's fits.
var RealOutcomes = store.Experiment[Stretch, RealOutcome]{Name: "rpda/real-outcome", Run: runRealOutcome}

func runRealOutcome(ctx context.Context, s Stretch) (outcome RealOutcome, err error) {
	data, err := LoadHVC(ctx)
	if err != nil {
		return outcome, err
	}
	results, err := RealFits.Each(ctx, s.Jobs())
	if err != nil {
		return outcome, err
	}
	runs, err := reconstruct(ctx, Ensemble(Converged(results)), data)
	if err != nil {
		return outcome, err
	}
	outcome.Spike = spikeAt(s.Spike)
	outcome.Spike.Threshold = realThreshold
	var errNa, errK error
	outcome.Na, errNa = during(outcome.Spike, runs, "NaT", "NaP")
	outcome.K, errK = during(outcome.Spike, runs, "K", "A", "BK", "SK")
	for _, result := range results {
		forwards, backwards := 0.0, 0.0
		if truth, forecast := s.Forecast(ctx, data, result); forecast != nil {
			forwards = score.Correlation(truth, forecast)
			slices.Reverse(forecast)
			backwards = score.Correlation(truth, forecast)
		}
		outcome.Correlations = append(outcome.Correlations, forwards)
		outcome.Reversed = append(outcome.Reversed, backwards)
	}
	return outcome, errors.Join(errNa, errK, ctx.Err())
}

// Forecast returns the voltage of the test, and a fit's forecast of it, which is nil if there is none.
func (s Stretch) Forecast(ctx context.Context, data recording.Recording, r Result) (truth, forecast []float64) {
	from, to := s.Test()
	test := data.Window(from-realHistory, to)
	history := data.Samples(realHistory)
	if r.Model != nil {
		if whole, err := r.Model.Forecast(ctx, test.Voltage[:history], test.Stimulus()); err == nil {
			forecast = whole[history:]
		}
	}
	return test.Voltage[history:], forecast
}
