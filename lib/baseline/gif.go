package baseline

import (
	"context"
	"encoding/json"
	"errors"
	"math"

	"neurofit/lib/recording"
	"neurofit/lib/spike"
)

// Time constants, in ms, of the subthreshold filters and the spike traces.
var (
	voltageTaus = [2]float64{10, 50}
	spikeTaus   = [4]float64{3, 10, 30, 100}
)

const (
	// filterCeiling caps, in mV, the voltage that the filters see, so that
	// they do not count spikes.
	filterCeiling = -40
	// spikeLead is the time, in ms, from a spike's onset to its detection.
	spikeLead = 1.0
	// tiny keeps a decaying trace out of the slow subnormal numbers.
	tiny = 1e-30
)

// gif is a generalised integrate-and-fire (GIF) neuron. Between spikes,
//
//	V⁺ − V = Gain·I − Leak·V + Offset + Σ Filter_j·u_j + Σ (Current_k − Conductance_k·V)·s_k
//
// where u_j is min(V, −40 mV) low-passed over 10 and 50 ms, and s_k rises by 1
// at each spike and decays over 3, 10, 30 and 100 ms. When V reaches the
// threshold, Spike is pasted in and V goes on from its last sample.
type gif struct {
	Domain
	Gain, Leak, Offset   float64
	Filter               [2]float64
	Current, Conductance [4]float64
	Threshold            movingThreshold
	Spike                []float64 // The mean spike from its onset, mV; empty if the model never fires.
	Detection            float64   // The level at which spikes are found in a history, mV.
}

// movingThreshold is Base, plus two jumps at each spike that decay, plus Coupling
// times max(V − Knee, 0) low-passed over CouplingTau. Units are mV and ms.
type movingThreshold struct {
	Base                        float64
	Jump, JumpTau               [2]float64
	Coupling, Knee, CouplingTau float64
}

// memory is the state of a GIF apart from its voltage. Each decay is the share that one step leaves.
type memory struct {
	filtered, filterDecay [2]float64 // u_j, mV.
	traces, traceDecay    [4]float64 // s_k.
	jumps, jumpDecay      [2]float64 // What is left of the threshold's jumps, in units of Jump.
	coupled, coupledDecay float64    // The low-passed excess of V over the knee, mV.
}

// startMemory returns the memory of a neuron that has long been at the voltage v.
func (g *gif) startMemory(v float64) memory {
	m := memory{coupled: max(v-g.Threshold.Knee, 0), coupledDecay: g.decay(g.Threshold.CouplingTau)}
	for j, tau := range voltageTaus {
		m.filtered[j] = min(v, filterCeiling)
		m.filterDecay[j] = g.decay(tau)
	}
	for j, tau := range g.Threshold.JumpTau {
		m.jumpDecay[j] = g.decay(tau)
	}
	for k, tau := range spikeTaus {
		m.traceDecay[k] = g.decay(tau)
	}
	return m
}

func (m *memory) fire() {
	for k := range m.traces {
		m.traces[k]++
	}
	for j := range m.jumps {
		m.jumps[j]++
	}
}

// advance moves m one step on, during which the voltage was v.
func (m *memory) advance(v, knee float64) {
	capped := v
	if v > filterCeiling {
		capped = filterCeiling
	}
	excess := tiny
	if v > knee {
		excess = v - knee
	}
	m.coupled = excess + m.coupledDecay*(m.coupled-excess)
	for j := range m.filtered {
		m.filtered[j] = capped + m.filterDecay[j]*(m.filtered[j]-capped)
		m.jumps[j] = m.jumpDecay[j]*m.jumps[j] + tiny
	}
	for k := range m.traces {
		m.traces[k] = m.traceDecay[k]*m.traces[k] + tiny
	}
}

// level returns the present threshold, in mV.
func (t *movingThreshold) level(m *memory) float64 {
	return t.Base + t.Jump[0]*m.jumps[0] + t.Jump[1]*m.jumps[1] + t.Coupling*m.coupled
}

// step returns the next voltage between spikes.
func (g *gif) step(m *memory, v, current float64) float64 {
	drive := g.Gain*current + g.Offset + g.Filter[0]*m.filtered[0] + g.Filter[1]*m.filtered[1]
	conductance := g.Leak
	for k, s := range &m.traces {
		drive += g.Current[k] * s
		conductance += g.Conductance[k] * s
	}
	return g.clamp(v*(1-conductance) + drive)
}

// onsets returns the sample at which each spike begins, given its detection time.
func (d Domain) onsets(times []float64) []int {
	samples := make([]int, len(times))
	for i, at := range times {
		sample := math.Round((at - spikeLead) / d.Step)
		samples[i] = max(int(sample), 0)
	}
	return samples
}

// replay drives the memory with a measured voltage, calling visit before each
// step, and returns it as it is at the last sample.
func (g *gif) replay(voltage []float64, onsets []int, visit func(i int, m *memory)) memory {
	m := g.startMemory(voltage[0])
	for i, v := range voltage[:len(voltage)-1] {
		for len(onsets) > 0 && onsets[0] <= i {
			m.fire()
			onsets = onsets[1:]
		}
		visit(i, &m)
		m.advance(v, g.Threshold.Knee)
	}
	return m
}

// appendRun appends to voltage the history and its continuation under current,
// both at the model's step.
func (g *gif) appendRun(voltage, history, current []float64) []float64 {
	last := len(history) - 1
	onsets := g.onsets(spike.Crossings(history, g.Step, g.Detection))
	m := g.replay(history, onsets, func(int, *memory) {})
	var pasting []float64 // What is left of the spike under way.
	if len(onsets) > 0 {
		if elapsed := last - onsets[len(onsets)-1]; elapsed < len(g.Spike) {
			pasting = g.Spike[elapsed+1:]
		}
	}
	voltage = append(voltage, history...)
	v := history[last]
	for i := last; i < len(current)-1; i++ {
		if len(pasting) == 0 && len(g.Spike) > 1 && v >= g.Threshold.level(&m) {
			m.fire()
			pasting = g.Spike[1:]
		}
		var next float64
		if len(pasting) > 0 {
			next, pasting = pasting[0], pasting[1:]
		} else {
			next = g.step(&m, v, (current[i]+current[i+1])/2)
		}
		m.advance(v, g.Threshold.Knee)
		v = next
		voltage = append(voltage, v)
	}
	return voltage
}

// Forecast implements model.Forecaster.
func (g *gif) Forecast(ctx context.Context, history []float64, drive recording.Stimulus) ([]float64, error) {
	run := func(history, current []float64) []float64 { return g.appendRun(nil, history, current) }
	return g.forecast(ctx, history, drive, run)
}

// UnmarshalJSON reads a model and checks it.
func (g *gif) UnmarshalJSON(text []byte) error {
	type plain gif
	if err := json.Unmarshal(text, (*plain)(g)); err != nil {
		return err
	}
	t := g.Threshold
	shortestTau := min(t.JumpTau[0], t.JumpTau[1], t.CouplingTau)
	if len(g.Spike) > 0 && !(shortestTau > 0) {
		return errors.New("a time constant of its threshold is not positive")
	}
	return g.check()
}
