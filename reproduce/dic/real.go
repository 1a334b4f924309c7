package dic

import (
	"bufio"
	"cmp"
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"

	"github.com/ulikunitz/xz"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"neurofit/lib/dic"
	"neurofit/lib/recording"
	"neurofit/lib/recording/recfile"
	"neurofit/reproduce/recordings"
	"neurofit/reproduce/store"
)

// RealTrains returns the bursts of a crab's LP neuron, and a Purkinje cell
// before and after its inhibition was blocked with bicuculline. Without the
// recordings the error wraps recordings.ErrUnavailable.
func RealTrains(ctx context.Context) ([]recording.SpikeTrain, error) {
	nerve, nerveErr := recordings.Path(ctx, "B_baseline.abf")
	slice, sliceErr := recordings.Path(ctx, "sPK.rda")
	if err := cmp.Or(nerveErr, sliceErr); err != nil {
		return nil, err
	}
	file, err := recfile.Open(nerve)
	if err != nil {
		return nil, err
	}
	sweep := file.Sweeps[0]
	purkinje, err := readPurkinje(slice)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", slice, err)
	}
	return []recording.SpikeTrain{
		{Name: "LP", Times: sortLargestUnit(sweep.Signals[0].Values, sweep.Step)},
		{Name: "Purkinje, control", Times: purkinje[0]},
		{Name: "Purkinje, bicuculline", Times: purkinje[1]},
	}, nil
}

// sortLargestUnit returns the times of the deep troughs of a nerve recording
// that have the shape of the typical one. That the unit is LP rests on its size
// and its place in the rhythm; nobody at the source has checked it.
func sortLargestUnit(signal []float64, step float64) (times []float64) {
	const (
		depth          = -0.35 // mV.
		apart, reach   = 10, 8 // Least time between spikes, and half a waveform, ms.
		minCorrelation = 0.73
	)
	gap, half := int(apart/step), int(reach/step)
	var troughs []int
	for i := gap; i < len(signal)-gap; i++ {
		if signal[i] < depth && floats.MinIdx(signal[i-gap:i+gap]) == gap {
			troughs = append(troughs, i)
		}
	}
	typical, values := make([]float64, 2*half), make([]float64, len(troughs))
	for k := range typical {
		for j, trough := range troughs {
			values[j] = signal[trough-half+k]
		}
		slices.Sort(values)
		typical[k] = values[len(values)/2]
	}
	for _, trough := range troughs {
		if stat.Correlation(typical, signal[trough-half:trough+half], nil) > minCorrelation {
			times = append(times, float64(trough)*step)
		}
	}
	return times
}

// readPurkinje reads the two vectors of seconds in this one R file, whose
// checksum fixes its layout: after a header, each is a tag, a length and
// big-endian numbers.
func readPurkinje(path string) (trains [2][]float64, err error) {
	const headerBytes, realVector = 46, 14
	file, err := os.Open(path)
	if err != nil {
		return trains, err
	}
	defer file.Close()
	content, err := xz.NewReader(bufio.NewReader(file))
	if err != nil {
		return trains, err
	}
	if _, err := io.CopyN(io.Discard, content, headerBytes); err != nil {
		return trains, err
	}
	for i := range trains {
		var vector struct{ Tag, Length uint32 }
		if err := binary.Read(content, binary.BigEndian, &vector); err != nil || vector.Tag != realVector {
			return trains, errors.Join(err, errors.New("a vector of numbers is missing"))
		}
		trains[i] = make([]float64, vector.Length)
		if err := binary.Read(content, binary.BigEndian, trains[i]); err != nil {
			return trains, err
		}
		floats.Scale(1000, trains[i])
	}
	return trains, nil
}

// RealJob is a population from a real train.
type RealJob struct {
	Network Network
	Train   recording.SpikeTrain
	Size    int
}

// Populate returns the job's neurons.
func (job RealJob) Populate(ctx context.Context) (*dic.Population, error) {
	m, err := job.Network.Load(ctx)
	if err != nil {
		return nil, err
	}
	return m.Populate(ctx, job.Train, dic.Settings{Size: job.Size})
}

// RealComparison is the part of a dic.Comparison that is reported.
type RealComparison struct {
	SameClass float64
	Rows      []dic.ComparedDescriptor
	Warning   string
}

// RealComparisons simulates each population, and sets its firing beside the train's.
var RealComparisons = store.Experiment[RealJob, RealComparison]{Name: "dic/real", Run: compareReal}

func compareReal(ctx context.Context, job RealJob) (RealComparison, error) {
	p, err := job.Populate(ctx)
	if err != nil {
		return RealComparison{}, err
	}
	_, comparison, err := p.Simulate(ctx, p.Family.Protocol())
	return RealComparison{SameClass: comparison.SameClass, Rows: comparison.Rows, Warning: comparison.Warning()}, err
}
