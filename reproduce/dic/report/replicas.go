package report

import (
	"context"
	"fmt"
	"math"
	"slices"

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
	for i, own := range chunks(results, len(jobs[0])) {
		repeats = append(repeats, replicas{family: f, jobs: jobs[i], results: own})
	}
	return repeats, err
}

func (r replicas) drawDensity(panel *figure.Panel, i int) {
	chart.Density(panel, r.family, r.results[i].Samples).Title("target " + pointName(r.jobs[i].Target))
	dot := figure.Style{Color: figure.Vermilion, Marker: figure.Dot, Size: 2.5}
	chart.Targets(panel, []family.Target{r.jobs[i].Target}, dot)
}

// drawViolins sets inputs beside outputs at each target whose class has the descriptor.
func (r replicas) drawViolins(panel *figure.Panel, d spike.Descriptor, legend bool) {
	var names []string
	for i, result := range r.results {
		if !slices.Contains(commonest(result.Inputs).Descriptors(), d) {
			continue
		}
		sides := [][]dataset.Row{result.Inputs, result.Outputs}
		for side, style := range []figure.Style{inputStyle, outputStyle} {
			if !legend {
				style.Label = ""
			}
			place := float64(len(names)) + 0.44*(float64(side)-0.5)
			panel.Violin(place, measured(sides[side], d), 0.4, style)
		}
		names = append(names, pointName(r.jobs[i].Target))
	}
	panel.XCategories(names...).Labels("target", d.Label())
}

// ignorant names the control of the tests from end to end: the test set, as the
// answer of a network that learnt nothing.
const ignorant = "targets drawn from the whole box"

// leastInClass returns the least percentage, over the targets, of outputs in the inputs' class.
func (r replicas) leastInClass() float64 {
	shares := each.Of(r.results, func(result dic.Replicated) float64 {
		return percentIn(result.Outputs, commonest(result.Inputs))
	})
	return slices.Min(shares)
}

// worstMean returns the largest difference, in percent, between a descriptor's means in inputs and outputs.
func (r replicas) worstMean() (worst float64) {
	for _, result := range r.results {
		for _, d := range commonest(result.Inputs).Descriptors() {
			output, input := mean(measured(result.Outputs, d)), mean(measured(result.Inputs, d))
			worst = max(worst, 100*math.Abs(output/input-1))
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

// agreement checks that the outputs fire like the inputs. As a control, the prior's neurons take their place.
func agreement(repeats []replicas, prior []dataset.Row) []ledger.Check {
	control := repeats[0].answering(prior)
	check := func(name string, measure func(replicas) float64, criterion ledger.Criterion) ledger.Check {
		median := interval.Median(each.AtOnce(repeats, measure))
		return ledger.Estimated(name, median, criterion).Against(ignorant, measure(control))
	}
	return []ledger.Check{
		check("least share in the inputs' class (%)", replicas.leastInClass, ledger.AtLeast(90)),
		check("worst mean descriptor (% off)", replicas.worstMean, ledger.AtMost(10)),
	}
}

// judgeAgreement judges a claim on the replicas of both recipes.
func judgeAgreement(ctx context.Context, s scale.Scale, family string, c ledger.Claim) (rows []ledger.Row, err error) {
	prior, err := testSet(ctx, s, family)
	if err != nil {
		return nil, err
	}
	for _, n := range bothRecipes(s, family) {
		repeats, err := loadReplicas(ctx, s, n)
		if err != nil {
			return nil, err
		}
		rows = append(rows, restingOn(n, c).Judge(agreement(repeats, prior)...))
	}
	return rows, nil
}

// Replicas returns Fig. 4, with its claims.
func Replicas(ctx context.Context, s scale.Scale) (ledger.Exhibit, error) {
	return drawAndJudge(ctx, s, drawReplicas, judgeReplicas)
}

// drawReplicas draws Fig. 4.
func drawReplicas(ctx context.Context, s scale.Scale) (ledger.Exhibit, error) {
	n := dic.Judged(s, "stg")
	repeats, err := loadReplicas(ctx, s, n)
	if err != nil {
		return ledger.Exhibit{}, err
	}
	r := repeats[each.Middle(repeats, replicas.worstMean)]
	const title = "%d noisy STG trains per target; firing compared without noise (%s)"
	f := titled(4, 6, fmt.Sprintf(title, r.jobs[0].Size, n))
	f.RowHeight = 2.2
	for i := range r.results {
		r.drawDensity(f.Span(i/2, 3*(i%2), 1, 3), i)
	}
	for d := range spike.NumDescriptors {
		r.drawViolins(f.Span(2+int(d)/3, 2*(int(d)%3), 1, 2), d, d == spike.SpikingRate)
	}
	return ledger.Exhibit{Figure: f}, nil
}

func judgeReplicas(ctx context.Context, s scale.Scale) ([]ledger.Row, error) {
	reproduced := claim("replicas", "Fig. 4",
		"At four targets, output populations reproduce the inputs' descriptors.",
		"closely reproduced")
	rows, err := judgeAgreement(ctx, s, "stg", reproduced)
	if err != nil {
		return nil, err
	}
	n := dic.Judged(s, "stg")
	repeats, err := loadReplicas(ctx, s, n)
	if err != nil {
		return nil, err
	}
	return append(rows, ridge(n, repeats)), nil
}
