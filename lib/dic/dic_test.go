package dic

import (
	"context"
	"errors"
	"math"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"pgregory.net/rapid"

	"neurofit/internal/fortests/property"
	"neurofit/internal/num"
	"neurofit/lib/dic/dataset"
	"neurofit/lib/dic/family"
	"neurofit/lib/neuron/population"
	"neurofit/lib/recording"
	"neurofit/lib/spike"
)

func checked[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// regular returns n spikes the given interval apart.
func regular(n int, interval float64) []float64 {
	return floats.Span(make([]float64, n), 0, float64(n-1)*interval)
}

func TestPopulationsFireLikeTheNeuronBehindTheTrain(t *testing.T) {
	for _, name := range []string{"stg", "da"} {
		m := checked(Pretrained(name))
		fresh := checked(dataset.Generate(t.Context(), m.Family(), dataset.Settings{Targets: 64, Seed: 77}))
		rows := dataset.Active(fresh)[:24]
		var sameClass float64
		alarms := 0
		var misses []float64
		for _, row := range rows {
			p := checked(m.Populate(t.Context(), recording.SpikeTrain{Times: row.Clean}, Settings{Size: 8}))
			_, comparison, err := p.Simulate(t.Context(), m.Family().Protocol())
			if err != nil {
				t.Fatal(err)
			}
			if comparison.Warning() != "" || comparison.Irregular {
				alarms++
			}
			sameClass += comparison.SameClass / float64(len(rows))
			for _, compared := range comparison.Rows {
				misses = append(misses, compared.Error())
			}
		}
		if alarms > len(rows)/4 {
			t.Errorf("%s: %d of the model's own %d trains drew a warning", name, alarms, len(rows))
		}
		// A network that ignored the train would be right about half of the time.
		if miss := num.Median(slices.DeleteFunc(misses, math.IsNaN)); !(sameClass > 0.8 && miss < 0.1) {
			t.Errorf("%s: %.0f%% in the input's class, median error %.1f%%", name, 100*sameClass, 100*miss)
		}
	}
}

func TestDensityIntegratesToOneOverTheBox(t *testing.T) {
	m := checked(Pretrained("stg"))
	slowingDown := append(regular(30, 70), floats.Span(make([]float64, 11), 2130, 3130)...)
	posterior := checked(m.Infer(slowingDown))
	const cell = 0.2
	grid := []family.Target{{Slow: 21, UltraSlow: 5}}
	for slow := -20 + cell/2; slow < 20; slow += cell {
		for ultraSlow := cell / 2; ultraSlow < 20; ultraSlow += cell {
			grid = append(grid, family.Target{Slow: slow, UltraSlow: ultraSlow})
		}
	}
	density := posterior.Density(grid)
	mass := floats.Sum(density) * cell * cell
	if !(math.Abs(mass-1) < 0.03) || density[0] != 0 || posterior.Stretches != 2 {
		t.Errorf("mass %g over %d stretches, and density %g outside the box", mass, posterior.Stretches, density[0])
	}
}

func TestWindowsCoverTheWholeTrain(t *testing.T) {
	property.Check(t, func(t *rapid.T) {
		intervals := rapid.SliceOfN(rapid.Float64Range(1, 2000), MinSpikes, 300).Draw(t, "intervals")
		times := floats.CumSum(make([]float64, len(intervals)), intervals)
		most := rapid.IntRange(2, 64).Draw(t, "most")
		reached := times[0]
		for _, window := range cover(times, most, 3000) {
			first, last := window[0], window[len(window)-1]
			advances := first <= reached && last > reached
			sized := len(window) >= MinSpikes && len(window) <= most+1
			brief := len(window) == MinSpikes || last-first <= 3000
			if !advances || !sized || !brief {
				t.Fatalf("after %g ms comes the window %g", reached, window)
			}
			reached = last
		}
		if reached != times[len(times)-1] {
			t.Fatalf("the windows end at %g ms, and the train at %g ms", reached, times[len(times)-1])
		}
	})
}

func TestTheEndOfALongTrainCounts(t *testing.T) {
	times := regular(1000, 70) // Spiking for 70 s, then as long in bursts of five.
	for burst := range 470 {
		for k := range 5 {
			times = append(times, 70_000+150*float64(burst)+8*float64(k))
		}
	}
	posterior := checked(checked(Pretrained("stg")).Infer(times))
	bursting := slices.DeleteFunc(posterior.Sample(seeded(1), 1000), func(s family.Target) bool { return s.Slow > -2 })
	if len(bursting) < 300 || len(bursting) > 750 {
		t.Errorf("%d of 1000 samples burst, want about half", len(bursting))
	}
}

func TestUnfamiliarTrainsAreNamed(t *testing.T) {
	m := checked(Pretrained("stg"))
	for want, times := range map[string][]float64{
		"too slow for the stg model: its mean firing rate is 1 Hz":   regular(30, 1000),
		"too fast for the stg model: its mean firing rate is 200 Hz": regular(300, 5),
		"too irregular for the stg model: its interval variation":    append(regular(40, 20), 2900),
	} {
		if got := strings.Join(checked(m.Infer(times)).Warnings, "\n"); !strings.Contains(got, want) {
			t.Errorf("got warnings %q, want %q", got, want)
		}
	}
	if got := checked(m.Infer(regular(400, 70))).Warnings; got != nil {
		t.Errorf("an ordinary train drew %q", got)
	}
}

func TestAFamiliarTrainThatTheModelCannotMatchIsNamed(t *testing.T) {
	// A crab's LP neuron: six spikes 40 ms apart, every 620 ms. Each measure lies in DA's training range.
	var times []float64
	for i := range 6 * 40 {
		times = append(times, float64(620*(i/6)+40*(i%6)))
	}
	m := checked(Pretrained("da"))
	p := checked(m.Populate(t.Context(), recording.SpikeTrain{Times: times}, Settings{Size: 32}))
	warning := checked(p.Check(t.Context(), 0)).Warning()
	if len(p.Warnings()) > 0 || !strings.Contains(warning, "burst duration") {
		t.Errorf("the train drew %q, and the population %q", p.Warnings(), warning)
	}
}

func TestCheckTimes(t *testing.T) {
	for message, times := range map[string][]float64{
		"the train has 2, and at least 3": {1, 50},
		"spike 3 (40 ms) comes before":    {1, 50, 40},
		"spikes 2 and 3 are duplicates":   {1, 50, 50, 90},
		"spike 2 is at NaN":               {1, math.NaN(), 90},
		"look like seconds":               regular(100, 0.07),
		"would last 14 ms":                regular(8, 2), // A pacemaker at 0.5 Hz, in seconds.
		"the limit is":                    regular(maxSpikes+1, 70),
	} {
		if err := CheckTimes(times); err == nil || !strings.Contains(err.Error(), message) {
			t.Errorf("got %v, want an error saying %q", err, message)
		}
	}
}

func TestPopulateAll(t *testing.T) {
	m := checked(Pretrained("stg"))
	trains := []recording.SpikeTrain{
		{Name: "a", Times: regular(40, 70)},
		{Name: "short", Times: []float64{5}},
		{Name: "b", Times: regular(40, 70)},
	}
	all, warnings, err := m.PopulateAll(t.Context(), trains, Settings{Size: 20, Seed: 3, Workers: 3})
	const skipped = `"short" has no population`
	if err != nil || len(all) != 2 || len(warnings) != 1 || !strings.Contains(warnings[0], skipped) {
		t.Fatalf("got %d populations, warnings %q, error %v", len(all), warnings, err)
	}
	alone := checked(m.Populate(t.Context(), trains[2], Settings{Size: 20, Seed: 3}))
	same := func(p *Population) bool { return reflect.DeepEqual(p.Conductances, alone.Conductances) }
	if !same(all[1]) || same(all[0]) {
		t.Error("a population must depend on its train's name and the seed, and on nothing else")
	}
	shared := checked(m.Populate(t.Context(), trains[0], Settings{Size: 20, SharedTarget: true}))
	if len(slices.Compact(shared.Targets)) != 1 || len(slices.Compact(alone.Targets)) != 20 {
		t.Error("targets must be shared when asked, and only then")
	}

	stopped, stop := context.WithCancel(t.Context())
	stop()
	if _, _, err := m.PopulateAll(stopped, trains, Settings{}); !errors.Is(err, context.Canceled) {
		t.Errorf("a cancelled call gave %v", err)
	}
}

func TestCompare(t *testing.T) {
	// At 10, 12.5 and 20 Hz, and silent.
	responses := []population.Response{
		{Spikes: regular(5, 100)}, {Spikes: regular(5, 80)}, {Spikes: regular(5, 50)}, {},
	}
	c := Compare(spike.Describe(regular(5, 100)), responses)
	want := [][]string{c.Table()[0], {"spiking rate (Hz)", "10", "12.5", "10 to 20", "+25.0%"}}
	if c.SameClass != 0.75 || c.Counts[spike.Silent] != 1 || !reflect.DeepEqual(c.Table(), want) {
		t.Errorf("got %+v", c)
	}
}

func TestSavedNetworkLoadsAndADamagedOneDoesNot(t *testing.T) {
	m, path := checked(Pretrained("da")), filepath.Join(t.TempDir(), "da.json")
	if err := m.Save(path); err != nil {
		t.Fatal(err)
	}
	loaded, times := checked(Load(path)), regular(9, 1000)
	if got, want := checked(loaded.Infer(times)), checked(m.Infer(times)); got.Firing != want.Firing {
		t.Errorf("the loaded network reads %+v, the saved one %+v", got.Firing, want.Firing)
	}
	content := checked(os.ReadFile(path))
	otherFamily := []byte(strings.Replace(string(content), `"da"`, `"ca1"`, 1))
	for _, damaged := range [][]byte{nil, []byte("null"), []byte("[]"), content[:len(content)/2], otherFamily} {
		if err := os.WriteFile(path, damaged, 0o600); err != nil {
			t.Fatal(err)
		}
		if _, err := Load(path); err == nil || !strings.Contains(err.Error(), path) {
			t.Errorf("a damaged file of %d bytes gave %v", len(damaged), err)
		}
	}
}
