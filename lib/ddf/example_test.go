package ddf_test

import (
	"context"
	"fmt"
	"log"
	"math"
	"slices"

	"neurofit/lib/ddf"
	"neurofit/lib/neuron"
	"neurofit/lib/recording"
	"neurofit/lib/score"
	"neurofit/lib/stimulus"
)

// Fit the first half of a simulated recording, and forecast the second.
func Example() {
	ctx := context.Background()
	drive, err := stimulus.Lorenz{}.Stimulus(300, 0.02)
	if err != nil {
		log.Fatal(err)
	}
	run, err := neuron.Simulate(ctx, neuron.NaKL{}, drive, neuron.Options{})
	if err != nil {
		log.Fatal(err)
	}
	cell := run.Recording()
	train := cell.Window(0, 150)

	// Settings{} would choose everything from the data, in a few seconds.
	paper := &ddf.Plain{Dimension: 3, Delay: 25, Basis: ddf.Basis{Shape: 0.003}, Ridge: 100}
	model, _, err := ddf.Fit(ctx, []recording.Recording{train}, ddf.Settings{Centres: 200, Plain: paper})
	if err != nil {
		log.Fatal(err)
	}
	forecast, err := model.Forecast(ctx, train.Voltage, drive)
	if err != nil {
		log.Fatal(err)
	}
	r := score.Correlation(cell.Voltage[train.Len():], forecast[train.Len():])
	fmt.Println("correlation above 0.8:", r > 0.8)
	// Output: correlation above 0.8: true
}

// Learn a leaky membrane from its response to two sine waves, and then give it a steady current.
func ExamplePaperFit() {
	// The membrane is C dV/dt = I − g (V + 70), so a current of 5 holds it at −60 mV.
	const h, capacitance, leak = 0.1, 2, 0.5 // ms, µF/cm², mS/cm².
	var current []float64
	for n := range 2000 {
		time := h * float64(n)
		current = append(current, 8*math.Sin(time/7)+4*math.Sin(time))
	}
	voltage := []float64{-70}
	for n := range len(current) - 1 {
		meanCurrent := (current[n] + current[n+1]) / 2
		voltage = append(voltage, voltage[n]+h/capacitance*(meanCurrent-leak*(voltage[n]+70)))
	}

	// It has no gates, so the present voltage is state enough.
	settings := ddf.PaperSettings{Centres: 10, Dimension: 1, Shape: 0.005, Ridge: 1e-6}
	m, err := ddf.PaperFit(voltage, current, settings)
	if err != nil {
		log.Fatal(err)
	}
	forecast := m.Forecast([]float64{-70}, slices.Repeat([]float64{5}, 500))
	fmt.Printf("capacitance: %.2f µF/cm²\n", h/m.Weights[settings.Centres])
	fmt.Printf("steady voltage: %.1f mV\n", forecast[len(forecast)-1])
	// Output:
	// capacitance: 2.00 µF/cm²
	// steady voltage: -60.0 mV
}
