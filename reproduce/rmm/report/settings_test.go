package report

import (
	"math"
	"slices"
	"strings"
	"testing"

	"neurofit/reproduce/catalog"
	paper "neurofit/reproduce/rmm"
	"neurofit/reproduce/scale"
)

func TestAFigureUnderItsProtocolDrawsOnlyFitsOfTheStudy(t *testing.T) {
	judged := paper.SimulatedStudy(scale.Standard).Variants()
	for _, protocol := range []figureSettings{
		forcingProtocol, shootingProtocol, noiseProtocol, gainProtocol, currentProtocol, conductanceProtocol,
	} {
		for _, v := range protocol.variants() {
			if !slices.Contains(judged, v) {
				t.Errorf("%T draws %s, which the study does not fit", protocol, describe(v))
			}
		}
	}
}

func TestAReadersSettingsReachTheFits(t *testing.T) {
	for want, settings := range map[string]figureSettings{
		"TF, K = 7, in order, ρ = 0.001, noise of 0.3 mV": ForcingSettings{[]int{7}, 1e-3, 0.3},
		"MS, s = 15, noise of 0.2 mV":                     ShootingSettings{[]int{15}, 0.2},
		"MS, s = 30, noise of 1 mV":                       NoiseSettings{[]float64{1}},
	} {
		if got := describe(settings.variants()[0]); got != want {
			t.Errorf("%+v fits %q, want %q", settings, got, want)
		}
	}
}

func TestBadSettingsAreRefusedByName(t *testing.T) {
	for field, settings := range map[string]catalog.Settings{
		"Batches":      ForcingSettings{[]int{10, 10}, 5e-8, 0.1},
		"Regulariser":  ForcingSettings{[]int{10}, -1, 0.1},
		"Shots":        ShootingSettings{Noise: 0.1},
		"ObserverGain": GainSettings{Gains: []float64{0}},
		"Noise":        CurrentSettings{Noise: math.NaN()},
		"Fast":         ConductanceSettings{Fast: math.Inf(1)},
	} {
		if err := settings.Check(); err == nil || !strings.HasPrefix(err.Error(), field) {
			t.Errorf("%+v gave %v, which should name %s", settings, err, field)
		}
	}
}
