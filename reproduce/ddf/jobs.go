package ddf

import (
	"math"
	"slices"

	"neurofit/lib/ddf"
	"neurofit/lib/stimulus"
	"neurofit/reproduce/internal/each"
	"neurofit/reproduce/scale"
	"neurofit/reproduce/seed"
)

// TrainingEnd is where a forecast of the NaKL neuron begins, unless its job says otherwise, ms.
const TrainingEnd = 500

// centres is the size of a map whose embedding is given.
func centres(s scale.Scale) int { return scale.Pick(s, 100, 500, 500) }

// searchedCentres is the size of a map for which all four settings are searched.
func searchedCentres(s scale.Scale) int { return scale.Pick(s, 30, 200, 500) }

// someRepeats serve an effect that is far from its limit. Their interval outlasts two runs that miss it.
func someRepeats(s scale.Scale) int { return scale.Pick(s, 3, 11, 21) }

// moreRepeats outlast six.
func moreRepeats(s scale.Scale) int { return scale.Pick(s, 3, 21, 41) }

// manyRepeats outlast fourteen, and serve where a quarter of the runs may miss.
func manyRepeats(s scale.Scale) int { return scale.Pick(s, 3, 41, 41) }

// gaussian returns settings of the paper's form. A shape or a ridge of 0 is searched for.
func gaussian(centres, dimension, delay int, shape, ridge float64) ddf.Settings {
	plain := ddf.Plain{Dimension: dimension, Delay: delay, Basis: ddf.Basis{Shape: shape}, Ridge: ridge}
	return ddf.Settings{Centres: centres, Plain: &plain}
}

// Fixed returns our settings of the paper's form for the NaKL neuron; the
// paper prints no R or β. They were chosen under the stimulus of the authors'
// example, which no repeat uses.
func Fixed(centres int) ddf.Settings { return gaussian(centres, 3, 25, 0.003, 100) }

// split fits the NaKL neuron up to a time, in ms, and forecasts the next 500 ms.
// A repeat has its own stimulus and centres, and they are the same for all settings.
func split(repeat int, at float64, settings ddf.Settings) Job {
	settings.Seed = seed.For("ddf/placement", repeat)
	cell := drawn(repeat, 0, 0)
	return Job{Train: cell, Test: cell, Settings: settings}.SplitAt(at)
}

// SplitAt returns a job on the NaKL neuron that fits up to a time, in ms, and forecasts the next 500 ms.
func (j Job) SplitAt(at float64) Job {
	j.Train.To, j.Test.From, j.Test.To = at, at-History, at+500
	return j
}

// repeated fits 500 ms in each of count repeats.
func repeated(count int, settings ddf.Settings) []Job {
	return each.Upto(count, func(repeat int) Job { return split(repeat, TrainingEnd, settings) })
}

func changed(jobs []Job, change func(*Job)) []Job {
	for i := range jobs {
		change(&jobs[i])
	}
	return jobs
}

// LessonJob fits 500 ms of the lesson's neuron, and forecasts the next 500.
func LessonJob(settings ddf.Settings) Job {
	return Job{Train: NaKL(0, 0, 500), Test: NaKL(0, 500-History, 1000), Settings: settings}
}

// VoltageOnlySettings are those of VoltageOnlyJobs.
func VoltageOnlySettings(s scale.Scale) ddf.Settings { return Fixed(centres(s)) }

// VoltageOnlyJobs fit 125 ms and forecast 500 ms (section 6.1).
func VoltageOnlyJobs(s scale.Scale) []Job {
	return each.Upto(manyRepeats(s), func(repeat int) Job { return split(repeat, 125, VoltageOnlySettings(s)) })
}

// GuidedJobs take their embedding from the guides of section 5, and search for R and β.
func GuidedJobs(s scale.Scale) []Job {
	jobs := repeated(moreRepeats(s), ddf.Settings{Centres: searchedCentres(s)})
	return changed(jobs, func(job *Job) { job.Guided = true })
}

// Bases are a Gaussian, a multiquadric, and polynomials of degree 3 and 4 (section 3).
var Bases = []ddf.Basis{
	{Radial: ddf.Gaussian},
	{Radial: ddf.Multiquadric},
	{Radial: ddf.Polynomial, Degree: 3},
	{Radial: ddf.Polynomial, Degree: 4},
}

// GridSettings leave D, τ, R and β to the grids of appendix A.5.
func GridSettings(s scale.Scale) ddf.Settings { return gaussian(searchedCentres(s), 0, 0, 0, 0) }

// BasisJobs search those grids for all four settings of a basis.
func BasisJobs(s scale.Scale, basis ddf.Basis) []Job {
	settings := GridSettings(s)
	settings.Plain.Basis = basis
	if basis.Radial == ddf.Polynomial { // It has no centres of which a quick run could have fewer.
		settings.Centres = 0
		trained := scale.Pick(s, 125.0, TrainingEnd, TrainingEnd)
		return each.Upto(someRepeats(s), func(repeat int) Job { return split(repeat, trained, settings) })
	}
	return repeated(manyRepeats(s), settings)
}

// GridJobs are the BasisJobs of the Gaussian: the paper's method as a whole.
func GridJobs(s scale.Scale) []Job { return BasisJobs(s, Bases[0]) }

// HalvedJobs are the GridJobs with half of their training under half the current. Two cells at a
// gap junction share the current, and appendix C asks that training cover what a cell will meet.
func HalvedJobs(s scale.Scale) []Job {
	return changed(GridJobs(s), func(job *Job) { job.Halved = true })
}

// EvolutionJobs repeat the first GridJobs with differential evolution (appendix A.5.1).
func EvolutionJobs(s scale.Scale) []Job {
	return repeated(s.Repeats(), ddf.Settings{Centres: searchedCentres(s), Plain: &ddf.Plain{Evolve: true}})
}

// spoilt returns the first GridJobs with other training data. Each searches anew.
func spoilt(s scale.Scale, change func(train *Data)) []Job {
	jobs := GridJobs(s)[:scale.Pick(s, 3, 8, 21)]
	return changed(jobs, func(job *Job) { change(&job.Train) })
}

// NoiseLevels are none, that of a good recording and that of a poor one, in mV.
var NoiseLevels = []float64{0, 0.2, 2}

// NoisyJobs search on training data with noise of a size in mV.
func NoisyJobs(s scale.Scale, noise float64) []Job {
	return spoilt(s, func(train *Data) { train.Noise = noise })
}

// WeakJobs train under a current a twentieth as strong as the test's (appendix C).
func WeakJobs(s scale.Scale) []Job {
	return spoilt(s, func(train *Data) { train.Lorenz.Amplitude = usualAmplitude / 20 })
}

// FastJobs train under one thirty times as fast.
func FastJobs(s scale.Scale) []Job {
	return spoilt(s, func(train *Data) { train.Lorenz.Speed = 0.1 * 30 })
}

// guarded is neurofit's default fit.
func guarded(s scale.Scale, seed uint64) ddf.Settings {
	return ddf.Settings{Centres: scale.Pick(s, 40, 0, 0), Seed: seed}
}

// GuardedJob is neurofit's default fit of the lesson's neuron.
func GuardedJob(s scale.Scale) Job { return LessonJob(guarded(s, 0)) }

// RunawayJobs fit the lesson's neuron in the paper's form, and by the default.
func RunawayJobs(s scale.Scale) []Job { return []Job{LessonJob(Fixed(centres(s))), GuardedJob(s)} }

// FreshJobs fit the default to 500 ms and forecast the next 1000, under random
// Lorenz stimuli. Every second one also has another amplitude and speed.
func FreshJobs(s scale.Scale) []Job {
	return each.Upto(scale.Pick(s, 2, 24, 100), func(i int) Job {
		random := seed.Random("ddf/fresh", i)
		start := [3]float64{between(random, -10, 10), between(random, -10, 10), between(random, 15, 30)}
		lorenz := stimulus.Lorenz{Start: start, Amplitude: usualAmplitude, Speed: 0.1}
		if i%2 == 1 {
			lorenz.Amplitude = between(random, 1, 4)
			lorenz.Speed *= math.Pow(2.5, between(random, -1, 1)) // Up to 2.5 times as slow or as fast.
		}
		return Job{
			Train:    Data{Lorenz: lorenz, To: 500},
			Test:     Data{Lorenz: lorenz, From: 500 - History, To: 1500},
			Settings: guarded(s, seed.For("ddf/centres", i)),
		}
	})
}

func simulatedJobs(s scale.Scale) []Job {
	jobs := slices.Concat(VoltageOnlyJobs(s), GuidedJobs(s), EvolutionJobs(s), WeakJobs(s), FastJobs(s),
		HalvedJobs(s), SynapseCells(s), AuthorsJobs(s), FreshJobs(s), RunawayJobs(s))
	for _, basis := range Bases {
		jobs = append(jobs, BasisJobs(s, basis)...)
	}
	for _, noise := range NoiseLevels[1:] {
		jobs = append(jobs, NoisyJobs(s, noise)...)
	}
	return jobs
}
