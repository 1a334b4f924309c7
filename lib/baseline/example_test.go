package baseline_test

import (
	"context"
	"fmt"
	"log"
	"math"

	"neurofit/lib/baseline"
	"neurofit/lib/recording"
)

// A step of 0.1 nA lifts a cell from −70 to −60 mV, with a time constant of 20 ms.
func ExampleFitPassive() {
	sweep := recording.Recording{Step: 0.1, Unit: recording.Nanoampere}
	for i := range 2000 {
		voltage, current := -70.0, 0.0
		if since := sweep.Time(i) - 49.95; since > 0 {
			voltage += 10 * (1 - math.Exp(-since/20))
			current = 0.1
		}
		sweep.Voltage = append(sweep.Voltage, voltage)
		sweep.Current = append(sweep.Current, current)
	}
	cell, _, err := baseline.FitPassive(context.Background(), []recording.Recording{sweep})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.1f mV, %.0f MΩ, %.1f ms\n", cell.Rest, cell.Resistance, cell.Tau)
	// Output: -70.0 mV, 100 MΩ, 20.0 ms
}
