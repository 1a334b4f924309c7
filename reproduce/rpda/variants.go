package rpda

import (
	"cmp"
	"context"
	"slices"

	"neurofit/internal/num"
	"neurofit/lib/rpda"
	"neurofit/reproduce/internal/each"
	"neurofit/reproduce/scale"
	"neurofit/reproduce/store"
)

// Variant is a model and the data that it is fitted to in windows ω1 … ω41.
type Variant struct {
	Name   string
	Model  string
	Source Source
}

// Variants lists the panels of Fig. 4 and the columns of Table III. ErrM3 could
// match exact data to 10⁻⁷ mV, and would spend most of its time on the last digits.
var Variants = []Variant{
	{Name: "RVLM", Model: "rvlm", Source: Clean},
	{Name: "ErrM1", Model: "errm1", Source: Clean},
	{Name: "ErrM2", Model: "errm2", Source: Clean},
	{Name: "ErrM3", Model: "errm3", Source: Rounded},
	{Name: "ErrM4", Model: "errm4", Source: Clean},
	{Name: "Noisy", Model: "rvlm", Source: Noisy},
}

// Sweep is one variant fitted to evenly spaced windows from ω1 to ω41.
type Sweep struct {
	Variant  Variant
	Form     Form
	Repeat   int
	Windows  int
	Length   float64 // Of a window, ms.
	Noise    float64 // On the voltage, mV RMS.
	Restarts int     // The most that a scout makes; see jobs.
}

// holdsTruth reports whether some parameters make the variant the true cell.
func (v Variant) holdsTruth() bool { return v.Model == "rvlm" || v.Model == "errm3" }

// hasCovariance reports whether the variant is one of the two wrong models of Fig. 3.
func (v Variant) hasCovariance() bool { return v.Model == "errm1" || v.Model == "errm2" }

// isInTable2 reports whether the variant is one of those, or the right model on clean data.
func (v Variant) isInTable2() bool { return v == Variants[0] || v.hasCovariance() }

func (v Variant) sweep(s scale.Scale, form Form, repeat, windows int) Sweep {
	restarts := fewRestarts
	if v.holdsTruth() { // Then a search stops as soon as it explains the data.
		restarts = paperRestarts
	}
	restarts = scale.Pick(s, rpda.NoRestarts, restarts, restarts)
	w := Sweep{Variant: v, Form: form, Repeat: repeat, Windows: windows, Length: WindowLength, Restarts: restarts}
	if v.Source == Noisy {
		w.Noise = noiseLevel
	}
	return w
}

// Shown returns the sweep behind the tables and figures.
func (v Variant) Shown(s scale.Scale, form Form) Sweep {
	if form == AsPrinted {
		return v.sweep(s, form, 0, printedCount.at(s))
	}
	return Fig4Settings.Sweeps(s)[slices.Index(Variants, v)]
}

// Judged returns the sweeps behind the claims, one per stimulus. The first has some of the windows of Shown.
// Without φ only the wrong models are judged, since the form matters to no claim on the others.
func (v Variant) Judged(s scale.Scale, form Form) []Sweep {
	stimuli, windows := Stimuli(s), scale.Pick(s, 2, 3, 41)
	switch {
	case form == AsPrinted && v.holdsTruth():
		return nil
	case form == AsPrinted || v.Model == "errm3":
		stimuli = fewStimuli(s)
	case v.hasCovariance():
		windows = scale.Pick(s, 3, 11, 41)
	}
	return each.Upto(stimuli, func(repeat int) Sweep { return v.sweep(s, form, repeat, windows) })
}

// Cell returns the recording that the sweep fits.
func (w Sweep) Cell() Cell {
	return Cell{Source: w.Variant.Source, Form: w.Form, Seed: Drawn(w.Repeat).Seed, Noise: w.Noise}
}

// jobs lists the fits from the middle of every range. The right model's follow the paper's schedule. A wrong
// model's residual cannot say when to stop restarting, so of the other variants' fits only two scouts restart:
// those of the first window and the last. Fit passes on what they find.
func (w Sweep) jobs() []Job {
	base := PaperSchedule.firstWindow(w.Repeat)
	base.Model = w.Variant.Model
	base.Cell = w.Cell()
	base.Length = w.Length
	jobs := sliding(base, w.Windows, narrowSpan/float64(w.Windows-1))
	if w.Variant == Variants[0] {
		return jobs
	}
	for i := range jobs {
		jobs[i].Settings = rpda.Settings{Restarts: rpda.NoRestarts}
	}
	jobs[0].Settings = rpda.Settings{Restarts: w.Restarts, Seed: base.Settings.Seed}
	jobs[len(jobs)-1].Settings = rpda.Settings{Restarts: w.Restarts, Seed: base.Settings.Seed + 1}
	return jobs
}

// Residuals are compared as ratios, above a floor under which a fit is exact.
const (
	exactResidual = 1e-4 // mV.
	otherMinimum  = 1.1  // A fit that is this much worse than another of its window lies in another minimum,
	unconverged   = 2    // and one that is this much worse than its sweep's median has not converged.
)

// Converged returns the fits whose residual is like that of most. No statistic takes in the others.
func Converged(results []Result) []Result { return within(results, convergedUpTo(results)) }

// convergedUpTo returns the largest residual of a fit that has converged. Where
// one fit is exact, any other minimum is a false one, however many fits end there.
func convergedUpTo(results []Result) float64 {
	residuals := each.Of(results, Result.Residual)
	if slices.ContainsFunc(residuals, func(r float64) bool { return r <= exactResidual }) {
		return exactResidual
	}
	return unconverged * num.Median(residuals)
}

func within(results []Result, residual float64) []Result {
	return each.Where(results, func(r Result) bool { return r.Model != nil && r.Residual() <= residual })
}

// Minima sorts the fits of a sweep by where they ended.
type Minima struct {
	Blind  []Result // Each window's fit from the middle of the ranges.
	Better []Result // Each window's best fit, if that has converged.
	Worse  []Result // The blind fits that converged, but to another minimum than the best.
	Lost   int      // The blind fits that did not converge.
}

// Fit runs the sweep. A wrong model has several minima, so a window is fitted
// again from the parameters of the sweep's best fit. That knows nothing of the truth.
func (w Sweep) Fit(ctx context.Context) (m Minima, err error) {
	jobs := w.jobs()
	if m.Blind, err = Fits.Each(ctx, jobs); err != nil {
		return m, err
	}
	leader := slices.MinFunc(m.Blind, ByResidual)
	for i, blind := range m.Blind {
		if blind.Residual() > max(otherMinimum*leader.Residual(), exactResidual) {
			jobs[i].Settings = rpda.Settings{Start: leader.Values(), NoBarrier: true, Restarts: rpda.NoRestarts}
		}
	}
	again, err := Fits.Each(ctx, jobs)
	if err != nil {
		return m, err
	}
	best := each.Upto(len(jobs), func(i int) Result {
		return slices.MinFunc([]Result{m.Blind[i], again[i]}, ByResidual)
	})
	limit := convergedUpTo(best)
	m.Better = within(best, limit)
	for i, blind := range m.Blind {
		if blind.Model == nil || blind.Residual() > limit {
			m.Lost++
		} else if blind.Residual() > max(otherMinimum*best[i].Residual(), exactResidual) {
			m.Worse = append(m.Worse, blind)
		}
	}
	return m, nil
}

// ByResidual orders fits from the best.
func ByResidual(a, b Result) int { return cmp.Compare(a.Residual(), b.Residual()) }

// Sweeps holds the currents of each sweep's minima.
var Sweeps = store.Experiment[Sweep, SweepCurrents]{Name: "rpda/currents", Jobs: sweeps, Run: runSweep}

// SweepCurrents are those of Minima.Better and Minima.Worse.
type SweepCurrents struct{ Better, Worse Currents }

func sweeps(s scale.Scale) (all []Sweep) {
	for _, v := range Variants {
		for _, form := range Forms {
			all = append(all, v.Shown(s, form))
			all = append(all, v.Judged(s, form)...)
		}
	}
	return all
}

func runSweep(ctx context.Context, w Sweep) (c SweepCurrents, err error) {
	m, err := w.Fit(ctx)
	if err != nil {
		return c, err
	}
	if c.Better, err = w.Cell().currents(ctx, Ensemble(m.Better)); err != nil {
		return c, err
	}
	c.Worse, err = w.Cell().currents(ctx, Ensemble(m.Worse))
	return c, err
}
