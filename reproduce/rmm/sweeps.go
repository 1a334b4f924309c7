package rmm

import (
	"context"
	"slices"

	"neurofit/lib/device"
	"neurofit/lib/rmm"
	"neurofit/reproduce/internal/each"
	"neurofit/reproduce/scale"
)

// Study is the paper's sweeps on one source, at one scale.
type Study struct {
	Source Source
	Scale  scale.Scale
	Device device.Kind // Where fits that are not stored should train.
}

// NewStudy returns the study of a user's files. If there are none, it is that of the authors' recordings
// under NEUROFIT_RECORDINGS or, without them, of the simulated circuit. The device is that of NEUROFIT_DEVICE.
func NewStudy(s scale.Scale, files ...string) (study Study, err error) {
	study = SimulatedStudy(s)
	study.Source, err = findSource(study.Source, files)
	return study, err
}

// SimulatedStudy returns the study of the simulated circuit, whatever recordings are at hand.
func SimulatedStudy(s scale.Scale) Study {
	duration := scale.Pick[float64](s, 44_000, trialDuration, trialDuration) // ms.
	return Study{Source: Source{Duration: duration}, Scale: s, Device: device.Asked("")}
}

// The numbers of seeds, beyond the quick scale. They were fixed before any verdict was seen.
const (
	comparedRepeats = 6
	otherRepeats    = 3
)

// Repeats returns how many times a variant is fitted.
func (s Study) Repeats(v Variant) int {
	repeats := otherRepeats
	if v.compared() {
		repeats = comparedRepeats
	}
	return scale.Pick(s.Scale, 1, repeats, repeats)
}

// JobsOf lists the repeats of a variant.
func (s Study) JobsOf(v Variant) []Job {
	return each.Upto(s.Repeats(v), func(repeat int) Job {
		return Job{
			Source:       s.Source,
			Variant:      v,
			Size:         s.sizeOf(v),
			Segments:     s.Segments(),
			TestSegments: s.TestSegments(),
			Repeat:       repeat,
		}
	})
}

// sizeOf is Variant.Size, but on the authors' recordings a sweep chooses among as many snapshots as theirs did.
// The paper's scores are the best of so many, and the best of fewer would be lower.
func (s Study) sizeOf(v Variant) Size {
	size := v.Size(s.Scale)
	if s.Source.Authors && s.Scale != scale.Quick && !v.Refined() {
		size.Snapshots = authorsSnapshots[v.Training]
	}
	return size
}

// Variants lists all that the study fits. Only a simulated circuit's noise can be varied.
func (s Study) Variants() []Variant {
	if !s.Source.Simulated() {
		return Variants()
	}
	others := each.Where(NoisyVariants(), func(v Variant) bool { return v.Noise > 0 })
	return append(Variants(), others...)
}

// Jobs lists every variant, for one repeat after another.
func (s Study) Jobs() []Job {
	jobs := slices.Concat(each.Of(s.Variants(), s.JobsOf)...)
	slices.SortStableFunc(jobs, func(a, b Job) int { return a.Repeat - b.Repeat })
	return jobs
}

// Train returns the fit of each of Jobs. Those that are not stored train on
// backend, which accel.Choose gives for the study's device.
func (s Study) Train(ctx context.Context, backend rmm.Backend) ([]Fit, error) {
	ctx = WithBackends(ctx, func(device.Kind) (rmm.Backend, error) { return backend, nil })
	return FitsOf(ctx, s.Jobs())
}

// FitsOf returns the fit of each of some jobs, and trains those that are not stored; see WithBackends.
func FitsOf(ctx context.Context, jobs []Job) ([]Fit, error) {
	if err := trainAll(ctx, jobs); err != nil {
		return nil, err
	}
	return fits.Each(ctx, jobs)
}

// trainAll stores the training of each job.
func trainAll(ctx context.Context, jobs []Job) error {
	if err := trainOnDevice(ctx, jobs); err != nil {
		return err
	}
	missing, err := untrained(jobs)
	if err == nil {
		_, err = trainings.Each(ctx, missing)
	}
	return err
}
