package ddf

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"neurofit/internal/num"
)

// Calcium describes the map for Δ, the calcium level above rest (section 7).
// The trapezoid rule turns dΔ/dt = sources − Δ/Decay into
//
//	(1 + h/2Decay) Δ(n+1) = (1 − h/2Decay) Δ(n) + f(D(n)),
//
// where D holds an embedding of the voltage, of Δ, or of both.
type Calcium struct {
	Step    float64    // h, ms.
	Decay   float64    // ms.
	Voltage *Embedding // nil leaves the voltage out of D.
	Level   *Embedding // nil leaves Δ out of D.
	Scale   float64    // Multiplies Δ in D, to span about as much as the voltage; 0 means 1.
}

// CalciumModel forecasts a calcium level.
type CalciumModel struct {
	form  Calcium
	field Field
}

// FitCalcium fits the sources of calcium. voltage lies on the time grid of
// level, and may be nil if form does not use it.
func FitCalcium(ctx context.Context, level, voltage []float64, form Calcium, s FieldSettings) (*CalciumModel, error) {
	if err := form.check(level, voltage, len(level)); err != nil {
		return nil, err
	}
	plus, minus := form.trapezoid()
	next := form.follow()
	reach := form.reach()
	var examples []example
	for n := range len(level) - 1 {
		state := next(level, voltage, n)
		if n < reach {
			continue // The delays still reach back before the data.
		}
		sources := plus*level[n+1] - minus*level[n]
		examples = append(examples, example{state: slices.Clone(state), linear: []float64{sources}, weight: 1})
	}
	fields, _, err := fitFields(ctx, examples, 0, s)
	if err != nil {
		return nil, err
	}
	return &CalciumModel{form: form, field: fields[0]}, nil
}

// Forecast continues the measured history of Δ to a length of samples. If the
// model uses the voltage, it needs that many samples, measured or forecast.
func (m *CalciumModel) Forecast(ctx context.Context, history, voltage []float64, samples int) ([]float64, error) {
	if err := m.form.check(history, voltage, samples); err != nil {
		return nil, err
	}
	plus, minus := m.form.trapezoid()
	level := slices.Clone(history)
	next := m.form.follow()
	basis := newFeatures(m.field.Basis, m.field.Centres, m.form.dimension())
	for n := 0; n+1 < samples && ctx.Err() == nil; n++ {
		state := next(level, voltage, n)
		if n+1 < len(history) {
			continue // The history only sets the state.
		}
		sources := basis.sum(m.field.Weights, state)
		level = append(level, (minus*level[n]+sources)/plus)
		if !num.Finite(level[n+1]) {
			time := float64(n+1) * m.form.Step
			return nil, fmt.Errorf("the calcium forecast diverged %.6g ms after the start; raise the ridge", time)
		}
	}
	return level, ctx.Err()
}

// trapezoid returns the factors of Δ(n+1) and Δ(n), the paper's y₊ and y₋.
func (c Calcium) trapezoid() (plus, minus float64) {
	return 1 + c.Step/(2*c.Decay), 1 - c.Step/(2*c.Decay)
}

func (c Calcium) embeddings() []*Embedding {
	return slices.DeleteFunc([]*Embedding{c.Voltage, c.Level}, func(e *Embedding) bool { return e == nil })
}

// dimension returns the number of coordinates in D.
func (c Calcium) dimension() int {
	total := 0
	for _, e := range c.embeddings() {
		total += e.Dimension()
	}
	return total
}

// reach returns the longest delay in D, in samples.
func (c Calcium) reach() int {
	reach := 0
	for _, e := range c.embeddings() {
		reach = max(reach, e.reach())
	}
	return reach
}

func (c Calcium) check(level, voltage []float64, samples int) error {
	switch {
	case !(c.Step > 0 && c.Decay > 0) || len(c.embeddings()) == 0:
		return errors.New("a calcium map needs a positive step and decay, and an embedding of the voltage or the level")
	case len(level) == 0 || len(level) > samples || !num.Finite(level...):
		return fmt.Errorf("the calcium level needs from 1 to %d finite samples, and has %d", samples, len(level))
	case c.Voltage != nil && (len(voltage) != samples || !num.Finite(voltage...)):
		return fmt.Errorf("the voltage needs %d finite samples, and has %d", samples, len(voltage))
	}
	for _, e := range c.embeddings() {
		if err := e.check(); err != nil {
			return err
		}
	}
	return nil
}

// follow returns a function that gives D(n) when called for n = 0, 1, … in turn.
func (c Calcium) follow() func(level, voltage []float64, n int) []float64 {
	var trackers [2]*tracker
	var state []float64
	add := func(i int, e *Embedding, value float64) {
		if trackers[i] == nil {
			trackers[i] = e.track([]float64{value}, c.Step)
		} else {
			trackers[i].push(value)
		}
		state = append(state, trackers[i].state...)
	}
	return func(level, voltage []float64, n int) []float64 {
		state = state[:0]
		if c.Voltage != nil {
			add(0, c.Voltage, voltage[n])
		}
		if c.Level != nil {
			add(1, c.Level, cmp.Or(c.Scale, 1)*level[n])
		}
		return state
	}
}
