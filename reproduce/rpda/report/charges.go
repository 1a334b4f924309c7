package report

import (
	"context"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"neurofit/reproduce/ledger"
	"neurofit/reproduce/rpda"
	"neurofit/reproduce/scale"
)

var (
	currentsFirmer = claim("currents-firmer", "Tables II, III",
		"Under model error, the Na and K currents vary much less than parameters.",
		"4.5% against 47%")
	currentsSpread = claim("currents-spread", "Table III",
		"The Na, K and HCN charges of the wrong models vary by under 5%.",
		"at most 4.85%")
	spikeCurrentsSpread = claim("currents-spread-spike", "Fig. 4b, c",
		"So do the Na and K charges alone.",
		"at most 4.50%")
	currentsBias = claim("currents-bias", "Table III",
		"The wrong models get the Na and K charges nearly right.",
		"ErrM1 within 5% and 4%, ErrM2 within 9% and 7%")
	errM3Prunes = claim("errm3", "Fig. 4d",
		"A needless A current is pruned, and the true parameters are found.",
		"negligible gA")
	errM4Prunes = claim("errm4", "Fig. 4e",
		"The A current is pruned even when the sodium gate is wrong.",
		"A is 7.3% of K; charges within 4%")
	noiseIsHarmless = claim("noise", "Fig. 4f",
		"Noise of 0.1 mV hardly changes the currents.",
		"Na and K within 0.7%")
	chargePerSpike = claim("absolute-charges", "Table III",
		"One spike carries about 1100 nC/cm² of each ion (ours ends 85 ms of hyperpolarisation).",
		"Na 1126, K 1098")
)

// Table3 compares the charges of both forms with the paper's, as they are and relative to RVLM, and judges them.
func Table3(ctx context.Context, s scale.Scale) (ledger.Exhibit, error) {
	table, err := tabulateCharges(ctx, s)
	if err != nil {
		return ledger.Exhibit{}, err
	}
	stimuli, err := judged(ctx, s, len(rpda.Variants))
	if err != nil {
		return ledger.Exhibit{}, err
	}
	unpruned, err := rpda.UnprunedCharges.One(ctx, rpda.Drawn(0))
	if err != nil {
		return ledger.Exhibit{}, err
	}
	absolute, err := absoluteCharges(ctx, s)
	claims := append(judgeCharges(stimuli, unpruned.Charge), absolute)
	return ledger.Exhibit{Table: table, Claims: claims}, err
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
		"relative to RVLM", "paper's ratio", "SD %", "paper's SD %",
	}}
	for _, form := range []rpda.Form{rpda.AsPrinted, rpda.Warmed} {
		ours, err := shown(ctx, s, form, len(rpda.Variants))
		if err != nil {
			return ledger.Table{}, err
		}
		for ion, ionName := range ionNames {
			means, spreads := printedColumns(ion)
			ofRVLM := mean(ours[rvlm].charges(ion))
			add := func(variant int, suffix string, m minimum) {
				charges := m.charges(ion)
				table.Add(
					string(form), ionName, nameOf(variant)+suffix,
					strconv.Itoa(len(charges)),
					number(mean(charges)),
					paper[means][variant],
					number(mean(charges)/ofRVLM),
					number(paper.number(means, variant)/paper.number(means, rvlm)),
					short(m.spread(ion)),
					paper[spreads][variant],
				)
			}
			for variant, w := range ours {
				add(variant, "", w.minimum)
				if variant == errM2 {
					add(variant, worseMinimum, w.worse)
				}
			}
		}
	}
	return table, nil
}

// judgeCharges takes all variants under each stimulus, and the charge of the A current before any search.
func judgeCharges(r repeats, unprunedCharge float64) []ledger.Row {
	unprunedShare := 100 * unprunedCharge / r[0][rvlm].trueCurrents.K.Charges[0]
	pruned := func(variant int, criterion ledger.Criterion) ledger.Check {
		return typical("A charge (% of K's)", r.of(variant, sweep.shareOfA), criterion).
			Against("the A current before the search", unprunedShare)
	}
	recovered := typical("worst mean parameter (% off)", r.of(errM3, sweep.worstMean), ledger.AtMost(1)).
		Against("ErrM1", medianKnown(r.of(errM1, sweep.worstMean)))
	return []ledger.Row{
		currentsFirmer.Judge(r.firmerThanParameters(errM1), r.firmerThanParameters(errM2)),
		currentsSpread.Judge(r.firm(errM1, sodium, potassium, hcn), r.firm(errM2, sodium, potassium, hcn)),
		spikeCurrentsSpread.Judge(r.firm(errM1, sodium, potassium), r.firm(errM2, sodium, potassium)),
		currentsBias.Judge(
			r.chargeWithin(5, errM1, sodium),
			r.chargeWithin(4.5, errM1, potassium),
			r.chargeWithin(9, errM2, sodium),
			r.chargeWithin(7, errM2, potassium),
		),
		errM3Prunes.Judge(pruned(errM3, ledger.Below(1)), recovered),
		errM4Prunes.Judge(pruned(errM4, ledger.AtMost(7.3)), r.chargeWithin(4, errM4, sodium)),
		noiseIsHarmless.Judge(r.chargeWithin(2, noisy, sodium), r.chargeWithin(2, noisy, potassium)),
	}
}

// chargeWithin checks that a variant's mean charge of an ion is within so many percent of the truth.
func (r repeats) chargeWithin(percent float64, variant, ion int) ledger.Check {
	name := fmt.Sprintf("%s %s (%% off)", nameOf(variant), ionNames[ion])
	ofCharge := r.of(variant, func(w sweep) float64 { return w.bias(ion) })
	ofConductance := r.of(errM2, func(w sweep) float64 { return w.errors[sodiumConductance] })
	return typical(name, ofCharge, ledger.AtMost(percent)).
		Against("ErrM2's gNa in the charge's place", medianKnown(ofConductance))
}

// firm checks that a variant's charges of some ions vary by under 5% between windows.
func (r repeats) firm(variant int, ions ...int) ledger.Check {
	ofCharges := r.of(variant, func(w sweep) float64 { return w.largestSpread(ions...) })
	ofParameters := r.of(variant, sweep.loosestParameter)
	return typical(nameOf(variant)+": largest SD (%)", ofCharges, ledger.Below(5)).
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

// absoluteCharges judges the size of Table III's charges, which no fit enters.
func absoluteCharges(ctx context.Context, s scale.Scale) (ledger.Row, error) {
	paper, err := readPaperTable(3)
	if err != nil {
		return ledger.Row{}, err
	}
	asPrinted, err := firstSpikeCharges(ctx, s, rpda.AsPrinted)
	if err != nil {
		return ledger.Row{}, err
	}
	warmed, err := firstSpikeCharges(ctx, s, rpda.Warmed)
	if err != nil {
		return ledger.Row{}, err
	}
	near := func(ion int) ledger.Check {
		means, _ := printedColumns(ion)
		criterion := ledger.WithinPercent(20, paper.number(means, rvlm))
		return typical(ionNames[ion]+" (nC/cm²)", asPrinted[ion], criterion).
			Against("Eq. A3 with φ", mean(warmed[ion]))
	}
	return chargePerSpike.Judge(near(sodium), near(potassium)), nil
}

// firstSpikeCharges returns the Na and the K charges of a first spike, under several stimuli.
func firstSpikeCharges(ctx context.Context, s scale.Scale, form rpda.Form) (charges [2][]float64, err error) {
	for repeat := range scale.Pick(s, 5, 11, 21) {
		na, k, err := form.FirstSpike(ctx, repeat)
		if err != nil {
			return charges, err
		}
		charges[sodium] = append(charges[sodium], na)
		charges[potassium] = append(charges[potassium], k)
	}
	return charges, nil
}
