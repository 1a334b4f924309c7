package explore

import (
	"context"
	"encoding/json"
	"errors"
	"maps"
	"math"
	"math/rand/v2"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"
)

// draw returns the picture with some controls moved from their start.
func draw(t *testing.T, name string, moved Values) Picture {
	t.Helper()
	values := All[name].Start()
	maps.Copy(values, moved)
	p, err := All[name].Draw(t.Context(), values)
	if err != nil {
		t.Fatal(name, values, err)
	}
	return p
}

// number returns the first in a reading, or NaN.
func number(p Picture, label string) float64 {
	for _, reading := range p.Readings {
		digits := regexp.MustCompile(`-?\d[\d.]*`).FindString(reading.Text)
		if value, err := strconv.ParseFloat(digits, 64); err == nil && strings.HasPrefix(reading.Label, label) {
			return value
		}
	}
	return math.NaN()
}

// Each row is something that an explorable's page tells its reader.
func TestThePagesTellTheTruth(t *testing.T) {
	for _, c := range []struct {
		name      string
		moved     Values
		reading   string
		low, high float64
	}{
		{"ddf", nil, "coincidence", 0.7, 1},
		{"rpda", nil, "RPDA", 119, 121},
		{"rpda", nil, "one search", 20, 100},
		{"rpda", Values{"block": 2}, "one search", 119, 121},
		{"wavenet", nil, "RMS error", 0, 0.02},
		{"rmm", nil, "RMS error of the voltage", 5, 50},
		{"rmm", Values{"gain": 0.05}, "RMS error of the voltage", 0, 2.5},
	} {
		p := draw(t, c.name, c.moved)
		if got := number(p, c.reading); math.IsNaN(got) || got < c.low || got > c.high {
			t.Errorf("want %+v, got %v %s", c, p.Readings, p.Warning)
		}
	}
}

// The paper's Fig. 2: the sign of g_s separates bursting from spiking.
func TestTheSlowConductanceDecidesHowAllThreeNeuronsFire(t *testing.T) {
	for slow, want := range map[float64]string{-4: "bursting", 5: "spiking"} {
		p := draw(t, "dic", Values{"slow": slow})
		isOther := func(r Reading) bool { return !strings.HasPrefix(r.Text, want) }
		if len(p.Readings) != 3 || slices.ContainsFunc(p.Readings, isOther) {
			t.Errorf("at g_s = %g the neurons are %v", slow, p.Readings)
		}
	}
}

func TestADivergingModelSaysSo(t *testing.T) {
	for name, moved := range map[string]Values{"ddf": {"dimension": 1}, "wavenet": {"displaced": 4, "levels": 0}} {
		if p := draw(t, name, moved); !strings.Contains(p.Warning, "diverged") || len(p.Panels) != 2 {
			t.Errorf("%s %v warns %q, and reads %v", name, moved, p.Warning, p.Readings)
		}
	}
}

func TestAnyPositionOfTheControlsGivesAPictureThatCanBeSent(t *testing.T) {
	for name, explorable := range All {
		random := rand.New(rand.NewPCG(1, 0))
		for range 8 {
			values := Values{}
			for _, control := range explorable.Controls {
				last := len(control.Stops) - 1
				values[control.Name] = control.Stops[[]int{0, last, random.IntN(last)}[random.IntN(3)]]
			}
			p := draw(t, name, values)
			if _, err := json.Marshal(p); err != nil || len(p.Readings) == 0 && p.Warning == "" {
				t.Errorf("%s %v: %v, and %d readings", name, values, err, len(p.Readings))
			}
		}
	}
}

func TestACancelledRequestGivesNoPictureAndSpoilsNoLaterOne(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	for name, explorable := range All {
		if _, err := explorable.Draw(ctx, explorable.Start()); !errors.Is(err, context.Canceled) {
			t.Errorf("%s gave %v", name, err)
		}
		if p := draw(t, name, nil); p.Warning != "" {
			t.Errorf("%s then warns: %s", name, p.Warning)
		}
	}
}

func TestAValueBetweenTheStopsIsRefused(t *testing.T) {
	values := All["rmm"].Start()
	values["gain"] = 0.123
	if _, err := All["rmm"].Draw(t.Context(), values); err == nil || !strings.Contains(err.Error(), "gain") {
		t.Errorf("got %v", err)
	}
}

func TestATraceKeepsASpikeOfOneSample(t *testing.T) {
	signal := make([]float64, 100_000)
	signal[54_321] = 30
	m := trace("", Ink, 0.5, signal)
	if at := slices.Index(m.Y, 30); len(m.Y) > 2000 || at < 0 || m.X[at] != 27_160.5 || !slices.IsSorted(m.X) {
		t.Errorf("%d points, with the spike at index %d", len(m.Y), at)
	}
}
