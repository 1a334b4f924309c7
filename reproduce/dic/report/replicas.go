package report

import (
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"neurofit/internal/num"
	"neurofit/lib/dic/chart"
	"neurofit/lib/dic/dataset"
	"neurofit/lib/dic/family"
	"neurofit/lib/figure"
	"neurofit/lib/spike"
	"neurofit/reproduce/dic"
	"neurofit/reproduce/internal/each"
	"neurofit/reproduce/interval"
	"neurofit/reproduce/ledger"
	"neurofit/reproduce/scale"
	"neurofit/reproduce/seed"
)

var (
	inputStyle  = figure.Style{Label: "input", Color: figure.Black}
	outputStyle = figure.Style{Label: "output", Color: figure.Vermilion}
)

// replicas is a family's test of Figs 4 and 5A.
type replicas struct {
	family  family.Family
	jobs    []dic.Replica
	results []dic.Replicated
}

// loadReplicas returns a network's test in each repeat.
func loadReplicas(ctx context.Context, s scale.Scale, n dic.Network) (repeats []replicas, err error) {
	f, err := family.ByName(n.Family)
	if err != nil {
		return nil, err
	}
	jobs := n.Replicas(s)
	results, err := dic.Replicas.Each(ctx, slices.Concat(jobs...))
	for repeat := range slices.Chunk(results, len(jobs[0])) {
		repeats = append(repeats, replicas{f, jobs[len(repeats)], repeat})
	}
	return repeats, err
}

func (r replicas) drawDensity(panel *figure.Panel, i int) {
	chart.Density(panel, r.family, r.results[i].Samples).Title("target " + pointName(r.jobs[i].Target))
	chart.Targets(panel, []family.Target{r.jobs[i].Target}, figure.Style{Color: figure.Vermilion, Marker: figure.Dot, Size: 2.5})
}

// drawViolins sets inputs beside outputs at each target whose class has the descriptor.
func (r replicas) drawViolins(panel *figure.Panel, d spike.Descriptor, legend bool) {
	var names []string
	for i, result := range r.results {
		if !slices.Contains(commonest(result.Inputs).Descriptors(), d) {
			continue
		}
		for side, style := range []figure.Style{inputStyle, outputStyle} {
			if !legend {
				style.Label = ""
			}
			panel.Violin(float64(len(names))+0.44*(float64(side)-0.5), measured([][]dataset.Row{result.Inputs, result.Outputs}[side], d), 0.4, style)
		}
		names = append(names, pointName(r.jobs[i].Target))
	}
	panel.XCategories(names...).Labels("target", d.Label())
}

// ignorant names the control of the tests from end to end: the test set, as the
// answer of a network that learnt nothing.
const ignorant = "targets drawn from the whole box"

func priorNeurons(ctx context.Context, s scale.Scale, family string) ([]dataset.Row, error) {
	set, err := dic.TestSets.One(ctx, dic.TestSetAt(s, family))
	return set.Rows, err
}

// leastInClass returns the least percentage, over the targets, of outputs in the inputs' class.
func (r replicas) leastInClass() float64 {
	return slices.Min(each.Of(r.results, func(result dic.Replicated) float64 { return percentIn(result.Outputs, commonest(result.Inputs)) }))
}

// worstMean returns the largest difference, in percent, between a descriptor's means in inputs and outputs.
func (r replicas) worstMean() (worst float64) {
	for _, result := range r.results {
		for _, d := range commonest(result.Inputs).Descriptors() {
			worst = max(worst, 100*math.Abs(mean(measured(result.Outputs, d))/mean(measured(result.Inputs, d))-1))
		}
	}
	return worst
}

// answering returns r with other outputs at every target.
func (r replicas) answering(outputs []dataset.Row) replicas {
	r.results = each.Of(r.results, func(result dic.Replicated) dic.Replicated {
		return dic.Replicated{Inputs: result.Inputs, Outputs: outputs}
	})
	return r
}

// agreement judges a claim on the replicas of both recipes.
func agreement(ctx context.Context, s scale.Scale, family string, c ledger.Claim) (rows []ledger.Row, err error) {
	prior, err := priorNeurons(ctx, s, family)
	if err != nil {
		return nil, err
	}
	for _, n := range bothRecipes(s, family) {
		repeats, err := loadReplicas(ctx, s, n)
		if err != nil {
			return nil, err
		}
		over := func(name string, measure func(replicas) float64, criterion ledger.Criterion) ledger.Check {
			return ledger.Estimated(name, interval.Median(each.AtOnce(repeats, measure)), criterion).Against(ignorant, measure(repeats[0].answering(prior)))
		}
		rows = append(rows, restingOn(n, c).Judge(
			over("least share in the inputs' class (%)", replicas.leastInClass, ledger.AtLeast(90)),
			over("worst mean descriptor (% off)", replicas.worstMean, ledger.AtMost(10))))
	}
	return rows, nil
}

// axes holds the standard deviations along a posterior's two principal axes, with the box scaled to a square.
type axes struct{ long, short float64 }

func axesOf(f family.Family, samples []family.Target) axes {
	x := each.Of(samples, func(t family.Target) float64 { return f.Slow.Share(t.Slow) })
	y := each.Of(samples, func(t family.Target) float64 { return f.UltraSlow.Share(t.UltraSlow) })
	xx, yy := stat.Variance(x, nil), stat.Variance(y, nil)
	middle, half := (xx+yy)/2, math.Hypot((xx-yy)/2, stat.Covariance(x, y, nil))
	return axes{math.Sqrt(middle + half), math.Sqrt(middle - half)}
}

func (a axes) length() float64     { return a.long }
func (a axes) elongation() float64 { return a.long / a.short }

// typicalPosterior returns the median of a measure over the trains of the targets of one class.
func (r replicas) typicalPosterior(class spike.Class, measure func(axes) float64) float64 {
	var values []float64
	for _, result := range each.Where(r.results, func(result dic.Replicated) bool { return commonest(result.Inputs) == class }) {
		for samples := range slices.Chunk(result.Samples, dic.SamplesPerTrain) {
			values = append(values, measure(axesOf(r.family, samples)))
		}
	}
	return num.Median(values)
}

func ridge(n dic.Network, repeats []replicas) ledger.Row {
	typical := func(class spike.Class, measure func(axes) float64) []float64 {
		return each.Of(repeats, func(r replicas) float64 { return r.typicalPosterior(class, measure) })
	}
	f, random, bursting := repeats[0].family, seed.Random("dic/prior", 0), typical(spike.Bursting, axes.length)
	prior := axesOf(f, each.Upto(1000, func(int) family.Target { return f.DrawTarget(random) }))
	return restingOn(n, claim("spiking-ridge", "Fig. 4", "A train's posterior is broader for spiking than for bursting, and lies along a ridge.", "broader; a one-dimensional manifold")).Judge(
		ledger.Estimated("length, spiking over bursting", interval.GeometricMean(interval.Ratios(typical(spike.Spiking, axes.length), bursting)), ledger.Above(1)).
			Against("bursting over the prior", num.Median(bursting)/prior.length()),
		ledger.Estimated("spiking: length over width", interval.GeometricMean(typical(spike.Spiking, axes.elongation)), ledger.AtLeast(2)).Against(ignorant, prior.elongation()))
}

// Replicas draws Fig. 4.
func Replicas(ctx context.Context, s scale.Scale) (ledger.Exhibit, error) {
	n := dic.Judged(s, "stg")
	repeats, err := loadReplicas(ctx, s, n)
	if err != nil {
		return ledger.Exhibit{}, err
	}
	r := repeats[each.Middle(repeats, replicas.worstMean)]
	f := titled(4, 6, fmt.Sprintf("%d noisy STG trains per target; firing compared without noise (%s)", r.jobs[0].Size, n))
	f.RowHeight = 2.2
	for i := range r.results {
		r.drawDensity(f.Span(i/2, 3*(i%2), 1, 3), i)
	}
	for d := range spike.NumDescriptors {
		r.drawViolins(f.Span(2+int(d)/3, 2*(int(d)%3), 1, 2), d, d == spike.SpikingRate)
	}
	rows, err := agreement(ctx, s, n.Family, claim("replicas", "Fig. 4", "At four targets, output populations reproduce the inputs' descriptors.", "closely reproduced"))
	return ledger.Exhibit{Figure: f, Claims: append(rows, ridge(n, repeats))}, err
}

// Transfer draws Fig. 5.
func Transfer(ctx context.Context, s scale.Scale) (ledger.Exhibit, error) {
	n := dic.Judged(s, "da")
	m, err := n.Load(ctx)
	if err != nil {
		return ledger.Exhibit{}, err
	}
	repeats, err := loadReplicas(ctx, s, n)
	if err != nil {
		return ledger.Exhibit{}, err
	}
	r, p := repeats[each.Middle(repeats, replicas.worstMean)], m.Provenance()
	f := titled(5, 6, fmt.Sprintf("Transfer to the DA model, training %d%% of the parameters (%s)", 100*p.Trained/p.Parameters, n))
	f.RowHeight, f.RowWeights = 2.15, []float64{1, 1, 1, 0.9, 1.15}
	for i := range r.results {
		r.drawDensity(f.Span(0, 3*i, 1, 3).Letter(fmt.Sprint("A", i+1)), i)
	}
	for d := range spike.NumDescriptors {
		panel := f.Span(1+int(d)/3, 2*(int(d)%3), 1, 2).Letter(fmt.Sprint("A", int(d)+3))
		if d == spike.BurstDuration || d == spike.SpikesPerBurst { // They have long tails.
			panel.LogY()
		}
		r.drawViolins(panel, d, d == spike.SpikingRate)
	}
	if err := drawShowcases(ctx, s, f, 3, 6, n, [2]string{"B", "C"}); err != nil {
		return ledger.Exhibit{}, err
	}
	agreeing, err := agreement(ctx, s, n.Family,
		claim("transfer", "Fig. 5A", "Low-rank adapters carry the pipeline over to pacemaking and bursting DA neurons.", "closely reproduced"))
	if err != nil {
		return ledger.Exhibit{}, err
	}
	degenerate, err := degeneracy(ctx, s, n.Family, claim("transfer-degeneracy", "Fig. 5B, C", "The DA populations are degenerate too.", "broad and heterogeneous"))
	return ledger.Exhibit{Figure: f, Claims: append(agreeing, degenerate...)}, err
}
