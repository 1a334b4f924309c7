package rmm

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/blas/blas32"

	"neurofit/lib/rmm/internal/core"
)

// memberState is all that changes as one member trains. Random choices depend
// only on the seed, the member and the epoch, so it is also a whole checkpoint.
type memberState struct {
	Epoch, Updates int // Epochs done in all, and Adam's steps in this stage.
	Raw            []float32
	Moments        adam
	Starts         []float32 // The table, where its rows are learned.
	StartMoments   adam
	History        []Snapshot
	Kept           [][]float32 // The weights of each snapshot.
	Stopped        string      // Why training ended early.
}

// trainer fits one member.
type trainer struct {
	*fitting
	memberState
	member     int
	engine     core.Engine
	parameters *parameters
	judge      *judge
	starts     starts
	table      []float32

	weights, gradient []float32
	ones              []float32
	gap, units        []float32 // See continuity; nil unless starts are learned.
	batchGap          []float32
	startGradient     []float32
}

var errNotFinite = errors.New("not finite")

func (f *fitting) newTrainer(ctx context.Context, member int, engine core.Engine) (*trainer, error) {
	t := &trainer{fitting: f, member: member, engine: engine, starts: newStarts(f.splits[member].train, f.settings)}
	if len(t.starts.times) == 0 {
		return nil, fmt.Errorf("no shot of %d samples fits in the training data; shorten the shots", f.settings.Shot)
	}
	t.parameters, t.Raw = newParameters(f.layout, f.membranes, !f.settings.Plain, t.random(-1))
	t.weights, t.gradient = make([]float32, len(t.Raw)), make([]float32, len(t.Raw))
	t.ones = slices.Repeat([]float32{1}, len(t.Raw))
	var err error
	if t.table, err = f.data.table(ctx, f.layout, t.starts.times); err != nil {
		return nil, err
	}
	if f.settings.Training == MultipleShooting || f.settings.Training == GeneralisedForcing {
		t.gap, t.units = continuity(f.layout)
		t.Starts, t.StartMoments = t.table, newAdam(len(t.table))
	}
	if saved, ok := f.checkpoint.load(member); ok {
		t.memberState = saved
		if t.Starts != nil {
			t.table = t.Starts
		}
	}
	t.judge, err = f.newJudge(ctx, f.splits[member].heldOut)
	return t, err
}

func (t *trainer) random(epoch int) *rand.Rand {
	return rand.New(rand.NewPCG(t.settings.Seed, uint64(t.member)<<32+uint64(epoch+1)))
}

// train runs the stages that are not yet done.
func (t *trainer) train(ctx context.Context) error {
	first := 0
	t.report("starting", t.Epoch, "")
	for _, st := range t.settings.stages() {
		rows := t.starts.fitting(st.shot)
		for t.Epoch < first+st.epochs && t.Stopped == "" {
			if t.Epoch == first {
				t.Moments, t.Updates = newAdam(len(t.Raw)), 0
			}
			loss, err := t.runEpoch(ctx, st, rows, t.Epoch-first)
			t.Epoch++
			if n, total := t.settings.Snapshots, t.settings.Epochs; err == nil && t.Epoch*n/total > (t.Epoch-1)*n/total {
				err = t.snapshot(ctx, loss)
			}
			if errors.Is(err, errNotFinite) {
				t.Stopped = fmt.Sprintf("the loss or the weights stopped being finite in epoch %d (%s)", t.Epoch, st.name)
			} else if err != nil {
				return err
			}
			t.report(st.name, 1, fmt.Sprintf("loss %.3g", loss))
		}
		first += st.epochs
	}
	return nil
}

// runEpoch returns the mean loss of the epoch's batches.
func (t *trainer) runEpoch(ctx context.Context, st stage, rows []int32, epoch int) (float64, error) {
	if len(rows) == 0 { // The sweeps are too short for this stage's shots.
		return 0, nil
	}
	if t.settings.Redraw {
		rows = t.redraw(st, rows)
	}
	batches, mean := st.batches(rows, t.settings.Batches, t.settings.Ordered, t.random(t.Epoch)), 0.0
	for k, chosen := range batches {
		rate := st.rate((float64(epoch) + float64(k)/float64(len(batches))) / float64(st.epochs))
		batch := t.newBatch(st, chosen)
		loss, err := t.differentiate(ctx, batch)
		if err != nil {
			return 0, err
		}
		mean += loss / float64(len(batches))
		if err := t.condition(st, loss); err != nil {
			return 0, err
		}
		t.update(st, batch, rate)
	}
	return mean, nil
}

// condition checks the loss and the gradient, and scales the latter if the stage asks.
func (t *trainer) condition(st stage, loss float64) error {
	squares := 0.0
	for _, g := range t.gradient {
		squares += float64(g) * float64(g)
	}
	if !(loss+squares < math.Inf(1)) {
		return errNotFinite
	}
	if st.unitGradient && squares > 0 {
		blas32.Scal(float32(1/math.Sqrt(squares)), blas32.Vector{N: len(t.gradient), Inc: 1, Data: t.gradient})
	}
	return nil
}

func (t *trainer) newBatch(st stage, rows []int32) *core.Batch {
	batch := &core.Batch{Table: t.table, Rows: rows, Scale: 1 / float32(len(rows))}
	if st.shot == 0 {
		return batch
	}
	batch.Scale /= float32(float64(st.shot*t.layout.Cells()) * t.layout.Step * t.layout.Step)
	batch.Shots = &core.Shots{Steps: st.shot, Gain: float32(st.gain), Robustness: float32(st.robustness), Times: t.starts.times, Voltage: t.voltage, Current: t.current}
	if t.gap == nil {
		return batch
	}
	links := 0
	for k := range rows {
		if batch.Linked(k) {
			links++
		}
	}
	t.batchGap = t.batchGap[:0]
	for _, weight := range t.gap {
		t.batchGap = append(t.batchGap, weight/float32(max(links, 1)))
	}
	t.startGradient = slices.Grow(t.startGradient[:0], len(rows)*t.layout.Width)
	batch.Shots.Gap, batch.Shots.StartGradient = t.batchGap, t.startGradient[:len(rows)*t.layout.Width]
	return batch
}

// differentiate returns the regularised loss and stores its gradient by Raw.
func (t *trainer) differentiate(ctx context.Context, batch *core.Batch) (float64, error) {
	squares := t.parameters.weights(t.weights, t.Raw)
	loss, err := t.engine.Gradient(ctx, t.gradient, t.weights, batch)
	t.parameters.pullBack(t.gradient, t.Raw, paperDecay)
	return loss + paperDecay*squares, err
}

func (t *trainer) update(st stage, batch *core.Batch, rate float64) {
	t.Updates++
	t.Moments.step(core.NewAdamStep(rate, t.Updates), t.Raw, 0, t.gradient, t.ones)
	if st.decay > 0 {
		for i, decays := range t.parameters.decays {
			if decays && !t.parameters.positive[i] {
				t.Raw[i] *= float32(1 - rate*st.decay)
			}
		}
	}
	if t.gap != nil {
		step, width := core.NewAdamStep(rate, t.settings.visits(t.Epoch)), t.layout.Width
		for k, row := range batch.Rows {
			t.StartMoments.step(step, t.table, int(row)*width, batch.Shots.StartGradient[k*width:][:width], t.units)
		}
	}
}

// snapshot scores the present weights, keeps them, and writes a checkpoint.
func (t *trainer) snapshot(ctx context.Context, loss float64) error {
	weights := make([]float32, len(t.Raw))
	t.parameters.weights(weights, t.Raw)
	candidate := t.model(weights)
	if candidate.check() != nil {
		return errNotFinite
	}
	score, err := t.judge.score(ctx, candidate)
	if err != nil {
		return err
	}
	taken := Snapshot{Member: t.member, Epoch: t.Epoch, Loss: loss, Score: score}
	t.History, t.Kept = append(t.History, taken), append(t.Kept, weights)
	if t.settings.OnSnapshot != nil {
		t.settings.OnSnapshot(taken, candidate)
	}
	return t.checkpoint.save(t.member, t.memberState)
}
