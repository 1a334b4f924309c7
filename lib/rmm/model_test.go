package rmm

import (
	"context"
	"errors"
	"math"
	"math/cmplx"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"pgregory.net/rapid"

	"neurofit/internal/fortests/property"
	"neurofit/lib/neuron"
	"neurofit/lib/recording"
	"neurofit/lib/rmm/internal/core"
	"neurofit/lib/rmm/internal/coretest"
)

// randomModel is a two-cell circuit with a synapse of each kind.
func randomModel(seed uint64) *Model {
	p := coretest.New(seed, 1, 0, 0)
	for cell := range 2 {
		p.Weights[cell*core.CellWeights+core.Elastance] = 0.5 + float32(seed%3)
	}
	return &Model{layout: p.Layout, weights: p.Weights, unit: recording.Nanoampere}
}

func steady(current float64, samples int, step float64) []recording.Stimulus {
	drive := recording.Stimulus{Step: step, Unit: recording.Nanoampere}
	drive.Current = slices.Repeat([]float64{current}, samples)
	return []recording.Stimulus{drive, drive}
}

func TestAnEnsembleTakesTheMeanStep(t *testing.T) {
	step := func(m *Model) float64 {
		p, err := m.ForecastCircuit(t.Context(), [][]float64{{-60}, {-45}}, steady(0.3, 2, 0.1))
		if err != nil {
			t.Fatal(err)
		}
		return p.Voltage[1][1]
	}
	a, b := randomModel(1), randomModel(2)
	if got, want := step(average([]*Model{a, b})), (step(a)+step(b))/2; !(math.Abs(got-want) < 1e-5) {
		t.Errorf("got %g mV, want %g", got, want)
	}
}

func TestParameterGradientsMatchFiniteDifferences(t *testing.T) {
	const decay = 0.01
	p := coretest.New(1, 4, 0, 0) // The loss is direction·weights + decay·R.
	membrane := passive{elastance: 3, rate: 0.2, rest: -60, reach: 2}
	params, raw := newParameters(p.Layout, []passive{membrane, paperMembrane}, false, rand.New(rand.NewPCG(1, 2)))
	loss := func() float64 {
		weights := make([]float32, len(raw))
		total := decay * params.Weights(weights, raw)
		for i, w := range weights {
			total += float64(w) * float64(p.Weights[i])
		}
		return total
	}
	gradient := slices.Clone(p.Weights)
	params.PullBack(gradient, raw, decay)
	for i, x := range slices.Clone(raw) {
		raw[i] = x + 0.01
		above := loss()
		raw[i] = x - 0.01
		want := (above - loss()) / 0.02
		if !(math.Abs(float64(gradient[i])-want) < 5e-5+1e-3*math.Abs(want)) {
			t.Errorf("parameter %d has gradient %g, want %g", i, gradient[i], want)
		}
		raw[i] = x
	}
}

// Eq. 28: a small sinusoid of voltage draws a current Y times as large.
func TestAdmittanceIsTheResponseToASinusoid(t *testing.T) {
	const v, size, period, cycles = -50, 0.05, 100, 40 // mV, mV, samples.
	m, omega := randomModel(3), 2*math.Pi/period/0.1
	r := newRunner(m, newState(m.layout, []float64{v, v}))
	var got complex128
	for k := range period * cycles {
		phase := omega * 0.1 * float64(k)
		r.voltage[0] = v + size*math.Cos(phase)
		r.evaluate()
		if k >= period*(cycles-1) {
			got += complex(2*(r.outward[0]+r.synaptic[0])/(period*size), 0) * cmplx.Rect(1, -phase)
		}
		r.advanceFilters()
	}
	if want := m.Membrane(0).Admittance(v, omega); !(cmplx.Abs(got/want-1) < 1e-3) {
		t.Errorf("the response is %g, but the admittance %g", got, want)
	}
}

func TestAGuardedForecastStaysBoundedWhateverTheWeights(t *testing.T) {
	g := newGuard([][]float64{{-70, -60, 20, -75, -65}}, 0.1, 0.1)
	property.Check(t, func(t *rapid.T) {
		m := randomModel(rapid.Uint64().Draw(t, "seed"))
		m.guards = []guard{g, g}
		current := rapid.Float64Range(-1e4, 1e4).Draw(t, "current")
		drives := steady(current, 200, rapid.Float64Range(0.02, 0.5).Draw(t, "step"))
		history := []float64{-65, -64, -66}
		p, err := m.ForecastCircuit(context.Background(), [][]float64{history, history}, drives)
		if err != nil {
			t.Fatal(err)
		}
		v := p.Voltage[0]
		bounded := floats.Min(v) >= g.Floor-1e-9 && floats.Max(v) <= g.Ceiling+1e-9 && !floats.HasNaN(v)
		if len(v) != 200 || !slices.Equal(v[:3], history) || !bounded {
			t.Fatalf("%d samples from %g to %g mV, starting %v", len(v), floats.Min(v), floats.Max(v), v[:3])
		}
	})
}

func TestAGuardLeavesTheTrainingDataAlone(t *testing.T) {
	voltage := []float64{-70, -60, 20, -75, -65}
	g, slow := newGuard([][]float64{voltage}, 0.1, 0.1), voltage[0]
	for _, v := range voltage {
		if got := g.restrain(v, &slow, 0.1); got != v {
			t.Errorf("%g mV became %g", v, got)
		}
	}
}

func TestAPlainModelReportsDivergence(t *testing.T) {
	_, err := randomModel(1).ForecastCircuit(t.Context(), [][]float64{{-60}, {-60}}, steady(1e4, 100, 0.1))
	if _, diverged := errors.AsType[*neuron.DivergedError](err); !diverged {
		t.Errorf("error %v, want a divergence", err)
	}
}

func TestMembersHoldOutWhatTheyDoNotTrainOn(t *testing.T) {
	property.Check(t, func(t *rapid.T) {
		var usable []span
		end := 0
		for _, length := range rapid.SliceOfN(rapid.IntRange(100, 900), 1, 6).Draw(t, "lengths") {
			usable = append(usable, span{end + 1, end + 1 + length})
			end += 1 + length
		}
		for _, s := range folds(usable, rapid.IntRange(1, 8).Draw(t, "members")) {
			uses := make([]int, end)
			for _, part := range slices.Concat(s.train, s.heldOut, usable) {
				for i := part.from; i < part.to; i++ {
					uses[i]++
				}
			}
			if len(s.heldOut) == 0 || slices.ContainsFunc(uses, func(n int) bool { return n != 0 && n != 2 }) {
				t.Fatalf("%v does not divide %v", s, usable)
			}
		}
	})
}
