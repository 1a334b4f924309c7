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

func testName(t dic.Test) string {
	return strings.ToUpper(t.Network.Family) + ", " + string(t.View)
}

// balancedAccuracy is the percentage read rightly of as many spiking as bursting trains.
func balancedAccuracy(readings []dic.Reading) interval.Estimate {
	spiking := each.Where(readings, func(r dic.Reading) bool { return r.Class == int(spike.Spiking) })
	bursting := each.Where(readings, func(r dic.Reading) bool { return r.Class == int(spike.Bursting) })
	n := min(len(spiking), len(bursting))
	balanced := slices.Concat(spiking[:n], bursting[:n])
	return interval.ShareOf(each.Of(balanced, func(r dic.Reading) bool { return r.ReadClass == r.Class }))
}

// mismatched returns the readings with each answer moved on to the next train.
func mismatched(readings []dic.Reading) []dic.Reading {
	return each.Upto(len(readings), func(i int) dic.Reading {
		r, other := readings[i], readings[(i+1)%len(readings)]
		r.ReadClass, r.Read = other.ReadClass, other.Read
		return r
	})
}

// having returns the readings whose neuron has a descriptor.
func having(readings []dic.Reading, d spike.Descriptor) []dic.Reading {
	return each.Where(readings, func(r dic.Reading) bool { return r.Values[d] > 0 })
}

// meanError returns the head's mean absolute error. Single errors have a long
// tail, so the interval is over batches of them.
func meanError(readings []dic.Reading, d spike.Descriptor) interval.Estimate {
	const batches = 10
	misses := each.Of(having(readings, d), func(r dic.Reading) float64 { return math.Abs(r.Read[d] - r.Values[d]) })
	means := each.Upto(batches, func(i int) float64 {
		from, to := i*len(misses)/batches, (i+1)*len(misses)/batches
		return mean(misses[from:to])
	})
	return interval.Mean(means).Within(0, math.Inf(1))
}

// shuffledAnswers names the control of the heads' claims.
const shuffledAnswers = "answers shuffled among the trains"

// descriptorError checks that the head's mean absolute error is at most the limit.
func descriptorError(readings []dic.Reading, d spike.Descriptor, limit float64) ledger.Check {
	shuffled := mismatched(having(readings, d))
	check := ledger.Estimated("mean error in "+d.Label(), meanError(readings, d), ledger.AtMost(limit))
	return check.Against(shuffledAnswers, meanError(shuffled, d).Value)
}

func classAccuracy(readings []dic.Reading) ledger.Check {
	check := ledger.Estimated("balanced accuracy (%)", balancedAccuracy(readings), ledger.AtLeast(99))
	return check.Against(shuffledAnswers, balancedAccuracy(mismatched(readings)).Value)
}

// ReadingSettings are those of Table 1, and of our table of all networks.
type ReadingSettings struct {
	Neurons int      // As in TestSetSettings.
	Trains  dic.View // What the networks are shown. The truth is always the firing without noise.
}

var readingProtocol = ReadingSettings{Neurons: testSetProtocol.Neurons, Trains: dic.Clean}

// Check names a value that cannot be used.
func (c ReadingSettings) Check() error {
	if !slices.Contains([]dic.View{dic.Clean, dic.Noisy, dic.Augmented}, c.Trains) {
		return fmt.Errorf("the Trains are %q; choose %q, %q or %q", c.Trains, dic.Clean, dic.Noisy, dic.Augmented)
	}
	return c.neurons().Check()
}

func (c ReadingSettings) neurons() TestSetSettings {
	return TestSetSettings{Neurons: c.Neurons, Noise: testSetProtocol.Noise}
}

func (c ReadingSettings) tests(s scale.Scale, networks []dic.Network) []dic.Test {
	return each.Of(networks, func(n dic.Network) dic.Test { return c.neurons().test(s, n, c.Trains) })
}

// Table1 sets the auxiliary heads' errors on clean STG trains beside the paper's.
func Table1(ctx context.Context, s scale.Scale) (ledger.Exhibit, error) {
	return tabulateErrors(ctx, s, readingProtocol)
}

func tabulateErrors(ctx context.Context, s scale.Scale, c ReadingSettings) (ledger.Exhibit, error) {
	networks := bothRecipes(s, "stg")
	lists, err := dic.Readings.Each(ctx, c.tests(s, networks))
	if err != nil {
		return ledger.Exhibit{}, err
	}
	paper, err := csv.NewReader(strings.NewReader(printed.Table1)).ReadAll()
	if err != nil {
		return ledger.Exhibit{}, err
	}
	table := ledger.Table{Columns: []string{
		"descriptor",
		"error, paper", "error, paper's recipe", "error, our recipe",
		"dataset sd, paper", "dataset sd, ours",
	}}
	checks := make([][]ledger.Check, len(networks))
	for d := range spike.NumDescriptors {
		printedError, printedDeviation := paper[d+1][1], paper[d+1][2] // The first row is the header.
		limit, err := strconv.ParseFloat(printedError, 64)
		if err != nil {
			return ledger.Exhibit{}, err
		}
		for i, list := range lists {
			checks[i] = append(checks[i], descriptorError(list.Readings, d, limit))
		}
		values := each.Of(having(lists[0].Readings, d), func(r dic.Reading) float64 { return r.Values[d] })
		table.Add(d.Label(),
			printedError, short(checks[0][d].Value), short(checks[1][d].Value),
			printedDeviation, short(stat.StdDev(values, nil)))
	}

	// The paper does not say whether the heads learn the firing with noise or without. Ours learn the latter.
	// Its text trains on noisy runs, so that recipe is judged. Table 1 may come from training on clean runs, as the
	// authors' thesis does. No network here is trained so; the nearest is the built-in one, which stays a target.
	descriptors := claim("descriptor-errors", "Table 1",
		"From its summary of a clean train, the network reads the five descriptors of firing.",
		"mean errors of 0.11 Hz, 2.26 Hz, 0.15 Hz, 0.81 ms and 0.16 spikes")
	class := claim("class-accuracy", "Table 1",
		"From that summary, the network tells spiking from bursting.",
		"lost from our copy; the authors' thesis has 99.84% for an earlier network, and the limit is ours")
	var claims []ledger.Row
	for i, n := range networks {
		claims = append(claims,
			restingOn(n, descriptors).Judge(checks[i]...),
			restingOn(n, class).Judge(classAccuracy(lists[i].Readings)))
	}
	return ledger.Exhibit{Table: table, Claims: claims}, nil
}

// Heads tabulates every network on clean and on noisy trains.
func Heads(ctx context.Context, s scale.Scale) (ledger.Table, error) {
	return tabulateTests(ctx, dic.Readings.Jobs(s))
}

func allHeads(ctx context.Context, s scale.Scale) (ledger.Exhibit, error) {
	table, err := Heads(ctx, s)
	if err != nil {
		return ledger.Exhibit{}, err
	}
	stg := table.Where(func(row []string) bool { return strings.HasPrefix(row[0], "STG") })
	return ledger.Exhibit{Table: table, Brief: briefHeads(stg)}, nil
}

// chosenHeads tabulates every network on the trains that a reader has chosen.
func chosenHeads(ctx context.Context, s scale.Scale, c ReadingSettings) (ledger.Exhibit, error) {
	networks := slices.Concat(bothRecipes(s, "stg"), bothRecipes(s, "da"), []dic.Network{dic.BrieflyTrained})
	table, err := tabulateTests(ctx, c.tests(s, networks))
	if err != nil {
		return ledger.Exhibit{}, err
	}
	return ledger.Exhibit{Table: table, Brief: briefHeads(table)}, nil
}

func briefHeads(table ledger.Table) ledger.Table {
	const rate, duration = "error of spiking rate (Hz)", "error of burst duration (ms)"
	return table.Only("network and trains", "balanced accuracy (%)", rate, duration, "coverage gap")
}

func tabulateTests(ctx context.Context, tests []dic.Test) (ledger.Table, error) {
	lists, err := dic.Readings.Each(ctx, tests)
	if err != nil {
		return ledger.Table{}, err
	}
	columns := []string{"network and trains", "trains", "refused", "warned", "balanced accuracy (%)"}
	for d := range spike.NumDescriptors {
		columns = append(columns, "error of "+d.Label())
	}
	table := ledger.Table{Columns: append(columns, "coverage gap")}
	for i, test := range tests {
		list := lists[i]
		row := []string{
			testName(test) + "; " + test.Network.String(),
			strconv.Itoa(len(list.Readings)),
			strconv.Itoa(list.Refused),
			strconv.Itoa(list.Warned),
			fmt.Sprintf("%.2f", balancedAccuracy(list.Readings).Value),
		}
		for d := range spike.NumDescriptors {
			row = append(row, short(meanError(list.Readings, d).Value))
		}
		coverageGap := calibration.Gap(calibrationChecks[0].of(list))
		row = append(row, fmt.Sprintf("%.3f", coverageGap))
		table.Add(row...)
	}
	return table, nil
}
