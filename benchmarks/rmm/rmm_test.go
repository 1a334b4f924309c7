//go:build unix

package rmm_test

import (
	"testing"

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

// batchDuration holds the paper's batch of 30,000 samples, in ms.
const batchDuration = 3000

// train reports the rate of whole epochs: shuffling, gradients and Adam. It
// leaves out the first, in which GoMLX compiles, and the last, which validates.
func train(b *testing.B, training rmm.Training, kind device.Kind, batches, epochs int) {
	backend, err := accel.Choose(kind)
	if err != nil {
		b.Fatal(err)
	}
	sweeps := []recording.Circuit{trial(b, paper.WarmUp()+float64(batches*batchDuration)+1)}
	var seconds []float64
	settings := rmm.Settings{
		Training: training, Plain: true, Batches: batches, Epochs: epochs + 2, Snapshots: 1, Backend: backend,
		Validation: []recording.Circuit{trial(b, paper.WarmUp()+1001)},
		Progress:   func(progress.Step) { seconds = append(seconds, machine.ProcessorTime().Seconds()) },
	}
	measure.Loop(b, func() {
		seconds = nil
		if _, _, err := rmm.FitCircuit(b.Context(), sweeps, settings); err != nil {
			b.Fatal(err)
		}
	})
	b.ReportMetric(float64(epochs*batches*batchDuration*10)/1e6/(seconds[epochs+1]-seconds[1]), "Msamples/cpu-s")
}

func BenchmarkTF(b *testing.B)      { train(b, rmm.TeacherForcing, device.CPU, 50, 2) }
func BenchmarkTFTenth(b *testing.B) { train(b, rmm.TeacherForcing, device.CPU, 5, 20) }
func BenchmarkMS(b *testing.B)      { train(b, rmm.MultipleShooting, device.CPU, 50, 2) }
func BenchmarkGoMLXTF(b *testing.B) { train(b, rmm.TeacherForcing, device.XLACPU, 50, 1) }
func BenchmarkGoMLXMS(b *testing.B) { train(b, rmm.MultipleShooting, device.XLACPU, 50, 1) }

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
	b.ReportMetric(float64(b.N*count)*duration/1000/(machine.ProcessorTime().Seconds()-before), "x-real-time")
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
