package nwb

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"neurofit/lib/recording"
	"neurofit/lib/recording/raw"
)

// haveOwnClocks reports whether the responses start at several times, but all their stimuli at 0.
func haveOwnClocks(responses []*series) bool {
	starts := map[float64]bool{}
	for _, response := range responses {
		for _, s := range response.stimuli {
			starts[response.start] = true
			if s.start != 0 {
				return false
			}
		}
	}
	return len(starts) > 1
}

// stimulus returns all that was injected during a response: the command, and the amplifier's bias current.
func (r *reader) stimulus(response *series) (raw.Signal, bool) {
	signal, found := r.command(response)
	unit, _ := raw.ParseUnit(signal.Unit)
	if bias := response.scalar("bias_current"); bias != 0 && unit.Quantity == raw.Current {
		const nanoamperesPerAmpere = 1e9
		signal.Values = slices.Clone(signal.Values) // Several responses may share a stimulus.
		floats.AddConst(bias*nanoamperesPerAmpere/unit.Scale, signal.Values)
	}
	return signal, found
}

// command returns the stimulus that a response was recorded under, at the response's times.
func (r *reader) command(response *series) (raw.Signal, bool) {
	signal := raw.Signal{
		Name:    r.signalName(raw.Current, response.electrode),
		Unit:    "A",
		Values:  make([]float64, response.count),
		Command: true,
	}
	if len(response.stimuli) == 0 {
		return signal, response.kind == "IZeroClampSeries"
	}
	unit := response.stimuli[0].unit
	placed := 0 // Samples of the response that have a stimulus.
	signal.Name, signal.Unit = r.signalName(unit.Quantity, response.electrode), unit.Symbol
	for _, s := range response.stimuli {
		values, _, err := s.samples()
		if err != nil {
			signal.Values, signal.Missing = nil, err
			return signal, true
		}
		if !s.timed() || !response.timed() {
			signal.Values = values
			return signal, true
		}
		placed += r.place(signal.Values, response, s, values, s.unit.Scale/unit.Scale)
	}
	last := response.count - 1
	switch {
	case placed < last:
		r.note("a stimulus starts after its response or ends before it; " +
			"it was placed by its time, and taken as 0 elsewhere")
	case placed == last && placed > 0 && signal.Values[last] == 0: // Two clocks round a length differently.
		signal.Values[placed] = signal.Values[placed-1]
	}
	return signal, true
}

// delay returns how long after a response its stimulus starts, in s.
func (r *reader) delay(response, s *series) float64 {
	switch {
	case covers(s, response):
	case r.ownClocks:
		return 0
	case s.overlap(response) == 0:
		if s.start != 0 {
			r.note("a stimulus and its response share no time, so their first samples were paired; " +
				"check their starting times")
		}
		return 0
	}
	return s.start - response.start
}

// place writes a stimulus, times a scale, into the samples of a response that it covers, and counts them.
func (r *reader) place(dst []float64, response, s *series, values []float64, scale float64) (placed int) {
	delay := r.delay(response, s)
	if s.rate > 0 && response.rate > 0 {
		// Only what the response spans is resampled, since the stimulus may be far longer.
		skipped := min(max(int(math.Round(-delay*s.rate)), 0), len(values))
		values = values[skipped:]
		delay += s.elapsed(skipped)
		first := min(max(int(math.Round(delay*response.rate)), 0), len(dst))
		length := math.Round(float64(len(values)) * response.rate / s.rate) // In samples of the response.
		count := int(min(length, float64(len(dst)-first)))
		if !recording.SameStep(s.rate, response.rate) {
			r.note("a stimulus was resampled to the rate of its response")
			values = recording.Resample(values, 1/s.rate, 1/response.rate, count)
		}
		for i, value := range values[:min(count, len(values))] {
			dst[first+i] = scale * value
			placed++
		}
		return placed
	}
	// With timestamps each value holds until the next, as a converter's output does.
	const rounding = 1e-7 // s.
	k := 0                // The sample of the stimulus that holds.
	for i := range dst {
		at := response.elapsed(i) - delay + rounding
		for k+1 < s.count && s.elapsed(k+1) <= at {
			k++
		}
		if at >= 0 && at < s.duration() {
			dst[i] = scale * values[k]
			placed++
		}
	}
	return placed
}
