package report

import (
	"context"
	"strconv"
	"strings"

	"neurofit/reproduce/ledger"
	"neurofit/reproduce/rpda"
	"neurofit/reproduce/scale"
)

// chargesOfBothForms makes Table III, whose last rows are without φ.
func chargesOfBothForms(ctx context.Context, s scale.Scale) (ledger.Exhibit, error) {
	made, err := chargesWith(ctx, s, rpda.Fig4Settings)
	if err != nil {
		return made, err
	}
	asPrinted, err := tabulateCharges(ctx, shownSweeps(s, rpda.AsPrinted))
	made.Table.Rows = append(made.Table.Rows, asPrinted.Table.Rows...)
	return made, err
}

func chargesWith(ctx context.Context, s scale.Scale, c rpda.Variations) (ledger.Exhibit, error) {
	return tabulateCharges(ctx, c.Sweeps(s))
}

// printedColumns returns the names of an ion's columns in the paper's Table III.
func printedColumns(ion int) (means, spreads string) {
	name := strings.ToLower(ionNames[ion])
	return name + "_mean", name + "_sd_percent"
}

// tabulateCharges sets the charges of every variant's sweep beside the paper's, as they are and relative to RVLM.
func tabulateCharges(ctx context.Context, sweeps []rpda.Sweep) (ledger.Exhibit, error) {
	paper, err := readPaperTable(3)
	if err != nil {
		return ledger.Exhibit{}, err
	}
	ours, err := loadSweeps(ctx, sweeps...)
	if err != nil {
		return ledger.Exhibit{}, err
	}
	table := ledger.Table{Columns: []string{
		"Eq. A3", "current", "model", "fits", "charge (nC/cm²)", "paper's",
		"relative to RVLM", "paper's ratio", "SD %", "paper's SD %", "in the starred spike alone",
	}}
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
				string(sweeps[variant].Form), ionName, nameOf(variant)+suffix,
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
	return ledger.Exhibit{Table: table, Brief: briefCharges(paper, ours)}, nil
}

// briefCharges has a row of ours and one of the paper's for each variant.
func briefCharges(paper paperTable, ours []sweep) ledger.Table {
	brief := ledger.Table{Columns: []string{"model", "fits", "Na: charge over RVLM's (SD, %)", "K", "HCN"}}
	for variant, w := range ours {
		own := []string{nameOf(variant), strconv.Itoa(len(w.results))}
		printed := []string{"… in the paper", strconv.Itoa(rpda.NarrowWindowCount)}
		for ion := range ionNames {
			means, spreads := printedColumns(ion)
			ratio := mean(w.charges(ion)) / mean(ours[rvlm].charges(ion))
			printedRatio := paper.number(means, variant) / paper.number(means, rvlm)
			own = append(own, withSpread(number(ratio), short(w.spread(ion))))
			printed = append(printed, withSpread(number(printedRatio), short(paper.number(spreads, variant))))
		}
		brief.Add(own...)
		brief.Add(printed...)
	}
	return brief
}
