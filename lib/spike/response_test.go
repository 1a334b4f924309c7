package spike_test

import (
	"encoding/csv"
	"math"
	"os"
	"path/filepath"
	"strconv"
	"testing"

	"neurofit/lib/recording"
	"neurofit/lib/recording/recfile"
	"neurofit/lib/spike"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// step lasts from 100 to 600 ms.
func step(current float64, voltage func(since float64) float64) recording.Recording {
	r := recording.Recording{Step: 0.05, Unit: recording.Nanoampere}
	for i := range 14_000 {
		r.Voltage, r.Current = append(r.Voltage, -70), append(r.Current, 0.02)
		if since := float64(i)*r.Step - 100; since >= 0 && since < 500 {
			r.Voltage[i], r.Current[i] = voltage(since), 0.02+current
		}
	}
	return r
}

func TestClosedForms(t *testing.T) {
	// Triangles of 80 mV that rise in 1 ms and fall in 2 are 1.5 ms wide. The intervals are 10, 20, 40 and 80 ms.
	firing := measure(step(0.3, func(since float64) float64 {
		v := -50.0
		for _, peak := range []float64{25, 35, 55, 95, 175} {
			v = max(v, 30-80*max(peak-since, (since-peak)/2))
		}
		return v
	}), 100, 600, -20)
	sagging := measure(step(-0.1, func(since float64) float64 { return -80 - 3*math.Exp(-since/20) }), 100, 600, -20)
	for name, pair := range map[string][2]float64{
		"amplitude":  {firing.Amplitude, 0.3},
		"rate":       {firing.Rate, 10},
		"latency":    {firing.Latency, 25},
		"adaptation": {firing.Adaptation, 1.0 / 3},
		"peak":       {firing.Peak, 30},
		"height":     {firing.Height, 80},
		"width":      {firing.Width, 1.5},
		"resistance": {sagging.Resistance, 100},
		"sag":        {sagging.Sag, 3},
	} {
		if !(math.Abs(pair[0]/pair[1]-1) < 1e-3) {
			t.Errorf("the %s is %g, want %g", name, pair[0], pair[1])
		}
	}
	if !math.IsNaN(firing.Resistance) || !math.IsNaN(sagging.Latency) || sagging.Rate != 0 {
		t.Errorf("features were made up: %+v, %+v", firing, sagging)
	}
}

// The values are those of eFEL 5.7.34, from testdata/reference.py. It counts a width in whole samples.
func TestAgainstEFEL(t *testing.T) {
	folder := os.Getenv("NEUROFIT_RECORDINGS")
	if folder == "" {
		t.Skip("NEUROFIT_RECORDINGS is not set")
	}
	file := must(os.Open("testdata/efel.csv"))
	defer file.Close()
	rows, compared := must(csv.NewReader(file).ReadAll()), map[string]int{}
	for _, row := range rows[1:] {
		number := func(column int) float64 { return must(strconv.ParseFloat(row[column], 64)) }
		sweep := must(recfile.Load(filepath.Join(folder, row[0]), recfile.Options{Sweeps: []int{int(number(1))}}))[0]
		s := measure(sweep, number(2), number(3), -10)
		tolerances := []float64{0, sweep.Step + 1e-6, 0.002, 0.01, 1.5, 1.5 * sweep.Step, 0.02 * s.Resistance, 0.05}
		features := []float64{s.Spikes, s.Latency, s.Adaptation, s.Peak, s.Height, s.Width, s.Resistance, s.Sag}
		for k, got := range features {
			name, want := rows[0][4+k], number(4+k)
			isPassive := k >= 6 // eFEL gives these also for a step with spikes.
			if math.IsNaN(got) && (math.IsNaN(want) || isPassive) {
				continue
			}
			compared[name]++
			if !(math.Abs(got-want) <= tolerances[k]) {
				t.Errorf("%s, sweep %s: %s is %g, want %g", row[0], row[1], name, got, want)
			}
		}
	}
	for _, name := range rows[0][4:] {
		if compared[name] < 2 {
			t.Errorf("%s was compared %d times", name, compared[name])
		}
	}
}

func measure(sweep recording.Recording, from, to, threshold float64) spike.StepResponse {
	return spike.MeasureStep(sweep, from, to, spike.Crossings(sweep.Voltage, sweep.Step, threshold), threshold)
}
