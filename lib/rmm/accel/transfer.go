package accel

import (
	"slices"

	"neurofit/lib/internal/engine/mlx"
	"neurofit/lib/rmm/internal/core"
)

// field reads something of a learner.
type field = func(*core.Learner) []float32

func rawOf(l *core.Learner) []float32         { return l.Raw }
func meanOf(l *core.Learner) []float32        { return l.Moments.Mean }
func squareOf(l *core.Learner) []float32      { return l.Moments.Square }
func startsOf(l *core.Learner) []float32      { return l.Table }
func startMeanOf(l *core.Learner) []float32   { return l.StartMoments.Mean }
func startSquareOf(l *core.Learner) []float32 { return l.StartMoments.Square }

// changingFields are in the order of memory.changing.
var changingFields = []field{
	rawOf, meanOf, squareOf, startsOf, startMeanOf, startSquareOf,
}

// join uploads a field of each learner, end to end in rows of a width, and
// returns the first row of each. If shared, equal fields are uploaded once.
func (t *team) join(read field, width int, shared bool) (stacked mlx.Array, firstRows []int32) {
	var parts [][]float32
	var partRows []int32
	total := 0
	for _, learner := range t.members {
		values := read(learner)
		k := slices.IndexFunc(parts, func(part []float32) bool { return shared && slices.Equal(part, values) })
		if k < 0 {
			k = len(parts)
			parts = append(parts, values)
			partRows = append(partRows, int32(total))
			total += len(values) / width
		}
		firstRows = append(firstRows, partRows[k])
	}
	if len(parts) > 1 {
		parts[0] = slices.Concat(parts...)
	}
	return mlx.Upload(t.client, parts[0], total, width), firstRows
}

func (t *team) upload() {
	m, width := &t.memory, t.members[0].Layout.Width
	vectors := func(read field) mlx.Array {
		stacked, _ := t.join(read, len(read(t.members[0])), false)
		return stacked
	}
	m.raw = vectors(rawOf)
	m.mean = vectors(meanOf)
	m.square = vectors(squareOf)
	m.table, t.firstRows = t.join(startsOf, width, !t.learnsStarts)
	m.constants = vectors(func(l *core.Learner) []float32 { return constants(l, t.batch) })
	m.scale = vectors(func(l *core.Learner) []float32 { return l.Scale })
	m.positive = vectors(func(l *core.Learner) []float32 { return indicators(l.Positive) })
	m.decays = vectors(func(l *core.Learner) []float32 { return indicators(l.Decays) })
	if t.shot > 0 {
		m.signals, t.firstSamples = t.join(interleave, 2*t.members[0].Layout.Cells(), true)
	}
	if t.learnsStarts {
		m.startMean, _ = t.join(startMeanOf, width, false)
		m.startSquare, _ = t.join(startSquareOf, width, false)
		m.gap = vectors(func(l *core.Learner) []float32 { return l.Shots.Gap })
		m.units = vectors(func(l *core.Learner) []float32 { return l.Units })
	}
}

func indicators(flags []bool) []float32 {
	values := make([]float32, len(flags))
	for i, flag := range flags {
		if flag {
			values[i] = 1
		}
	}
	return values
}

// interleave returns a row for each sample: each cell's current, then each cell's voltage.
func interleave(l *core.Learner) []float32 {
	signals := slices.Concat(l.Shots.Current, l.Shots.Voltage)
	values := make([]float32, len(signals)*len(signals[0]))
	for k, signal := range signals {
		for t, value := range signal {
			values[t*len(signals)+k] = value
		}
	}
	return values
}

func (t *team) Fetch(all bool) error {
	arrays := mlx.Values(t.memory.changing(t.plan))
	if !all {
		arrays = arrays[:1]
	}
	return t.explain(mlx.Try(func() {
		for i, array := range arrays {
			values := make([]float32, array.Size())
			array.Read(values)
			for _, learner := range t.members {
				copied := copy(changingFields[i](learner), values)
				values = values[copied:]
			}
		}
	}))
}
