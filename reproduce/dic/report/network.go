package report

import (
	"context"
	"encoding/csv"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/stat"

	printed "neurofit/data/dic"
	"neurofit/lib/dic/calibration"
	"neurofit/lib/spike"
	"neurofit/reproduce/dic"
	"neurofit/reproduce/internal/each"
	"neurofit/reproduce/interval"
	"neurofit/reproduce/ledger"
	"neurofit/reproduce/scale"
)

func trainsName(noisy bool) string { return map[bool]string{false: "clean", true: "noisy"}[noisy] }

func testName(t dic.Test) string {
	return strings.ToUpper(t.Network.Family) + ", " + trainsName(t.Noisy)
}

// balancedAccuracy is the percentage read rightly of as many spiking as bursting trains.
func balancedAccuracy(readings []dic.Reading) interval.Estimate {
	spiking := each.Where(readings, func(r dic.Reading) bool { return r.Class == int(spike.Spiking) })
	bursting := each.Where(readings, func(r dic.Reading) bool { return r.Class == int(spike.Bursting) })
	n := min(len(spiking), len(bursting))
	return interval.ShareOf(each.Of(slices.Concat(spiking[:n], bursting[:n]), func(r dic.Reading) bool { return r.ReadClass == r.Class }))
}

// mismatched returns the readings with each answer moved on to the next train.
func mismatched(readings []dic.Reading) []dic.Reading {
	return each.Upto(len(readings), func(i int) dic.Reading {
		r, other := readings[i], readings[(i+1)%len(readings)]
		r.ReadClass, r.Read = other.ReadClass, other.Read
		return r
	})
}

func having(readings []dic.Reading, d spike.Descriptor) []dic.Reading {
	return each.Where(readings, func(r dic.Reading) bool { return r.Values[d] > 0 })
}

// meanError returns the head's mean absolute error. Single errors have a long
// tail, so the interval is over batches of them.
func meanError(readings []dic.Reading, d spike.Descriptor) interval.Estimate {
	const batches = 10
	misses := each.Of(having(readings, d), func(r dic.Reading) float64 { return math.Abs(r.Read[d] - r.Values[d]) })
	return interval.Mean(each.Upto(batches, func(i int) float64 {
		return mean(misses[i*len(misses)/batches : (i+1)*len(misses)/batches])
	})).Within(0, math.Inf(1))
}

// Table1 sets the auxiliary heads' errors on clean STG trains beside the paper's.
func Table1(ctx context.Context, s scale.Scale) (ledger.Exhibit, error) {
	networks := bothRecipes(s, "stg")
	lists, err := dic.Readings.Each(ctx, each.Of(networks, func(n dic.Network) dic.Test { return n.On(s, false) }))
	if err != nil {
		return ledger.Exhibit{}, err
	}
	paper, err := csv.NewReader(strings.NewReader(printed.Table1)).ReadAll()
	if err != nil {
		return ledger.Exhibit{}, err
	}
	const control = "answers shuffled among the trains"
	exhibit := ledger.Exhibit{Table: ledger.Table{Columns: []string{
		"descriptor", "error, paper", "error, paper's recipe", "error, our recipe", "dataset sd, paper", "dataset sd, ours",
	}}}
	checks := make([][]ledger.Check, len(lists))
	for d := range spike.NumDescriptors {
		limit, err := strconv.ParseFloat(paper[d+1][1], 64)
		if err != nil {
			return ledger.Exhibit{}, err
		}
		for i, list := range lists {
			checks[i] = append(checks[i], ledger.Estimated(d.Label(), meanError(list.Readings, d), ledger.AtMost(limit)).
				Against(control, meanError(mismatched(having(list.Readings, d)), d).Value))
		}
		values := each.Of(having(lists[0].Readings, d), func(r dic.Reading) float64 { return r.Values[d] })
		exhibit.Table.Add(d.Label(), paper[d+1][1], short(checks[0][d].Value), short(checks[1][d].Value), paper[d+1][2], short(stat.StdDev(values, nil)))
	}
	// The paper does not say whether the heads learn the firing with noise or without. Ours learn the latter.
	descriptors := claim("descriptor-errors", "Table 1", "The latent summary gives the descriptors of clean trains, by mean absolute error.", "0.11, 2.26, 0.15, 0.81, 0.16")
	class := claim("class-accuracy", "Table 1", "It tells spiking from bursting.", "99.84% in the authors' saved output")
	for i, n := range networks {
		accuracy := ledger.Estimated("balanced accuracy (%)", balancedAccuracy(lists[i].Readings), ledger.AtLeast(99)).
			Against(control, balancedAccuracy(mismatched(lists[i].Readings)).Value)
		exhibit.Claims = append(exhibit.Claims,
			restingOn(n, descriptors).Judge(checks[i]...), restingOn(n, class).Judge(accuracy))
	}
	return exhibit, nil
}

// Heads tabulates every network on clean and on noisy trains.
func Heads(ctx context.Context, s scale.Scale) (ledger.Table, error) {
	table := ledger.Table{Columns: []string{"network and trains", "trains", "refused", "warned", "balanced accuracy (%)"}}
	for d := range spike.NumDescriptors {
		table.Columns = append(table.Columns, "error of "+d.Label())
	}
	table.Columns = append(table.Columns, "coverage gap")
	lists, err := dic.Readings.Results(ctx, s)
	for i, list := range lists {
		test := dic.Readings.Jobs(s)[i]
		row := []string{
			testName(test) + "; " + test.Network.String(), strconv.Itoa(len(list.Readings)), strconv.Itoa(list.Refused), strconv.Itoa(list.Warned),
			fmt.Sprintf("%.2f", balancedAccuracy(list.Readings).Value),
		}
		for d := range spike.NumDescriptors {
			row = append(row, short(meanError(list.Readings, d).Value))
		}
		table.Add(append(row, fmt.Sprintf("%.3f", calibration.Gap(calibrationChecks[0].of(list))))...)
	}
	return table, err
}
