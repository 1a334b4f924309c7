package ddf

import (
	"math"
	"slices"
	"testing"

	"neurofit/lib/recording"
	"neurofit/lib/score"
)

// With no junction, the truth is each cell simulated alone.
func TestPairWithoutAJunctionIsTwoCells(t *testing.T) {
	for i, cell := range Pair(0) {
		// The second cell's current is held over each substep, where Cell lets it change linearly.
		if gap := score.RMSE(Cell(uint64(4+i), 1).Voltage, cell.Voltage); !(gap < 0.05) {
			t.Errorf("cell %d differs by %g mV", i+1, gap)
		}
	}
}

// By Ohm's law, a junction of 20 mS/cm² needs only about a millivolt to share currents of some 25 µA/cm².
func TestAStrongJunctionJoinsTheVoltages(t *testing.T) {
	pair := Pair(20)
	if gap := score.RMSE(pair[0].Voltage, pair[1].Voltage); !(gap < 2) {
		t.Errorf("the voltages differ by %g mV", gap)
	}
}

// On a ramp of 3 mV a sample, holding the last voltage is wrong by 3 mV at every step.
func TestOneStepErrorOfHoldingOnARamp(t *testing.T) {
	ramp := recording.Recording{Current: make([]float64, 2*History)}
	for n := range ramp.Current {
		ramp.Voltage = append(ramp.Voltage, 3*float64(n))
	}
	hold := func(history, _ []float64) []float64 { return append(slices.Clone(history), history[len(history)-1]) }
	if got := OneStepError(hold, ramp); !(math.Abs(got-3) < 1e-12) {
		t.Errorf("error = %g mV, want 3", got)
	}
}

// Half a millisecond is 25 samples of 0.02 ms, and they give five times the rows that 0.1 ms gives.
func TestPlanFollowsTheSamplingStep(t *testing.T) {
	s := Settings{Delay: 0.5, Ridge: 10}
	if plan := s.Plan(0.02); plan.Delay != 25 || !(math.Abs(plan.Ridge-50) < 1e-9) {
		t.Errorf("at 0.02 ms the plan is %+v, want a delay of 25 and a ridge of 50", plan)
	}
	if delay := s.Plan(2).Delay; delay != 1 {
		t.Errorf("at 2 ms the delay is %d, want 1", delay)
	}
}
