package wavenet

import (
	"context"
	"math"
	"slices"

	"neurofit/lib/neuron"
	"neurofit/lib/recording"
	"neurofit/lib/stimulus"
	"neurofit/lib/wavenet"
	"neurofit/reproduce/internal/each"
	"neurofit/reproduce/scale"
	"neurofit/reproduce/seed"
)

// Noise is the spread of the relative changes that two parameters of the
// target get at every step.
type Noise = wavenet.Range

// The kinds of parameter noise.
var (
	oneSided  = span(0, 0.01)     // What the authors' code adds in the stepwise test.
	Symmetric = span(-0.01, 0.01) // What the paper describes.
)

// Trial is one free run of a network beside its target.
type Trial struct {
	Training Training
	Input    Input
	Seed     uint32 // Of the current, and through it of the noise.
	Noise    Noise
	// Equations replaces the network with the cell's own noise-free equations,
	// which is the best that any network could do.
	Equations bool
}

// PaperTrial returns the test that the authors ran.
func PaperTrial(t Training, input Input) Trial {
	trial := Trial{Training: t, Input: input, Seed: PaperSeed}
	if input == Stepwise {
		trial.Noise = oneSided
	}
	return trial
}

// redrawn returns the trial under count other currents and noises. Trials that
// are redrawn for one purpose have the same ones, and so compare in pairs.
func (t Trial) redrawn(purpose string, count int) []Trial {
	return each.Upto(count, func(repeat int) Trial {
		t.Seed = uint32(seed.For("wavenet/"+purpose, repeat))
		return t
	})
}

// Repeats returns the trial under the test currents that claims rest on.
// Paradigm II in three dimensions has more, since its errors vary threefold.
func (t Trial) Repeats(s scale.Scale) []Trial {
	if t.Training.Cell == FitzHughRinzel && t.Training.Lags > 0 {
		return t.redrawn("test of variant", scale.Pick(s, 3, 31, 31))
	}
	return t.redrawn("test", scale.Pick(s, 3, 11, 21))
}

// validations returns the trial under the currents that choose among Variants.
func (t Trial) validations(s scale.Scale) []Trial {
	return t.redrawn("choice of variant", scale.Pick(s, 3, 11, 21))
}

// Traces holds the signals of a Trial.
type Traces struct {
	Drive  recording.Stimulus
	Target [][]float64 // By state, then by sample.
	Run    wavenet.Run
}

// Traces runs the trial, after training its network if that is not stored.
func (t Trial) Traces(ctx context.Context) (Traces, error) {
	drive, err := t.Training.Cell.Protocol().TestStimulus(t.Input, t.Seed)
	if err != nil {
		return Traces{}, err
	}
	traces := Traces{Drive: drive, Target: t.target(drive, t.Noise)}
	if t.Equations {
		traces.Run.Outputs = t.target(drive, Noise{})
		return traces, nil
	}
	trained, err := Networks.One(ctx, t.Training)
	if err != nil {
		return Traces{}, err
	}
	lags := t.Training.Lags
	start := t.Training.Cell.Protocol().TestStart
	if lags > 0 { // The run starts from the first true voltages, the latest first.
		start = slices.Clone(traces.Target[0][:lags+1])
		slices.Reverse(start)
	}
	drive.Current = drive.Current[lags:]
	if traces.Run, err = trained.Network.FreeRun(ctx, start, drive); err != nil {
		return Traces{}, err
	}
	traces.Run.Outputs[0] = slices.Insert(traces.Run.Outputs[0], 0, traces.Target[0][:lags]...)
	return traces, nil
}

// target simulates the cell with noisy parameters. As in the authors' code,
// one stream gives all the draws of the first parameter, then of the second.
func (t Trial) target(drive recording.Stimulus, noise Noise) [][]float64 {
	steps := len(drive.Current) - 1
	stream := t.Seed + 1000 // The noise must not repeat the current's draws.
	if t.Seed == PaperSeed {
		stream = 1
	}
	changes := stimulus.UniformLevels(2*steps, noise.Lo, noise.Hi, stream)
	m, parameters := t.Training.Cell.perturbable()
	nominal := [2]float64{*parameters[0], *parameters[1]}
	state := t.Training.Cell.Protocol().TestStart
	stepper := neuron.NewStepper(m, neuron.Euler)
	traces := make([][]float64, len(state))
	for k, value := range state {
		traces[k] = append(make([]float64, 0, steps+1), value)
	}
	for i, current := range drive.Current[:steps] {
		*parameters[0] = nominal[0] * (1 + changes[i])
		*parameters[1] = nominal[1] * (1 + changes[steps+i])
		stepper.Step(state, drive.Step, current, current)
		for k, value := range state {
			traces[k] = append(traces[k], value)
		}
	}
	return traces
}

// Scored returns the target and the prediction of one state over the samples
// that count: after the transient, and for as long as the run lasted.
func (t Traces) Scored(state int) (target, prediction []float64) {
	end := min(len(t.Run.Outputs[state]), len(t.Drive.Current)-1)
	first := min(int(math.Round(Transient/t.Drive.Step)), end)
	return t.Target[state][first:end], t.Run.Outputs[state][first:end]
}
