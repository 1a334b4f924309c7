package rpda

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"sync/atomic"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"neurofit/lib/internal/numeric/pool"
	"neurofit/lib/neuron/compartment"
	"neurofit/lib/progress"
	"neurofit/lib/recording"
)

// Ensemble holds fits of one description to one cell.
type Ensemble []*Model

// FitWindows fits each window on its own, in parallel.
func FitWindows(ctx context.Context, windows []recording.Recording, settings Settings) (Ensemble, []Report, error) {
	return fitEach(ctx, "fitting", len(windows), settings,
		func(ctx context.Context, i int, own Settings) (*Model, Report, error) {
			return fitMember(ctx, i, len(windows), windows[i:i+1], own)
		})
}

// FitStarts fits the same sweeps from each of starts, in parallel.
func FitStarts(
	ctx context.Context, sweeps []recording.Recording, starts [][]float64, settings Settings,
) (Ensemble, []Report, error) {
	return fitEach(ctx, "fitting", len(starts), settings,
		func(ctx context.Context, i int, own Settings) (*Model, Report, error) {
			own.Start = starts[i]
			return fitMember(ctx, i, len(starts), sweeps, own)
		})
}

// fitMember is Fit for member i of n, which its error names.
func fitMember(ctx context.Context, i, n int, sweeps []recording.Recording, own Settings) (*Model, Report, error) {
	fitted, report, err := Fit(ctx, sweeps, own)
	if err != nil {
		err = fmt.Errorf("fit %d of %d: %w", i+1, n, err)
	}
	return fitted, report, err
}

// fitEach makes n fits in parallel, each with a seed of its own, and reports its progress as a stage.
func fitEach(
	ctx context.Context, stage string, n int, settings Settings,
	fit func(ctx context.Context, i int, own Settings) (*Model, Report, error),
) (Ensemble, []Report, error) {
	models, reports := make(Ensemble, n), make([]Report, n)
	var done atomic.Int64
	err := pool.Each(ctx, settings.Workers, n, func(ctx context.Context, i int) (err error) {
		own := settings
		own.Seed += uint64(i)
		own.Progress = nil
		models[i], reports[i], err = fit(ctx, i, own)
		if err != nil {
			return err
		}
		settings.Progress.Report(progress.Step{Stage: stage, Done: int(done.Add(1)), Total: n})
		return nil
	})
	if err != nil {
		return nil, nil, err
	}
	return models, reports, nil
}

// SlidingWindows cuts count windows of length ms from sweep, each shift ms
// later than the one before.
func SlidingWindows(sweep recording.Recording, length, shift float64, count int) ([]recording.Recording, error) {
	if err := sweep.Check(); err != nil {
		return nil, err
	}
	sensible := length > 0 && shift >= sweep.Step && count > 0
	span := length + float64(count-1)*shift
	fits := span <= sweep.Duration()+sweep.Step/2
	if !sensible || !fits {
		return nil, fmt.Errorf("%s lasts %g ms, which does not hold %d windows of %g ms that start %g ms apart",
			sweep.Name, sweep.Duration(), count, length, shift)
	}
	windows := make([]recording.Recording, count)
	for i := range windows {
		from := sweep.Start + float64(i)*shift
		windows[i] = sweep.Window(from, from+length)
	}
	return windows, nil
}

// StartAt returns parameters that lie the same share, from 0 to 1, of the way
// along each of d's ranges.
func StartAt(d compartment.Description, share float64) []float64 {
	return startFrom(d, func() float64 { return share })
}

// RandomStart returns parameters drawn evenly from d's ranges.
func RandomStart(d compartment.Description, seed uint64) []float64 {
	return startFrom(d, rand.New(rand.NewPCG(seed, 0)).Float64)
}

func startFrom(d compartment.Description, share func() float64) []float64 {
	var values []float64
	for _, p := range d.Parameters() {
		values = append(values, scale{low: p.Min, high: p.Max}.value(share()))
	}
	return values
}

// Spread is how the parameters of an ensemble vary, in the description's order.
type Spread struct {
	Mean, Deviation []float64 // In each parameter's unit.
	// Covariance is that of the parameters divided by their means, so that it
	// has no unit. A parameter whose mean is zero counts as constant.
	Covariance *mat.SymDense
	// Eigenvalues are those of Covariance, largest first. They vanish if the
	// model is right, and grow with its error.
	Eigenvalues []float64
}

// Spread summarises the ensemble's parameters. It needs two or more members.
func (e Ensemble) Spread() (Spread, error) {
	if len(e) < 2 || len(e[0].Description.Values()) == 0 {
		return Spread{}, fmt.Errorf("a spread needs at least two fits with parameters, not %d", len(e))
	}
	n := len(e[0].Description.Values())
	values := mat.NewDense(len(e), n, nil)
	name := e[0].Description.Name
	for i, m := range e {
		own := m.Description.Values()
		if len(own) != n || m.Description.Name != name {
			return Spread{}, fmt.Errorf("an ensemble cannot mix models %s and %s", name, m.Description.Name)
		}
		values.SetRow(i, own)
	}
	s := Spread{Mean: make([]float64, n), Deviation: make([]float64, n), Covariance: mat.NewSymDense(n, nil)}
	for k := range n {
		s.Mean[k], s.Deviation[k] = stat.MeanStdDev(mat.Col(nil, k, values), nil)
	}
	values.Apply(func(_, k int, value float64) float64 {
		if s.Mean[k] == 0 {
			return 0
		}
		return value / s.Mean[k]
	}, values)
	stat.CovarianceMatrix(s.Covariance, values, nil)
	var eigen mat.EigenSym
	if !eigen.Factorize(s.Covariance, false) {
		return Spread{}, errors.New("the covariance of the parameters has no eigenvalues")
	}
	for _, value := range slices.Backward(eigen.Values(nil)) {
		s.Eigenvalues = append(s.Eigenvalues, math.Max(value, 0)) // Rounding can leave a zero negative.
	}
	return s, nil
}
