// Package wavenet times training and prediction at the sizes of Fisco-Compte et al. (2024).
package wavenet

import (
	"cmp"
	"encoding/json"
	"os"
	"path/filepath"
	"testing"

	"neurofit/benchmarks/measure"
	"neurofit/lib/neuron"
	"neurofit/lib/recording"
	"neurofit/lib/stimulus"
	"neurofit/lib/wavenet"
	"neurofit/reproduce/scale"
	paper "neurofit/reproduce/wavenet"
)

func check(b *testing.B, err error) {
	b.Helper()
	if err != nil {
		b.Fatal(err)
	}
}

// saved names the file in which training leaves a network for prediction.
func saved(b *testing.B, c paper.Cell) string {
	folder := cmp.Or(os.Getenv("NEUROFIT_BENCH_DIR"), b.TempDir())
	return filepath.Join(folder, string(c)+".json")
}

// train times everything from the first simulated step to the compiled network.
// Most of Wang's time is the Cholesky factor of about 14,000 unknowns.
func train(b *testing.B, c paper.Cell, s scale.Scale) {
	var trained paper.Trained
	measure.Loop(b, func() {
		var err error
		trained, err = paper.Train(b.Context(), paper.ParadigmI(c, s))
		check(b, err)
	})
	data, err := json.Marshal(trained.Network)
	check(b, err)
	check(b, os.WriteFile(saved(b, c), data, 0o600))
}

func BenchmarkMorrisLecarTenth(b *testing.B)    { train(b, paper.MorrisLecar, scale.Quick) }
func BenchmarkMorrisLecar(b *testing.B)         { train(b, paper.MorrisLecar, scale.Paper) }
func BenchmarkMorrisLecarTwoCores(b *testing.B) { train(b, paper.MorrisLecar, scale.Paper) }
func BenchmarkWangTwoCores(b *testing.B)        { train(b, paper.Wang, scale.Paper) }

// predict times one step of a free run under the oscillatory test current.
func predict(b *testing.B, c paper.Cell) {
	network := new(wavenet.Network)
	if data, err := os.ReadFile(saved(b, c)); err == nil {
		check(b, json.Unmarshal(data, network))
	} else {
		trained, err := paper.Train(b.Context(), paper.ParadigmI(c, scale.Paper))
		check(b, err)
		network = trained.Network
	}
	protocol := c.Protocol()
	drive, err := protocol.TestStimulus(paper.Oscillatory, paper.PaperSeed)
	check(b, err)
	predictor := network.NewPredictor()
	inputs := make([]float64, len(protocol.Ranges))
	i := 0 // The sample of the current. At its end the run starts again.
	measure.Loop(b, func() {
		if i == 0 {
			copy(inputs, protocol.TestStart)
		}
		inputs[len(inputs)-1] = drive.Current[i]
		predictor.Predict(inputs, inputs)
		i++
		if i == len(drive.Current) {
			i = 0
		}
	})
}

func BenchmarkPredictMorrisLecar(b *testing.B) { predict(b, paper.MorrisLecar) }
func BenchmarkPredictWang(b *testing.B)        { predict(b, paper.Wang) }

// BenchmarkFit times the default fit, search included, on 6 s at 50 kHz.
func BenchmarkFit(b *testing.B) {
	drive, err := stimulus.Lorenz{}.Stimulus(6000, 0.02)
	check(b, err)
	run, err := neuron.Simulate(b.Context(), neuron.NaKL{}, drive, neuron.Options{})
	check(b, err)
	measure.Loop(b, func() {
		_, _, err := wavenet.Fit(b.Context(), []recording.Recording{run.Recording()}, wavenet.Settings{})
		check(b, err)
	})
}
