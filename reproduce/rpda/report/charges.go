package report

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"neurofit/reproduce/internal/each"
	"neurofit/reproduce/ledger"
	"neurofit/reproduce/rpda"
	"neurofit/reproduce/scale"
)

var (
	currentsFirmer = claim("currents-firmer", "Tables II, III",
		"Under model error, the Na and K currents vary much less than parameters.",
		"4.5% against 47% (of the range; 109% of the mean)")
	currentsSpread = claim("currents-spread", "Table III",
		"The Na, K and HCN charges of the wrong models vary by under 5%.",
		"at most 4.85%")
	spikeCurrentsSpread = claim("currents-spread-spike", "Fig. 4b, c",
		"Their Na and K charges alone vary by under 5%.",
		"at most 4.50%")
	currentsBias = claim("currents-bias", "Table III",
		"The wrong models get the Na and K charges nearly right.",
		"ErrM1 within 5% and 4%, ErrM2 within 9% and 7%")
	errM3Prunes = claim("errm3", "Fig. 4d",
		"A needless A current is pruned, and the true parameters are found.",
		"negligible gA")
	errM4Prunes = claim("errm4", "Fig. 4e",
		"Even when the sodium gate is wrong, the A current is pruned to under a tenth of the K current.",
		"tiny: 7.3% of K")
	errM4Charges = claim("errm4-charges", "Table III",
		"That model, ErrM4, gets the Na and K charges nearly right.",
		"within 4%")
	noiseIsHarmless = claim("noise", "Fig. 4f",
		"Noise of 0.1 mV hardly changes the currents.",
		"Na and K within 0.7%")
)

// Table3 compares the charges of both forms with the paper's, as they are and relative to RVLM, and judges them.
func Table3(ctx context.Context, s scale.Scale) (ledger.Exhibit, error) {
	table, err := tabulateCharges(ctx, s)
	if err != nil {
		return ledger.Exhibit{}, err
	}
	warmed, warmedErr := judged(ctx, s, rpda.Warmed, len(rpda.Variants))
	asPrinted, err := judged(ctx, s, rpda.AsPrinted, len(rpda.Variants))
	if err = errors.Join(warmedErr, err); err != nil {
		return ledger.Exhibit{}, err
	}
	return ledger.Exhibit{Table: table, Claims: slices.Concat(
		judgeCharges(warmed),
		otherReading("one-spike", "With Na, K and A summed over one spike", judgeWrongModels(warmed.summed(overSpike))),
		otherReading("no-phi", "With Eq. A3 as printed", judgeWrongModels(asPrinted)),
	)}, nil
}

// otherReading turns results into targets that show what another reading of the paper gives.
func otherReading(suffix, reading string, rows []ledger.Row) []ledger.Row {
	return each.Of(rows, func(row ledger.Row) ledger.Row {
		row.ID += "-" + suffix
		row.Text = reading + ": " + strings.ToLower(row.Text[:1]) + row.Text[1:]
		row.Kind = ledger.Target
		return row
	})
}

// printedColumns returns the names of an ion's columns in the paper's Table III.
func printedColumns(ion int) (means, spreads string) {
	name := strings.ToLower(ionNames[ion])
	return name + "_mean", name + "_sd_percent"
}

func tabulateCharges(ctx context.Context, s scale.Scale) (ledger.Table, error) {
	paper, err := readPaperTable(3)
	if err != nil {
		return ledger.Table{}, err
	}
	table := ledger.Table{Columns: []string{
		"Eq. A3", "current", "model", "fits", "charge (nC/cm²)", "paper's",
		"relative to RVLM", "paper's ratio", "SD %", "paper's SD %", "in the starred spike alone",
	}}
	for _, form := range rpda.Forms {
		ours, err := shown(ctx, s, form, len(rpda.Variants))
		if err != nil {
			return ledger.Table{}, err
		}
		for ion, ionName := range ionNames {
			means, spreads := printedColumns(ion)
			ofRVLM := mean(ours[rvlm].charges(ion))
			add := func(variant int, suffix string, m minimum) {
				charges := m.charges(ion)
				inSpike := ""
				if ion != hcn {
					inSpike = number(mean(overSpike(m.currents)[ion]))
				}
				table.Add(
					string(form), ionName, nameOf(variant)+suffix,
					strconv.Itoa(len(charges)),
					number(mean(charges)),
					paper[means][variant],
					number(mean(charges)/ofRVLM),
					number(paper.number(means, variant)/paper.number(means, rvlm)),
					short(m.spread(ion)),
					paper[spreads][variant],
					inSpike,
				)
			}
			for variant, w := range ours {
				add(variant, "", w.minimum)
				if variant == errM2 && len(w.worse.results) > 0 {
					add(variant, worseMinimum, w.worse)
				}
			}
		}
	}
	return table, nil
}

// judgeCharges takes all variants under each stimulus.
func judgeCharges(r repeats) []ledger.Row {
	recovered := typicalSize("worst mean parameter (% off)", r.of(errM3, sweep.worstMean), ledger.AtMost(1)).
		Against("ErrM1", medianKnown(r.of(errM1, sweep.worstMean)))
	return append(judgeWrongModels(r),
		currentsFirmer.Judge(r.firmerThanParameters(errM1), r.firmerThanParameters(errM2)),
		errM3Prunes.Judge(r.pruned(1, errM3), recovered),
		noiseIsHarmless.Judge(r.chargeWithin(0.7, noisy, sodium), r.chargeWithin(0.7, noisy, potassium)),
	)
}

// judgeWrongModels judges the claims on ErrM1, ErrM2 and ErrM4 that may depend on how the paper is read.
func judgeWrongModels(r repeats) []ledger.Row {
	return []ledger.Row{
		currentsSpread.Judge(r.firm(errM1, sodium, potassium, hcn), r.firm(errM2, sodium, potassium, hcn)),
		spikeCurrentsSpread.Judge(r.firm(errM1, sodium, potassium), r.firm(errM2, sodium, potassium)),
		currentsBias.Judge( // The text rounds ErrM1's down: Table III gives 5.3 and 4.5%.
			r.chargeWithin(5.5, errM1, sodium),
			r.chargeWithin(4.5, errM1, potassium),
			r.chargeWithin(9, errM2, sodium),
			r.chargeWithin(7, errM2, potassium),
		),
		errM4Prunes.Judge(r.pruned(10, errM4)),
		errM4Charges.Judge(r.chargeWithin(4, errM4, sodium), r.chargeWithin(4, errM4, potassium)),
	}
}

// pruned checks that a variant's A charge is under so many percent of its K charge.
func (r repeats) pruned(percent float64, variant int) ledger.Check {
	return typicalSize("A charge (% of K's)", r.of(variant, sweep.shareOfA), ledger.Below(percent)).
		Against("the A current before the search", medianKnown(r.of(variant, sweep.unprunedShare)))
}

// chargeWithin checks that a variant's mean charge of an ion is within so many percent of the truth.
func (r repeats) chargeWithin(percent float64, variant, ion int) ledger.Check {
	name := fmt.Sprintf("%s %s (%% off)", nameOf(variant), ionNames[ion])
	ofFits := r.of(variant, func(w sweep) float64 { return w.bias(ion) })
	ofWeakened := r.of(variant, func(w sweep) float64 { return w.weakenedBias(ion) })
	return typicalSize(name, ofFits, ledger.AtMost(percent)).
		Against("the right model with ErrM2's gNa", medianKnown(ofWeakened))
}

// firm checks that a variant's charges of some ions vary by under 5% between windows.
func (r repeats) firm(variant int, ions ...int) ledger.Check {
	ofCharges := r.of(variant, func(w sweep) float64 { return w.largestSpread(ions...) })
	ofParameters := r.of(variant, sweep.loosestParameter)
	return typicalSize(nameOf(variant)+": largest SD (%)", ofCharges, ledger.Below(5)).
		Against("the loosest parameter in the charges' place", medianKnown(ofParameters))
}

// firmerThanParameters checks that a variant's loosest parameter varies five times as much as its Na and K charges.
func (r repeats) firmerThanParameters(variant int) ledger.Check {
	overCharges := r.of(variant, func(w sweep) float64 {
		return w.loosestParameter() / w.largestSpread(sodium, potassium)
	})
	overSecondLoosest := r.of(variant, func(w sweep) float64 {
		sorted := slices.Sorted(slices.Values(w.spreads))
		return sorted[len(sorted)-1] / sorted[len(sorted)-2]
	})
	return typical(nameOf(variant)+": largest SD, parameters over charges", overCharges, ledger.AtLeast(5)).
		Against("the second loosest parameter in the charges' place", medianKnown(overSecondLoosest))
}
