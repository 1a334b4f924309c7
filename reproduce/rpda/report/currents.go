package report

import (
	"context"
	"fmt"
	"image/color"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"

	"neurofit/lib/figure"
	method "neurofit/lib/rpda"
	"neurofit/reproduce/internal/each"
	"neurofit/reproduce/interval"
	"neurofit/reproduce/ledger"
	"neurofit/reproduce/rpda"
	"neurofit/reproduce/scale"
)

func spikeTimes(s method.Spike, c method.SpikeCurrent) []float64 {
	return floats.Span(make([]float64, len(c.Low)), -s.Before, s.After)
}

func drawEnvelope(p *figure.Panel, s method.Spike, c method.SpikeCurrent, label string, colour color.Color) {
	if len(c.Low) == 0 {
		return
	}
	times := spikeTimes(s, c)
	p.Band(times, c.Low, c.High, figure.Style{Color: colour}).
		Line(times, c.Low, figure.Style{Label: label, Color: colour}).Line(times, c.High, figure.Style{Color: colour})
}

// Fig4 shows the least and greatest currents that each variant reconstructs.
func Fig4(ctx context.Context, s scale.Scale) (*figure.Figure, error) {
	ours, err := shown(ctx, s, rpda.AsPrinted, len(rpda.Variants))
	if err != nil {
		return nil, err
	}
	f, spike := figure.New(3, 2), rpda.AsPrinted.Spike(0)
	f.Title = reduced("Currents of the starred spike: range over the windows (simulated RVLM, Eq. A3 as printed)", s)
	for i, w := range ours {
		p := f.Panel(i/2, i%2).Title(fmt.Sprintf("%s, %d fits", rpda.Variants[i].Name, len(w.results))).Labels("time from −10 mV (ms)", "current (µA/cm²)")
		drawEnvelope(p, spike, w.currents.Na, "Na", figure.Vermilion)
		drawEnvelope(p, spike, w.currents.K, "K", figure.SkyBlue)
		drawEnvelope(p, spike, w.currents.A, "A", figure.Green)
		for _, actual := range []method.SpikeCurrent{w.truth.Na, w.truth.K} {
			p.Line(spikeTimes(spike, actual), actual.Low, figure.Style{Label: "true", Dashed: true})
		}
	}
	return f, nil
}

// Table3 compares the charges of both forms with the paper's, as they are and relative to RVLM.
func Table3(ctx context.Context, s scale.Scale) (ledger.Exhibit, error) {
	paper, err := readPaperTable(3)
	if err != nil {
		return ledger.Exhibit{}, err
	}
	table := ledger.Table{Columns: []string{
		"Eq. A3", "current", "model", "fits", "charge (nC/cm²)", "paper's", "relative to RVLM", "paper's ratio", "SD %", "paper's SD %",
	}}
	for _, form := range []rpda.Form{rpda.AsPrinted, rpda.Warmed} {
		ours, err := shown(ctx, s, form, len(rpda.Variants))
		if err != nil {
			return ledger.Exhibit{}, err
		}
		for ion, name := range []string{"Na", "K", "HCN"} {
			printed := strings.ToLower(name) + "_mean"
			add := func(i int, suffix string, m minimum) {
				table.Add(string(form), name, rpda.Variants[i].Name+suffix, fmt.Sprint(len(m.charges(ion))), number(mean(m.charges(ion))), paper[printed][i],
					number(mean(m.charges(ion))/mean(ours[rvlm].charges(ion))), number(paper.number(printed, i)/paper.number(printed, rvlm)),
					short(m.spread(ion)), paper[strings.ToLower(name)+"_sd_percent"][i])
			}
			for i, w := range ours {
				if add(i, "", w.minimum); i == errM2 {
					add(i, worseMinimum, w.worse)
				}
			}
		}
	}
	claims, err := chargeClaims(ctx, s)
	if err != nil {
		return ledger.Exhibit{}, err
	}
	absolute, err := absoluteCharges(ctx, s, paper)
	return ledger.Exhibit{Table: table, Claims: append(claims, absolute)}, err
}

func chargeClaims(ctx context.Context, s scale.Scale) ([]ledger.Row, error) {
	stimuli, err := judged(ctx, s, len(rpda.Variants))
	if err != nil {
		return nil, err
	}
	unpruned, err := rpda.UnprunedCharges.One(ctx, rpda.Drawn(0))
	if err != nil {
		return nil, err
	}
	name := func(variant int) string { return rpda.Variants[variant].Name }
	off := func(variant, ion int, limit float64) ledger.Check {
		return typical(stimuli, fmt.Sprintf("%s %s (%% off)", name(variant), [...]string{"Na", "K"}[ion]),
			func(v variants) float64 { return v[variant].bias(ion) }, ledger.AtMost(limit),
			"ErrM2's gNa in the charge's place", func(v variants) float64 { return v[errM2].errors[sodiumConductance] })
	}
	const loosest = "the loosest parameter in the charges' place"
	firm := func(variant int, ions ...int) ledger.Check {
		return typical(stimuli, name(variant)+": largest SD (%)", func(v variants) float64 { return v[variant].largestSpread(ions...) }, ledger.Below(5),
			loosest, func(v variants) float64 { return slices.Max(v[variant].spreads) })
	}
	firmer := func(variant int) ledger.Check {
		return typical(stimuli, name(variant)+": largest SD, parameters over charges",
			func(v variants) float64 {
				return slices.Max(v[variant].spreads) / v[variant].largestSpread(sodium, potassium)
			}, ledger.AtLeast(5),
			"the second loosest parameter in the charges' place", func(v variants) float64 {
				sorted := slices.Sorted(slices.Values(v[variant].spreads))
				return sorted[len(sorted)-1] / sorted[len(sorted)-2]
			})
	}
	pruned := func(variant int, criterion ledger.Criterion) ledger.Check {
		shares := each.Of(stimuli, func(v variants) float64 { return v[variant].shareOfA() })
		return ledger.Estimated("A charge (% of K's)", interval.Median(shares), criterion).
			Against("the A current before the search", 100*unpruned.Charge/stimuli[0][rvlm].truth.K.Charges[0])
	}
	worst := func(variant int) func(variants) float64 {
		return func(v variants) float64 { return slices.Max(v[variant].errors) }
	}
	return []ledger.Row{
		claim("currents-firmer", "Tables II, III", "Under model error, the Na and K currents vary much less than parameters.", "4.5% against 47%").Judge(firmer(errM1), firmer(errM2)),
		claim("currents-spread", "Table III", "The Na, K and HCN charges of the wrong models vary by under 5%.", "at most 4.85%").Judge(
			firm(errM1, sodium, potassium, hcn), firm(errM2, sodium, potassium, hcn)),
		claim("currents-spread-spike", "Fig. 4b, c", "So do the Na and K charges alone.", "at most 4.50%").Judge(
			firm(errM1, sodium, potassium), firm(errM2, sodium, potassium)),
		claim("currents-bias", "Table III", "The wrong models get the Na and K charges nearly right.", "ErrM1 within 5% and 4%, ErrM2 within 9% and 7%").Judge(
			off(errM1, sodium, 5), off(errM1, potassium, 4.5), off(errM2, sodium, 9), off(errM2, potassium, 7)),
		claim("errm3", "Fig. 4d", "A needless A current is pruned, and the true parameters are found.", "negligible gA").Judge(
			pruned(errM3, ledger.Below(1)), typical(stimuli, "worst mean parameter (% off)", worst(errM3), ledger.AtMost(1), "ErrM1", worst(errM1))),
		claim("errm4", "Fig. 4e", "The A current is pruned even when the sodium gate is wrong.", "A is 7.3% of K; charges within 4%").Judge(
			pruned(errM4, ledger.AtMost(7.3)), off(errM4, sodium, 4)),
		claim("noise", "Fig. 4f", "Noise of 0.1 mV hardly changes the currents.", "Na and K within 0.7%").Judge(off(noisy, sodium, 2), off(noisy, potassium, 2)),
	}, nil
}

// absoluteCharges judges the size of Table III's charges, which no fit enters.
func absoluteCharges(ctx context.Context, s scale.Scale, paper paperTable) (ledger.Row, error) {
	charges := map[rpda.Form][2][]float64{}
	for _, form := range []rpda.Form{rpda.AsPrinted, rpda.Warmed} {
		for repeat := range scale.Pick(s, 5, 11, 21) {
			na, k, err := form.FirstSpike(ctx, repeat)
			if err != nil {
				return ledger.Row{}, err
			}
			charges[form] = [2][]float64{append(charges[form][sodium], na), append(charges[form][potassium], k)}
		}
	}
	near := func(ion int, name string) ledger.Check {
		printed := paper.number(strings.ToLower(name)+"_mean", rvlm)
		return ledger.Estimated(name+" (nC/cm²)", interval.Median(charges[rpda.AsPrinted][ion]), ledger.WithinPercent(20, printed)).
			Against("Eq. A3 with φ", mean(charges[rpda.Warmed][ion]))
	}
	return claim("absolute-charges", "Table III", "One spike carries about 1100 nC/cm² of each ion (ours ends 85 ms of hyperpolarisation).", "Na 1126, K 1098").
		Judge(near(sodium, "Na"), near(potassium, "K")), nil
}
