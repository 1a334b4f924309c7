package report

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"neurofit/reproduce/catalog"
	"neurofit/reproduce/internal/each"
	"neurofit/reproduce/ledger"
	"neurofit/reproduce/rpda"
	"neurofit/reproduce/scale"
)

var (
	currentsFirmer = claim("currents-firmer", "Tables II, III",
		"A wrong model's Na and K charges vary much less between windows than its parameters do.",
		"SDs of 4.5% against 47% (of the range; 109% of the mean)")
	currentsSpread = claim("currents-spread", "Table III",
		"The Na, K and HCN charges of the wrong models vary by under 5%.",
		"at most 4.85%")
	spikeCurrentsSpread = claim("currents-spread-spike", "Fig. 4b, c",
		"The Na and K charges of the wrong models vary by under 5%.",
		"at most 4.50%")
	currentsBias = claim("currents-bias", "Table III",
		"The wrong models get the Na and K charges nearly right.",
		"ErrM1 within 5% and 4%, ErrM2 within 9% and 7%")
	errM3Prunes = claim("errm3", "Fig. 4d",
		"The fit removes a needless A current from the right model (ErrM3), and finds the true parameters.",
		"a negligible conductance")
	errM4Prunes = claim("errm4", "Fig. 4e",
		"Even with wrong sodium gates (ErrM4), the fit cuts the A current to under a tenth of the K current.",
		"tiny: 7.3% of the K charge")
	errM4Charges = claim("errm4-charges", "Table III",
		"With wrong sodium gates and a needless A current (ErrM4), the Na and K charges are nearly right.",
		"within 4%")
	noiseIsHarmless = claim("noise", "Fig. 4f",
		"Noise of 0.1 mV hardly changes the currents.",
		"Na and K charges within 0.7%")
)

// judgeReadings returns the Judge of some claims on the charges. Those in ambiguous
// may depend on how the paper is read, and are also judged under the other readings.
func judgeReadings(ambiguous, plain func(repeats) []ledger.Row) catalog.Judger {
	return func(ctx context.Context, s scale.Scale) ([]ledger.Row, error) {
		warmed, warmedErr := judged(ctx, s, rpda.Warmed, len(rpda.Variants))
		asPrinted, err := judged(ctx, s, rpda.AsPrinted, len(rpda.Variants))
		if err = errors.Join(warmedErr, err); err != nil {
			return nil, err
		}
		return slices.Concat(
			plain(warmed),
			ambiguous(warmed),
			otherReading("one-spike", "With Na, K and A summed over one spike", ambiguous(warmed.summed(overSpike))),
			otherReading("no-phi", "Without the temperature factors φ", ambiguous(asPrinted)),
		), nil
	}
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

// rightWaveforms judges Fig. 4d and f, whose models can be the true cell.
func (r repeats) rightWaveforms() []ledger.Row {
	recovered := typicalSize("worst mean parameter (% off)", r.of(errM3, sweep.worstMean), ledger.AtMost(1)).
		Against("ErrM1", medianKnown(r.of(errM1, sweep.worstMean)))
	return []ledger.Row{
		errM3Prunes.Judge(r.pruned(1, errM3), recovered),
		noiseIsHarmless.Judge(r.chargeWithin(0.7, noisy, sodium), r.chargeWithin(0.7, noisy, potassium)),
	}
}

// wrongWaveforms judges Fig. 4b, c and e.
func (r repeats) wrongWaveforms() []ledger.Row {
	return []ledger.Row{
		spikeCurrentsSpread.Judge(r.firm(errM1, sodium, potassium), r.firm(errM2, sodium, potassium)),
		errM4Prunes.Judge(r.pruned(10, errM4)),
	}
}

// chargesAgainstParameters judges Table III beside Table II.
func (r repeats) chargesAgainstParameters() []ledger.Row {
	return []ledger.Row{currentsFirmer.Judge(r.firmerThanParameters(errM1), r.firmerThanParameters(errM2))}
}

// wrongCharges judges Table III's ErrM1, ErrM2 and ErrM4.
func (r repeats) wrongCharges() []ledger.Row {
	return []ledger.Row{
		currentsSpread.Judge(r.firm(errM1, sodium, potassium, hcn), r.firm(errM2, sodium, potassium, hcn)),
		currentsBias.Judge( // The text rounds ErrM1's down: Table III gives 5.3 and 4.5%.
			r.chargeWithin(5.5, errM1, sodium),
			r.chargeWithin(4.5, errM1, potassium),
			r.chargeWithin(9, errM2, sodium),
			r.chargeWithin(7, errM2, potassium),
		),
		errM4Charges.Judge(r.chargeWithin(4, errM4, sodium), r.chargeWithin(4, errM4, potassium)),
	}
}

// pruned checks that a variant's A charge is under so many percent of its K charge.
func (r repeats) pruned(percent float64, variant int) ledger.Check {
	return typicalSize("A charge (% of the K charge)", r.of(variant, sweep.shareOfA), ledger.Below(percent)).
		Against("the A current before the search", medianKnown(r.of(variant, sweep.unprunedShare)))
}

// chargeWithin checks that a variant's mean charge of an ion is within so many percent of the truth.
func (r repeats) chargeWithin(percent float64, variant, ion int) ledger.Check {
	name := fmt.Sprintf("%s: %s charge (%% off)", nameOf(variant), ionNames[ion])
	ofFits := r.of(variant, func(w sweep) float64 { return w.bias(ion) })
	ofWeakened := r.of(variant, func(w sweep) float64 { return w.weakenedBias(ion) })
	return typicalSize(name, ofFits, ledger.AtMost(percent)).
		Against("the right model with ErrM2's gNa", medianKnown(ofWeakened))
}

// firm checks that a variant's charges of some ions vary by under 5% between windows.
func (r repeats) firm(variant int, ions ...int) ledger.Check {
	ofCharges := r.of(variant, func(w sweep) float64 { return w.largestSpread(ions...) })
	ofParameters := r.of(variant, sweep.loosestParameter)
	return typicalSize(nameOf(variant)+": largest SD of a charge (%)", ofCharges, ledger.Below(5)).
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
	name := nameOf(variant) + ": largest SD of a parameter over that of a charge"
	return typical(name, overCharges, ledger.AtLeast(5)).
		Against("the second loosest parameter in the charges' place", medianKnown(overSecondLoosest))
}
