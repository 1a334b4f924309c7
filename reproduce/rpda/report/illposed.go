package report

import (
	"context"
	"fmt"
	"slices"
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
	table, worse := ledger.Table{Columns: []string{"k", "parameter"}}, ours[errM2].worse
	for i, v := range rpda.Variants[:len(ours)] {
		table.Columns = append(table.Columns, fmt.Sprintf("%s (%s, %d fits): mean", v.Name, form, len(ours[i].results)),
			v.Name+": paper's", v.Name+": SD %", v.Name+": paper's SD %")
	}
	table.Columns = append(table.Columns, fmt.Sprintf("ErrM2%s (%d fits): mean", worseMinimum, len(worse.results)), "ErrM2"+worseMinimum+": SD %")
	for k, p := range ours[rvlm].group.truth {
		row := []string{strconv.Itoa(k + 1), fmt.Sprintf("%s (%s)", p.Name, p.Unit)}
		for i, v := range rpda.Variants[:len(ours)] {
			row = append(row, number(ours[i].mean[k]), paper[v.Model+"_mean"][k], short(ours[i].spreads[k]), paper[v.Model+"_sd_percent"][k])
		}
		table.Add(append(row, number(worse.mean[k]), short(worse.spreads[k]))...)
	}
	return table, nil
}

// Table2 is Parameters for Eq. A3 as printed, with the claims on it.
func Table2(ctx context.Context, s scale.Scale) (ledger.Exhibit, error) {
	table, err := Parameters(ctx, s, rpda.AsPrinted)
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
	blind := each.Of(append([]variants{first}, stimuli[1:]...), func(v variants) group { return v[rvlm].blind })
	near := func(variant, k int) ledger.Check {
		v := rpda.Variants[variant]
		return typical(stimuli, v.Name+" "+blind[0].truth[k].Name, func(v variants) float64 { return v[variant].mean[k] },
			ledger.WithinPercent(15, paper.number(v.Model+"_mean", k)), rightModel, func(v variants) float64 { return v[rvlm].mean[k] })
	}
	// Our right model's spread is that of rounding, so the paper's own is the yardstick.
	floor := num.Median(each.Upto(len(blind[0].truth), func(k int) float64 { return paper.number("rvlm_sd_percent", k) }))
	medianSpread := func(variant int) func(variants) float64 {
		return func(v variants) float64 { return num.Median(v[variant].spreads) / floor }
	}
	largestSpread := func(variant int) func(variants) float64 {
		return func(v variants) float64 { return slices.Max(v[variant].spreads) }
	}
	return ledger.Exhibit{Table: table, Claims: []ledger.Row{
		claim("narrow-windows", "Table II", "The right model converges in every ω window.", "41 of 41").Judge(converge(41, blind)),
		claim("errm1-bias", "Table II", "With m²h, gNa falls and activation steepens.", "gNa 40.68, δV 8.09").Judge(
			near(errM1, sodiumConductance), near(errM1, sodiumWidth)),
		claim("errm2-bias", "Table II", "With mh, gNa falls and activation steepens further.", "gNa 19.21, δV 5.256").Judge(
			near(errM2, sodiumConductance), near(errM2, sodiumWidth)),
		claim("error-spreads", "Table II", "Model error spreads the parameters.", "tenfold; up to 47%").Judge(
			typical(stimuli, "median SD, ErrM1 over paper's RVLM", medianSpread(errM1), ledger.AtLeast(10), rightModel, medianSpread(rvlm)),
			typical(stimuli, "largest SD of ErrM2 (%)", largestSpread(errM2), ledger.AtLeast(20), rightModel, largestSpread(rvlm))),
	}}, nil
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
			table.Add(string(form), name, windows, lost, strconv.Itoa(len(m.results)), short(num.Median(each.Of(m.results, rpda.Result.Residual))),
				number(m.mean[sodiumConductance]), number(m.mean[sodiumTime]), short(m.bias(sodium)), short(m.bias(potassium)), short(m.shareOfA()))
		}
		for i, w := range ours {
			if add(rpda.Variants[i].Name, strconv.Itoa(len(w.blind.results)), strconv.Itoa(w.lost), w.minimum); len(w.worse.results) > 0 {
				add(rpda.Variants[i].Name+worseMinimum, "", "", w.worse)
			}
		}
	}
	return table, nil
}
