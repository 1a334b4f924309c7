// Package cells_test scores fit auto and fit conductance on real cells, and times the latter for NEURON to match.
package cells_test

import (
	"encoding/json"
	"math"
	"os"
	"path/filepath"
	"slices"
	"testing"
	"time"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"neurofit/benchmarks/measure"
	"neurofit/internal/machine"
	"neurofit/internal/num"
	"neurofit/lib/compare"
	"neurofit/lib/freerun"
	"neurofit/lib/method"
	"neurofit/lib/model"
	"neurofit/lib/neuron/compartment"
	"neurofit/lib/recording"
	"neurofit/lib/recording/protocol"
	"neurofit/lib/spike"
	cells "neurofit/reproduce/compare"
	"neurofit/reproduce/scale"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// try is one default fit, on every core that the benchmark has.
func try(b *testing.B, name string, p compare.Problem) (compare.Trial, *method.Model) {
	b.Helper()
	began := time.Now()
	fitted := must(method.Fit(b.Context(), name, p.Train, model.Options{Seed: 1}))
	seconds := time.Since(began).Seconds()
	trial := p.Score(b.Context(), fitted)
	trial.Seconds = seconds
	if trial.Error != "" || trial.RanAway {
		b.Fatalf("%s on %s ran away or failed: %s", name, p.Train[0].Name, trial.Error)
	}
	return trial, fitted
}

// countErrors holds one value for each of some families of steps.
type countErrors struct{ method, interpolation []float64 }

// scoreSteps trains a method on alternate sweeps of every family, and forecasts the others.
func scoreSteps(b *testing.B, name string) {
	b.Helper()
	var seen, unseen countErrors // By whether the recipes were developed on the family.
	var worse, blocked int
	var heightError, longest float64 // mV, s.
	for _, family := range cells.Families() {
		p := must(family.Cell().Problem(b.Context()))
		trial, fitted := try(b, name, p)
		miss, features := trial.Steps.Count, trial.Steps.Features
		yardstick := compare.Summarize(p, nil, nil).Steps.Yardstick.Count

		group := &seen
		if family.Unseen {
			group = &unseen
		}
		group.method = append(group.method, miss)
		group.interpolation = append(group.interpolation, yardstick)
		if !(miss <= max(0.15, yardstick)) {
			worse++
		}
		blocked += blockedSweeps(b, fitted, p)
		heightError = max(heightError, features["height_mV"], features["peak_mV"])
		longest = max(longest, trial.Seconds)
		b.Logf("%s: %s %.3f, interpolation %.3f, %.0f s, %v",
			family.Name, fitted.Method, miss, yardstick, trial.Seconds, features)
	}
	b.ReportMetric(num.Median(seen.method), "median")
	b.ReportMetric(num.Median(seen.interpolation), "yardstick")
	b.ReportMetric(num.Median(unseen.method), "unseen")
	b.ReportMetric(num.Median(unseen.interpolation), "unseen-yardstick")
	b.ReportMetric(float64(worse), "worse")
	b.ReportMetric(heightError, "height-mV")
	b.ReportMetric(float64(blocked), "blocked")
	b.ReportMetric(longest, "longest-s")
}

// blockedSweeps counts the test sweeps in which a model falls into a depolarisation block that the cell lacks.
func blockedSweeps(b *testing.B, fitted *method.Model, p compare.Problem) (blocked int) {
	const (
		margin      = 10  // mV above the cell's own plateau.
		lowestBlock = -35 // mV.
	)
	for _, sweep := range p.Test {
		history := sweep.Voltage[:sweep.Samples(p.History)]
		forecast := must(fitted.Forecast(b.Context(), history, sweep.Stimulus()))
		allowed := max(plateau(sweep.Voltage, sweep)+margin, lowestBlock)
		if !(plateau(forecast, sweep) <= allowed) {
			blocked++
		}
	}
	return blocked
}

// plateau returns the highest level above which a trace stays for 100 ms.
// In depolarisation block it lies far above the troughs between spikes.
func plateau(voltage []float64, sweep recording.Recording) float64 {
	highest := math.Inf(-1)
	window := sweep.Samples(100)
	for from := 0; from+window <= len(voltage); from += window / 4 {
		highest = max(highest, slices.Min(voltage[from:from+window]))
	}
	return highest
}

func BenchmarkAutoStepsTwoCores(b *testing.B) {
	for b.Loop() {
		scoreSteps(b, "auto")
	}
}

func BenchmarkConductanceStepsTwoCores(b *testing.B) {
	for b.Loop() {
		scoreSteps(b, "conductance")
	}
}

// BenchmarkBeyondTwoCores trains on the lower two thirds of the steps, and forecasts the rest.
func BenchmarkBeyondTwoCores(b *testing.B) {
	var errors []float64
	for b.Loop() {
		for _, family := range cells.Families() {
			if family.Unseen {
				continue
			}
			sweeps := must(family.Sweeps(b.Context()))
			var weaker, stronger []recording.Recording
			for k, level := range protocol.Levels(sweeps) {
				if 3*level.Rank < 2*level.Of {
					weaker = append(weaker, sweeps[k])
				} else {
					stronger = append(stronger, sweeps[k])
				}
			}
			const history = 100 // ms.
			p := must(compare.NewProblem(weaker, stronger, history))
			p.Threshold = cells.StepThreshold
			p.ByCrossing = true
			trial, fitted := try(b, "auto", p)
			errors = append(errors, trial.Steps.Count)
			b.Logf("%s: %s %.3f", family.Name, fitted.Method, trial.Steps.Count)
		}
	}
	b.ReportMetric(num.Median(errors), "median")
	b.ReportMetric(slices.Max(errors), "worst")
}

func BenchmarkAutoNoiseTwoCores(b *testing.B) {
	var coincidences, own, similarities, miscounts, seconds []float64
	for b.Loop() {
		for _, cell := range cells.Noise(scale.Standard).Cells {
			p := must(cell.Problem(b.Context()))
			trial, fitted := try(b, "auto", p)
			repeatability, _ := p.Repeatability()
			s := trial.Scores
			countRatio := float64(s.ForecastSpikes) / float64(s.TrueSpikes)
			coincidences = append(coincidences, s.Coincidence4)
			own = append(own, repeatability)
			similarities = append(similarities, *trial.MdStar)
			miscounts = append(miscounts, 100*math.Abs(countRatio-1))
			seconds = append(seconds, trial.Seconds)
			b.Logf("%s: %s %+v in %.0f s", cell.Name, fitted.Method, s, trial.Seconds)
		}
	}
	b.ReportMetric(stat.Mean(coincidences, nil), "coincidence")
	b.ReportMetric(100*floats.Sum(coincidences)/floats.Sum(own), "own-%")
	b.ReportMetric(stat.Mean(similarities, nil), "Md")
	b.ReportMetric(stat.Mean(miscounts, nil), "miscount-%")
	b.ReportMetric(slices.Max(miscounts), "worst-miscount-%")
	b.ReportMetric(slices.Max(seconds), "longest-s")
}

// BenchmarkRunawaysTwoCores counts them over five seeds of iaf, which is auto's usual choice.
// Auto itself refuses a model that runs away.
func BenchmarkRunawaysTwoCores(b *testing.B) {
	underRichCurrents := cells.Cells(scale.Standard)
	underNoise := cells.Noise(scale.Standard).Cells
	underSteps := cells.Steps(scale.Paper)[0].Cells
	iaf := must(method.ByName("iaf"))
	settings := compare.Settings{Methods: []compare.Method{iaf}, Seeds: 5, Seed: 1}

	var runaways, fits int
	for b.Loop() {
		for _, cell := range slices.Concat(underRichCurrents, underNoise, underSteps) {
			p := must(cell.Problem(b.Context()))
			p.Test = []recording.Recording{hardestSweep(p)}
			row := must(compare.Run(b.Context(), p, settings)).Rows[0]
			runaways += row.Runaways()
			fits += row.Scored
		}
	}
	b.ReportMetric(float64(runaways), "runaways")
	b.ReportMetric(float64(fits), "fits")
}

// hardestSweep returns the first test sweep, or the strongest of several training sweeps if that is stronger.
func hardestSweep(p compare.Problem) recording.Recording {
	hardest := p.Test[0]
	if len(p.Train) == 1 {
		return hardest
	}
	for _, sweep := range p.Train {
		if slices.Max(sweep.Current) > slices.Max(hardest.Current) {
			hardest = sweep
		}
	}
	return hardest
}

// BenchmarkConductance fits the family that takes longest, and leaves its model for NEURON.
func BenchmarkConductance(b *testing.B) {
	slowest := cells.Families()[2]
	p := must(slowest.Cell().Problem(b.Context()))
	var fitted *freerun.Model
	var report freerun.Report
	before := machine.ProcessorTime()
	measure.Loop(b, func() {
		var err error
		fitted, report, err = freerun.Fit(b.Context(), p.Train, freerun.Settings{Seed: 1})
		if err != nil {
			b.Fatal(err)
		}
	})
	milliseconds := 1000 * (machine.ProcessorTime() - before).Seconds()
	b.ReportMetric(milliseconds/float64(b.N*report.Candidates), "cpu-ms/candidate")

	if folder := os.Getenv("NEUROFIT_BENCH_DIR"); folder != "" {
		leaveForNEURON(b, filepath.Join(folder, "general.json"), fitted, report.Steps)
	}
}

// peerProblem is what peer_neuron.py reads.
type peerProblem struct {
	Model    compartment.Description
	Steps    int     // Time steps that one candidate of the search takes.
	Spikes   int     // That our simulation gives under the current.
	Current  float64 // nA.
	Duration float64 // ms.
}

// leaveForNEURON writes a model with its spike count under one step, for the peer to match.
func leaveForNEURON(b *testing.B, path string, fitted *freerun.Model, steps int) {
	const (
		current = 0.6   // nA.
		step    = 0.025 // ms.
		samples = 80_000
		start   = -70 // mV.
	)
	drive := recording.Stimulus{
		Step:    step,
		Unit:    recording.Nanoampere,
		Current: slices.Repeat([]float64{current}, samples),
	}
	voltage := must(fitted.Forecast(b.Context(), []float64{start}, drive))
	problem := peerProblem{
		Model:    fitted.Description,
		Steps:    steps,
		Spikes:   len(spike.Crossings(voltage, step, cells.StepThreshold)),
		Current:  current,
		Duration: step * samples,
	}
	if err := os.WriteFile(path, must(json.Marshal(problem)), 0o600); err != nil {
		b.Fatal(err)
	}
}
