package training_test

import (
	"context"
	"fmt"
	"log"

	"neurofit/lib/device"
	"neurofit/lib/dic/dataset"
	"neurofit/lib/dic/family"
	"neurofit/lib/dic/training"
)

func Example() {
	ctx, stg := context.Background(), family.STG()
	rows, err := dataset.Generate(ctx, stg, dataset.Settings{Targets: 16, Seed: 1})
	if err != nil {
		log.Fatal(err)
	}
	settings := training.Compact()
	settings.Draws, settings.Batch = 4, 4 // One step; leave these alone for a real run.
	settings.Device = device.CPU
	model, err := training.Train(ctx, stg, rows, settings)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(model.Provenance().Parameters, "parameters")
	// Output: 40311 parameters
}
