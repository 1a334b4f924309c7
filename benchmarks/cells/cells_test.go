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

func scoreSteps(b *testing.B, name string) {
	b.Helper()
	errors, yardsticks := map[bool][]float64{}, map[bool][]float64{} // By whether the family is unseen.
	var worse, height, blocked, seconds float64
	for _, family := range cells.Families() {
		p := must(family.Cell().Problem(b.Context()))
		trial, fitted := try(b, name, p)
		miss, yardstick := trial.Steps.Count, compare.Summarize(p, nil, nil).Steps.Yardstick.Count
		errors[family.Unseen], yardsticks[family.Unseen] = append(errors[family.Unseen], miss), append(yardsticks[family.Unseen], yardstick)
		if miss > max(0.15, yardstick) {
			worse++
		}
		for _, sweep := range p.Test {
			forecast := must(fitted.Forecast(b.Context(), sweep.Voltage[:sweep.Samples(p.History)], sweep.Stimulus()))
			if plateau(forecast, sweep) > max(plateau(sweep.Voltage, sweep)+10, -35) {
				blocked++
			}
		}
		height, seconds = max(height, trial.Steps.Features["height_mV"], trial.Steps.Features["peak_mV"]), max(seconds, trial.Seconds)
		b.Logf("%s: %s %.3f, interpolation %.3f, %.0f s, %v", family.Name, fitted.Method, miss, yardstick, trial.Seconds, trial.Steps.Features)
	}
	for unit, value := range map[string]float64{
		"median": num.Median(errors[false]), "yardstick": num.Median(yardsticks[false]),
		"unseen": num.Median(errors[true]), "unseen-yardstick": num.Median(yardsticks[true]),
		"worse": worse, "height-mV": height, "blocked": blocked, "longest-s": seconds,
	} {
		b.ReportMetric(value, unit)
	}
}

// plateau returns the highest level above which a trace stays for 100 ms. In depolarisation block it lies far above the troughs between spikes.
func plateau(voltage []float64, sweep recording.Recording) float64 {
	highest := math.Inf(-1)
	for from, n := 0, sweep.Samples(100); from+n <= len(voltage); from += n / 4 {
		highest = max(highest, slices.Min(voltage[from:from+n]))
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
		for _, family := range slices.DeleteFunc(cells.Families(), func(f cells.Family) bool { return f.Unseen }) {
			sweeps, lower := must(family.Sweeps(b.Context())), map[bool][]recording.Recording{}
			for k, level := range protocol.Levels(sweeps) {
				lower[3*level.Rank < 2*level.Of] = append(lower[3*level.Rank < 2*level.Of], sweeps[k])
			}
			p := must(compare.NewProblem(lower[true], lower[false], 100))
			p.Threshold, p.ByCrossing = cells.StepThreshold, true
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
			coincidences, own, similarities = append(coincidences, s.Coincidence4), append(own, repeatability), append(similarities, *trial.MdStar)
			miscounts, seconds = append(miscounts, 100*math.Abs(float64(s.ForecastSpikes)/float64(s.TrueSpikes)-1)), append(seconds, trial.Seconds)
			b.Logf("%s: %s %+v in %.0f s", cell.Name, fitted.Method, s, trial.Seconds)
		}
	}
	for unit, value := range map[string]float64{
		"coincidence": stat.Mean(coincidences, nil), "own-%": 100 * floats.Sum(coincidences) / floats.Sum(own), "Md": stat.Mean(similarities, nil),
		"miscount-%": stat.Mean(miscounts, nil), "worst-miscount-%": slices.Max(miscounts), "longest-s": slices.Max(seconds),
	} {
		b.ReportMetric(value, unit)
	}
}

// BenchmarkRunawaysTwoCores counts them over five seeds of iaf, which is auto's usual choice. Auto itself refuses a model that runs away.
func BenchmarkRunawaysTwoCores(b *testing.B) {
	all := slices.Concat(cells.Cells(scale.Standard), cells.Noise(scale.Standard).Cells, cells.Steps(scale.Paper)[0].Cells)
	runaways, fits := 0.0, 0.0
	for b.Loop() {
		for _, cell := range all {
			p := must(cell.Problem(b.Context()))
			p.Test = p.Test[:1]
			for _, sweep := range p.Train {
				if len(p.Train) > 1 && slices.Max(sweep.Current) > slices.Max(p.Test[0].Current) {
					p.Test = []recording.Recording{sweep}
				}
			}
			settings := compare.Settings{Methods: []compare.Method{must(method.ByName("iaf"))}, Seeds: 5, Seed: 1}
			row := must(compare.Run(b.Context(), p, settings)).Rows[0]
			runaways, fits = runaways+float64(row.Runaways()), fits+float64(row.Scored)
		}
	}
	b.ReportMetric(runaways, "runaways")
	b.ReportMetric(fits, "fits")
}

// BenchmarkConductance fits the family that takes longest, and leaves its model for NEURON.
func BenchmarkConductance(b *testing.B) {
	p := must(cells.Families()[2].Cell().Problem(b.Context()))
	var fitted *freerun.Model
	var report freerun.Report
	before := machine.ProcessorTime()
	measure.Loop(b, func() {
		var err error
		if fitted, report, err = freerun.Fit(b.Context(), p.Train, freerun.Settings{Seed: 1}); err != nil {
			b.Fatal(err)
		}
	})
	b.ReportMetric(1000*(machine.ProcessorTime()-before).Seconds()/float64(b.N*report.Candidates), "cpu-ms/candidate")

	const current, step, samples = 0.6, 0.025, 80_000 // nA, ms.
	drive := recording.Stimulus{Step: step, Unit: recording.Nanoampere, Current: slices.Repeat([]float64{current}, samples)}
	spikes := len(spike.Crossings(must(fitted.Forecast(b.Context(), []float64{-70}, drive)), step, cells.StepThreshold))
	if folder := os.Getenv("NEUROFIT_BENCH_DIR"); folder != "" {
		problem := must(json.Marshal(struct {
			Model             compartment.Description
			Steps, Spikes     int
			Current, Duration float64
		}{fitted.Description, report.Steps, spikes, current, step * samples}))
		if err := os.WriteFile(filepath.Join(folder, "general.json"), problem, 0o600); err != nil {
			b.Fatal(err)
		}
	}
}
