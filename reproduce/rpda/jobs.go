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

const (
	// paperRestarts takes M₀ up to 30, the last before attempts are compared. The paper sets no limit.
	paperRestarts = 14
	// fewRestarts takes it to 10, for searches that would often use up any number. The paper needed 6.
	fewRestarts = 4
)

// The ways of searching that the claims single out. The paper's optimiser, IPOPT, is a barrier
// method, so its search and the one before it are both judged with our barrier.
var (
	Default       = Ablation{Name: "default"}
	PaperSchedule = Ablation{
		Name:     "paper's schedule",
		Settings: rpda.Settings{Schedule: rpda.Paper, Restarts: paperRestarts},
	}
	PaperNoBarrier = Ablation{
		Name:     "paper's schedule, no barrier, 4 restarts",
		Settings: rpda.Settings{Schedule: rpda.Paper, Restarts: fewRestarts, NoBarrier: true},
	}
	// Baseline is assimilation as it was before RPDA: the control term, and no re-injection.
	Baseline = Ablation{
		Name:     "no re-injection, paper's control term",
		Settings: rpda.Settings{Schedule: rpda.SingleShot, ControlPieces: 20},
	}
	// Unguided fits the free run at once. It is the control of the claims on convergence.
	Unguided = Ablation{Name: "no re-injection, no control", Settings: rpda.Settings{Schedule: rpda.SingleShot}}
)

// Ablations take the method apart.
var Ablations = []Ablation{
	Default,
	{"no barrier", rpda.Settings{NoBarrier: true}},
	{"no restarts", rpda.Settings{Restarts: rpda.NoRestarts}},
	PaperSchedule,
	PaperNoBarrier,
	{"paper's control term", rpda.Settings{ControlPieces: 20}},
	Baseline,
	{
		"no re-injection, paper's control term, no barrier",
		rpda.Settings{Schedule: rpda.SingleShot, ControlPieces: 20, NoBarrier: true},
	},
	{"no re-injection, nudging at 1/ms", rpda.Settings{Schedule: rpda.SingleShot, Nudging: 1}},
	Unguided,
}

// firstWindow is RVLM on window w1 of one repeat, from the middle of every range.
func (a Ablation) firstWindow(repeat int) Job {
	job := Job{Cell: Drawn(repeat), Length: WindowLength, Model: "rvlm", StartShare: 0.5, Settings: a.Settings}
	job.Settings.Seed = seed.For("rpda/sparse restarts", repeat)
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
	first := seed.For("rpda/sparse start", int(base.Seed))
	return vary(base, n, func(job *Job, i int) { job.StartSeed = first + uint64(i) })
}

func sliding(base Job, n int, shift float64) []Job {
	return vary(base, n, func(job *Job, i int) { job.From += float64(i) * shift })
}

// PairedStarts lists the ablation's fits from a few random starts under each stimulus, the same for every ablation.
func (a Ablation) PairedStarts(s scale.Scale) [][]Job {
	return each.Upto(Stimuli(s), func(repeat int) []Job {
		return randomStarts(a.firstWindow(repeat), scale.Pick(s, 1, 3, 18))
	})
}

// Starts lists the left half of Table I: the paper's 18 random and 10 evenly spaced starts, under the first stimulus.
func Starts(s scale.Scale) []Job { return Table1Settings.FromStarts(s) }

// StartsUnder lists those, and the few starts under each other stimulus.
func StartsUnder(s scale.Scale) [][]Job {
	return append([][]Job{Starts(s)}, PaperSchedule.PairedStarts(s)[1:]...)
}

// Jobs lists the fits behind the ablation's row of the table: one start under each of a few stimuli.
func (a Ablation) Jobs(s scale.Scale) []Job {
	return each.Of(a.PairedStarts(s)[:fewStimuli(s)], func(jobs []Job) Job { return jobs[0] })
}

// WideWindowsUnder lists windows w1 … w11 under the first stimulus, and two
// that do not overlap under each of the others.
func WideWindowsUnder(s scale.Scale) [][]Job {
	return each.Upto(Stimuli(s), func(repeat int) []Job {
		if repeat > 0 {
			return sliding(PaperSchedule.firstWindow(repeat), scale.Pick(s, 2, 2, 3), WindowLength)
		}
		return WideWindows(s)
	})
}

// WideWindows lists the right half of Table I.
func WideWindows(s scale.Scale) []Job { return Table1Settings.InWindows(s) }

// LongWindows lists the fits of Sec. III A 3: 20,001 to 49,999 points, each under its own stimulus.
func LongWindows(s scale.Scale) []Job {
	lengths := []float64{400, 600, 800, protocolLength - 2*step}
	return each.Upto(scale.Pick(s, 1, 8, 16), func(repeat int) Job {
		job := PaperSchedule.firstWindow(repeat)
		job.Length = lengths[repeat%len(lengths)]
		return job
	})
}

// ConstantCurrent lists fits to tonic firing, after its onset has faded.
func ConstantCurrent(s scale.Scale) []Job {
	base := Default.firstWindow(0)
	base.Source = Tonic
	base.From = 400
	base.Settings.Restarts = scale.Pick(s, rpda.NoRestarts, fewRestarts, fewRestarts)
	return randomStarts(base, scale.Pick(s, 1, 5, 11))
}

// simulatedJobs lists every fit that needs no other. Some appear twice.
func simulatedJobs(s scale.Scale) []Job {
	lists := slices.Concat(StartsUnder(s), Baseline.PairedStarts(s), WideWindowsUnder(s))
	lists = append(lists, LongWindows(s), ConstantCurrent(s))
	for _, ablation := range Ablations {
		lists = append(lists, ablation.Jobs(s))
	}
	for _, sweep := range sweeps(s) {
		lists = append(lists, sweep.jobs())
	}
	return slices.Concat(lists...)
}
