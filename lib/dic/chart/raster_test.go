package chart_test

import (
	"bytes"
	"testing"

	"neurofit/lib/dic/chart"
)

// A train of 12.5 Hz has 20 spikes in 1.6 s, and 20,000 in 1600 s, whose middle is near 800 s.
func TestOnlyALongTrainIsShownInStretches(t *testing.T) {
	for spikes, want := range map[int]string{20: ">input<", 20_000: ">from 797.7 s<"} {
		times := make([]float64, spikes)
		for i := range times {
			times[i] = 80 * float64(i)
		}
		image, err := chart.Raster(times, 8.4).SVG()
		if err != nil || !bytes.Contains(image, []byte(want)) {
			t.Errorf("the figure of %d spikes lacks %q (%v)", spikes, want, err)
		}
		if strokes := bytes.Count(image, []byte("<path")); strokes > 400 {
			t.Errorf("the figure of %d spikes has %d strokes, which would run together", spikes, strokes)
		}
	}
}
