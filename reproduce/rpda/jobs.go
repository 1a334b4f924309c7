package rpda

import (
	"slices"

	"neurofit/lib/rpda"
	"neurofit/reproduce/internal/each"
	"neurofit/reproduce/scale"
	"neurofit/reproduce/seed"
)

// Ablation is a way of searching, tried from the same starts.
type Ablation struct {
	Name     string
	Settings rpda.Settings
}

// paperRestarts takes M₀ up to 10. The paper sets no limit, and needed 6.
const paperRestarts = 4

// The ways of searching that the claims single out. Our barrier draws every
// start to the middle of the ranges, so starts are judged without it.
var (
	Default       = Ablation{Name: "default"}
	paperSchedule = Ablation{
		Name:     "paper's schedule",
		Settings: rpda.Settings{Schedule: rpda.Paper, Restarts: paperRestarts},
	}
	PaperNoBarrier = Ablation{
		Name:     "paper's schedule, no barrier",
		Settings: rpda.Settings{Schedule: rpda.Paper, Restarts: paperRestarts, NoBarrier: true},
	}
	// Baseline is assimilation as it was before RPDA: the control term, and no re-injection.
	Baseline = Ablation{
		Name:     "no re-injection, paper's control term, no barrier",
		Settings: rpda.Settings{Schedule: rpda.SingleShot, ControlPieces: 20, NoBarrier: true},
	}
)

// Ablations take the method apart.
var Ablations = []Ablation{
	Default,
	{"no barrier", rpda.Settings{NoBarrier: true}},
	{"no barrier, no restarts", rpda.Settings{NoBarrier: true, Restarts: rpda.NoRestarts}},
	paperSchedule,
	PaperNoBarrier,
	{"paper's control term", rpda.Settings{ControlPieces: 20}},
	Baseline,
	{"no re-injection, paper's control term", rpda.Settings{Schedule: rpda.SingleShot, ControlPieces: 20}},
	{"no re-injection, nudging at 1/ms", rpda.Settings{Schedule: rpda.SingleShot, Nudging: 1}},
	{"no re-injection, no control", rpda.Settings{Schedule: rpda.SingleShot}},
}

// firstWindow is RVLM on window w1 of one repeat, from the middle of every range.
func (a Ablation) firstWindow(repeat int) Job {
	job := Job{Cell: Drawn(repeat), Length: WindowLength, Model: "rvlm", StartShare: 0.5, Settings: a.Settings}
	job.Settings.Seed = seed.For("rpda/restarts", repeat)
	return job
}

// vary returns n copies of base, each changed by its index.
func vary(base Job, n int, change func(job *Job, i int)) []Job {
	return each.Upto(n, func(i int) Job {
		job := base
		change(&job, i)
		return job
	})
}

func randomStarts(base Job, n int) []Job {
	return vary(base, n, func(job *Job, i int) { job.StartSeed = seed.For("rpda/start", base.First) + uint64(i) })
}

func sliding(base Job, n int, shift float64) []Job {
	return vary(base, n, func(job *Job, i int) { job.From += float64(i) * shift })
}

// StartsUnder lists the ablation's fits under each stimulus. The first has the
// paper's 18 random and 10 evenly spaced starts, and the others a few random ones.
func (a Ablation) StartsUnder(s scale.Scale) [][]Job {
	return each.Upto(Stimuli(s), func(repeat int) []Job {
		base := a.firstWindow(repeat)
		if repeat > 0 {
			return randomStarts(base, scale.Pick(s, 2, 5, 18))
		}
		random := randomStarts(base, scale.Pick(s, 2, 18, 18))
		even := vary(base, scale.Pick(s, 1, 10, 10), func(job *Job, i int) {
			job.StartShare = (float64(i) + 0.5) / 10
		})
		return append(random, even...)
	})
}

// Starts lists the left half of Table I.
func Starts(s scale.Scale) []Job { return PaperNoBarrier.StartsUnder(s)[0] }

// Jobs lists the fits behind the ablation's row of the table: one start under each stimulus.
func (a Ablation) Jobs(s scale.Scale) []Job {
	return each.Of(a.StartsUnder(s), func(jobs []Job) Job { return jobs[0] })
}

// WideWindowsUnder lists windows w1 … w11 under the first stimulus, and three
// that do not overlap under each of the others.
func WideWindowsUnder(s scale.Scale) [][]Job {
	return each.Upto(Stimuli(s), func(repeat int) []Job {
		if repeat > 0 {
			return sliding(paperSchedule.firstWindow(repeat), 3, WindowLength)
		}
		return sliding(paperSchedule.firstWindow(repeat), scale.Pick(s, 2, 11, 11), WideShift)
	})
}

// WideWindows lists the right half of Table I.
func WideWindows(s scale.Scale) []Job { return WideWindowsUnder(s)[0] }

// LongWindows lists the fits of Sec. III A 3: 20,001 to 49,999 points, each under its own stimulus.
func LongWindows(s scale.Scale) []Job {
	lengths := []float64{400, 600, 800, protocolLength - 2*step}
	return each.Upto(scale.Pick(s, 1, 8, 16), func(repeat int) Job {
		job := paperSchedule.firstWindow(repeat)
		job.Length = lengths[repeat%len(lengths)]
		return job
	})
}

// ConstantCurrent lists fits to tonic firing, after its onset has faded.
func ConstantCurrent(s scale.Scale) []Job {
	base := Default.firstWindow(0)
	base.Source = Tonic
	base.From = 400
	base.Settings.Restarts = rpda.NoRestarts
	return randomStarts(base, scale.Pick(s, 1, 5, 11))
}

// simulatedJobs lists every fit that needs no other. Some appear twice.
func simulatedJobs(s scale.Scale) []Job {
	lists := slices.Concat(PaperNoBarrier.StartsUnder(s), Baseline.StartsUnder(s), Default.StartsUnder(s))
	lists = append(lists, WideWindowsUnder(s)...)
	lists = append(lists, LongWindows(s), ConstantCurrent(s))
	for _, ablation := range Ablations {
		lists = append(lists, ablation.Jobs(s))
	}
	for _, sweep := range sweeps(s) {
		lists = append(lists, sweep.jobs())
	}
	return slices.Concat(lists...)
}
