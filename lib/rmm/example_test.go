package rmm_test

import (
	"context"
	"fmt"
	"log"
	"math/rand/v2"

	"neurofit/lib/recording"
	"neurofit/lib/rmm"
	"neurofit/lib/score"
	"neurofit/lib/stimulus"
)

// passiveCell is a membrane of 0.2 nF and 0.02 µS that rests at −65 mV, under a noisy current.
func passiveCell(duration float64, seed uint64) recording.Recording {
	drive, err := stimulus.OrnsteinUhlenbeck{Rate: 0.2, Noise: 0.15, Seed: seed}.Stimulus(duration, 0.2)
	if err != nil {
		log.Fatal(err)
	}
	cell := recording.Recording{Name: "passive cell", Step: drive.Step, Current: drive.Current, Unit: drive.Unit}
	v := -65.0
	for _, u := range drive.Current {
		cell.Voltage = append(cell.Voltage, v)
		v += drive.Step * (u - 0.02*(v+65)) / 0.2
	}
	return cell
}

func ExampleFit() {
	ctx, train, test := context.Background(), passiveCell(2000, 1), passiveCell(500, 2)
	model, _, err := rmm.Fit(ctx, []recording.Recording{train}, rmm.Settings{Epochs: 3, Members: 1})
	if err != nil {
		log.Fatal(err)
	}
	forecast, err := model.Forecast(ctx, test.Voltage[:500], test.Stimulus())
	if err != nil {
		log.Fatal(err)
	}
	membrane := model.Membrane(0)
	fmt.Printf("correlation %.2f, C = %.2f nF, G = %.2f µS\n",
		score.Correlation(test.Voltage, forecast), membrane.Capacitance, real(membrane.Admittance(-65, 0)))
	// Output: correlation 1.00, C = 0.20 nF, G = 0.02 µS
}

// The method as the paper states it, on 50 ms of the passive cell.
func ExamplePaperFit() {
	cell := passiveCell(50, 1)
	var v, u [][]float64 // By time, then by cell.
	for t := range cell.Len() {
		v = append(v, []float64{cell.Voltage[t]})
		u = append(u, []float64{cell.Current[t]})
	}
	const units = 2
	model, err := rmm.PaperFit(v, u, []float64{1}, cell.Step, units, rand.New(rand.NewPCG(1, 2)))
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("C = %.2f nF\n", model.C[0])
	// Output: C = 0.20 nF
}
