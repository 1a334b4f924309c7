// Command train fits the small RMM that the book's explorable runs, and writes it to the file that it is given.
package main

import (
	"context"
	"encoding/json"
	"io"
	"log"
	"os"

	"neurofit/explore"
	"neurofit/internal/atomicfile"
	"neurofit/lib/neuron"
	"neurofit/lib/recording"
	"neurofit/lib/rmm"
)

func main() {
	if len(os.Args) != 2 {
		log.Fatal("run it as `go generate ./explore`")
	}
	if err := train(context.Background(), os.Args[1]); err != nil {
		log.Fatal(err)
	}
}

func inhibition(from, to int) rmm.Synapse {
	return rmm.Synapse{From: from, To: to, Prior: true, Reversal: neuron.ClampSynReversal}
}

func train(ctx context.Context, path string) error {
	const duration, noise, seed = 120_000, 0.05, 1 // ms, mV.
	circuit, err := explore.SimulateCircuit(ctx, duration, 0, seed)
	if err != nil {
		return err
	}
	model, _, err := rmm.FitCircuit(ctx, []recording.Circuit{circuit.Recorded(noise)}, rmm.Settings{
		Plain:         true,
		Training:      rmm.TeacherForcing,
		Step:          explore.CircuitStep,
		TimeConstants: []float64{1, 3, 8, 20, 50, 120, 300, 800},
		Hidden:        []int{12, 12},
		Synapses:      []rmm.Synapse{inhibition(1, 0), inhibition(0, 1)},
		Batches:       750,
		Epochs:        40,
		StepSize:      0.005,
		Anneal:        true,
		Snapshots:     1,
		Seed:          seed,
	})
	if err != nil {
		return err
	}
	return atomicfile.Write(path, func(w io.Writer) error { return json.NewEncoder(w).Encode(model) })
}
