package recfile_test

import (
	"fmt"
	"log"

	"neurofit/lib/recording/recfile"
)

func ExampleLoad() {
	// A MATLAB structure with matrices V and I_pA, and a scalar dt_ms.
	sweeps, err := recfile.Load("../testdata/plain.mat", recfile.Options{Sweeps: []int{0, 2}})
	if err != nil {
		log.Fatal(err)
	}
	for _, sweep := range sweeps {
		fmt.Printf("%d samples at %g ms, ", sweep.Len(), sweep.Step)
		fmt.Printf("from %g mV and %g %s\n", sweep.Voltage[0], sweep.Current[0], sweep.Unit)
	}
	// Output:
	// 20 samples at 0.1 ms, from -70 mV and 0.1 nA
	// 20 samples at 0.1 ms, from -60 mV and 0.3 nA
}
