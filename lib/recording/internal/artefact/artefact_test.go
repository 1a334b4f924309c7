package artefact_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"neurofit/lib/neuron"
	"neurofit/lib/recording"
	"neurofit/lib/recording/internal/artefact"
	"neurofit/lib/spike"
	"neurofit/lib/stimulus"
)

const step, duration = 0.05, 1500 // ms.

func waveform(at func(t float64) float64) recording.Stimulus {
	drive := recording.Stimulus{Step: step, Unit: recording.MicroamperePerCm2}
	for i := range int(duration / step) {
		drive.Current = append(drive.Current, at(float64(i)*step))
	}
	return drive
}

func during(on bool, level float64) float64 {
	if on {
		return level
	}
	return 0
}

// cells returns the NaKL neuron under several protocols, with the noise of a rig in its voltage.
func cells(t *testing.T) map[string]recording.Recording {
	chaos, _ := stimulus.Lorenz{}.Stimulus(duration, step)
	noise, _ := stimulus.OrnsteinUhlenbeck{Mean: 2, Rate: 0.3, Noise: 4, Seed: 1}.Stimulus(duration, step)
	noise.Unit = chaos.Unit
	all := map[string]recording.Recording{}
	for name, drive := range map[string]recording.Stimulus{
		"chaos": chaos, "noise": noise,
		"step":   waveform(func(t float64) float64 { return during(t > 200 && t < 1200, 12) }),
		"sine":   waveform(func(t float64) float64 { return 10 * math.Sin(t/4) }),
		"pulses": waveform(func(t float64) float64 { return during(math.Mod(t, 50) > 48, 20) }),
		"EPSCs":  waveform(func(t float64) float64 { return 60 * math.Mod(t, 40) * math.Exp(-math.Mod(t, 40)) }),
	} {
		run, err := neuron.Simulate(t.Context(), neuron.NaKL{}, drive, neuron.Options{})
		if err != nil {
			t.Fatal(err)
		}
		all[name] = run.Recording()
		if len(spike.Detect(all[name].Voltage, step).Times) < 10 {
			t.Fatalf("the cell hardly fires under %s", name)
		}
	}
	return all
}

// measure adds a copy of the voltage to the current, and then noise to both.
func measure(cell recording.Recording, copied func(v []float64, i int) float64, noise float64) []recording.Recording {
	random, v := rand.New(rand.NewPCG(1, 2)), cell.Voltage
	cell.Voltage, cell.Current = slices.Clone(v), slices.Clone(cell.Current)
	for i := 3; i < len(v); i++ {
		cell.Current[i] += copied(v, i) + noise*random.NormFloat64()
		cell.Voltage[i] += noise * random.NormFloat64()
	}
	return []recording.Recording{cell}
}

var copies = map[string]func(v []float64, i int) float64{
	"capacitive": func(v []float64, i int) float64 { return -(v[i-1] - v[i-3]) },
	"peaks":      func(v []float64, i int) float64 { return 0.2 * max(v[i]+20, 0) },
}

func TestNoCleanCurrentIsFlagged(t *testing.T) {
	for name, cell := range cells(t) {
		for _, noise := range []float64{0, 0.1} {
			sweeps := measure(cell, func([]float64, int) float64 { return 0 }, noise)
			_, found := artefact.Find(sweeps)
			if _, alone := artefact.FindInSteps(sweeps); found || alone {
				t.Errorf("%s with noise %g: flagged (by the current alone: %v)", name, noise, alone)
			}
		}
	}
}

// The simulation knows the current that was injected.
func TestAnAddedCopyIsFoundAndRemoved(t *testing.T) {
	for name, cell := range cells(t) {
		for kind, copied := range copies {
			for _, noise := range []float64{0, 0.1} {
				sweeps := measure(cell, copied, noise)
				finding, found := artefact.Find(sweeps)
				if !found {
					t.Errorf("%s, %s, noise %g: not found", name, kind, noise)
					continue
				}
				currents, remedy := finding.Remove(sweeps)
				added := floats.Distance(sweeps[0].Current, cell.Current, math.Inf(1))
				left := floats.Distance(currents[0], cell.Current, math.Inf(1))
				// Where each spike follows an edge of the current after one delay, the two cannot be wholly parted.
				// Nor can the spike leak.
				locked := name == "EPSCs" || name == "pulses"
				isRemoved := left < 0.05*added+12*noise || locked && left < added/2
				if !isRemoved || floats.HasNaN(currents[0]) || (remedy == artefact.Levelled) != (name == "step") {
					t.Errorf("%s, %s, noise %g: remedy %d leaves %.3g of %.3g", name, kind, noise, remedy, left, added)
				}
			}
		}
	}
}

func TestAStepIsLevelledWithoutItsVoltage(t *testing.T) {
	cell := cells(t)["step"]
	sweeps := measure(cell, copies["capacitive"], 0.1)
	sweeps[0].Voltage = nil
	finding, found := artefact.FindInSteps(sweeps)
	if !found || finding.Spikes < len(spike.Detect(cell.Voltage, step).Times) {
		t.Fatalf("found %+v", finding)
	}
	currents, _ := finding.Remove(sweeps)
	within := currents[0][int(210/step):int(1190/step)]
	if slices.Min(within) != slices.Max(within) || !(math.Abs(within[0]-12) < 0.6) {
		t.Errorf("a step of 12 became %g to %g", floats.Min(within), floats.Max(within))
	}
}

func TestTheCommandIsUsedOnlyIfItIsTheStimulus(t *testing.T) {
	all := cells(t)
	measured := measure(all["step"], func(v []float64, i int) float64 { return copies["capacitive"](v, i) - 3 }, 0.1)
	currents, ok := artefact.FromCommand(measured, []recording.Recording{all["step"]})
	if !ok || !(math.Abs(currents[0][0]+3) < 0.3) || !(math.Abs(currents[0][10_000]-currents[0][0]-12) < 1e-9) {
		t.Errorf("a step of 12 on a holding current of -3 was not rebuilt (%v)", ok)
	}
	if _, ok := artefact.FromCommand(measured, []recording.Recording{all["pulses"]}); ok {
		t.Error("another protocol passed for the command")
	}
}

// The step lasts 100 ms, and the rests on its two sides only 30.
func TestBriefRestsAreKeptWhenAStepIsLevelled(t *testing.T) {
	drive := waveform(func(t float64) float64 { return during(t > 30 && t < 130, 30) })
	drive.Current = drive.Current[:int(160/step)]
	run, err := neuron.Simulate(t.Context(), neuron.NaKL{}, drive, neuron.Options{})
	if err != nil {
		t.Fatal(err)
	}
	sweeps := measure(run.Recording(), func(v []float64, i int) float64 { return 3 * copies["capacitive"](v, i) }, 0.1)
	finding, found := artefact.Find(sweeps)
	if !found {
		t.Fatal("the artefact was not found")
	}
	currents, remedy := finding.Remove(sweeps)
	at := func(ms float64) float64 { return currents[0][int(ms/step)] }
	if remedy != artefact.Levelled || !(math.Abs(at(15)) < 2 && math.Abs(at(80)-30) < 2 && math.Abs(at(150)) < 2) {
		t.Errorf("remedy %d gives %g, %g and %g for 0, 30 and 0", remedy, at(15), at(80), at(150))
	}
}
