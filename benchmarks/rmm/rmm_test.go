//go:build unix

package rmm_test

import (
	"testing"

	"gonum.org/v1/gonum/floats"

	"neurofit/benchmarks/measure"
	"neurofit/internal/machine"
	"neurofit/lib/device"
	"neurofit/lib/progress"
	"neurofit/lib/recording"
	"neurofit/lib/rmm"
	"neurofit/lib/rmm/accel"
	paper "neurofit/reproduce/rmm"
)

func trial(b *testing.B, duration float64) recording.Circuit {
	b.Helper()
	circuit, _, err := paper.Trial(b.Context(), 0, duration, 1)
	if err != nil {
		b.Fatal(err)
	}
	return circuit
}

// load is the work of an epoch.
type load struct {
	training               rmm.Training
	batches, samples, shot int // Samples in a batch, and in a shot.
}

var (
	forcing       = load{rmm.TeacherForcing, 50, 30_000, 0}
	shooting      = load{rmm.MultipleShooting, 50, 30_000, 30}
	smallShooting = load{rmm.MultipleShooting, 500, 64 * 20, 20}
)

// train reports the rate of the fastest of some whole epochs: shuffling, gradients and
// Adam. That is the least disturbed by other programs, and the peers do the same.
func train(b *testing.B, l load, kind device.Kind) {
	const step, epochs = 0.1, 6 // ms.
	backend, err := accel.Choose(kind)
	if err != nil {
		b.Fatal(err)
	}
	samples := l.batches * l.samples
	sweeps := []recording.Circuit{trial(b, paper.WarmUp()+step*float64(samples)+1)}
	var seconds []float64
	settings := rmm.Settings{
		Training:   l.training,
		Plain:      true,
		Batches:    l.batches,
		Shot:       l.shot,
		Epochs:     epochs,
		Snapshots:  1,
		Backend:    backend,
		Validation: []recording.Circuit{trial(b, paper.WarmUp()+1001)},
		Progress:   func(progress.Step) { seconds = append(seconds, machine.ProcessorTime().Seconds()) },
	}
	measure.Loop(b, func() {
		seconds = nil
		if _, _, err := rmm.FitCircuit(b.Context(), sweeps, settings); err != nil {
			b.Fatal(err)
		}
	})
	epochSeconds := floats.SubTo(make([]float64, epochs), seconds[1:], seconds[:epochs])
	fastest := floats.Min(epochSeconds)
	b.ReportMetric(float64(samples)/1e6/fastest, "Msamples/cpu-s")
}

func BenchmarkTF(b *testing.B)           { train(b, forcing, device.CPU) }
func BenchmarkTFTenth(b *testing.B)      { train(b, load{rmm.TeacherForcing, 5, 30_000, 0}, device.CPU) }
func BenchmarkMS(b *testing.B)           { train(b, shooting, device.CPU) }
func BenchmarkSmallMS(b *testing.B)      { train(b, smallShooting, device.CPU) }
func BenchmarkGoMLXTF(b *testing.B)      { train(b, forcing, device.XLACPU) }
func BenchmarkGoMLXMS(b *testing.B)      { train(b, shooting, device.XLACPU) }
func BenchmarkGoMLXSmallMS(b *testing.B) { train(b, smallShooting, device.XLACPU) }

// freeRuns reports the simulated seconds per CPU second of so many runs at once.
func freeRuns(b *testing.B, count int) {
	const duration = 20_000 // ms.
	sweep := trial(b, duration)
	m, _, err := rmm.FitCircuit(b.Context(), []recording.Circuit{sweep}, rmm.Settings{
		Training: rmm.TeacherForcing, Plain: true, Epochs: 1, Validation: []recording.Circuit{sweep},
	})
	if err != nil {
		b.Fatal(err)
	}
	sweeps := make([]recording.Circuit, count)
	for k := range sweeps {
		sweeps[k] = trial(b, duration)
	}
	before := machine.ProcessorTime().Seconds()
	measure.Loop(b, func() {
		err := m.ObserveAll(b.Context(), sweeps, 0, 0, func(_ int, _ rmm.Prediction, diverged error) {
			if diverged != nil {
				b.Fatal(diverged)
			}
		})
		if err != nil {
			b.Fatal(err)
		}
	})
	simulated := float64(b.N*count) * duration / 1000 // s.
	b.ReportMetric(simulated/(machine.ProcessorTime().Seconds()-before), "x-real-time")
}

func BenchmarkFreeRun(b *testing.B)  { freeRuns(b, 1) }
func BenchmarkFreeRuns(b *testing.B) { freeRuns(b, rmm.Together) }

// BenchmarkFitCell is the default fit of one cell's 6 s.
func BenchmarkFitCell(b *testing.B) {
	cell := trial(b, 6000)[:1]
	measure.Loop(b, func() {
		if _, _, err := rmm.Fit(b.Context(), cell, rmm.Settings{}); err != nil {
			b.Fatal(err)
		}
	})
}
