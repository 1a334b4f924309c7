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

const (
	rightModel   = "the right model"
	worseMinimum = ", worse minimum"
)

var (
	everyNarrowWindow = claim("narrow-windows", "Table II",
		"The right model finds the true parameters in the ω windows, at a rate compatible with the paper's.",
		"41 of 41")
	errM1Bias = claim("errm1-bias", "Table II",
		"With the sodium gates m²h (ErrM1), gNa falls and the activation curve narrows.",
		"gNa from 69 to 40.68 mS/cm², width from 10 to 8.09 mV")
	errM2Bias = claim("errm2-bias", "Table II",
		"With mh (ErrM2), gNa falls and the curve narrows further.",
		"gNa from 40.68 to 19.21 mS/cm², width from 8.09 to 5.256 mV")
	errM1Size = claim("errm1-size", "Table II",
		"Under our stimuli, ErrM1's gNa and activation width are within 15% of the paper's.",
		"gNa 40.68 mS/cm², width 8.09 mV").As(ledger.Target)
	errM2Size = claim("errm2-size", "Table II",
		"Under our stimuli, ErrM2's gNa and activation width are within 15% of the paper's.",
		"gNa 19.21 mS/cm², width 5.256 mV").As(ledger.Target)
	errorSpreads = claim("error-spreads", "Table II",
		"A wrong model's parameters vary far more between windows than the right one's.",
		"ten times as much; SDs of up to 47% of the range")
)

// sodiumNames are those of the two parameters on which the claims rest.
var sodiumNames = map[int]string{sodiumConductance: "gNa", sodiumWidth: "activation width"}

// Parameters lists, for one form, the parameters of RVLM, ErrM1 and ErrM2 over the ω windows.
func Parameters(ctx context.Context, s scale.Scale, form rpda.Form) (ledger.Table, error) {
	made, err := tabulateParameters(ctx, shownSweeps(s, form)[:errM2+1])
	return made.Table, err
}

func parametersWith(ctx context.Context, s scale.Scale, c rpda.Sliding) (ledger.Exhibit, error) {
	others := []int{sodiumReversal, sodiumTime, potassiumConductance, hcnTime, calciumTime}
	return tabulateParameters(ctx, c.Sweeps(s), others...)
}

func parametersAsPrinted(ctx context.Context, s scale.Scale) (ledger.Exhibit, error) {
	return tabulateParameters(ctx, shownSweeps(s, rpda.AsPrinted)[:errM2+1])
}

// tabulateParameters takes the sweeps of RVLM, ErrM1 and ErrM2. Its brief has gNa, δV and some other parameters.
func tabulateParameters(ctx context.Context, sweeps []rpda.Sweep, others ...int) (ledger.Exhibit, error) {
	paper, err := readPaperTable(2)
	if err != nil {
		return ledger.Exhibit{}, err
	}
	ours, err := loadSweeps(ctx, sweeps...)
	if err != nil {
		return ledger.Exhibit{}, err
	}
	models := rpda.Variants[:len(ours)]

	table := ledger.Table{Columns: []string{"k", "parameter"}}
	for i, v := range models {
		table.Columns = append(table.Columns,
			fmt.Sprintf("%s (%s, %d fits): mean", v.Name, sweeps[i].Form, len(ours[i].results)),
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
	picked := slices.Sorted(slices.Values(append(others, sodiumConductance, sodiumWidth)))
	return ledger.Exhibit{Table: table, Brief: briefParameters(paper, ours, picked)}, nil
}

// briefParameters gives the means of some parameters, with their SDs as shares of the range.
func briefParameters(paper paperTable, ours []sweep, picked []int) ledger.Table {
	brief := ledger.Table{Columns: []string{
		"parameter", "RVLM: mean (SD, % of range)", "ErrM1", "the paper's", "ErrM2", "the paper's",
	}}
	add := func(name string, own func(sweep) string, printed func(model string) string) {
		brief.Add(name, own(ours[rvlm]), own(ours[errM1]), printed("errm1"), own(ours[errM2]), printed("errm2"))
	}
	for _, k := range picked {
		add(numbered(ours[rvlm].truth, k),
			func(w sweep) string { return withSpread(number(w.mean[k]), short(w.spreadsInRange[k])) },
			func(model string) string {
				return withSpread(paper[model+"_mean"][k], short(paper.number(model+"_sd_percent", k)))
			})
	}
	add("largest SD of all 40",
		func(w sweep) string { return short(slices.Max(w.spreadsInRange)) },
		func(model string) string { return short(paper.largest(model + "_sd_percent")) })
	add("fits that converged",
		func(w sweep) string { return outOf(float64(len(w.results)), len(w.blind.results)) },
		func(string) string { return strconv.Itoa(rpda.NarrowWindowCount) })
	return brief
}

func judgeTable2(ctx context.Context, s scale.Scale) ([]ledger.Row, error) {
	paper, err := readPaperTable(2)
	if err != nil {
		return nil, err
	}
	first, err := loadSweeps(ctx, rpda.Variants[rvlm].Shown(s, rpda.Warmed))
	if err != nil {
		return nil, err
	}
	unguided, err := fitGroups(ctx, rpda.Unguided.Jobs(s))
	if err != nil {
		return nil, err
	}
	stimuli, err := judged(ctx, s, rpda.Warmed, errM2+1)
	if err != nil {
		return nil, err
	}
	blind := each.Of(stimuli[rvlm], func(w sweep) group { return w.blind })
	blind[0] = first[rvlm].blind // It has more windows.
	return []ledger.Row{
		everyNarrowWindow.Judge(converge(41, blind, unguided[0])),
		errM1Bias.Judge(stimuli.sodiumFalls(errM1, rvlm)...),
		errM2Bias.Judge(stimuli.sodiumFalls(errM2, errM1)...),
		errM1Size.Judge(stimuli.sodiumAsPrinted(errM1, paper)...),
		errM2Size.Judge(stimuli.sodiumAsPrinted(errM2, paper)...),
		errorSpreads.Judge(stimuli.spreadByError(paper)...),
	}, nil
}

// sodiumFalls checks that a variant's gNa and δV lie below those of a milder one, under the same stimuli. The
// limit leaves out falls so small that the choice of window could make them, which the control measures.
func (r repeats) sodiumFalls(variant, milder int) []ledger.Check {
	return each.Of([]int{sodiumConductance, sodiumWidth}, func(k int) ledger.Check {
		name := fmt.Sprintf("%s, %s's over %s's", sodiumNames[k], nameOf(variant), nameOf(milder))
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
		name := fmt.Sprintf("%s (%s)", sodiumNames[k], r[rvlm][0].truth[k].Unit)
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
	yardstick := num.Median(paper.numbers("rvlm_sd_percent"))
	medianSpread := func(w sweep) float64 { return num.Median(w.spreadsInRange) / yardstick }
	largestSpread := func(w sweep) float64 { return slices.Max(w.spreadsInRange) }
	return []ledger.Check{
		typical("ErrM1's median SD over that of the paper's right model",
			r.of(errM1, medianSpread), ledger.AtLeast(10)).
			Against(rightModel, medianKnown(r.of(rvlm, medianSpread))),
		typical("ErrM2's largest SD (% of range)", r.of(errM2, largestSpread), ledger.AtLeast(20)).
			Against(rightModel, medianKnown(r.of(rvlm, largestSpread))),
	}
}

// minima is SecondLook, with a brief of the form with φ.
func minima(ctx context.Context, s scale.Scale) (ledger.Exhibit, error) {
	table, err := SecondLook(ctx, s)
	brief := table.Where(func(row []string) bool { return row[0] == string(rpda.Warmed) }).
		Only("model", "fits kept", "median residual (mV)", "Na charge (% off)", "A charge (% of K's)")
	return ledger.Exhibit{Table: table, Brief: brief}, err
}

// SecondLook says where each variant's fits ended, and sets its minima side by side.
func SecondLook(ctx context.Context, s scale.Scale) (ledger.Table, error) {
	table := ledger.Table{Columns: []string{
		"Eq. A3", "model", "windows", "blind fits that did not converge", "fits kept", "median residual (mV)",
		"gNa (mS/cm²)", "t_m (ms)", "Na charge (% off)", "K charge (% off)", "A charge (% of K's)",
	}}
	for _, form := range rpda.Forms {
		ours, err := loadSweeps(ctx, shownSweeps(s, form)...)
		if err != nil {
			return table, err
		}
		add := func(name, windows, lost string, m minimum) {
			table.Add(
				string(form), name, windows, lost,
				strconv.Itoa(len(m.results)),
				residual(m.medianResidual()),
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
