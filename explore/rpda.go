package explore

import (
	"context"
	"math"
	"slices"
	"sync"

	"gonum.org/v1/gonum/floats"

	"neurofit/lib/neuron"
	"neurofit/lib/rpda"
	"neurofit/lib/score"
)

const (
	rpdaStep    = 0.025 // ms.
	rpdaSamples = 1600  // N.
)

// blockSizes end with a block as long as the recording, which is a free run.
var blockSizes = []float64{2, 8, 32, 128, 512, rpdaSamples}

var (
	sodiumAxis    = Axis{Label: "gNa (mS/cm²)", Low: 20, High: 240, Control: "sodium"}
	potassiumAxis = Axis{Label: "gK (mS/cm²)", Low: 2, High: 60, Control: "potassium"}
)

var rpdaControls = []Control{
	{"block", "block size, M", "samples", blockSizes, rpdaSamples},
	{"sodium", "first guess of gNa", "mS/cm²", stops(sodiumAxis.Low, sodiumAxis.High, 5), 220},
	{"potassium", "first guess of gK", "mS/cm²", stops(potassiumAxis.Low, potassiumAxis.High, 1), 5},
}

// trueConductances are NaKL's gNa and gK.
var trueConductances = []float64{120, 20}

// rest is its state (V, m, h, n) without a current.
var rest = []float64{-64.636, 0.036096, 0.649794, 0.344704}

// guessedNaKL is the NaKL neuron with other conductances.
type guessedNaKL struct {
	neuron.NaKL
	sodium, potassium float64
}

// Derivative adds to NaKL's the currents through the conductances that are too much.
func (g guessedNaKL) Derivative(dst, state []float64, current float64) {
	v, m, h, n := state[0], state[1], state[2], state[3]
	sodium := (g.sodium - trueConductances[0]) * m * m * m * h * (50 - v)
	potassium := (g.potassium - trueConductances[1]) * n * n * n * n * (-77 - v)
	g.NaKL.Derivative(dst, state, current+sodium+potassium)
}

// runBlocks returns the voltage under four steps of current, with the data put back every M samples.
func runBlocks(p, measured []float64, M int) []float64 {
	levels := []float64{30, 15, -5, 45} // µA/cm².
	stepper := neuron.NewStepper(guessedNaKL{sodium: p[0], potassium: p[1]}, neuron.RK4)
	first := make([]float64, len(rest))
	twoSteps := func(x []float64, i int) (xa, xb []float64) {
		current := levels[i*len(levels)/rpdaSamples]
		stepper.Step(x, rpdaStep, current, current)
		copy(first, x)
		stepper.Step(x, rpdaStep, current, current)
		return first, x
	}
	return rpda.PaperRun(twoSteps, rest, measured, M)
}

// rpdaCell is the true neuron's voltage. A free run reads only the first sample of its data.
var rpdaCell = sync.OnceValue(func() []float64 {
	return runBlocks(trueConductances, slices.Repeat(rest[:1], rpdaSamples+1), rpdaSamples)
})

var surfaces memory[int, *Heat]

// surface returns the misfit over the plane of the two conductances.
func surface(ctx context.Context, M int) (*Heat, error) {
	const side = 21
	heat := &Heat{Label: "misfit (mV RMS)", Columns: side}
	for _, potassium := range potassiumAxis.points(side) {
		for _, sodium := range sodiumAxis.points(side) {
			voltage := runBlocks([]float64{sodium, potassium}, rpdaCell(), M)
			heat.Values = append(heat.Values, float32(score.RMSE(rpdaCell(), voltage)))
		}
		if err := ctx.Err(); err != nil {
			return nil, err
		}
	}
	return heat, nil
}

// search goes downhill from the end of a path with blocks of M samples, and adds its moves to the path.
func search(ctx context.Context, path [][]float64, M int) [][]float64 {
	lowest := math.Inf(1)
	run := func(p []float64) []float64 {
		if ctx.Err() != nil { // A perfect fit ends the search.
			return rpdaCell()
		}
		voltage := runBlocks(p, rpdaCell(), M)
		cost := rpda.PaperCost(voltage, rpdaCell())
		isMove := !floats.EqualApprox(p, path[len(path)-1], 1e-4) // The nudges for the Jacobian are smaller.
		if isMove && cost < lowest {
			path = append(path, slices.Clone(p))
		}
		lowest = min(lowest, cost)
		return voltage
	}
	low, high := []float64{sodiumAxis.Low, potassiumAxis.Low}, []float64{sodiumAxis.High, potassiumAxis.High}
	rpda.PaperMinimize(run, rpdaCell(), path[len(path)-1], low, high)
	return path
}

func drawRPDA(ctx context.Context, v Values) (p Picture, err error) {
	M := int(v["block"])
	heat, err := surfaces.get(M, func() (*Heat, error) { return surface(ctx, M) })
	if err != nil {
		return p, err
	}
	guess := []float64{v["sodium"], v["potassium"]}
	single, grown := search(ctx, [][]float64{guess}, M), [][]float64{guess}
	for _, size := range blockSizes[:1+slices.Index(blockSizes, v["block"])] {
		grown = search(ctx, grown, int(size))
	}
	singleEnd, grownEnd := single[len(single)-1], grown[len(grown)-1]

	const conductances = "gNa %.0f, gK %.1f mS/cm²"
	p.read("the cell", conductances, trueConductances[0], trueConductances[1])
	p.read("one search at this M", conductances, singleEnd[0], singleEnd[1])
	p.read("RPDA, with M growing to this", conductances, grownEnd[0], grownEnd[1])
	p.Panels = []Panel{{
		Title: "The cost surface; drag the first guess", Height: planeHeight,
		X: sodiumAxis, Y: potassiumAxis, Heat: heat,
		Marks: []Mark{
			mark("RPDA", Path, Blue, column(grown, 0), column(grown, 1)),
			mark("one search", Path, Orange, column(single, 0), column(single, 1)),
			mark("first guess", Ring, Ink, guess[:1], guess[1:]),
			mark("cell", Ring, Green, trueConductances[:1], trueConductances[1:]),
		},
	}, {
		Title: "The voltage, put back every M samples", Height: planeHeight,
		X: Axis{Label: "time (ms)", High: rpdaSamples * rpdaStep},
		Y: Axis{Label: "V (mV)", Low: -100, High: 60},
		Marks: []Mark{
			trace("cell", Ink, rpdaStep, rpdaCell()),
			trace("first guess", Faint, rpdaStep, runBlocks(guess, rpdaCell(), M)),
			trace("end of one search", Orange, rpdaStep, runBlocks(singleEnd, rpdaCell(), M)),
		},
	}}
	return p, ctx.Err()
}
