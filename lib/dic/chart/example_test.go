package chart_test

import (
	"bytes"
	"fmt"
	"log"
	"math/rand/v2"

	"neurofit/lib/dic/chart"
	"neurofit/lib/dic/family"
	"neurofit/lib/figure"
)

func Example() {
	stg := family.STG()
	neurons, err := stg.Population(rand.New(rand.NewPCG(1, 0)), family.Target{Slow: -8, UltraSlow: 10}, 100)
	if err != nil {
		log.Fatal(err)
	}
	f := figure.New(1, 1)
	chart.Conductances(f.Panel(0, 0), stg, [][][]float64{neurons}, figure.Style{Label: "bursters"})
	image, err := f.SVG()
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println("the axis names the neurons:", bytes.Contains(image, []byte("bursters median")))
	// Output: the axis names the neurons: true
}
