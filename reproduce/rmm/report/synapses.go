package report

import (
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"neurofit/lib/figure"
	"neurofit/reproduce/internal/each"
	"neurofit/reproduce/ledger"
	paper "neurofit/reproduce/rmm"
)

// schedule names the fits by teacher forcing, by multiple shooting, and by teacher forcing with the prior.
type schedule struct{ forcing, shooting, prior paper.Variant }

func (s schedule) variants() []paper.Variant { return []paper.Variant{s.forcing, s.shooting, s.prior} }

var (
	// papers are the settings that the paper found best.
	papers  = schedule{forcing: paper.Forced(50, true), shooting: paper.Shooting(30), prior: paper.WithPrior()}
	refined = schedule{
		forcing:  paper.RefinedForcing(false),
		shooting: paper.RefinedShooting(),
		prior:    paper.RefinedForcing(true),
	}
)

// Fig5 shows free runs with their synaptic currents. Its last row drives the
// model with the measured voltages, which separates shape from burst timing.
func (r Results) Fig5(ctx context.Context) (*figure.Figure, error) {
	f := figure.New(6, 3)
	f.Title = "Synaptic currents, as predicted, of each method's middle seed: " + dataLabel(r.Study.Source)
	if r.Study.Source.Authors {
		f.Title = "Synaptic currents, shifted to the true mean, of each middle seed: " + dataLabel(r.Study.Source)
	}
	f.NoLetters = true
	f.RowHeight = 1.3
	f.RowWeights = []float64{1.3, 0.9, 1.05, 0.9, 1.05, 1.1}
	for column, v := range papers.variants() {
		fit := r.typical(v)
		free, err := fit.Job.Excerpt(ctx, 0)
		if err != nil {
			return nil, err
		}
		driven, err := fit.Job.Excerpt(ctx, 1)
		if err != nil {
			return nil, err
		}
		for cell, truth := range r.Test.Synaptic {
			voltage := r.overlay(f.Panel(cell, column), r.Test.Cells[cell].Voltage, free.Voltage[cell], cell == 0)
			voltage.Labels("", fmt.Sprintf("cell %d (mV)", cell+1))
			into := fmt.Sprintf("into %d (nA)", cell+1)
			r.overlay(f.Panel(2+cell, column), truth, r.asDrawn(truth, free.Synaptic[cell]), false).Labels("", into)
			time := []string{"", "time (s)"}[cell] // Only the bottom row names its axis.
			r.overlay(f.Panel(4+cell, column), truth, r.asDrawn(truth, driven.Synaptic[cell]), false).Labels(time, into)
		}
		f.Panel(0, column).Title(fmt.Sprintf("%s: %.2f", describe(v), fit.testScore()))
		f.Panel(2, column).Title("In the free run")
		f.Panel(4, column).Title("From measured voltage")
	}
	return f, nil
}

// asDrawn returns an excerpt of a predicted current. On the authors' recordings
// it is shifted to the true mean over that stretch, as by their plotting script.
func (r Results) asDrawn(truth, predicted []float64) []float64 {
	if !r.Study.Source.Authors {
		return predicted
	}
	shifted := slices.Clone(predicted)
	floats.AddConst(mean(paper.Scored(truth)[:len(predicted)])-mean(predicted), shifted)
	return shifted
}

// drivenRuns holds the outcomes of runs that follow the measured voltages, by variant, seed and segment.
type drivenRuns map[paper.Variant][][]paper.Outcome

// SynapseClaims judges Fig. 5. Each measure is that of the worse of the two
// synapses. It is taken from the measured voltages, since in a free run one slip
// of phase hides any error of shape or size.
func (r Results) SynapseClaims(ctx context.Context) ([]ledger.Row, error) {
	controls := []paper.Variant{paper.Untrained(false), paper.Untrained(true)}
	variants := slices.Concat(papers.variants(), refined.variants(), controls)
	jobs := slices.Concat(each.Of(variants, r.Study.JobsOf)...)
	outcomes, err := paper.Observe(ctx, jobs, 1)
	if err != nil {
		return nil, err
	}
	driven := drivenRuns{}
	for k, job := range jobs {
		driven[job.Variant] = append(driven[job.Variant], outcomes[k])
	}
	rows := append(r.judgeSynapses(driven, papers), r.judgeSynapses(driven, refined)...)
	rows = append(rows, r.judgeFreeCurrents())
	scores := r.scoreClaims("prior-score", "Fig. 5", "The prior model predicts the bursts.",
		"teacher forcing score with the prior", papers.prior, refined.prior)
	return append(rows, scores...), nil
}

func (r Results) judgeFreeCurrents() ledger.Row {
	ours := r.free(refined.prior, correlation).Mean().Within(-1, 1)
	control := r.free(paper.Untrained(true), correlation).Mean().Value
	claim := r.target("prior-currents", "Fig. 5",
		"With the prior and our refined schedule, even a free run recovers both synaptic currents.")
	check := ledger.Estimated("free-run correlation", ours, ledger.AtLeast(0.9))
	return r.againstTrueCurrents(claim, check.Against(untrained, control))
}

// check holds a measure of a variant's runs to a criterion. Its control is the same model, untrained.
func (d drivenRuns) check(v paper.Variant, name string, value reading, c ledger.Criterion) ledger.Check {
	ours := tabulate(d[v], value).Mean()
	control := tabulate(d[paper.Untrained(v.Prior)], value).Mean().Value
	return ledger.Estimated(name, ours, c).Against(untrained, control)
}

// amplitude holds the standard deviation of a variant's currents to that of the true ones.
func (d drivenRuns) amplitude(v paper.Variant, name string) ledger.Check {
	ours := tabulate(d[v], func(o paper.Outcome) float64 { return o.SwingMiss }).Mean().Within(0, math.Inf(1))
	return ledger.Estimated(name, ours, ledger.AtMost(25)).Against("a constant current", 100)
}

// unexplained returns 1 − correlation for each seed of a variant.
func (d drivenRuns) unexplained(v paper.Variant) []float64 {
	return tabulate(d[v], func(o paper.Outcome) float64 { return 1 - o.Correlation }).ByRepeat()
}

func (r Results) judgeSynapses(d drivenRuns, s schedule) (rows []ledger.Row) {
	judge := func(claim ledger.Claim, checks ...ledger.Check) {
		if s == refined {
			claim = r.refine(claim)
		}
		rows = append(rows, r.againstTrueCurrents(claim, checks...))
	}

	timing := r.claim("synapse-timing", "Fig. 5",
		"Without a prior the synaptic currents have about the right timing.", "accurate in timing")
	correlations := within(-1, 1,
		d.check(s.forcing, "correlation, TF", correlation, ledger.AtLeast(0.7)),
		d.check(s.shooting, "MS", correlation, ledger.AtLeast(0.7)))
	judge(timing, correlations...)

	magnitude := r.claim("synapse-magnitude", "Fig. 5",
		"They have about the right magnitude too.", "accurate in magnitude")
	if r.Study.Source.Authors { // Their figure is shifted to the true mean, so it can speak only of the amplitude.
		judge(magnitude, d.amplitude(s.forcing, "amplitude (% off), TF"), d.amplitude(s.shooting, "MS"))
	} else {
		meanMiss := func(o paper.Outcome) float64 { return o.MeanMiss }
		judge(magnitude.Because(ledger.Unknown),
			d.check(s.forcing, "mean current (% off), TF", meanMiss, ledger.AtMost(25)),
			d.check(s.shooting, "MS", meanMiss, ledger.AtMost(25)))
	}

	recovered := r.claim("prior-measured", "Fig. 5",
		"With the prior both synaptic currents are recovered, in shape and size.", "high accuracy; a small error")
	miss := func(o paper.Outcome) float64 { return o.Miss }
	judge(recovered, d.check(s.prior, "RMS error (% of the current)", miss, ledger.AtMost(25)))

	shape := r.claim("prior-shape", "Fig. 5",
		"The prior gives the currents a better shape than either method without it.", "only the prior recovers it")
	prior := d.unexplained(s.prior)
	overForcing := smaller("1 − correlation, prior over TF", prior, d.unexplained(s.forcing),
		untrained+" without it", d.unexplained(paper.Untrained(false)))
	overShooting := smaller("prior over MS", prior, d.unexplained(s.shooting),
		untrained+" with it", d.unexplained(paper.Untrained(true)))
	judge(shape, overForcing, overShooting)
	return rows
}
