package training

import (
	"context"
	"crypto/sha256"
	"encoding/binary"
	"encoding/json"
	"errors"
	"fmt"
	"math/rand/v2"
	"path/filepath"

	"github.com/gomlx/gomlx/backends"
	"github.com/gomlx/gomlx/pkg/core/dtypes"
	"github.com/gomlx/gomlx/pkg/core/graph"
	mlcontext "github.com/gomlx/gomlx/pkg/ml/context"
	"github.com/gomlx/gomlx/pkg/ml/context/checkpoints"
	"github.com/gomlx/gomlx/pkg/ml/train/optimizers"
	"github.com/gomlx/gomlx/pkg/ml/train/optimizers/cosineschedule"

	"neurofit/internal/num"
	"neurofit/lib/dic/internal/network"
	"neurofit/lib/progress"
)

// ErrDiverged means that the loss stopped being finite.
var ErrDiverged = errors.New("training diverged")

// stepsPerCheckpoint is also the span over which reported losses are averaged.
const stepsPerCheckpoint = 500

// run is one training run. Its methods report GoMLX's errors by panicking, as GoMLX does.
type run struct {
	settings   Settings
	start      *network.Network
	stream     *stream
	context    *mlcontext.Context
	variables  *variables
	backend    backends.Backend
	pieces     int                     // A batch is differentiated in so many.
	steps      map[int]*mlcontext.Exec // By padded length.
	checkpoint *checkpoints.Handler    // nil without a folder.
}

func newRun(backend backends.Backend, start *network.Network, examples []example, s Settings, rank, pieces int) *run {
	r := &run{
		settings: s,
		start:    start,
		stream:   newStream(examples, s),
		context:  mlcontext.New().Checked(false),
		backend:  backend,
		pieces:   pieces,
		steps:    map[int]*mlcontext.Exec{},
	}
	must(r.context.SetRNGStateFromSeed(int64(s.Seed)))
	if s.Folder != "" {
		folder := filepath.Join(s.Folder, r.fingerprint(rank))
		r.checkpoint = checkpoints.Build(r.context).Dir(folder).Keep(2).MustDone()
	}
	random := rand.New(rand.NewPCG(s.Seed, 2))
	r.variables = newVariables(r.context, s.Architecture.Parameters(), start.Weights, rank, random)
	return r
}

func must(err error) {
	if err != nil {
		panic(err)
	}
}

// fingerprint tells apart runs that must not share checkpoints.
func (r *run) fingerprint(rank int) string {
	hash := sha256.New()
	encoder := json.NewEncoder(hash)
	must(errors.Join(encoder.Encode(r.settings), encoder.Encode(rank), encoder.Encode(r.start.Pack())))
	for _, e := range r.stream.examples {
		must(binary.Write(hash, binary.LittleEndian, []float64{e.target[0], e.target[1], e.clean[0], e.noisy[0]}))
	}
	return fmt.Sprintf("%x", hash.Sum(nil)[:8])
}

// gradientOptimizer is the part of GoMLX's AdamW that takes ready gradients.
type gradientOptimizer interface {
	UpdateGraphWithGradients(context *mlcontext.Context, gradients []node, dtype dtypes.DType)
}

// step returns one step of AdamW on trains of a padded length. It gives the three losses before it.
func (r *run) step(length int) *mlcontext.Exec {
	if r.steps[length] != nil {
		return r.steps[length]
	}
	s := r.settings
	return newStep(r.backend, r.context, func(context *mlcontext.Context, read reader, _ []node) node {
		tokens := read(s.Batch, length, s.Architecture.Features())
		mask := read(s.Batch, length)
		labels := read(s.Batch, labelColumns)
		context.SetTraining(tokens.Graph(), true) // For dropout.
		var totals, parts []node
		for piece := range r.pieces {
			from, to := piece*s.Batch/r.pieces, (piece+1)*s.Batch/r.pieces
			cut := func(x node) node { return graph.Slice(x, graph.AxisRange(from, to)) }
			b := builder{variables: r.variables, context: context, settings: s, mask: cut(mask)}
			flow, descriptor, class := b.losses(cut(tokens), cut(labels))
			descriptorTerm := graph.MulScalar(descriptor, s.DescriptorWeight)
			classTerm := graph.MulScalar(class, s.ClassWeight)
			total := graph.Add(flow, graph.Add(descriptorTerm, classTerm))
			share := float64(to-from) / float64(s.Batch)
			totals = append(totals, graph.MulScalar(total, share))
			parts = append(parts, graph.MulScalar(graph.Stack([]node{flow, descriptor, class}, 0), share))
		}
		descend(context, totals, s)
		return graph.ReduceSum(graph.Stack(parts, 0), 0)
	})
}

// descend adds to the graph a step of AdamW down a sum of losses, at the schedule's
// rate. Each is differentiated apart, so that its activations need not outlive it.
func descend(context *mlcontext.Context, losses []node, s Settings) {
	g := losses[0].Graph()
	context.SetTraining(g, true)
	gradients := context.BuildTrainableVariablesGradientsGraph(losses[0])
	for _, loss := range losses[1:] {
		for i, more := range context.BuildTrainableVariablesGradientsGraph(loss) {
			gradients[i] = graph.Add(gradients[i], more)
		}
	}
	gradients = clip(gradients, s.ClipNorm)

	cosineschedule.New(context, g, dtypes.Float32).
		LearningRate(s.Rate).MinLearningRate(s.Floor * s.Rate).WarmUpSteps(s.Warmup).PeriodSteps(s.period()).Done()
	adam := optimizers.Adam().Betas(s.Beta1, s.Beta2).WeightDecay(s.WeightDecay).Done()
	adam.(gradientOptimizer).UpdateGraphWithGradients(context, gradients, dtypes.Float32)
}

// train takes the steps that the last checkpoint has not.
func (r *run) train(ctx context.Context) error {
	s, done := r.settings, int(optimizers.GetGlobalStep(r.context))
	for range done {
		r.stream.next() // Keeps the stream's place.
	}
	f := r.newFeed()
	defer f.close()
	blocks, stop := r.packAhead(done, f.steps)
	defer stop()
	for done < s.steps() {
		count := min(stepsPerCheckpoint-done%stepsPerCheckpoint, s.steps()-done)
		var sums [3]float64
		for end := done + count; done < end; {
			taken := r.takeBlock(ctx, f, <-blocks)
			done += taken
			for i, loss := range f.losses() {
				sums[i] += float64(loss)
			}
			if total := sums[0] + sums[1] + sums[2]; !num.Finite(total) {
				return fmt.Errorf("%w: the loss became %g by step %d; lower the rate from %g",
					ErrDiverged, total, done, s.Rate)
			}
			if done < end && ctx.Err() != nil {
				return errors.Join(ctx.Err(), r.save())
			}
		}
		if err := r.save(); err != nil {
			return err
		}
		n := float64(count)
		note := fmt.Sprintf("losses: flow %.3f, descriptors %.3f, class %.3f", sums[0]/n, sums[1]/n, sums[2]/n)
		shown, total := done*s.Batch, s.steps()*s.Batch // Trains.
		s.Progress.Report(progress.Step{Stage: "training", Done: shown, Total: total, Note: note})
	}
	return nil
}

func (r *run) newFeed() *feed {
	s := r.settings
	perToken := s.Architecture.Features() + 1 // And its place in the mask.
	perTrain := s.Architecture.Window*perToken + labelColumns
	return newFeed(s.steps(), s.Batch*perTrain)
}

// takeBlock returns how many steps it took: all, unless the context ended.
func (r *run) takeBlock(ctx context.Context, f *feed, b block) int {
	f.load(b.values, 3)
	for k, length := range b.lengths {
		if ctx.Err() != nil {
			return k
		}
		step := r.step(length)
		f.take(step)
		r.steps[length] = step // Only now, since GoMLX waits for ever to finalise a step that failed to compile.
	}
	return len(b.lengths)
}

func (r *run) save() error {
	if r.checkpoint == nil {
		return nil
	}
	return r.checkpoint.Save()
}

func (r *run) close() {
	for _, step := range r.steps {
		step.Finalize()
	}
	r.context.Finalize()
}
