package report

import (
	"cmp"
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

// ReplicaSettings are those of Fig. 4.
type ReplicaSettings struct {
	Targets []family.Target // Of the input populations.
	Noise   float64         // Deviation of the noisy current before filtering, µA/cm².
	Neurons int             // At each target.
	Recipe  Recipe
}

var replicaProtocol = ReplicaSettings{
	Targets: dic.ExampleTargets("stg"),
	Noise:   family.NoiseDeviation,
	Neurons: dic.ReplicaNeurons.Standard,
	Recipe:  PaperRecipe,
}

// Check names a value that cannot be used.
func (c ReplicaSettings) Check() error {
	return cmp.Or(checkTargets("Targets", c.Targets), checkNoise(c.Noise), checkReplicated(c.Neurons), c.Recipe.check())
}

func checkReplicated(neurons int) error { return inRange("Neurons", neurons, 8, 2048) }

// oneRepeat returns the jobs of a family's test.
func (c ReplicaSettings) oneRepeat(s scale.Scale, name string) [][]dic.Replica {
	job := dic.Replica{Network: c.Recipe.network(s, name), Noise: c.Noise, Size: dic.ReplicaNeurons.Asked(s, c.Neurons)}
	return [][]dic.Replica{each.Upto(len(c.Targets), func(i int) dic.Replica {
		job.Example, job.Target = i, c.Targets[i]
		return job
	})}
}

// replicas is a family's test of Figs 4 and 5A.
type replicas struct {
	family  family.Family
	jobs    []dic.Replica
	results []dic.Replicated
}

// loadReplicas returns a test in each repeat, given the jobs of each.
func loadReplicas(ctx context.Context, jobs [][]dic.Replica) (repeats []replicas, err error) {
	f, err := family.ByName(jobs[0][0].Network.Family)
	if err != nil {
		return nil, err
	}
	results, err := dic.Replicas.Each(ctx, slices.Concat(jobs...))
	for i, own := range chunks(results, len(jobs[0])) {
		repeats = append(repeats, replicas{family: f, jobs: jobs[i], results: own})
	}
	return repeats, err
}

func (r replicas) drawDensity(panel *figure.Panel, i int) {
	chart.Density(panel, r.family, r.results[i].Samples).Title("target " + pointName(r.jobs[i].Target))
	chart.Targets(panel, []family.Target{r.jobs[i].Target}, trueTargetStyle)
}

// descriptors returns those that the inputs have at one target or more.
func (r replicas) descriptors() (found []spike.Descriptor) {
	for _, result := range r.results {
		found = append(found, commonest(result.Inputs).Descriptors()...)
	}
	slices.Sort(found)
	return slices.Compact(found)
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
	drawn, err := drawReplicas(ctx, dic.Judged(s, "stg").Replicas(s))
	return judgedBy(ctx, s, judgeReplicas, drawn, err)
}

func chosenReplicas(ctx context.Context, s scale.Scale, c ReplicaSettings) (ledger.Exhibit, error) {
	return drawReplicas(ctx, c.oneRepeat(s, "stg"))
}

// drawReplicas draws Fig. 4.
func drawReplicas(ctx context.Context, jobs [][]dic.Replica) (ledger.Exhibit, error) {
	repeats, err := loadReplicas(ctx, jobs)
	if err != nil {
		return ledger.Exhibit{}, err
	}
	r := middleRepeat(repeats)
	descriptors, densityRows := r.descriptors(), rowsFor(len(r.results), 2)
	title := fmt.Sprintf("%d STG neurons per target, all under noise (%s)", r.jobs[0].Size, r.jobs[0].Network)
	f := titled(densityRows+rowsFor(len(descriptors), 3), 6, title)
	f.RowHeight = 2.2
	for i := range r.results {
		r.drawDensity(f.Span(i/2, 3*(i%2), 1, 3), i)
	}
	for i, d := range descriptors {
		r.drawViolins(f.Span(densityRows+i/3, 2*(i%3), 1, 2), d, i == 0)
	}
	return ledger.Exhibit{Figure: f}, nil
}

func judgeReplicas(ctx context.Context, s scale.Scale) ([]ledger.Row, error) {
	reproduced := claim("replicas", "Fig. 4",
		"At four STG targets, the new neurons fire as the input neurons do, in median and in spread.",
		"closely reproduced")
	rows, err := judgeAgreement(ctx, s, "stg", reproduced)
	if err != nil {
		return nil, err
	}
	n := dic.Judged(s, "stg")
	repeats, err := loadReplicas(ctx, n.Replicas(s))
	if err != nil {
		return nil, err
	}
	return append(rows, ridge(n, repeats)...), nil
}
