package dic_test

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"

	"neurofit/lib/dic"
	"neurofit/lib/recording"
)

// The fixtures are network files of format 1, from commit eee27d1; DA's has adapters and a screen. Never rewrite one.
// The expected values are what the release f461fd4 made of them.
func TestAStoredNetworkGivesThePopulationThatItGave(t *testing.T) {
	released := map[string][]float64{ // The mean g_s and g_u, then the mean of each conductance.
		"stg-v1.json": {
			0.9642176, 0.08937989,
			6562.504, 101.2375, 4.601373, 11.96978, 154.7896, 219.237, 0.05296857, 0.0102721,
		},
		"da-v1.json": {
			-3.66701, 3.834128,
			34.62799, 7.698918, 0.2331297, 0.03938431, 0.1658322, 0.01171986, 0.01255002,
		},
	}
	var bursts recording.SpikeTrain
	for burst := range 8 {
		for _, after := range []float64{0, 21, 45, 74} {
			bursts.Times = append(bursts.Times, 400*float64(burst)+after)
		}
	}
	for file, want := range released {
		m, err := dic.Load("testdata/" + file)
		if err != nil {
			t.Fatal(err)
		}
		population, err := m.Populate(t.Context(), bursts, dic.Settings{Size: 20, Seed: 1})
		if err != nil {
			t.Fatal(err)
		}
		isNear := func(got, want float64) bool { return math.Abs(got-want) <= 1e-4*math.Abs(want) }
		if got := meansOf(population); !slices.EqualFunc(got, want, isNear) {
			t.Errorf("%s gives %.7g, want %.7g", file, got, want)
		}
	}
}

func meansOf(p *dic.Population) (means []float64) {
	columns := make([][]float64, 2+len(p.Conductances[0]))
	for i, target := range p.Targets {
		for k, value := range append([]float64{target.Slow, target.UltraSlow}, p.Conductances[i]...) {
			columns[k] = append(columns[k], value)
		}
	}
	for _, column := range columns {
		means = append(means, stat.Mean(column, nil))
	}
	return means
}
