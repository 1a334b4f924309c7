package rpda

import (
	"context"
	"fmt"
	"math/rand/v2"
	"slices"

	"neurofit/lib/neuron/compartment"
	"neurofit/lib/recording"
	"neurofit/lib/rpda"
	"neurofit/lib/spike"
	"neurofit/lib/stimulus"
	"neurofit/reproduce/internal/each"
	"neurofit/reproduce/scale"
	"neurofit/reproduce/seed"
	"neurofit/reproduce/store"
)

const (
	twinSpread = 0.15 // The most that a twin's parameter differs from Table I.

	// A twin that fires less, or never goes as low, cannot show all its channels
	// and is drawn again.
	twinSpikes = 6
	twinTrough = -80 // mV.
)

// twinStimuli names the kinds of current that twins receive in turn.
var twinStimuli = []string{"ramped steps", "abrupt steps", "noise", "chaos"}

// twin is a simulated RVLM cell with parameters of its own, and its recording.
type twin struct {
	stimulus  string
	truth     []float64
	recording recording.Recording
}

// newTwin draws every parameter within 15% of Table I, and records 200 ms under
// a fresh stimulus. Current and voltage are rounded to so many decimals, as in
// a text file; the cell received the rounded current.
func newTwin(ctx context.Context, seed uint64, decimals int) (twin, error) {
	nominal, err := compartment.Named("rvlm")
	if err != nil {
		return twin{}, err
	}
	random := rand.New(rand.NewPCG(seed, 0))
	kind := int(seed % uint64(len(twinStimuli)))
	for ctx.Err() == nil {
		truth := nominal.Values()
		for i := range truth {
			truth[i] *= 1 + twinSpread*(2*random.Float64()-1)
		}
		described, err := nominal.WithValues(truth)
		if err != nil {
			return twin{}, err
		}
		drive, err := twinStimulus(kind, random)
		if err != nil {
			return twin{}, err
		}
		round(drive.Current, decimals)
		run, err := simulate(ctx, described, drive)
		if err != nil {
			return twin{}, err
		}
		data := run.Recording()
		data.Name = fmt.Sprintf("twin %d", seed)
		round(data.Voltage, decimals)
		spikes := spike.Crossings(data.Voltage, step, spikeThreshold)
		if len(spikes) >= twinSpikes && slices.Min(data.Voltage) < twinTrough {
			return twin{stimulus: twinStimuli[kind], truth: truth, recording: data}, nil
		}
	}
	return twin{}, ctx.Err()
}

func twinStimulus(kind int, random *rand.Rand) (recording.Stimulus, error) {
	switch kind {
	case 0:
		return stimulus.IrregularSteps{First: 100 + random.IntN(10000)}.Stimulus(WindowLength, step)
	case 1: // Levels of −6 to 6 nA that change between any two samples.
		drive := recording.Stimulus{Step: step, Unit: recording.Nanoampere}
		drive.Current = make([]float64, WindowLength/step+1)
		level := 0.0
		samplesLeft := 0 // At this level.
		for i := range drive.Current {
			samplesLeft--
			if samplesLeft < 0 {
				level = 12*random.Float64() - 6
				samplesLeft = 150 + random.IntN(1000)
			}
			drive.Current[i] = level
		}
		return drive, nil
	case 2: // A standard deviation of 3.6 nA and a correlation time of 10 ms.
		return stimulus.OrnsteinUhlenbeck{Rate: 0.1, Noise: 1.6, Seed: random.Uint64()}.Stimulus(WindowLength, step)
	default:
		start := [3]float64{20*random.Float64() - 10, 20*random.Float64() - 10, 25}
		chaos := stimulus.Lorenz{Start: start, Amplitude: 0.35, Speed: 0.04, Unit: recording.Nanoampere}
		return chaos.Stimulus(WindowLength, step)
	}
}

// TwinJob is a fit with default settings to a twin.
type TwinJob struct {
	Seed     uint64
	Decimals int
}

// TwinResult is that fit, with what it should have found.
type TwinResult struct {
	Fit      Result
	Stimulus string
	Truth    []float64
}

// Twins runs and stores twin jobs.
var Twins = store.Experiment[TwinJob, TwinResult]{Name: "rpda/twins", Jobs: twinJobs, Run: runTwin}

// twinJobs has consecutive seeds, so that the kinds of stimulus take turns.
func twinJobs(s scale.Scale) []TwinJob {
	first := seed.For("rpda/twins", 0)
	return each.Upto(scale.Pick(s, 2, 30, 120), func(i int) TwinJob {
		return TwinJob{Seed: first + uint64(i), Decimals: 4}
	})
}

func runTwin(ctx context.Context, job TwinJob) (TwinResult, error) {
	cell, err := newTwin(ctx, job.Seed, job.Decimals)
	if err != nil {
		return TwinResult{}, err
	}
	result, err := fit(ctx, cell.recording, rpda.Settings{})
	if result.Model == nil { // Then every parameter counts as 100% off.
		result.Start = make([]float64, len(cell.truth))
	}
	return TwinResult{Fit: result, Stimulus: cell.stimulus, Truth: cell.truth}, err
}
