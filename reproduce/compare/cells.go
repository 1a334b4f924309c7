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
	options  recfile.Options
	train    part
	test     []part
	read     func(context.Context) (compare.Problem, error) // Instead of the three before.
}

// part is a window, in ms, of one recording.
type part struct {
	voltage, current string // current is empty if it is in the voltage's file.
	from, to         float64
}

// Cells returns the cells that are compared at a scale. The HVC cells are
// tested on another epoch, whose current peaks higher. The cortical cells got
// one stimulus several times, so they are tested on a later stretch of it.
func Cells(s scale.Scale) []Cell {
	hvc := recfile.Options{Step: 0.02, CurrentUnit: "nA", VoltageUnit: "mV"}
	epoch := func(name string, to float64) part { return part{name + "v.dat", name + "i.dat", 0, to} }
	noise := func(repeat int, from, to float64) part {
		return part{fmt.Sprintf("Cell3_Ger1Test_ch2_%d.ibw", repeat), fmt.Sprintf("Cell3_Ger1Test_ch3_%d.ibw", repeat), from, to}
	}
	cells := []Cell{
		{"hvc-a", "HVC cell A", hvc, epoch("20120406_1_3_19", scale.Pick(s, 1500.0, 4000, 4000)), []part{epoch("20120406_1_3_15", 3000)}, nil},
		{"hvc-b", "HVC cell B", hvc, epoch("20120116_1_1_6", 4000), []part{epoch("20120116_1_1_2", 3000)}, nil},
		{
			"competition", "2007 competition cell",
			recfile.Options{Step: 0.2, CurrentChannel: "1", CurrentUnit: "pA", VoltageChannel: "2", VoltageUnit: "mV"},
			part{"11-0.voltage", "", 0, 4000}, []part{{"11-0.voltage", "", 4000, 6700}, {"11-1.voltage", "", 4000, 6700}}, nil,
		},
		{
			"frozen-noise", "frozen-noise cell", recfile.Options{}, noise(1009, 0, 10_000),
			[]part{noise(1009, 10_000, 19_900), noise(1010, 10_000, 19_900), noise(1011, 10_000, 19_900), noise(1012, 10_000, 19_900)}, nil,
		},
	}
	return scale.Pick(s, cells[:1], cells, cells)
}

// Problem reads the cell's recordings. Without them its error wraps
// recordings.ErrUnavailable.
func (c Cell) Problem(ctx context.Context) (compare.Problem, error) {
	if c.read != nil {
		return c.read(ctx)
	}
	var sweeps []recording.Recording
	for _, p := range append([]part{c.train}, c.test...) {
		options := c.options
		path, err := recordings.Path(ctx, p.voltage)
		if err == nil && p.current != "" {
			options.CurrentFile, err = recordings.Path(ctx, p.current)
		}
		if err != nil {
			return compare.Problem{}, err
		}
		whole, err := recfile.Load(path, options)
		if err != nil {
			return compare.Problem{}, err
		}
		whole[0].Name = p.voltage
		sweeps = append(sweeps, whole[0].Window(p.from, p.to))
	}
	return compare.NewProblem(sweeps[:1], sweeps[1:], history)
}
