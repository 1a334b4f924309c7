package compare

import (
	"cmp"
	"slices"

	"neurofit/internal/num"
)

// Result is a finished comparison.
type Result struct {
	Problem       Problem  `json:"-"`
	Trusted       string   `json:"trusted"` // The method to use; empty if none can be trusted.
	Verdict       string   `json:"verdict"`
	Unfinished    []string `json:"unfinished,omitempty"` // The methods that ran out of time, which the verdict names.
	Resolution    string   `json:"resolution,omitempty"` // How far the test can tell the methods apart.
	Leads         []Lead   `json:"leads,omitempty"`      // Of the best method over each other, by rank.
	Cautions      []string `json:"cautions,omitempty"`
	TrueSpikes    int      `json:"true_spikes"`
	Repeatability *float64 `json:"repeatability_4ms,omitempty"` // See Problem.Repeatability.
	Steps         *Steps   `json:"steps,omitempty"`             // Under a family of steps.
	Rows          []Row    `json:"methods"`

	Arguments Arguments `json:"-"` // A caller may set them, for the commands of Next.
}

// Row gathers the trials of one method. Its spreads cover those that were scored.
type Row struct {
	Method       string   `json:"method"`
	Baseline     bool     `json:"baseline"`
	Scored       int      `json:"seeds_scored"`
	Coincidence2 Spread   `json:"coincidence_2ms,omitzero"`
	Coincidence4 Spread   `json:"coincidence_4ms,omitzero"`
	Correlation  Spread   `json:"correlation,omitzero"`
	RMSE         Spread   `json:"rmse_mV,omitzero"`
	Spikes       Spread   `json:"spikes,omitzero"`
	Seconds      Spread   `json:"fit_seconds,omitzero"`
	CountError   Spread   `json:"count_error,omitzero"`             // Under a family of steps.
	MdStar       Spread   `json:"md_star_4ms,omitzero"`             // With repeats.
	Share        *float64 `json:"share_of_repeatability,omitempty"` // Coincidence4 over the cell's own.
	Trials       []Trial  `json:"trials"`
}

// Spread is the median and range of a score over seeds.
type Spread struct {
	Median float64 `json:"median"`
	Low    float64 `json:"low"`
	High   float64 `json:"high"`
	N      int     `json:"-"` // The number of seeds.
}

// Summarize gathers trials by method, and judges them.
func Summarize(p Problem, methods []Method, trials []Trial) Result {
	return summarize(newStudy(p), methods, trials)
}

// summarize is no method of study, so that a stored trial does not depend on the code of the report.
func summarize(s study, methods []Method, trials []Trial) Result {
	r := Result{Problem: s.Problem, Steps: s.summarizeSteps(), TrueSpikes: s.trueSpikes()}
	for _, doubt := range s.doubts {
		r.caution("In the training data, %s.", doubt)
	}
	if coincidence, ok := s.repeatability(); ok {
		r.Repeatability = &coincidence
	}
	for _, m := range methods {
		row := newRow(m, where(trials, func(t Trial) bool { return t.Method == m.Name }))
		if r.Repeatability != nil && *r.Repeatability > 0 && row.Scored > 0 {
			row.Share = new(row.Coincidence4.Median / *r.Repeatability)
		}
		r.Rows = append(r.Rows, row)
	}
	r.judge()
	r.nameUnscored()
	return r
}

// where returns a new slice of the items that meet a condition.
func where[T any](items []T, meets func(T) bool) []T {
	return slices.DeleteFunc(slices.Clone(items), func(item T) bool { return !meets(item) })
}

func newRow(m Method, trials []Trial) Row {
	row := Row{Method: m.Name, Baseline: m.Baseline, Trials: trials}
	scored := row.scoredTrials()
	row.Scored = len(scored)
	if row.Scored == 0 {
		return row
	}
	spread := func(value func(Trial) float64) Spread {
		values := make([]float64, len(scored))
		for i, trial := range scored {
			values[i] = value(trial)
		}
		slices.Sort(values)
		return Spread{Median: num.Median(values), Low: values[0], High: values[len(values)-1], N: len(values)}
	}
	row.Coincidence2 = spread(func(t Trial) float64 { return t.Scores.Coincidence2 })
	row.Coincidence4 = spread(func(t Trial) float64 { return t.Scores.Coincidence4 })
	row.Correlation = spread(func(t Trial) float64 { return t.Scores.Correlation })
	row.RMSE = spread(func(t Trial) float64 { return t.Scores.RMSE })
	row.Spikes = spread(func(t Trial) float64 { return float64(t.Scores.ForecastSpikes) })
	row.Seconds = spread(func(t Trial) float64 { return t.Seconds })
	if scored[0].Steps != nil {
		row.CountError = spread(func(t Trial) float64 { return t.Steps.Count })
	}
	if scored[0].MdStar != nil {
		row.MdStar = spread(func(t Trial) float64 { return *cmp.Or(t.MdStar, new(0.0)) })
	}
	return row
}

func (r Row) scoredTrials() []Trial {
	return where(r.Trials, func(t Trial) bool { return t.Error == "" })
}

// Runaways counts the seeds whose model diverged.
func (r Row) Runaways() int {
	return len(where(r.Trials, func(t Trial) bool { return t.RanAway }))
}

// Messages lists the method's failures, then the warnings of its first seed.
func (r Row) Messages() []string {
	var messages []string
	for _, trial := range r.Trials {
		failure := "failed: " + trial.Error
		if trial.Error != "" && !slices.Contains(messages, failure) {
			messages = append(messages, failure)
		}
	}
	if len(r.Trials) > 0 {
		messages = append(messages, r.Trials[0].Warnings...)
	}
	return messages
}

func (r Row) label() string {
	if r.Baseline {
		return r.Method + " (baseline)"
	}
	return r.Method
}
