package explore

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"neurofit/lib/dic"
	"neurofit/lib/dic/family"
	"neurofit/lib/neuron/population"
	"neurofit/lib/spike"
)

var (
	slowDIC      = Axis{Label: "slow conductance, g_s", Low: -20, High: 20, Control: "slow"}
	ultraSlowDIC = Axis{Label: "ultra-slow conductance, g_u", Low: 0, High: 20, Control: "ultraSlow"}
)

var dicControls = []Control{
	{"slow", slowDIC.Label, "× leak", stops(slowDIC.Low, slowDIC.High, 0.5), -4},
	{"ultraSlow", ultraSlowDIC.Label, "× leak", stops(ultraSlowDIC.Low, ultraSlowDIC.High, 0.5), 6},
	{"draw", "random draw", "", stops(1, 9, 1), 1},
}

var neuronColours = []Colour{Orange, Blue, Green}

func drawDIC(ctx context.Context, v Values) (p Picture, err error) {
	network, err := dic.Pretrained("stg")
	if err != nil {
		return p, err
	}
	stg, target := network.Family(), family.Target{Slow: v["slow"], UltraSlow: v["ultraSlow"]}
	p.Panels = []Panel{{
		Title: "The posterior; drag the target", Height: planeHeight,
		X: slowDIC, Y: ultraSlowDIC,
		Marks: []Mark{mark("target", Ring, Orange, []float64{target.Slow}, []float64{target.UltraSlow})},
	}}
	neurons, err := stg.Population(rand.New(rand.NewPCG(uint64(v["draw"]), 0)), target, len(neuronColours))
	if errors.Is(err, family.ErrUnreachable) {
		p.Warning = "No neuron with positive conductances reaches this target."
		return p, nil
	} else if err != nil {
		return p, err
	}
	protocol := stg.Protocol()
	protocol.Transient, protocol.Duration, protocol.TraceStep = 2000, 4000, 0.25 // ms; shorter than the paper's.
	responses, err := population.Simulate(ctx, stg.Model, neurons, protocol)
	if err != nil {
		return p, err
	}

	sodium, calcium := stg.Model.Index("Na"), stg.Model.Index("CaS")
	for k, response := range responses {
		p.read(fmt.Sprint("neuron ", k+1), "%s; gNa %.0f, gCaS %.1f mS/cm²",
			firing(response.Spikes), neurons[k][sodium], neurons[k][calcium])
	}
	p.Panels = append(p.Panels, stacked(responses, protocol.Duration-protocol.Transient))
	if len(responses[0].Spikes) < dic.MinSpikes {
		p.Warning = "Neuron 1 has too few spikes for a posterior."
		return p, nil
	}
	posterior, err := network.Infer(responses[0].Spikes)
	if err != nil {
		return p, err
	}
	p.Panels[0].Heat = density(posterior)
	return p, nil
}

func firing(times []float64) string {
	if class := spike.Classify(times); class != spike.Silent {
		return fmt.Sprintf("%v, %.0f Hz on average", class, spike.MeanRate(times))
	}
	return "silent"
}

// stacked draws voltages that last so many ms, each below the one before.
func stacked(responses []population.Response, duration float64) Panel {
	const apart = 140 // mV.
	panel := Panel{
		Title: "Three neurons with that target", Height: planeHeight,
		X: Axis{Label: "time (s)", High: duration / 1000},
		Y: Axis{Label: "V (mV), each 140 mV below the last", Low: -90 - 2*apart, High: 60},
	}
	for k, response := range responses {
		lowered := slices.Clone(response.Voltage)
		floats.AddConst(-apart*float64(k), lowered)
		label := fmt.Sprint("neuron ", k+1)
		panel.Marks = append(panel.Marks, trace(label, neuronColours[k], response.TraceStep/1000, lowered))
	}
	return panel
}

func density(posterior *dic.Posterior) *Heat {
	const columns, rows = 81, 41
	var grid []family.Target
	for _, ultraSlow := range ultraSlowDIC.points(rows) {
		for _, slow := range slowDIC.points(columns) {
			grid = append(grid, family.Target{Slow: slow, UltraSlow: ultraSlow})
		}
	}
	return &Heat{Label: "density, from neuron 1's spikes", Columns: columns, Values: single(posterior.Density(grid))}
}
