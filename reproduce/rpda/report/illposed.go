package report

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strconv"

	"neurofit/internal/num"
	"neurofit/reproduce/internal/each"
	"neurofit/reproduce/interval"
	"neurofit/reproduce/ledger"
	"neurofit/reproduce/rpda"
	"neurofit/reproduce/scale"
)

// Positions in Table I, from 0.
const (
	sodiumConductance = 3
	sodiumWidth       = 6
	sodiumTime        = 8
)

const (
	rightModel   = "the right model"
	worseMinimum = ", worse minimum"
)

var (
	everyNarrowWindow = claim("narrow-windows", "Table II",
		"The right model converges in the ω windows at a rate compatible with 41 of 41.",
		"41 of 41")
	errM1Bias = claim("errm1-bias", "Table II",
		"With m²h, gNa falls and activation steepens.",
		"gNa 40.68, δV 8.09")
	errM2Bias = claim("errm2-bias", "Table II",
		"With mh, gNa falls and activation steepens further.",
		"gNa 19.21, δV 5.256")
	errM1Size = claim("errm1-size", "Table II",
		"Under our stimuli too, ErrM1's gNa and δV are near the paper's.",
		"gNa 40.68, δV 8.09").As(ledger.Target)
	errM2Size = claim("errm2-size", "Table II",
		"So are ErrM2's.",
		"gNa 19.21, δV 5.256").As(ledger.Target)
	errorSpreads = claim("error-spreads", "Table II",
		"Model error spreads the parameters.",
		"tenfold; up to 47% of the range")
)

// Parameters lists, for one form, the parameters of RVLM, ErrM1 and ErrM2 over the ω windows.
func Parameters(ctx context.Context, s scale.Scale, form rpda.Form) (ledger.Table, error) {
	paper, err := readPaperTable(2)
	if err != nil {
		return ledger.Table{}, err
	}
	ours, err := shown(ctx, s, form, errM2+1)
	if err != nil {
		return ledger.Table{}, err
	}
	models := rpda.Variants[:len(ours)]

	table := ledger.Table{Columns: []string{"k", "parameter"}}
	for i, v := range models {
		table.Columns = append(table.Columns,
			fmt.Sprintf("%s (%s, %d fits): mean", v.Name, form, len(ours[i].results)),
			v.Name+": paper's",
			v.Name+": SD, % of mean",
			v.Name+": SD, % of range",
			v.Name+": paper's SD, % of range",
		)
	}
	for k, p := range ours[rvlm].truth {
		row := []string{strconv.Itoa(k + 1), fmt.Sprintf("%s (%s)", p.Name, p.Unit)}
		for i, v := range models {
			row = append(row,
				number(ours[i].mean[k]),
				paper[v.Model+"_mean"][k],
				short(ours[i].spreads[k]),
				short(ours[i].spreadsInRange[k]),
				paper[v.Model+"_sd_percent"][k],
			)
		}
		table.Add(row...)
	}
	return table, nil
}

func parametersAsPrinted(ctx context.Context, s scale.Scale) (ledger.Table, error) {
	return Parameters(ctx, s, rpda.AsPrinted)
}

func parametersWarmed(ctx context.Context, s scale.Scale) (ledger.Table, error) {
	return Parameters(ctx, s, rpda.Warmed)
}

// Table2 is Parameters for the form with φ, with the claims on it.
func Table2(ctx context.Context, s scale.Scale) (ledger.Exhibit, error) {
	table, err := parametersWarmed(ctx, s)
	if err != nil {
		return ledger.Exhibit{}, err
	}
	paper, err := readPaperTable(2)
	if err != nil {
		return ledger.Exhibit{}, err
	}
	first, err := shown(ctx, s, rpda.Warmed, rvlm+1)
	if err != nil {
		return ledger.Exhibit{}, err
	}
	unguided, err := fitGroups(ctx, rpda.Unguided.Jobs(s))
	if err != nil {
		return ledger.Exhibit{}, err
	}
	stimuli, err := judged(ctx, s, rpda.Warmed, errM2+1)
	if err != nil {
		return ledger.Exhibit{}, err
	}
	blind := each.Of(stimuli[rvlm], func(w sweep) group { return w.blind })
	blind[0] = first[rvlm].blind // It has more windows.
	return ledger.Exhibit{Table: table, Claims: []ledger.Row{
		everyNarrowWindow.Judge(converge(41, blind, unguided[0])),
		errM1Bias.Judge(stimuli.sodiumFalls(errM1, rvlm)...),
		errM2Bias.Judge(stimuli.sodiumFalls(errM2, errM1)...),
		errM1Size.Judge(stimuli.sodiumAsPrinted(errM1, paper)...),
		errM2Size.Judge(stimuli.sodiumAsPrinted(errM2, paper)...),
		errorSpreads.Judge(stimuli.spreadByError(paper)...),
	}}, nil
}

// sodiumFalls checks that a variant's gNa and δV lie below those of a milder one, under the same stimuli. The
// limit leaves out falls so small that the choice of window could make them, which the control measures.
func (r repeats) sodiumFalls(variant, milder int) []ledger.Check {
	return each.Of([]int{sodiumConductance, sodiumWidth}, func(k int) ledger.Check {
		name := fmt.Sprintf("%s, %s over %s", r[rvlm][0].truth[k].Name, nameOf(variant), nameOf(milder))
		value := func(w sweep) float64 { return w.mean[k] }
		lastOverFirst := r.of(milder, func(w sweep) float64 {
			if len(w.results) < 2 {
				return math.NaN()
			}
			return w.results[len(w.results)-1].Values()[k] / w.results[0].Values()[k]
		})
		return typicalSize(name, interval.Ratios(r.of(variant, value), r.of(milder, value)), ledger.Below(0.9)).
			Against(nameOf(milder)+" in another window", medianKnown(lastOverFirst))
	})
}

// sodiumAsPrinted checks that a wrong model's gNa and δV are within 15% of those in the paper's Table II.
func (r repeats) sodiumAsPrinted(variant int, paper paperTable) []ledger.Check {
	return each.Of([]int{sodiumConductance, sodiumWidth}, func(k int) ledger.Check {
		name := nameOf(variant) + " " + r[rvlm][0].truth[k].Name
		printed := paper.number(rpda.Variants[variant].Model+"_mean", k)
		value := func(w sweep) float64 { return w.mean[k] }
		return typical(name, r.of(variant, value), ledger.WithinPercent(15, printed)).
			Against(rightModel, medianKnown(r.of(rvlm, value)))
	})
}

// spreadByError checks that the wrong models' parameters vary far more than the right one's.
// Like the paper's, the deviations are shares of the ranges.
func (r repeats) spreadByError(paper paperTable) []ledger.Check {
	// Our right model's spread is that of rounding, so the paper's own is the yardstick.
	printed := each.Upto(len(r[rvlm][0].truth), func(k int) float64 { return paper.number("rvlm_sd_percent", k) })
	yardstick := num.Median(printed)
	medianSpread := func(w sweep) float64 { return num.Median(w.spreadsInRange) / yardstick }
	largestSpread := func(w sweep) float64 { return slices.Max(w.spreadsInRange) }
	return []ledger.Check{
		typical("median SD, ErrM1 over paper's RVLM", r.of(errM1, medianSpread), ledger.AtLeast(10)).
			Against(rightModel, medianKnown(r.of(rvlm, medianSpread))),
		typical("largest SD of ErrM2 (% of range)", r.of(errM2, largestSpread), ledger.AtLeast(20)).
			Against(rightModel, medianKnown(r.of(rvlm, largestSpread))),
	}
}

// SecondLook says where each variant's fits ended, and sets its minima side by side.
func SecondLook(ctx context.Context, s scale.Scale) (ledger.Table, error) {
	table := ledger.Table{Columns: []string{
		"Eq. A3", "model", "windows", "blind fits that did not converge", "fits kept", "median residual (mV)",
		"gNa (mS/cm²)", "t_m (ms)", "Na charge (% off)", "K charge (% off)", "A charge (% of K's)",
	}}
	for _, form := range rpda.Forms {
		ours, err := shown(ctx, s, form, len(rpda.Variants))
		if err != nil {
			return table, err
		}
		add := func(name, windows, lost string, m minimum) {
			table.Add(
				string(form), name, windows, lost,
				strconv.Itoa(len(m.results)),
				short(m.medianResidual()),
				number(m.mean[sodiumConductance]),
				number(m.mean[sodiumTime]),
				short(m.bias(sodium)),
				short(m.bias(potassium)),
				short(m.shareOfA()),
			)
		}
		for i, w := range ours {
			add(nameOf(i), strconv.Itoa(len(w.blind.results)), strconv.Itoa(w.lost), w.minimum)
			if len(w.worse.results) > 0 {
				add(nameOf(i)+worseMinimum, "", "", w.worse)
			}
		}
	}
	return table, nil
}
