package report

import (
	"context"
	"fmt"
	"strconv"

	"neurofit/internal/num"
	"neurofit/reproduce/internal/each"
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
		"The right model converges in every ω window.",
		"41 of 41")
	errM1Bias = claim("errm1-bias", "Table II",
		"With m²h, gNa falls and activation steepens.",
		"gNa 40.68, δV 8.09")
	errM2Bias = claim("errm2-bias", "Table II",
		"With mh, gNa falls and activation steepens further.",
		"gNa 19.21, δV 5.256")
	errorSpreads = claim("error-spreads", "Table II",
		"Model error spreads the parameters.",
		"tenfold; up to 47%")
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
	worse := ours[errM2].worse

	table := ledger.Table{Columns: []string{"k", "parameter"}}
	for i, v := range models {
		table.Columns = append(table.Columns,
			fmt.Sprintf("%s (%s, %d fits): mean", v.Name, form, len(ours[i].results)),
			v.Name+": paper's",
			v.Name+": SD %",
			v.Name+": paper's SD %",
		)
	}
	table.Columns = append(table.Columns,
		fmt.Sprintf("ErrM2%s (%d fits): mean", worseMinimum, len(worse.results)),
		"ErrM2"+worseMinimum+": SD %",
	)
	for k, p := range ours[rvlm].truth {
		row := []string{strconv.Itoa(k + 1), fmt.Sprintf("%s (%s)", p.Name, p.Unit)}
		for i, v := range models {
			row = append(row,
				number(ours[i].mean[k]),
				paper[v.Model+"_mean"][k],
				short(ours[i].spreads[k]),
				paper[v.Model+"_sd_percent"][k],
			)
		}
		row = append(row, number(worse.mean[k]), short(worse.spreads[k]))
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

// Table2 is Parameters for Eq. A3 as printed, with the claims on it.
func Table2(ctx context.Context, s scale.Scale) (ledger.Exhibit, error) {
	table, err := parametersAsPrinted(ctx, s)
	if err != nil {
		return ledger.Exhibit{}, err
	}
	paper, err := readPaperTable(2)
	if err != nil {
		return ledger.Exhibit{}, err
	}
	first, err := shown(ctx, s, rpda.AsPrinted, rvlm+1)
	if err != nil {
		return ledger.Exhibit{}, err
	}
	stimuli, err := judged(ctx, s, errM2+1)
	if err != nil {
		return ledger.Exhibit{}, err
	}
	blind := each.Of(stimuli, func(v variants) group { return v[rvlm].blind })
	blind[0] = first[rvlm].blind // It has all of the paper's windows.
	return ledger.Exhibit{Table: table, Claims: []ledger.Row{
		everyNarrowWindow.Judge(converge(41, blind)),
		errM1Bias.Judge(stimuli.sodiumBias(errM1, paper)...),
		errM2Bias.Judge(stimuli.sodiumBias(errM2, paper)...),
		errorSpreads.Judge(stimuli.spreadByError(paper)...),
	}}, nil
}

// sodiumBias checks that a wrong model's gNa and δV are within 15% of those in the paper's Table II.
func (r repeats) sodiumBias(variant int, paper paperTable) []ledger.Check {
	return each.Of([]int{sodiumConductance, sodiumWidth}, func(k int) ledger.Check {
		name := nameOf(variant) + " " + r[0][rvlm].truth[k].Name
		printed := paper.number(rpda.Variants[variant].Model+"_mean", k)
		value := func(w sweep) float64 { return w.mean[k] }
		return typical(name, r.of(variant, value), ledger.WithinPercent(15, printed)).
			Against(rightModel, medianKnown(r.of(rvlm, value)))
	})
}

// spreadByError checks that the wrong models' parameters vary far more than the right one's.
func (r repeats) spreadByError(paper paperTable) []ledger.Check {
	// Our right model's spread is that of rounding, so the paper's own is the yardstick.
	printed := each.Upto(len(r[0][rvlm].truth), func(k int) float64 { return paper.number("rvlm_sd_percent", k) })
	yardstick := num.Median(printed)
	medianSpread := func(w sweep) float64 { return num.Median(w.spreads) / yardstick }
	return []ledger.Check{
		typical("median SD, ErrM1 over paper's RVLM", r.of(errM1, medianSpread), ledger.AtLeast(10)).
			Against(rightModel, medianKnown(r.of(rvlm, medianSpread))),
		typical("largest SD of ErrM2 (%)", r.of(errM2, sweep.loosestParameter), ledger.AtLeast(20)).
			Against(rightModel, medianKnown(r.of(rvlm, sweep.loosestParameter))),
	}
}

// SecondLook says where each variant's fits ended, and sets its minima side by side.
func SecondLook(ctx context.Context, s scale.Scale) (ledger.Table, error) {
	table := ledger.Table{Columns: []string{
		"Eq. A3", "model", "windows", "blind fits that did not converge", "fits kept", "median residual (mV)",
		"gNa (mS/cm²)", "t_m (ms)", "Na charge (% off)", "K charge (% off)", "A charge (% of K's)",
	}}
	for _, form := range []rpda.Form{rpda.AsPrinted, rpda.Warmed} {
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
