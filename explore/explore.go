// Package explore holds the book's five explorables. Each turns the positions of a few controls into a picture,
// by calling lib. The program in wasm runs them in a browser, and the scripts in static draw what they return.
package explore

import (
	"context"
	"fmt"
	"math"
	"slices"
	"sync"
)

// Explorable is one method to play with.
type Explorable struct {
	Controls []Control
	draw     func(context.Context, Values) (Picture, error)
}

// All holds the explorables under the names of their pages.
var All = map[string]Explorable{
	"ddf":     {ddfControls, drawDDF},
	"rpda":    {rpdaControls, drawRPDA},
	"wavenet": {wavenetControls, drawWavenet},
	"rmm":     {rmmControls, drawRMM},
	"dic":     {dicControls, drawDIC},
}

// Control is a slider.
type Control struct {
	Name  string    `json:"name"`
	Label string    `json:"label"`
	Unit  string    `json:"unit"`
	Stops []float64 `json:"stops"` // The values that it can take, rising.
	Start float64   `json:"start"` // That at which the page opens.
}

// Values holds a value for each control, by its name.
type Values map[string]float64

// Start returns the values at which the page opens.
func (e Explorable) Start() Values {
	values := Values{}
	for _, control := range e.Controls {
		values[control.Name] = control.Start
	}
	return values
}

// Draw computes the picture. A model that diverges is no error: the picture's Warning says so.
func (e Explorable) Draw(ctx context.Context, values Values) (Picture, error) {
	for _, control := range e.Controls {
		if value, given := values[control.Name]; !given || !slices.Contains(control.Stops, value) {
			return Picture{}, fmt.Errorf("%s must be one of %v", control.Name, control.Stops)
		}
	}
	return e.draw(ctx, values)
}

// stops returns the values from low to high in even steps, to three decimals.
func stops(low, high, step float64) (values []float64) {
	for k := range 1 + int(math.Round((high-low)/step)) {
		values = append(values, math.Round(1000*(low+float64(k)*step))/1000)
	}
	return values
}

// memory keeps what was computed for each key, so that one control need not pay for another's work.
type memory[K comparable, V any] struct{ kept sync.Map }

func (m *memory[K, V]) get(key K, compute func() (V, error)) (V, error) {
	if value, found := m.kept.Load(key); found {
		return value.(V), nil
	}
	value, err := compute()
	if err == nil {
		m.kept.Store(key, value)
	}
	return value, err
}
