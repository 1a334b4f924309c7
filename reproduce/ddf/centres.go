package ddf

import (
	"context"
	"slices"

	"neurofit/lib/ddf"
	"neurofit/reproduce/internal/each"
	"neurofit/reproduce/scale"
	"neurofit/reproduce/store"
)

// CentreCounts returns the sizes of map that appendix A.3's argument is tried at.
func CentreCounts(s scale.Scale) []int {
	counts := []int{5, 10, 20, 50, 100, 200, 500, 1000, 2000, 5000}
	return counts[:scale.Pick(s, 5, 8, 10)]
}

// CentreJob refits the winner of a search with another number of centres.
type CentreJob struct {
	Search  Job
	Centres int
}

// CentreJobs returns a job for each search.
func CentreJobs(searches []Job, centres int) []CentreJob {
	return each.Of(searches, func(search Job) CentreJob {
		return CentreJob{Search: search, Centres: centres}
	})
}

// Centres measures forecasts against the number of centres.
var Centres = store.Experiment[CentreJob, Forecast]{
	Name: "ddf/centres",
	Run:  refit,
	Jobs: func(s scale.Scale) (jobs []CentreJob) {
		for _, noise := range NoiseLevels {
			for _, centres := range CentreCounts(s) {
				jobs = append(jobs, CentreJobs(NoisyJobs(s, noise), centres)...)
			}
		}
		return jobs
	},
}

// refit keeps only the scores.
func refit(ctx context.Context, job CentreJob) (Forecast, error) {
	searched, err := Simulated.One(ctx, job.Search)
	if err != nil || searched.Model == nil {
		return Forecast{Diverged: true}, err
	}
	won := searched.winner()
	again := job.Search
	again.Settings.Centres = job.Centres
	again.Settings.Plain = &ddf.Plain{
		Dimension: won.Embedding.Dimension(),
		Delay:     won.Embedding.Delays[0],
		Basis:     ddf.Basis{Shape: won.Shape},
		Ridge:     won.Ridge,
	}
	f, err := fitAndForecast(ctx, again)
	return Forecast{Score: f.Score, Diverged: f.Diverged}, err
}

// winner returns the trial that a search kept, which is the one whose held-out score
// it reports. The search must have found a model.
func (f Forecast) winner() ddf.Trial {
	isKept := func(t ddf.Trial) bool { return t.HeldOut != nil && *t.HeldOut == *f.Report.HeldOut }
	return f.Report.Trials[slices.IndexFunc(f.Report.Trials, isKept)]
}
