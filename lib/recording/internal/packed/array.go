package packed

import (
	"fmt"
	"slices"

	"neurofit/lib/recording/internal/limit"
	"neurofit/lib/recording/raw"
)

// Array is a named array of numbers whose first index varies fastest. An
// array in C order is one of these with its shape reversed.
type Array struct {
	Name  string
	Shape []int
}

// Count returns the number of elements, or fails if they pass the limit.
func (a Array) Count() (int, error) {
	count := 1
	for _, length := range a.Shape {
		if length < 0 || length > limit.Values || count*length > limit.Values {
			shape, millions := a.Shape[:min(len(a.Shape), 8)], limit.Values/1_000_000
			return 0, fmt.Errorf("an array of shape %v passes the limit of %d million numbers", shape, millions)
		}
		count *= length
	}
	return count, nil
}

// Signals cuts the array into signals along its longest axis, which is taken
// for time, and counts them against the budget before it calls read for the
// values. A matrix gives name[0], name[1] and so on. A third axis counts
// channels, and is the shorter of the other two.
func (a Array) Signals(budget *limit.Budget, read func(count int) ([]float64, error)) ([]raw.Signal, error) {
	count, err := a.Count()
	if err != nil {
		return nil, err
	}
	type axis struct{ length, stride int }
	var axes []axis
	stride := 1
	for _, length := range a.Shape {
		if length > 1 {
			axes = append(axes, axis{length, stride})
		}
		stride *= length
	}
	if count == 0 || len(axes) > 3 {
		return nil, nil
	}
	slices.SortStableFunc(axes, func(a, b axis) int { return b.length - a.length })
	axes = append(axes, axis{1, 1}, axis{1, 1}, axis{1, 1})
	time, columns, channels := axes[0], axes[1], axes[2]
	if err := budget.Spend(int64(count/time.length), int64(time.length)); err != nil {
		return nil, err
	}
	values, err := read(count)
	if err != nil {
		return nil, err
	}
	var signals []raw.Signal
	for channel := range channels.length {
		for column := range columns.length {
			first := channel*channels.stride + column*columns.stride
			signal := raw.Column(a.Name, strided(values[first:], time.length, time.stride))
			if channels.length > 1 {
				signal.Name += fmt.Sprintf(" channel %d", channel)
			}
			if columns.length > 1 && signal.Name != "" {
				signal.Name += fmt.Sprintf("[%d]", column)
			}
			signals = append(signals, signal)
		}
	}
	return signals, nil
}

func strided(values []float64, n, stride int) []float64 {
	if stride == 1 {
		return values[:n:n]
	}
	picked := make([]float64, n)
	for i := range picked {
		picked[i] = values[i*stride]
	}
	return picked
}
