package ddf

import (
	"cmp"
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
	// Epochs, if any, are the repeats of a split within one epoch. Otherwise repeats differ only in their seed.
	Epochs []string
}

// The protocols on the two HVC cells. The stimuli end by 3000 ms.
var (
	WithinA = Protocol{
		Name:   "cell A, within an epoch",
		Train:  Data{Epoch: "20120406_1_3_19", To: 1500},
		Test:   Data{Epoch: "20120406_1_3_19", From: 1500 - History, To: 3500},
		Epochs: []string{"20120406_1_3_19", "20120406_1_3_14", "20120406_1_3_15"},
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

// RecordedSettings have the D and τ of the authors' example, and search for R and β.
func RecordedSettings(s scale.Scale) ddf.Settings {
	const dimension, delay = 3, 3
	return gaussian(scale.Pick(s, 50, 500, 5000), dimension, delay, 0, 0)
}

// PlainJobs fit the paper's form in each repeat.
func (p Protocol) PlainJobs(s scale.Scale) []Job { return p.repeated(s, RecordedSettings(s)) }

// GuardedJobs fit neurofit's default.
func (p Protocol) GuardedJobs(s scale.Scale) []Job {
	jobs := p.repeated(s, guarded(s, 0))
	if s == scale.Quick {
		return jobs[:1]
	}
	return jobs
}

// repeated returns a job for each of the epochs, or else for each of several seeds.
func (p Protocol) repeated(s scale.Scale, settings ddf.Settings) []Job {
	if s == scale.Quick {
		p.Train.To = min(p.Train.To, 1500)
	}
	return each.Upto(cmp.Or(len(p.Epochs), s.Repeats()), func(repeat int) Job {
		job := Job{Train: p.Train, Test: p.Test, Settings: settings}
		job.Settings.Seed = seed.For("ddf/centres", repeat)
		if len(p.Epochs) > 0 {
			job.Train.Epoch, job.Test.Epoch = p.Epochs[repeat], p.Epochs[repeat]
			job.Settings.Seed = seed.For("ddf/epochs", repeat)
		}
		return job
	})
}

func recordedJobs(s scale.Scale) (jobs []Job) {
	for _, p := range []Protocol{AcrossA, AcrossB, WithinA} {
		jobs = slices.Concat(jobs, p.PlainJobs(s), p.GuardedJobs(s))
	}
	return jobs
}
