package ddf

import (
	"slices"

	"neurofit/lib/ddf"
	"neurofit/reproduce/internal/each"
	"neurofit/reproduce/scale"
	"neurofit/reproduce/seed"
)

// Protocol is a way to split the HVC recordings into training and test.
type Protocol struct {
	Name        string
	Train, Test Data
}

// The protocols on the two HVC cells. The stimuli end by 3000 ms.
var (
	WithinA = Protocol{
		Name:  "cell A, within epoch 19",
		Train: Data{Epoch: "20120406_1_3_19", To: 1500},
		Test:  Data{Epoch: "20120406_1_3_19", From: 1500 - History, To: 3500},
	}
	AcrossA = Protocol{
		Name:  "cell A, epoch 19 to 15",
		Train: Data{Epoch: "20120406_1_3_19", To: 6100},
		Test:  Data{Epoch: "20120406_1_3_15", To: 3000},
	}
	AcrossB = Protocol{
		Name:  "cell B, epoch 6 to 2",
		Train: Data{Epoch: "20120116_1_1_6", To: 5100},
		Test:  Data{Epoch: "20120116_1_1_2", To: 3000},
	}
)

// PlainJobs fit the paper's form with each seed. It has the D and τ of the
// authors' example, and searches for R and β.
func (p Protocol) PlainJobs(s scale.Scale) []Job {
	const dimension, delay = 3, 3
	settings := gaussian(scale.Pick(s, 50, 500, 5000), dimension, delay, 0, 0)
	return p.seeded(s, s.Repeats(), settings)
}

// GuardedJobs fit neurofit's default.
func (p Protocol) GuardedJobs(s scale.Scale) []Job {
	if p.Train.Epoch == p.Test.Epoch {
		return p.seeded(s, 1, guarded(s, 0))
	}
	return p.seeded(s, scale.Pick(s, 1, 5, 5), guarded(s, 0))
}

// seeded returns count jobs that differ in their seed.
func (p Protocol) seeded(s scale.Scale, count int, settings ddf.Settings) []Job {
	if s == scale.Quick {
		p.Train.To = min(p.Train.To, 1500)
	}
	return each.Upto(count, func(repeat int) Job {
		settings.Seed = seed.For("ddf/centres", repeat)
		return Job{Train: p.Train, Test: p.Test, Settings: settings}
	})
}

func recordedJobs(s scale.Scale) (jobs []Job) {
	for _, p := range []Protocol{AcrossA, AcrossB, WithinA} {
		jobs = slices.Concat(jobs, p.PlainJobs(s), p.GuardedJobs(s))
	}
	return jobs
}
