// Package rmm holds the experiments of Burghi et al. (2025). The crab
// recordings of that paper are not used: unless files are named, the data come
// from a simulated half-centre oscillator.
package rmm

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"sync"

	"gonum.org/v1/gonum/stat"

	"neurofit/lib/neuron"
	"neurofit/lib/recording"
	"neurofit/lib/recording/recfile"
	"neurofit/lib/rmm"
	"neurofit/lib/score"
	"neurofit/lib/stimulus"
	"neurofit/reproduce/seed"
)

const (
	step          = 0.1     // ms.
	trialDuration = 110_000 // ms.
	voltageNoise  = 0.05    // Standard deviation, mV.
)

// Source says where the trials come from. It is part of every job.
type Source struct {
	Duration float64  // Of each simulated trial, ms.
	Files    []string // A user's recordings of two cells, instead.
	Hashes   []string // Of their samples, so that a changed file is trained on afresh.
}

// Simulated reports whether the data are the stand-in's.
func (s Source) Simulated() bool { return len(s.Files) == 0 }

// Dataset is the trials, divided. Validation selects snapshots; Test only scores them.
type Dataset struct {
	Train            []recording.Circuit
	Validation, Test recording.Circuit
}

// Trial simulates the circuit under the noise of the paper's first (0) or
// second (1) trial. It also returns the true synaptic currents.
func Trial(ctx context.Context, kind int, duration float64, seed uint64) (recording.Circuit, [2][]float64, error) {
	noise := []stimulus.OrnsteinUhlenbeck{{Rate: 0.04, Noise: 0.1}, {Rate: 0.02, Noise: 0.025}}[kind]
	var drives [2]recording.Stimulus
	for cell, mean := range []float64{-2, -1.25} {
		var err error
		noise.Mean, noise.Seed = mean, 2*seed+uint64(cell)
		if drives[cell], err = noise.Stimulus(duration, step); err != nil {
			return nil, [2][]float64{}, err
		}
	}
	circuit, synaptic, err := neuron.NewHalfCentre().Simulate(ctx, drives)
	random := rand.New(rand.NewPCG(seed, 1))
	for _, cell := range circuit {
		for t := range cell.Voltage {
			cell.Voltage[t] += voltageNoise * random.NormFloat64()
		}
	}
	return circuit, synaptic, err
}

// part returns a trial between two fractions of its length.
func part(trial recording.Circuit, from, to float64) (cut recording.Circuit) {
	for _, cell := range trial {
		n := float64(cell.Len())
		cut = append(cut, cell.Slice(int(from*n), int(to*n)))
	}
	return cut
}

var loaded struct {
	sync.Mutex
	name    string
	dataset Dataset
}

// Load returns the dataset of the first repeat.
func (s Source) Load(ctx context.Context) (Dataset, error) {
	d, err := s.load(ctx, 0)
	if err != nil || !s.Simulated() {
		return d, err
	}
	test, err := s.firstTest(ctx)
	d.Test = test.Cells
	return d, err
}

// load simulates no test segment. It keeps the last dataset, which the next job is likely to share.
func (s Source) load(ctx context.Context, repeat int) (Dataset, error) {
	loaded.Lock()
	defer loaded.Unlock()
	if name := fmt.Sprint(s, repeat); name != loaded.name {
		load := s.read
		if s.Simulated() {
			load = func() (Dataset, error) { return s.simulate(ctx, repeat) }
		}
		dataset, err := load()
		if err != nil {
			return Dataset{}, err
		}
		loaded.name, loaded.dataset = name, dataset
	}
	return loaded.dataset, nil
}

// simulate divides two trials as the paper does.
func (s Source) simulate(ctx context.Context, repeat int) (Dataset, error) {
	first, _, err1 := Trial(ctx, 0, s.Duration, seed.For("rmm/first trial", repeat))
	second, _, err2 := Trial(ctx, 1, s.Duration*0.75, seed.For("rmm/second trial", repeat))
	if err := errors.Join(err1, err2); err != nil {
		return Dataset{}, err
	}
	return Dataset{Train: []recording.Circuit{part(first, 0, 0.75), second}, Validation: part(first, 0.75, 1)}, nil
}

// read tests on the last quarter of the last trial. A single trial is divided 3:1:1.
func (s Source) read() (Dataset, error) {
	trials, err := readTrials(s.Files)
	if err != nil {
		return Dataset{}, err
	}
	first, last := trials[0], trials[len(trials)-1]
	if len(trials) == 1 {
		return Dataset{Train: []recording.Circuit{part(first, 0, 0.6)}, Validation: part(first, 0.6, 0.8), Test: part(first, 0.8, 1)}, nil
	}
	d := Dataset{Validation: part(first, 0.75, 1), Test: part(last, 0.75, 1)}
	for _, trial := range trials {
		d.Train = append(d.Train, part(trial, 0, 0.75))
	}
	return d, nil
}

func readTrials(files []string) (trials []recording.Circuit, err error) {
	for _, file := range files {
		sweeps, err := recfile.LoadCircuit(file, recfile.Options{Resample: step})
		if err != nil {
			return nil, err
		}
		if len(sweeps[0]) != 2 {
			return nil, fmt.Errorf("%s has %d cell(s); these experiments need two", file, len(sweeps[0]))
		}
		trials = append(trials, sweeps...)
	}
	return trials, nil
}

// FromFiles returns the source of a user's trials, each with the voltage and
// the injected current of two cells.
func FromFiles(files ...string) (Source, error) {
	trials, err := readTrials(files)
	source := Source{Files: files}
	for _, cell := range slices.Concat(trials...) {
		source.Hashes = append(source.Hashes, cell.Hash())
	}
	return source, err
}

// WarmUp is the history, in ms, that every run on a segment starts from.
func WarmUp() float64 { return rmm.WarmUp(rmm.PaperTimeConstants()) }

// Scored returns the part of a signal that follows the warm-up.
func Scored(values []float64) []float64 { return values[int(WarmUp()/step)+1:] }

// Separation is the paper's score of a run over a segment.
func Separation(segment recording.Circuit, voltage [][]float64) float64 {
	var scores []float64
	for cell, r := range segment {
		scores = append(scores, score.Separation{}.Score(Scored(r.Voltage), Scored(voltage[cell]), step))
	}
	return stat.Mean(scores, nil)
}

// Chance returns the score of the right rhythm at the wrong times: the mean
// over 20 rotations of the test segment, against itself.
func (d Dataset) Chance() float64 {
	const rotations = 20
	total := 0.0
	for _, cell := range d.Test {
		v := Scored(cell.Voltage)
		for k := range rotations {
			shift := (2*k + 1) * len(v) / (2 * rotations)
			total += score.Separation{}.Score(v, slices.Concat(v[shift:], v[:shift]), step)
		}
	}
	return total / float64(rotations*len(d.Test))
}
