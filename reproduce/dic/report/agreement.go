package report

import (
	"context"
	"math"
	"slices"
	"strings"

	"neurofit/internal/num"
	"neurofit/lib/dic/dataset"
	"neurofit/lib/spike"
	"neurofit/reproduce/dic"
	"neurofit/reproduce/internal/each"
	"neurofit/reproduce/interval"
	"neurofit/reproduce/ledger"
	"neurofit/reproduce/scale"
)

// ignorant names the control of the tests from end to end: the test set, as the
// answer of a network that learnt nothing.
const ignorant = "targets drawn from the whole box"

// measuredUnderNoise returns a descriptor of the noisy trains of those rows whose class has it. The class is that of
// the clean run, since noise makes many spikers count as bursting.
func measuredUnderNoise(rows []dataset.Row, d spike.Descriptor) (values []float64) {
	for _, row := range rows {
		if !slices.Contains(classOf(row).Descriptors(), d) {
			continue
		}
		value := spike.Describe(row.Noisy).Values[d]
		if d == spike.SpikingRate {
			value = mean(each.Of(spike.Intervals(row.Noisy), func(ms float64) float64 { return 1000 / ms }))
		}
		if value > 0 {
			values = append(values, value)
		}
	}
	return values
}

// A miss says how far the outputs of one target are from its inputs. More is worse.
type miss func(dic.Replicated) float64

// classMiss is the percentage of outputs that lack the inputs' class.
func classMiss(r dic.Replicated) float64 { return 100 - percentIn(r.Outputs, commonest(r.Inputs)) }

// worstDescriptor returns the largest distance between the inputs' and the outputs' values of a descriptor.
// It is infinite if no output has one.
func worstDescriptor(
	r dic.Replicated, values func([]dataset.Row, spike.Descriptor) []float64, distance func(in, out []float64) float64,
) float64 {
	return slices.Max(each.Of(commonest(r.Inputs).Descriptors(), func(d spike.Descriptor) float64 {
		out := values(r.Outputs, d)
		if len(out) == 0 {
			return math.Inf(1)
		}
		return distance(values(r.Inputs, d), out)
	}))
}

func percentOff(value, wanted float64) float64 { return 100 * math.Abs(value/wanted-1) }

// medianMiss compares medians under noise, in percent.
func medianMiss(r dic.Replicated) float64 {
	return worstDescriptor(r, measuredUnderNoise, func(in, out []float64) float64 {
		return percentOff(num.Median(out), num.Median(in))
	})
}

// cleanMeanMiss compares means without noise, in percent.
func cleanMeanMiss(r dic.Replicated) float64 {
	return worstDescriptor(r, measured, func(in, out []float64) float64 { return percentOff(mean(out), mean(in)) })
}

// spreadMiss is the wider interquartile range under noise over the narrower. A count of spikes may have none, so a
// range counts as at least 2% of the inputs' median, which is the simulator's accuracy.
func spreadMiss(r dic.Replicated) float64 {
	return worstDescriptor(r, measuredUnderNoise, func(in, out []float64) float64 {
		spread := func(values []float64) float64 {
			return max(quantile(0.75, values)-quantile(0.25, values), 0.02*num.Median(in))
		}
		return max(spread(out)/spread(in), spread(in)/spread(out))
	})
}

// worst returns the largest miss among the figure's examples. One with several targets counts by their median.
func (r replicas) worst(measure miss) (largest float64) {
	byExample := map[int][]float64{}
	for i, job := range r.jobs {
		byExample[job.Example] = append(byExample[job.Example], measure(r.results[i]))
	}
	for _, misses := range byExample {
		largest = max(largest, num.Median(misses))
	}
	return largest
}

// answering returns r with other outputs at every target.
func (r replicas) answering(outputs []dataset.Row) replicas {
	r.results = each.Of(r.results, func(result dic.Replicated) dic.Replicated {
		return dic.Replicated{Inputs: result.Inputs, Outputs: outputs}
	})
	return r
}

// agreementCheck is one way in which outputs must fire like inputs.
type agreementCheck struct {
	name            string
	measure         miss
	limit           float64
	lowest, highest float64 // That the miss can be.
}

// The paper prints no limits, so these are ours. If neurons of one target scatter by σ, the target inferred from one
// of them errs by σ, and the new neuron scatters by σ again. So even an ideal pipeline may widen a spread √3-fold.
var (
	sameClassCheck = agreementCheck{"new neurons of another class (%)", classMiss, 10, 0, 100}
	medianCheck    = agreementCheck{"largest miss of a median (%)", medianMiss, 10, 0, math.Inf(1)}
	spreadCheck    = agreementCheck{"largest ratio of interquartile ranges", spreadMiss, 2, 1, math.Inf(1)}
	cleanMeanCheck = agreementCheck{"largest miss of a mean without noise (%)", cleanMeanMiss, 10, 0, math.Inf(1)}
)

// agreement makes some checks on the repeats. As a control, the prior's neurons take the outputs' place.
func agreement(repeats []replicas, prior []dataset.Row, checks ...agreementCheck) []ledger.Check {
	control := repeats[0].answering(prior)
	return each.Of(checks, func(c agreementCheck) ledger.Check {
		misses := each.AtOnce(repeats, func(r replicas) float64 { return r.worst(c.measure) })
		median := interval.Median(misses).Within(c.lowest, c.highest)
		return ledger.Estimated(c.name, median, ledger.AtMost(c.limit)).Against(ignorant, control.worst(c.measure))
	})
}

// judgeAgreement judges a claim on the replicas of both recipes. The paper counts noise among the reasons why its
// inputs vary, so firing is compared under noise. Means without it are the other reading.
func judgeAgreement(ctx context.Context, s scale.Scale, family string, c ledger.Claim) (rows []ledger.Row, err error) {
	prior, err := testSet(ctx, s, family)
	if err != nil {
		return nil, err
	}
	prior = prior[:min(len(prior), 3000)]
	text := "Without noise, the new " + strings.ToUpper(family) + " neurons have the input neurons' mean descriptors."
	clean := beside(c, "clean", text)
	for _, n := range bothRecipes(s, family) {
		repeats, err := loadReplicas(ctx, n.Replicas(s))
		if err != nil {
			return nil, err
		}
		checks := agreement(repeats, prior, sameClassCheck, medianCheck, spreadCheck)
		rows = append(rows, restingOn(n, c).Judge(checks...))
		if !n.BuiltIn() {
			rows = append(rows, restingOn(n, clean).Judge(agreement(repeats, prior, sameClassCheck, cleanMeanCheck)...))
		}
	}
	return rows, nil
}

// agreementByTarget tabulates the misses at each target of Figs 4 and 5A.
func agreementByTarget(ctx context.Context, s scale.Scale) (ledger.Exhibit, error) {
	return tabulateMisses(ctx, dic.Judged(s, "stg").Replicas(s), dic.Judged(s, "da").Replicas(s))
}

// tabulateMisses gives a row to each target of some tests, with medians over their repeats.
func tabulateMisses(ctx context.Context, tests ...[][]dic.Replica) (ledger.Exhibit, error) {
	checks := []agreementCheck{sameClassCheck, medianCheck, spreadCheck, cleanMeanCheck}
	names := each.Of(checks, func(c agreementCheck) string { return c.name })
	table := ledger.Table{Columns: append([]string{"model", "target", "class"}, names...)}
	for _, jobs := range tests {
		repeats, err := loadReplicas(ctx, jobs)
		if err != nil {
			return ledger.Exhibit{}, err
		}
		for i, job := range repeats[0].jobs {
			results := each.Of(repeats, func(r replicas) dic.Replicated { return r.results[i] })
			model, class := strings.ToUpper(job.Network.Family), commonest(results[0].Inputs)
			row := []string{model, pointName(job.Target), class.String()}
			for _, c := range checks {
				row = append(row, short(num.Median(each.Of(results, c.measure))))
			}
			table.Add(row...)
		}
	}
	brief := table.Only("model", "target", "class", sameClassCheck.name, medianCheck.name, spreadCheck.name)
	return ledger.Exhibit{Table: table, Brief: brief}, nil
}
