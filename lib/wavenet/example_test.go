package wavenet_test

import (
	"context"
	"fmt"
	"log"

	"neurofit/lib/neuron"
	"neurofit/lib/recording"
	"neurofit/lib/score"
	"neurofit/lib/stimulus"
	"neurofit/lib/wavenet"
)

func ExampleFit() {
	ctx := context.Background()
	training, test := noisyCell(3000, 1), noisyCell(1000, 2) // Any recordings of one cell.
	fitted, _, err := wavenet.Fit(ctx, []recording.Recording{training}, wavenet.Settings{Effort: 0.05})
	if err != nil {
		log.Fatal(err)
	}
	forecast, err := fitted.Forecast(ctx, test.Voltage[:test.Samples(100)], test.Stimulus())
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println("correlation above 0.5:", score.Correlation(test.Voltage, forecast) > 0.5)
	// Output: correlation above 0.5: true
}

// The paper's Paradigm I: learn both variables of the FitzHugh-Nagumo model.
func ExampleTrainer() {
	trainer, err := wavenet.NewTrainer(wavenet.Design{
		Frame:   wavenet.Frame{Spline: wavenet.Cubic, Displaced: 5, Levels: 1},
		Ranges:  []wavenet.Range{{Lo: -0.16, Hi: 0.8}, {Lo: -0.26, Hi: 0.02}, {Lo: 0, Hi: 0.1}}, // v, w, I.
		Outputs: 2,
	})
	if err != nil {
		log.Fatal(err)
	}
	cell := neuron.NewFitzHughNagumo()
	state := cell.Initial()
	stepper := neuron.NewStepper(cell, neuron.Euler)
	for _, current := range stimulus.ShuffledLevels(200, 0, 0.1, 1) {
		for range 2000 {
			inputs := []float64{state[0], state[1], current}
			stepper.Step(state, 0.05, current, current)
			if err := trainer.Add(inputs, state); err != nil {
				log.Fatal(err)
			}
		}
	}
	network, _, err := trainer.Solve(context.Background(), wavenet.PaperRegulariser, 0)
	if err != nil {
		log.Fatal(err)
	}
	// At I = 0.05 the equations rest where v(v − 1)(v − 0.14) + v/2.54 = 0.05, at v = 0.122.
	drive := must(stimulus.Stepwise{Levels: []float64{0.05}, Hold: 200}.Stimulus(0.05))
	run, err := network.FreeRun(context.Background(), cell.Initial(), drive)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("the network rests at v = %.3f\n", run.Outputs[0][4000])
	// Output: the network rests at v = 0.122
}
