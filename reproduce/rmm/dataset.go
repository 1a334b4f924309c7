// Package rmm holds the experiments of Burghi et al. (2025). They use the crab
// recordings of that paper if those are at hand, or other files that are named.
// Otherwise the data come from a simulated half-centre oscillator.
package rmm

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"sync"

	"neurofit/lib/recording"
	"neurofit/lib/recording/recfile"
	"neurofit/lib/rmm"
	"neurofit/reproduce/seed"
)

const (
	step          = 0.1     // ms.
	trialDuration = 110_000 // ms.
)

// Source says where the trials come from. It is part of every job.
type Source struct {
	Duration float64  // Of each simulated trial, ms.
	Files    []string // Recordings of two cells, instead.
	Authors  bool     // The files are AuthorsFiles, and are divided and scored as in the paper.
	Hashes   []string // Of their samples, so that a changed file is trained on afresh.
}

// Simulated reports whether the data are the stand-in's.
func (s Source) Simulated() bool { return len(s.Files) == 0 }

// KnowsSynapses reports whether the true synaptic currents come with the data.
func (s Source) KnowsSynapses() bool { return s.Simulated() || s.Authors }

// dataset is the trials, divided. validation selects snapshots, and test scores them.
type dataset struct {
	train            []recording.Circuit
	validation, test recording.Circuit
	synaptic         [2][]float64 // The true current into each cell during test, if the files have it.
}

// part returns a trial between two fractions of its length.
func part(trial recording.Circuit, from, to float64) (cut recording.Circuit) {
	for _, cell := range trial {
		n := float64(cell.Len())
		cut = append(cut, cell.Slice(int(from*n), int(to*n)))
	}
	return cut
}

// loaded is the last dataset, which the next job is likely to share.
var loaded struct {
	sync.Mutex
	name    string
	dataset dataset
}

// load returns the dataset of a repeat. A simulated one has the noise of Variant.Noise,
// and no test part; see segmentID.
func (s Source) load(ctx context.Context, repeat int, noise float64) (d dataset, err error) {
	loaded.Lock()
	defer loaded.Unlock()
	if !s.Simulated() {
		repeat = 0 // Every repeat has the same recordings.
	}
	name := fmt.Sprint(s, repeat, noise)
	if name == loaded.name {
		return loaded.dataset, nil
	}
	switch {
	case s.Simulated():
		d, err = s.simulate(ctx, repeat, cmp.Or(noise, RecordingNoise))
	case s.Authors:
		d, err = readAuthorsFiles(s.Files)
	default:
		d, err = s.read()
	}
	if err == nil {
		loaded.name, loaded.dataset = name, d
	}
	return d, err
}

// simulate divides two trials as the paper does.
func (s Source) simulate(ctx context.Context, repeat int, noise float64) (dataset, error) {
	first, _, err1 := noisyTrial(ctx, 0, s.Duration, seed.For("rmm/stand-in's first trial", repeat), noise)
	second, _, err2 := noisyTrial(ctx, 1, s.Duration*0.75, seed.For("rmm/stand-in's second trial", repeat), noise)
	if err := errors.Join(err1, err2); err != nil {
		return dataset{}, err
	}
	return dataset{train: []recording.Circuit{part(first, 0, 0.75), second}, validation: part(first, 0.75, 1)}, nil
}

// read tests on the last quarter of the last trial. A single trial is divided 3:1:1.
func (s Source) read() (dataset, error) {
	trials, err := readTrials(s.Files)
	if err != nil {
		return dataset{}, err
	}
	first, last := trials[0], trials[len(trials)-1]
	if len(trials) == 1 {
		return dataset{
			train:      []recording.Circuit{part(first, 0, 0.6)},
			validation: part(first, 0.6, 0.8),
			test:       part(first, 0.8, 1),
		}, nil
	}
	d := dataset{validation: part(first, 0.75, 1), test: part(last, 0.75, 1)}
	for _, trial := range trials {
		d.train = append(d.train, part(trial, 0, 0.75))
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

// findSource returns that of some files, or else of the authors' recordings, or else the stand-in.
func findSource(standIn Source, files []string) (source Source, err error) {
	if len(files) == 0 {
		if files, err = findAuthorsFiles(); err != nil {
			return Source{}, err
		}
	}
	switch {
	case len(files) == 0:
		return standIn, nil
	case areAuthorsFiles(files):
		return fromAuthorsFiles(files)
	}
	return fromFiles(files...)
}

// fromFiles returns the source of a user's trials, each with the voltage and
// the injected current of two cells.
func fromFiles(files ...string) (Source, error) {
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
