package accel_test

import (
	"fmt"
	"log"

	"neurofit/lib/device"
	"neurofit/lib/rmm"
	"neurofit/lib/rmm/accel"
)

func ExampleChoose() {
	backend, err := accel.Choose(device.CPU) // device.Auto would take a GPU where that is faster.
	if err != nil {
		log.Fatal(err)
	}
	settings := rmm.Settings{Backend: backend}
	fmt.Println("training on", settings.Backend)
	// Output: training on cpu
}
