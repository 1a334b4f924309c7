package spike_test

import (
	"math"
	"testing"

	"pgregory.net/rapid"

	"neurofit/internal/fortests/property"
	"neurofit/internal/fortests/toycell"
	"neurofit/lib/spike"
)

func TestAPassiveMembraneNeverSpikes(t *testing.T) {
	property.Check(t, func(t *rapid.T) {
		cell := toycell.Cell{Rest: rapid.Float64Range(-80, -55).Draw(t, "rest"), Onset: 1000, Megohms: 500}
		swing, length := rapid.Float64Range(20, 120).Draw(t, "swing"), rapid.Float64Range(5, 300).Draw(t, "length")
		sweeps, _ := cell.Steps(50, 50+length, swing/cell.Megohms)
		if found := spike.In(sweeps[0]).Times; len(found) > 0 {
			t.Fatalf("spikes at %v", found)
		}
	})
}

// The toy cell counts its own spikes.
func TestAnElectrodesKickIsNoSpikeAndHidesNone(t *testing.T) {
	property.Check(t, func(t *rapid.T) {
		level, kick := rapid.Float64Range(0.2, 0.9).Draw(t, "nA"), rapid.Float64Range(0, 80).Draw(t, "mV per nA")
		sweeps, want := toycell.Cell{Rest: -62, Onset: -45, Megohms: 35, Jump: 0.08}.Steps(100, 300, level)
		for n := range 50 {
			transient := kick * level * math.Exp(-float64(n)*toycell.Step/0.4)
			sweeps[0].Voltage[1000+n] += transient
			sweeps[0].Voltage[3000+n] -= transient
		}
		found := spike.In(sweeps[0]).Times
		isCutShort := len(found) == want[0]-1 && sweeps[0].Voltage[2999] > -45 // The last, by the second kick.
		if len(found) != want[0] && !isCutShort {
			t.Fatalf("spikes at %v, want %d", found, want[0])
		}
	})
}
