package rmm

import (
	"sync"

	"neurofit/lib/recording"
	"neurofit/lib/rmm/internal/lanes"
)

// feedSteps is how many samples move between sweeps and lanes at once: a few cache lines of each.
const feedSteps = 64

// feed holds, by step and cell, a stretch of one signal of every sweep.
type feed [feedSteps][]lanes.Row

func newFeed(cells int) *feed {
	var f feed
	rows := lanes.Rows(feedSteps * cells)
	for t := range f {
		f[t] = rows[t*cells:][:cells]
	}
	return &f
}

func (f *feed) load(sweeps []recording.Circuit, first int, signal func(*recording.Recording) []float64) {
	for lane, sweep := range sweeps {
		for cell := range sweep {
			values := signal(&sweep[cell])[first:]
			for t, value := range values[:min(feedSteps, len(values))] {
				f[t][cell][lane] = float32(value)
			}
		}
	}
}

// tracks holds the results of all lanes, in blocks of feedSteps by signal and lane.
type tracks struct {
	signals int
	blocks  [][lanes.N][feedSteps]float32
}

// spareTracks saves mapping a hundred megabytes anew for each snapshot that is scored.
var spareTracks = sync.Pool{New: func() any { return new(tracks) }}

func newTracks(signals, samples int) *tracks {
	t, _ := spareTracks.Get().(*tracks)
	if blocks := signals * (samples/feedSteps + 1); len(t.blocks) < blocks {
		t.blocks = make([][lanes.N][feedSteps]float32, blocks)
	}
	t.signals = signals
	return t
}

func (t *tracks) release() { spareTracks.Put(t) }

func (t *tracks) record(step int, groups ...[]lanes.Row) {
	blocks, within := t.blocks[step/feedSteps*t.signals:], step%feedSteps
	for _, rows := range groups {
		for i := range rows {
			for lane, value := range &rows[i] {
				blocks[i][lane][within] = value
			}
		}
		blocks = blocks[len(rows):]
	}
}

func (t *tracks) read(lane int, signals [][]float64) {
	for i, signal := range signals {
		for first := 0; first < len(signal); first += feedSteps {
			block := &t.blocks[first/feedSteps*t.signals+i][lane]
			for k, value := range block[:min(feedSteps, len(signal)-first)] {
				signal[first+k] = float64(value)
			}
		}
	}
}
