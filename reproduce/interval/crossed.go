package interval

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"neurofit/reproduce/internal/each"
)

// Table holds a value for each repeat, by row, on each of some cases that all
// repeats share, such as test segments.
type Table [][]float64

// Minus returns the differences in pairs.
func (t Table) Minus(other Table) Table {
	return each.Upto(len(t), func(i int) []float64 { return Differences(t[i], other[i]) })
}

// Average returns the mean of tables, entry by entry.
func Average(tables ...Table) Table {
	return each.Upto(len(tables[0]), func(i int) []float64 {
		mean := make([]float64, len(tables[0][i]))
		for _, t := range tables {
			floats.AddScaled(mean, 1/float64(len(tables)), t[i])
		}
		return mean
	})
}

// ByRepeat returns the mean of each row.
func (t Table) ByRepeat() []float64 {
	return each.Of(t, func(row []float64) float64 { return stat.Mean(row, nil) })
}

// variances returns the two parts of the variance of the grand mean: that which
// shows between repeats, and that which they share through the choice of cases.
// A few repeats can agree by luck, so the first is at least what the scatter of
// single entries implies.
func (t Table) variances() (repeats, cases float64) {
	rows, columns := float64(len(t)), float64(len(t[0]))
	byRepeat := t.ByRepeat()
	byCase := each.Upto(len(t[0]), func(j int) float64 {
		column := each.Of(t, func(row []float64) float64 { return row[j] })
		return stat.Mean(column, nil)
	})
	switch {
	case columns == 1:
		return stat.Variance(byRepeat, nil) / rows, 0
	case rows == 1:
		return 0, stat.Variance(byCase, nil) / columns
	}
	// The residual variance is Σ (x_ij − x̄_i· − x̄_·j + x̄)² / ((rows − 1)(columns − 1)).
	grand := stat.Mean(byRepeat, nil)
	residual := 0.0
	for i, row := range t {
		for j, value := range row {
			left := value - byRepeat[i] - byCase[j] + grand
			residual += left * left / ((rows - 1) * (columns - 1))
		}
	}
	betweenRepeats := max(stat.Variance(byRepeat, nil), residual/columns)
	betweenCases := max(stat.Variance(byCase, nil)-residual/rows, 0)
	return betweenRepeats / rows, betweenCases / columns
}

// StandardError returns that of the grand mean.
func (t Table) StandardError() float64 {
	repeats, cases := t.variances()
	return math.Sqrt(repeats + cases)
}

// Mean returns the grand mean, with an interval for other repeats on other
// cases. Each part of the variance has its own Student's factor (Banerjee, 1960).
func (t Table) Mean() Estimate {
	e := Mean(t.ByRepeat())
	if math.IsInf(e.High, 1) || len(t[0]) == 1 {
		return e
	}
	repeats, cases := t.variances()
	reach := func(count int, variance float64) float64 {
		return studentQuantile(float64(count-1), tail) * math.Sqrt(variance)
	}
	half := math.Hypot(reach(len(t), repeats), reach(len(t[0]), cases))
	return Estimate{e.Value, e.Value - half, e.Value + half, len(t)}
}
