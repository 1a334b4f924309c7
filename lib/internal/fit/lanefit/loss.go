package lanefit

import (
	"math"

	"neurofit/lib/recording/protocol"
)

// Errors says how far a free run is from the data.
type Errors struct {
	Count     float64 `json:"count"`     // Σ|forecast − true| / Σ true, over stretches of constant current.
	Weak      float64 `json:"weak"`      // Mean |√forecast − √true| of those counts, which weighs the weak steps more.
	Timing    float64 `json:"timing"`    // Mean |ln of the ratio| of spike times in their stretch, 10 ms added.
	Latency   float64 `json:"latency"`   // The same for first spikes.
	Intervals float64 `json:"intervals"` // Mean |ln of the ratio| of intervals, 1 at most.
	RMSE      float64 `json:"rmse_mV"`   // Away from the spikes of either trace.
	Sag       float64 `json:"sag_mV"`    // RMS error of the lowest voltage under a step down, and of the rise from it.
	Rebound   float64 `json:"rebound"`   // RMS of ln(1 + |error|/20 ms) of the first spike after it.
	Height    float64 `json:"height_mV"` // Mean error of the peaks.
	Onset     float64 `json:"onset_mV"`  // Mean error of the voltage at which a spike takes off.
	Width     float64 `json:"width"`     // Mean |ln of the ratio| of the times above the threshold.
	Block     float64 `json:"-"`         // See Beyond.Shortfall.
}

// loss weighs the errors. shaped says whether the model makes its spikes, and does not paste them in.
func (e Errors) loss(shaped bool) float64 {
	loss := 6*math.Log1p(e.Count) + 4*e.Weak + 3*e.Timing + 2*e.Latency + e.Intervals + 0.6*e.RMSE + 5*e.Block
	loss += 0.6*e.Sag + 2*e.Rebound
	if shaped {
		loss += 0.1*e.Height + 0.05*e.Onset + e.Width
	}
	return loss
}

// mean gathers an average.
type mean struct{ sum, count float64 }

func (m *mean) add(x float64) { m.sum, m.count = m.sum+x, m.count+1 }

func (m mean) or(fallback float64) float64 {
	if m.count == 0 {
		return fallback
	}
	return m.sum / m.count
}

// tally gathers one candidate's errors over the episodes.
type tally struct {
	miscount, weak, timing, latency, intervals mean
	squares, sag, rebound                      mean
	height, onset, width, block                mean
}

func (t tally) errors() Errors {
	const worstHeight, worstWidth = 40, 2 // Without a spike to compare.
	return Errors{
		Count:     t.miscount.or(0),
		Weak:      t.weak.or(0),
		Timing:    t.timing.or(0),
		Latency:   t.latency.or(0),
		Intervals: t.intervals.or(0),
		RMSE:      math.Sqrt(t.squares.or(100)),
		Sag:       math.Sqrt(t.sag.or(0)),
		Rebound:   math.Sqrt(t.rebound.or(0)),
		Height:    t.height.or(worstHeight),
		Onset:     t.onset.or(worstHeight),
		Width:     t.width.or(worstWidth),
		Block:     t.block.or(0),
	}
}

func logRatio(a, b float64) float64 { return math.Abs(math.Log(a / b)) }

// addSpikes compares the spikes of one stretch.
func (t *tally) addSpikes(s protocol.Stretch, want, got []event) {
	t.miscount.sum += math.Abs(float64(len(got) - len(want)))
	t.miscount.count += float64(len(want))
	if len(want)+len(got) > 0 && s.Steady {
		t.weak.sum += math.Abs(math.Sqrt(float64(len(got))) - math.Sqrt(float64(len(want))))
		t.weak.count += float64(min(len(want), 1))
	}
	for k := range min(len(want), len(got)) {
		t.height.add(math.Abs(got[k].peak - want[k].peak))
		t.onset.add(math.Abs(got[k].onset - want[k].onset))
		t.width.add(logRatio(got[k].width+0.1, want[k].width+0.1))
	}
	if !s.Steady { // The current times each spike, so each is set beside the nearest.
		t.addNearest(want, got)
		t.addNearest(got, want)
		return
	}
	const offset = 10                              // ms.
	since := func(spikes []event, k int) float64 { // A missing spike counts as one at the end.
		if k < len(spikes) {
			return spikes[k].time - s.From + offset
		}
		return s.To - s.From + offset
	}
	for k := range max(len(want), len(got)) {
		miss := logRatio(since(want, k), since(got, k))
		if t.timing.add(miss); k == 0 {
			t.latency.add(miss)
		} else if k < len(want) && k < len(got) {
			t.intervals.add(min(logRatio(want[k].time-want[k-1].time, got[k].time-got[k-1].time), 1))
		} else if k < len(want) {
			t.intervals.add(min(logRatio(want[k].time-want[k-1].time, max(since(got, k)-since(got, k-1), 1)), 1))
		}
	}
}

func (t *tally) addNearest(spikes, others []event) {
	const reach = 12 // ms.
	for _, s := range spikes {
		for len(others) > 1 && math.Abs(others[1].time-s.time) < math.Abs(others[0].time-s.time) {
			others = others[1:]
		}
		if len(others) == 0 {
			t.timing.add(1)
		} else {
			t.timing.add(min(math.Abs(others[0].time-s.time)/reach, 1))
		}
	}
}

// addBetween asks, loosely, that a step which was not given has about the mean count of its neighbours.
func (t *tally) addBetween(want float64, got int) {
	const weight, slack = 0.5, 0.3
	t.weak.sum += weight * max(math.Abs(math.Sqrt(float64(got))-math.Sqrt(want))-slack, 0)
}
