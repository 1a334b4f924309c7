// Package compare fits every method to real cells, by one fixed protocol.
// No paper does this; the notebooks compare and your-recording use it.
package compare

import (
	"context"
	"fmt"

	"neurofit/lib/compare"
	"neurofit/lib/recording"
	"neurofit/lib/recording/recfile"
	"neurofit/reproduce/recordings"
	"neurofit/reproduce/scale"
)

// history is how much of a test's voltage a model sees, ms.
const history = 100

// Cell is a real neuron, with the stretches on which it is fitted and tested.
type Cell struct {
	ID, Name string
	read     func(context.Context) (compare.Problem, error)
}

// Problem reads the cell's recordings. Without them its error wraps
// recordings.ErrUnavailable.
func (c Cell) Problem(ctx context.Context) (compare.Problem, error) { return c.read(ctx) }

// Cells returns the cells that are compared at a scale. The HVC cells are
// tested on another epoch, whose current peaks higher. The cortical cells got
// one stimulus several times, so they are tested on a later stretch of it.
func Cells(s scale.Scale) []Cell {
	hvcA := hvc("20120406_1_3_19", scale.Pick(s, 1500.0, 4000, 4000), "20120406_1_3_15")
	hvcB := hvc("20120116_1_1_6", 4000, "20120116_1_1_2")
	cells := []Cell{
		{ID: "hvc-a", Name: "HVC cell A", read: hvcA.read},
		{ID: "hvc-b", Name: "HVC cell B", read: hvcB.read},
		{ID: "competition", Name: "2007 competition cell", read: competition().read},
		{ID: "frozen-noise", Name: "frozen-noise cell", read: frozenNoise().read},
	}
	return scale.Pick(s, cells[:1], cells, cells)
}

// stretches says on which windows of its recordings a cell is fitted and tested.
type stretches struct {
	options recfile.Options
	train   window
	test    []window
}

// window is a part of one recording.
type window struct {
	voltage, current string  // Files. current is empty if it is in the voltage's.
	from, to         float64 // ms.
}

// hvc trains on the first trainFor ms of one epoch, and tests on 3 s of another.
func hvc(train string, trainFor float64, test string) stretches {
	epoch := func(name string, to float64) window {
		return window{voltage: name + "v.dat", current: name + "i.dat", to: to}
	}
	return stretches{
		options: recfile.Options{Step: 0.02, CurrentUnit: "nA", VoltageUnit: "mV"},
		train:   epoch(train, trainFor),
		test:    []window{epoch(test, 3000)},
	}
}

func competition() stretches {
	return stretches{
		options: recfile.Options{
			Step:           0.2,
			CurrentChannel: "1",
			CurrentUnit:    "pA",
			VoltageChannel: "2",
			VoltageUnit:    "mV",
		},
		train: window{voltage: "11-0.voltage", to: 4000},
		test: []window{
			{voltage: "11-0.voltage", from: 4000, to: 6700},
			{voltage: "11-1.voltage", from: 4000, to: 6700},
		},
	}
}

func frozenNoise() stretches {
	repeat := func(number int, from, to float64) window {
		return window{
			voltage: fmt.Sprintf("Cell3_Ger1Test_ch2_%d.ibw", number),
			current: fmt.Sprintf("Cell3_Ger1Test_ch3_%d.ibw", number),
			from:    from,
			to:      to,
		}
	}
	s := stretches{train: repeat(1009, 0, 10_000)}
	for number := 1009; number <= 1012; number++ {
		s.test = append(s.test, repeat(number, 10_000, 19_900))
	}
	return s
}

func (s stretches) read(ctx context.Context) (compare.Problem, error) {
	var sweeps []recording.Recording
	for _, w := range append([]window{s.train}, s.test...) {
		sweep, err := w.read(ctx, s.options)
		if err != nil {
			return compare.Problem{}, err
		}
		sweeps = append(sweeps, sweep)
	}
	return compare.NewProblem(sweeps[:1], sweeps[1:], history)
}

// read returns the window, named without the folder that it happens to lie in.
func (w window) read(ctx context.Context, options recfile.Options) (recording.Recording, error) {
	path, err := recordings.Path(ctx, w.voltage)
	if err == nil && w.current != "" {
		options.CurrentFile, err = recordings.Path(ctx, w.current)
	}
	if err != nil {
		return recording.Recording{}, err
	}
	sweeps, err := recfile.Load(path, options)
	if err != nil {
		return recording.Recording{}, err
	}
	whole := sweeps[0]
	whole.Name = w.voltage
	return whole.Window(w.from, w.to), nil
}
