package main

import (
	"encoding/json"
	"math"
	"math/rand/v2"
	"strconv"

	"neurofit/internal/atomicfile"
	"neurofit/internal/filekind"
	"neurofit/internal/fortests/toycell"
	"neurofit/lib/recording"
	"neurofit/lib/recording/recfile"
	"neurofit/lib/spike"

	"github.com/rogpeppe/go-internal/testscript"
	"gonum.org/v1/gonum/floats"
)

// toyCells are recordings that are easy to get wrong. Each comes with the spikes that its neuron fired in each sweep.
var toyCells = map[string]func() ([]recording.Recording, []int){
	"steady": func() ([]recording.Recording, []int) {
		return toycell.Usual.Steps(100, 500, -0.1, 0.05, 0.12, 0.16, 0.2, 0.24)
	},
	"short": func() ([]recording.Recording, []int) { return toycell.Usual.Steps(20, 95, -0.1, -0.05, 0.5) },
	"deep": func() ([]recording.Recording, []int) { // It rests at −86 mV, under −0.1 nA.
		cell := toycell.Usual
		cell.Rest = -86
		sweeps, spikes := cell.Steps(100, 300, -0.1, 0.1, 0.26, 0.32, 0.38)
		for _, sweep := range sweeps {
			add(sweep.Current, func(float64) float64 { return -0.1 })
		}
		return sweeps, spikes
	},
	"swing": func() ([]recording.Recording, []int) { // A passive membrane that passes 0 mV.
		return toycell.Cell{Rest: -65, Onset: 1000, Megohms: 800}.Steps(100, 500, -0.02, 0.02, 0.06, 0.07, 0.09)
	},
	"hum": func() ([]recording.Recording, []int) {
		cell := toycell.Cell{Rest: -68, Onset: -50, Megohms: 600, Jump: 0.006}
		sweeps, spikes := cell.Steps(100, 400, -0.03, 0.01, 0.035, 0.05, 0.065, 0.08)
		for k, sweep := range sweeps {
			add(sweep.Current, func(ms float64) float64 { return 0.004 * math.Sin(2*math.Pi*0.06*ms+float64(k)) })
		}
		return sweeps, spikes
	},
	"edge": func() ([]recording.Recording, []int) { // The electrode kicks by 50 mV per nA, and settles in 0.4 ms.
		levels := []float64{-0.6, -0.3, 0.3, 0.4, 0.6, 0.8}
		sweeps, spikes := toycell.Cell{Rest: -62, Onset: -45, Megohms: 35, Jump: 0.08}.Steps(100, 500, levels...)
		fading := func(ms float64) float64 { return during(ms >= 0, math.Exp(-ms/0.4)) }
		for k, sweep := range sweeps {
			add(sweep.Voltage, func(ms float64) float64 { return 50 * levels[k] * (fading(ms-100) - fading(ms-500)) })
		}
		return sweeps, spikes
	},
	"drift": func() (sweeps []recording.Recording, spikes []int) {
		for k, level := range []float64{-0.1, -0.05, 0.05, 0.12, 0.16} {
			cell := toycell.Usual
			cell.Rest += 3 * float64(k)
			sweep, count := cell.Steps(100, 500, level)
			sweeps = append(sweeps, sweep...)
			spikes = append(spikes, count...)
		}
		return sweeps, spikes
	},
	"ramp": func() (sweeps []recording.Recording, spikes []int) {
		for k, top := range []float64{0.25, 0.3, 0.35} {
			ramp := func(ms float64) float64 { return during(ms >= 100 && ms < 1100, top*(ms-100)/1000) }
			sweep, count := toycell.Usual.Record(toycell.Current(1200, ramp), k)
			sweeps = append(sweeps, sweep)
			spikes = append(spikes, count)
		}
		return sweeps, spikes
	},
	"kicked-pulses": func() ([]recording.Recording, []int) { // Too weak to fire, but 15 MΩ of the electrode add 75 mV.
		sweeps, spikes := pulses(0.25, 5)
		floats.AddScaled(sweeps[0].Voltage, 15, sweeps[0].Current)
		return sweeps, spikes
	},
	"sag": func() ([]recording.Recording, []int) {
		cell := toycell.Usual
		cell.Rest, cell.Sag = -58, 1.5
		return cell.Steps(100, 450, -0.3, -0.2, -0.1, 0.06, 0.1, 0.14, 0.18)
	},
	"noise": func() ([]recording.Recording, []int) { // 12 s of it.
		random, level := rand.New(rand.NewPCG(3, 4)), 0.0
		wander := func(float64) float64 {
			level += -level*toycell.Step/3 + 0.15*math.Sqrt(2*toycell.Step/3)*random.NormFloat64()
			return 0.1 + level
		}
		sweep, spikes := toycell.Usual.Record(toycell.Current(12_000, wander), 1)
		return []recording.Recording{sweep}, []int{spikes}
	},
	"pulses":       func() ([]recording.Recording, []int) { return pulses(2, 2.4) },
	"small-pulses": func() ([]recording.Recording, []int) { return pulses(0.5, 2) },
}

// during returns the value while something is on, and 0 otherwise.
func during(on bool, value float64) float64 {
	if on {
		return value
	}
	return 0
}

// add adds a function of time to a toy cell's trace.
func add(values []float64, at func(ms float64) float64) {
	for n := range values {
		values[n] += at(float64(n) / (1 / toycell.Step))
	}
}

// pulses gives one of a width (ms) and a size (nA) every 100 ms, and measures them with 5 pA of noise.
func pulses(width, size float64) ([]recording.Recording, []int) {
	train := func(ms float64) float64 { return during(ms >= 200 && math.Mod(ms, 100) < width, size) }
	sweep, spikes := toycell.Usual.Record(toycell.Current(1500, train), 1)
	random := rand.New(rand.NewPCG(1, 2))
	add(sweep.Current, func(float64) float64 { return 0.005 * random.NormFloat64() })
	return []recording.Recording{sweep}, []int{spikes}
}

// toy NAME writes one of toyCells to NAME.csv, as a rig would: with no mark of ours.
func toy(ts *testscript.TestScript, _ bool, args []string) {
	sweeps, _ := toyCells[args[0]]()
	var circuits []recording.Circuit
	for _, sweep := range sweeps {
		circuits = append(circuits, recording.Circuit{sweep})
	}
	path := ts.MkAbs(args[0] + ".csv")
	ts.Check(atomicfile.Write(path, recfile.Encode(path, filekind.Traces{}, circuits)))
}

// counted NAME checks that the output of `info --json` has a toy cell's true spikes in each sweep.
func counted(ts *testscript.TestScript, _ bool, args []string) {
	var info struct {
		Sweeps []struct{ Spikes int } `json:"per_sweep"`
	}
	ts.Check(json.Unmarshal([]byte(ts.ReadFile("stdout")), &info))
	_, want := toyCells[args[0]]()
	for k, count := range want {
		if info.Sweeps[k].Spikes != count {
			ts.Fatalf("the counts are %v, want %v", info.Sweeps, want)
		}
	}
}

// fires FILE NAME SLACK checks that each sweep of a forecast overshoots as often as a toy cell fired,
// give or take SLACK.
func fires(ts *testscript.TestScript, _ bool, args []string) {
	sweeps, err := recfile.Load(ts.MkAbs(args[0]), recfile.Options{})
	ts.Check(err)
	slack, err := strconv.Atoi(args[2])
	ts.Check(err)
	_, want := toyCells[args[1]]()
	for k, count := range want {
		got := len(spike.Crossings(sweeps[k].Voltage, sweeps[k].Step, 0))
		if got < count-slack || got > count+slack {
			ts.Fatalf("sweep %d has %d spikes, want %d", k, got, count)
		}
	}
}
