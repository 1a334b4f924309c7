package report

import (
	"context"
	"fmt"
	"slices"

	"neurofit/lib/dic/chart"
	"neurofit/lib/dic/dataset"
	"neurofit/lib/dic/family"
	"neurofit/lib/figure"
	"neurofit/lib/spike"
	"neurofit/reproduce/dic"
	"neurofit/reproduce/internal/each"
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
			panel.Violin(place, measuredUnderNoise(sides[side], d), 0.4, style)
		}
		names = append(names, pointName(r.jobs[i].Target))
	}
	panel.XCategories(names...).Labels("target", d.Label())
}

// shown returns the first guess at each of the figure's targets.
func (r replicas) shown() replicas {
	first := replicas{family: r.family}
	for i, job := range r.jobs {
		if job.Example == len(first.jobs) {
			first.jobs = append(first.jobs, job)
			first.results = append(first.results, r.results[i])
		}
	}
	return first
}

// middleRepeat returns the repeat that a figure shows.
func middleRepeat(repeats []replicas) replicas {
	return repeats[each.Middle(repeats, func(r replicas) float64 { return r.worst(medianMiss) })].shown()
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
	r := middleRepeat(repeats)
	const title = "%d STG neurons per target, all under noise (%s)"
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
		"At four targets, output populations reproduce the distributions of the inputs' descriptors under noise.",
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
	return append(rows, ridge(n, repeats)...), nil
}
