package wavenet

// clip moves each input into the range that it had in training, so that the network never extrapolates.
func (s *storedModel) clip(inputs []float64) {
	for k, trained := range s.Network.stored.Trained {
		inputs[k] = trained.clamp(inputs[k])
	}
}

// guard returns the voltage after a step in which the network asks for a
// correction, in mV, and the current goes from from to to.
func (s *storedModel) guard(voltage, correction, from, to float64) float64 {
	// The share of the bias that flows rises from 0 to 1 just below the focus.
	const onset = 0.08 // It takes this fraction of the voltage's range.
	share := Range{0, 1}.clamp(1 + (voltage-s.Recipe.Focus.Voltage)/(onset*s.Voltage.width()))
	gain := s.Membrane.Gains[0] + s.Membrane.Gains[1] // mV per step and unit of steady current.
	correction += share * s.Recipe.Bias * gain

	pushesOut := voltage > s.Voltage.Hi && correction > 0 || voltage < s.Voltage.Lo && correction < 0
	if pushesOut {
		correction = 0
	}
	return s.limits().clamp(s.Membrane.advance(voltage, from, to) + correction)
}

// limits returns the voltages at which a guarded forecast stops, in mV. If the
// data reach the height of spikes, no current takes the cell much higher.
func (s *storedModel) limits() Range {
	lowest := min(s.Voltage.Lo, -200)
	hasSpikes := s.Voltage.Hi > -20 && s.Voltage.Lo < -40
	if hasSpikes {
		return Range{lowest, s.Voltage.Hi + 15}
	}
	return Range{lowest, max(s.Voltage.Hi, 100)}
}
