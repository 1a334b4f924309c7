// Package core says where each state and weight of a recurrent mechanistic
// model lies in memory, and what an engine that differentiates its losses must
// do. The fused and the GoMLX engine both build on it.
package core

import (
	"errors"
	"fmt"
	"math"
	"slices"
)

// Limits on a Shape, far above any useful size.
const (
	maxCells   = 64
	maxStates  = 256
	maxUnits   = 256
	maxLayers  = 8
	maxMembers = 32
)

// Synapse connects two cells, counted from 0.
type Synapse struct {
	From int `json:"from"`
	To   int `json:"to"`
	// Prior makes the network a conductance, which rises with the low-passed
	// presynaptic voltage and multiplies v − Reversal (Eq. 19). Without it the
	// network gives the current itself, and Reversal is not used.
	Prior    bool    `json:"prior,omitempty"`
	Reversal float64 `json:"reversal_mV,omitempty"`
}

// Range is the interval that a network's input maps onto −1 to 1.
type Range [2]float64

// Mid returns the value that maps to 0.
func (r Range) Mid() float64 { return (r[0] + r[1]) / 2 }

// Half returns half the width.
func (r Range) Half() float64 { return (r[1] - r[0]) / 2 }

// Normalise is the map q of Eq. 17.
func (r Range) Normalise(x float64) float64 { return (x - r.Mid()) / r.Half() }

// Shape is all of a model but its weights.
type Shape struct {
	Step           float64   `json:"step_ms"`
	TimeConstants  []float64 `json:"time_constants_ms"`
	SynapticStates int       `json:"synaptic_states"` // A synapse reads the first so many states.
	Hidden         []int     `json:"intrinsic_layers"`
	SynapticHidden []int     `json:"synaptic_layers"`
	Synapses       []Synapse `json:"synapses"`
	Members        int       `json:"members"` // Copies of every network, whose currents add.
	LeakCentre     float64   `json:"leak_centre_mV"`
	Ranges         [][]Range `json:"ranges"` // Per cell: of the voltage, then of each state.
}

// Check reports why the shape cannot be laid out.
func (s Shape) Check() error {
	if err := s.CheckSizes(len(s.Ranges)); err != nil {
		return err
	}
	for cell, ranges := range s.Ranges {
		empty := func(r Range) bool { return !positive(r.Half()) }
		if len(ranges) != 1+len(s.TimeConstants) || slices.ContainsFunc(ranges, empty) {
			return fmt.Errorf("cell %d needs %d input ranges of positive width", cell+1, 1+len(s.TimeConstants))
		}
	}
	return nil
}

// CheckSizes is Check for a shape whose ranges are not yet known.
func (s Shape) CheckSizes(cells int) error {
	switch {
	case cells < 1 || cells > maxCells:
		return fmt.Errorf("a circuit has 1 to %d cells, not %d", maxCells, cells)
	case !positive(s.Step):
		return fmt.Errorf("the time step is %g ms; it must be positive", s.Step)
	case len(s.TimeConstants) < 1 || len(s.TimeConstants) > maxStates:
		return fmt.Errorf("a filter bank has 1 to %d time constants, not %d", maxStates, len(s.TimeConstants))
	case s.SynapticStates < 1 || s.SynapticStates > len(s.TimeConstants):
		return fmt.Errorf("a synapse reads 1 to %d states, not %d", len(s.TimeConstants), s.SynapticStates)
	case s.Members < 1 || s.Members > maxMembers:
		return fmt.Errorf("an ensemble has 1 to %d members, not %d", maxMembers, s.Members)
	}
	for _, tau := range s.TimeConstants {
		if !positive(tau) || !(math.Exp(-s.Step/tau) < 1) {
			return fmt.Errorf("a time constant of %g ms does not contract (Eq. 21); use positive, finite ones", tau)
		}
	}
	return errors.Join(checkLayers(s.Hidden), checkLayers(s.SynapticHidden), checkSynapses(s.Synapses, cells))
}

func checkLayers(hidden []int) error {
	if len(hidden) < 1 || len(hidden) > maxLayers || slices.Min(hidden) < 1 || slices.Max(hidden) > maxUnits {
		return fmt.Errorf("a network has 1 to %d hidden layers of 1 to %d units, not %v", maxLayers, maxUnits, hidden)
	}
	return nil
}

func checkSynapses(synapses []Synapse, cells int) error {
	seen := map[Synapse]bool{}
	for _, s := range synapses {
		if min(s.From, s.To) < 0 || max(s.From, s.To) >= cells || s.From == s.To {
			return fmt.Errorf("a synapse from cell %d to cell %d must join two different cells among the %d recorded",
				s.From+1, s.To+1, cells)
		}
		if seen[s] {
			return fmt.Errorf("the synapse from cell %d to cell %d is given twice", s.From+1, s.To+1)
		}
		seen[s] = true
	}
	return nil
}

func positive(x float64) bool { return x > 0 && !math.IsInf(x, 1) }
