package dic_test

import (
	"context"
	"fmt"
	"log"
	"math/rand/v2"

	"neurofit/lib/dic"
	"neurofit/lib/dic/family"
	"neurofit/lib/recording"
)

func Example() {
	train := recording.SpikeTrain{Name: "my cell"}
	for i := range 40 {
		train.Times = append(train.Times, 1000*float64(i)/14) // 14 Hz.
	}
	model, err := dic.Pretrained("stg")
	if err != nil {
		log.Fatal(err)
	}
	ctx := context.Background()
	neurons, err := model.Populate(ctx, train, dic.Settings{Size: 64, Seed: 1})
	if err != nil {
		log.Fatal(err)
	}
	_, comparison, err := neurons.Simulate(ctx, model.Family().Protocol())
	if err != nil {
		log.Fatal(err)
	}
	rate := comparison.Rows[0].Median
	fmt.Printf("%d neurons, %v at about %.0f Hz\n", len(neurons.Conductances), comparison.Class, rate)
	// Output: 64 neurons, spiking at about 14 Hz
}

// Two neurons with other conductances, and the same slow and ultra-slow DICs.
func ExamplePaperPopulation() {
	stg, random := family.STG(), rand.New(rand.NewPCG(1, 0))
	neurons, err := dic.PaperPopulation(stg, random, family.Target{Slow: -8, UltraSlow: 10}, 2)
	if err != nil {
		log.Fatal(err)
	}
	for _, g := range neurons {
		dics := dic.PaperDICs(stg.Model, g, stg.Threshold)
		fmt.Printf("g_Na %.0f mS/cm², g_s %.2f, g_u %.2f\n", g[stg.Model.Index("Na")], dics[1], dics[2])
	}
	// Output:
	// g_Na 6017 mS/cm², g_s -8.00, g_u 10.00
	// g_Na 7900 mS/cm², g_s -8.00, g_u 10.00
}
