// Package project is lesson 7, in which a student's own methods meet a real cell and a baseline.
// It holds the exercises on comparing models, the cell, the pictures, and Bring, which fetches the methods.
package project

import (
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"neurofit/lib/recording"
	"neurofit/lib/recording/recfile"
	"neurofit/lib/spike"
	"neurofit/reproduce/internal/cell"
	"neurofit/reproduce/recordings"
)

// Every cell is put on one time grid and cut to one length, so that a fit takes seconds.
const (
	cellStep    = 0.5    // ms.
	longestCell = 20_000 // ms.
)

// Cell is the neuron that the project studies.
type Cell struct {
	recording.Recording                     // Its Name says whether it is real or simulated.
	Repeat              recording.Recording // A second response to the same current; empty for a student's file.
	Origin              string              // Where it comes from, in a few lines.
}

// Open returns the longest sweep of a student's file. If path is "" it returns the course's real cell, or a
// simulated one where that has not been downloaded. A file that will not do ends the notebook's cell with one line.
func Open(path string, options recfile.Options) Cell {
	cell, err := open(path, options)
	if err != nil {
		fmt.Println("✗", strings.Join(strings.Fields(err.Error()), " "))
		os.Exit(0) // A cell that fails would stop Run All.
	}
	return cell
}

func open(path string, options recfile.Options) (Cell, error) {
	if path != "" {
		return ownCell(path, options)
	}
	cell, err := realCell()
	if errors.Is(err, recordings.ErrUnavailable) {
		return simulatedCell(), nil
	}
	return cell, err
}

// Files returns the names, in data/recordings.csv, of the real cell's files: a voltage and a current, twice.
func Files() []string {
	return []string{
		"Cell3_Ger1Test_ch2_1009.ibw", "Cell3_Ger1Test_ch3_1009.ibw",
		"Cell3_Ger1Test_ch2_1010.ibw", "Cell3_Ger1Test_ch3_1010.ibw",
	}
}

func realCell() (Cell, error) {
	var sweeps []recording.Recording
	for names := range slices.Chunk(Files(), 2) {
		voltage, voltageErr := recordings.Local(names[0])
		current, currentErr := recordings.Local(names[1])
		if err := errors.Join(voltageErr, currentErr); err != nil {
			return Cell{}, err
		}
		sweep, err := read(voltage, recfile.Options{CurrentFile: current})
		if err != nil {
			return Cell{}, err
		}
		sweep.Name = "A real cortical neuron (Pozzorini et al. 2015)"
		sweeps = append(sweeps, sweep)
	}
	const origin = "This is a REAL cell: a cortical neuron that was given the same noisy current twice.\n" +
		"Data: Pozzorini, Mensi, Hagens, Naud, Koch and Gerstner, PLOS Computational Biology, 2015."
	return Cell{Recording: sweeps[0], Repeat: sweeps[1], Origin: origin}, nil
}

func ownCell(path string, options recfile.Options) (Cell, error) {
	const shortest, fewestSpikes = 5000, 20 // ms, and spikes.
	path, options.CurrentFile = cell.Path(path), cell.Path(options.CurrentFile)
	sweep, err := read(path, options)
	if err != nil {
		return Cell{}, err
	}
	if count := len(SpikeSamples(sweep.Voltage)); sweep.Duration() < shortest || count < fewestSpikes {
		const message = "%s gives a sweep of %.0f ms with %d spikes; the project needs %d ms and %d spikes"
		return Cell{}, fmt.Errorf(message, path, sweep.Duration(), count, shortest, fewestSpikes)
	}
	sweep.Name = "Your own cell (" + filepath.Base(path) + ")"
	return Cell{Recording: sweep, Origin: "This is YOUR OWN cell, from " + path + "."}, nil
}

// read returns a file's longest sweep, on the project's time grid.
func read(path string, options recfile.Options) (recording.Recording, error) {
	sweeps, err := recfile.Load(path, options)
	if err == nil {
		err = recording.CheckTraining(sweeps)
	}
	if err != nil {
		return recording.Recording{}, err
	}
	sweep := slices.MaxFunc(sweeps, func(a, b recording.Recording) int { return a.Len() - b.Len() })
	sweep.Start = 0
	return sweep.Resample(cellStep).Window(0, longestCell-cellStep), nil
}

// spikeLevel is the voltage, in mV, that a spike rises through.
const spikeLevel = -20

// SpikeTimes returns the times of the spikes, in ms after the first sample.
func SpikeTimes(voltage []float64) []float64 { return spike.Crossings(voltage, cellStep, spikeLevel) }

// SpikeSamples returns the first sample of each spike.
func SpikeSamples(voltage []float64) (samples []int) {
	for _, time := range spike.Crossings(voltage, 1, spikeLevel) {
		samples = append(samples, int(math.Ceil(time)))
	}
	return samples
}
