package report

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"neurofit/lib/dic/family"
	"neurofit/lib/figure"
	"neurofit/lib/neuron/population"
	"neurofit/lib/spike"
	"neurofit/reproduce/dic"
	"neurofit/reproduce/ledger"
	"neurofit/reproduce/scale"
	"neurofit/reproduce/seed"
)

// MapSettings are those of Fig. 2.
type MapSettings struct {
	Rows       int             // Of the grid, which has twice as many columns.
	Neurons    int             // In each cell.
	Iterations int             // Of the compensation; 0 is the linear method.
	Examples   []family.Target // At which a neuron's voltage is drawn.
}

var mapProtocol = MapSettings{
	Rows:       dic.MapRows.Standard,
	Neurons:    dic.MapNeurons.Standard,
	Iterations: family.STG().Iterations,
	Examples:   dic.ExampleTargets("stg"),
}

// Check names a value that cannot be used.
func (c MapSettings) Check() error {
	return cmp.Or(
		inRange("Rows", c.Rows, 2, 40),
		inRange("Neurons", c.Neurons, 1, 32),
		inRange("Iterations", c.Iterations, 0, 20),
		checkTargets("Examples", c.Examples),
	)
}

// Maps returns Fig. 2, with its claims.
func Maps(ctx context.Context, s scale.Scale) (ledger.Exhibit, error) {
	drawn, err := drawMaps(ctx, s, mapProtocol)
	return judgedBy(ctx, s, judgeMaps, drawn, err)
}

// drawMaps draws Fig. 2 from the first grid. Below it come the appendix's map of entropy, and some voltages.
func drawMaps(ctx context.Context, s scale.Scale, c MapSettings) (ledger.Exhibit, error) {
	jobs := dic.MapGrid(dic.MapRows.Asked(s, c.Rows), dic.MapNeurons.Asked(s, c.Neurons), c.Iterations, 0)
	grids, err := loadGrids(ctx, jobs)
	if err != nil {
		return ledger.Exhibit{}, err
	}
	const mapRows = 3
	g, traceRows := grids[0], rowsFor(len(c.Examples), 2)
	const title = "Firing of STG populations without noise: medians of %s per cell"
	f := titled(mapRows+traceRows, 2, fmt.Sprintf(title, ledger.Counted(g.perCell(), "neuron")))
	f.RowHeight = 1.85
	f.RowWeights = slices.Concat(slices.Repeat([]float64{1}, mapRows), slices.Repeat([]float64{0.7}, traceRows))

	letters := []string{"A1", "A2", "A3", "A4", "B"}
	for i, d := range mappedDescriptors() {
		g.draw(f.Panel(i/2, i%2).Letter(letters[i]), figure.ColorScale{Label: d.Label()}, medianOf(d))
	}
	mixture := f.Panel(2, 1).Letter("C")
	g.draw(mixture, figure.ColorScale{Label: "entropy of classes", High: 1}, entropy)

	responses, err := exampleVoltages(ctx, c)
	for i, response := range responses {
		target := c.Examples[i]
		numberPoint(mixture, target.Slow, target.UltraSlow, i+1)
		panel := f.Panel(mapRows+i/2, i%2).Letter(fmt.Sprint("D", i+1)).Labels("time (ms)", "voltage (mV)")
		panel.Title(fmt.Sprintf("point %d, %s: %s", i+1, pointName(target), spike.Classify(response.Spikes)))
		const span = 600 // ms.
		shown := response.Voltage[:int(span/response.TraceStep)]
		panel.Trace(0, response.TraceStep, shown, figure.Style{Width: 0.6}).YRange(-85, 60).YTicks(-50, 0, 50)
	}
	return ledger.Exhibit{Figure: f}, err
}

// exampleVoltages simulates one random neuron at each example's target, without noise.
func exampleVoltages(ctx context.Context, c MapSettings) ([]population.Response, error) {
	stg := family.STG()
	stg.Iterations = c.Iterations
	var neurons [][]float64
	for i, target := range c.Examples {
		one, err := stg.Population(seed.Random("dic/map examples", i), target, 1)
		if err != nil {
			return nil, err
		}
		neurons = append(neurons, one...)
	}
	protocol := stg.Protocol()
	protocol.TraceStep = 0.1 // ms.
	return population.Simulate(ctx, stg.Model, neurons, protocol)
}
