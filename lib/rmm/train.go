package rmm

import (
	"cmp"
	"context"
	"fmt"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/stat"

	"neurofit/internal/num"
	"neurofit/lib/rmm/internal/core"
)

// memberState is all that changes as one member trains. Random choices depend
// only on the seed, the member and the epoch, so it is also a whole checkpoint.
type memberState struct {
	Epoch, Updates int // Epochs done in all, and Adam's steps in this stage.
	Raw            []float32
	Moments        core.Moments
	Starts         []float32 // The table, where its rows are learned.
	StartMoments   core.Moments
	History        []Snapshot
	Kept           [][]float32 // The weights of each snapshot.
	Stopped        string      // Why training ended early.
}

// trainer plans one member's steps and keeps its snapshots. A core.Team takes the steps.
type trainer struct {
	*fitting
	memberState
	member     int
	parameters *core.Parameters

	// These are set by prepare.
	judge  *judge
	starts starts
	table  []float32
}

func (f *fitting) newTrainer(member int) *trainer {
	t := &trainer{fitting: f, member: member}
	t.parameters, t.Raw = newParameters(f.layout, f.membranes, !f.settings.Plain, t.random(-1))
	if saved, ok := f.checkpoint.load(member); ok {
		t.memberState = saved
	}
	return t
}

// random returns the member's stream for an epoch. Negative epochs name its other streams.
func (t *trainer) random(epoch int) *rand.Rand {
	stream := uint64(t.member)<<32 + uint64(epoch+1)
	return rand.New(rand.NewPCG(t.settings.Seed, stream))
}

func (s Settings) learnsStarts() bool {
	return s.Training == MultipleShooting || s.Training == GeneralisedForcing
}

func (t *trainer) placeStarts() starts { return newStarts(t.splits[t.member].train, t.settings) }

// prepare builds what takes memory, which release gives back.
func (t *trainer) prepare(ctx context.Context) (err error) {
	t.starts = t.placeStarts()
	if len(t.starts.times) == 0 {
		return fmt.Errorf("no shot of %d samples fits in the training data; shorten the shots", t.settings.Shot)
	}
	t.table = t.Starts // A checkpoint may have brought learned starts.
	if t.table == nil {
		t.table, err = t.data.table(ctx, t.layout, t.starts.times)
		if err != nil {
			return err
		}
	}
	if t.settings.learnsStarts() && t.Starts == nil {
		t.Starts, t.StartMoments = t.table, core.NewMoments(len(t.table))
	}
	t.judge, err = t.newJudge(ctx, t.splits[t.member].heldOut)
	return err
}

func (t *trainer) release() {
	t.judge, t.table = nil, nil
	t.starts = starts{}
	t.Starts, t.StartMoments = nil, core.Moments{}
}

// learner describes a stage to a team, which works on the trainer's own slices.
func (t *trainer) learner(st stage) *core.Learner {
	if t.Epoch == st.first {
		t.Moments, t.Updates = core.NewMoments(len(t.Raw)), 0
	}
	l := &core.Learner{
		Parameters:   t.parameters,
		Table:        t.table,
		UnitGradient: st.unitGradient,
		Regulariser:  cmp.Or(t.settings.Regulariser, paperRegulariser),
		Raw:          t.Raw,
		Moments:      t.Moments,
		StartMoments: t.StartMoments,
	}
	if st.shot > 0 {
		l.Shots = &core.Shots{
			Steps:      st.shot,
			Gain:       float32(st.gain),
			Robustness: float32(st.robustness),
			Times:      t.starts.times,
			Voltage:    t.voltage,
			Current:    t.current,
		}
	}
	if t.settings.learnsStarts() {
		l.Shots.Gap, l.Units = continuity(t.layout)
	}
	return l
}

// plan returns the steps of the next epoch, on those rows of the table that suit the stage.
func (t *trainer) plan(st stage, rows []int32) []core.Step {
	if len(rows) == 0 { // The sweeps are too short for this stage's shots.
		return nil
	}
	if t.settings.Redraw {
		rows = t.redraw(st, rows)
	}
	batches := st.batches(rows, t.settings.Batches, t.settings.Ordered, t.random(t.Epoch))
	steps := make([]core.Step, len(batches))
	for k, batch := range batches {
		epochsDone := float64(t.Epoch-st.first) + float64(k)/float64(len(batches))
		rate := st.rate(epochsDone / float64(st.epochs))
		steps[k] = core.Step{
			Rows:    batch,
			Weights: core.NewAdamStep(rate, t.Updates+k+1),
			Starts:  core.NewAdamStep(rate, t.settings.visits(t.Epoch)),
			Keep:    float32(1 - rate*st.decay),
		}
	}
	return steps
}

// snapshotDue reports whether the epoch that is under way ends with a snapshot.
func (t *trainer) snapshotDue() bool {
	n, total := t.settings.Snapshots, t.settings.Epochs
	return (t.Epoch+1)*n/total > t.Epoch*n/total
}

// endEpoch takes the losses of an epoch's steps. A member that has stopped only counts along with its team.
func (t *trainer) endEpoch(ctx context.Context, st stage, losses []float64) error {
	due := t.snapshotDue()
	t.Epoch++
	t.Updates += len(losses)
	if t.Stopped != "" {
		return nil
	}
	loss := 0.0
	if len(losses) > 0 {
		loss = stat.Mean(losses, nil)
	}
	var candidate *Model
	if due {
		candidate = t.model(slices.Clone(t.Raw))
		t.parameters.Weights(candidate.weights, t.Raw)
	}
	if !num.Finite(loss) || due && candidate.check() != nil {
		t.Stopped = fmt.Sprintf("the loss or the weights stopped being finite in epoch %d (%s)", t.Epoch, st.name)
	} else if due {
		if err := t.snapshot(ctx, candidate, loss); err != nil {
			return err
		}
	}
	t.report(st.name, fmt.Sprintf("loss %.3g", loss))
	return nil
}

// snapshot scores a model, keeps its weights, and writes a checkpoint.
func (t *trainer) snapshot(ctx context.Context, candidate *Model, loss float64) error {
	score, err := t.judge.score(ctx, candidate)
	if err != nil {
		return err
	}
	taken := Snapshot{Member: t.member, Epoch: t.Epoch, Loss: loss, Score: score}
	t.History = append(t.History, taken)
	t.Kept = append(t.Kept, candidate.weights)
	if t.settings.OnSnapshot != nil {
		t.settings.OnSnapshot(taken, candidate)
	}
	return t.checkpoint.save(t.member, t.memberState)
}
