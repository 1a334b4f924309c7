package rpda

// The paper leaves each minimisation to IPOPT, and does not say how it tells a false start.
// This file holds our answers: the stages from which every schedule is built.

import (
	"context"
	"fmt"
	"math"
	"slices"

	"neurofit/lib/neuron/compartment"
	"neurofit/lib/progress"
	"neurofit/lib/rpda/internal/lsq"
)

const (
	// A residual below nearlyExactRMS, in mV, shows that the model is right. The
	// thinned grid is then too rough, and more restarts are worth their time.
	nearlyExactRMS = 0.05

	// Re-injection puts the noise into the model, and a spike amplifies it, by up to this factor.
	noiseAmplification = 4

	// The error of the integration rule is negligible if it is under this share of the residual,
	negligibleOfResidual = 0.25
	// or if every standard error is under this share of its parameter's range.
	negligibleOfRange = 5e-5
)

// How hard each kind of stage tries.
var (
	barrierEffort    = lsq.Settings{Tolerance: 0.01, Iterations: 60}  // At M₀, with a barrier.
	firstBlockEffort = lsq.Settings{Tolerance: 0.001, Iterations: 60} // At M₀, once the barrier is gone.
	roughEffort      = lsq.Settings{Tolerance: 0.01, Iterations: 15}  // At a block size that is only passed through.
	fineEffort       = lsq.Settings{Tolerance: 0.001, Iterations: 25} // Where the result may be the final one.
	briefEffort      = lsq.Settings{Tolerance: 0.001, Iterations: 5}  // To repeat the free run with shorter steps.
)

// A barrier keeps the unknowns away from their bounds while the fit is poor. These are its weights in
// successive stages, from a blind guess and from a good one.
var (
	strongBarriers = []float64{10, 3, 1, 0.3}
	weakBarriers   = []float64{0.1}
)

// search runs the stages of one fit and records them.
type search struct {
	ctx         context.Context
	description compartment.Description
	problem     *problem
	settings    Settings
	attempt     int // Counted from 0.
	stages      []Stage
	work        float64 // Done so far; see workBudget.
}

// candidate is the outcome of an attempt.
type candidate struct {
	x            []float64 // The unknowns, each scaled to [0, 1].
	grid         grid      // On which they were last fitted.
	rms          float64   // The residual, mV.
	stepError    float64   // The error of the integration rule, mV RMS; 0 if unknown.
	largestError float64   // The largest standard error as a share of its range; 1 if unknown.
	attempt      int
	ranFree      bool // It has been fitted without re-injection, and rms is that of the free run.
}

// start returns the given parameters, or the middle of every range if they are
// nil, with each window's own unknowns mid-range.
func (s *search) start(parameters []float64) []float64 {
	x := slices.Repeat([]float64{0.5}, len(s.problem.scales))
	for i, value := range parameters {
		x[i] = s.problem.scales[i].position(value)
	}
	return x
}

// fitStage improves x in place, at one block size, and returns its RMS residual.
// Once the context has ended it returns at once, and Fit reports that.
func (s *search) fitStage(x []float64, block int, effort lsq.Settings) float64 {
	p := s.problem
	p.block = block
	result, err := lsq.Minimize(s.ctx, p, x, effort)
	if p.grid == thinned && math.IsInf(result.Cost, 1) && err == nil {
		// The model spikes where the data are calm, and the long steps fail.
		p.setGrid(sampled)
		defer p.setGrid(thinned)
		return s.fitStage(x, block, effort)
	}
	rms := math.Sqrt(2 * result.Cost / float64(p.samples()))
	if err != nil || math.IsInf(rms, 1) {
		return math.Inf(1)
	}
	s.work += float64(result.Iterations) * p.work()
	s.record(Stage{
		Attempt:    s.attempt,
		Block:      block,
		Barrier:    effort.Barrier,
		Iterations: result.Iterations,
		RMSE:       rms,
		Parameters: p.parameters(x),
	})
	return rms
}

// record keeps a stage for the Report, and tells the user of it.
func (s *search) record(stage Stage) {
	s.stages = append(s.stages, stage)
	name := fmt.Sprintf("attempt %d, M = %d", stage.Attempt+1, stage.Block)
	if stage.Block == freeRun {
		name = "free run"
	}
	note := fmt.Sprintf("%s: %.3g mV", name, stage.RMSE)
	s.settings.Progress.Report(progress.Step{Stage: "assimilating", Done: len(s.stages), Note: note})
}

// fitFirstBlock begins an attempt, on the thinned grid. It fits under each barrier in turn, and then without one.
func (s *search) fitFirstBlock(x []float64, block int, barriers []float64) {
	s.problem.setGrid(thinned)
	if s.settings.NoBarrier {
		barriers = nil
	}
	for _, barrier := range barriers {
		effort := barrierEffort
		effort.Barrier = barrier
		s.fitStage(x, block, effort)
	}
	s.fitStage(x, block, firstBlockEffort)
}

// endAttempt fits the last block size of an attempt, well enough to say whether it was a false start.
func (s *search) endAttempt(x []float64, block int) candidate {
	c := candidate{x: x, grid: thinned, largestError: 1, attempt: s.attempt}
	c.rms = s.fitStage(x, block, roughEffort)
	c = s.shortenSteps(c, block)
	// The residual may be nothing but amplified noise. Only a free run can show that.
	if !s.explainsData(c) && c.rms < noiseAmplification*s.problem.noise {
		c = s.growFourfold(c, 4*comparisonBlock)
	}
	return c
}

// shortenSteps refits c on ever finer grids while the error of the integration rule is a large part
// of the residual. That error could hide a false minimum, and bias the weak channels.
func (s *search) shortenSteps(c candidate, block int) candidate {
	p := s.problem
	// The control pulls towards samples, and there are none between samples.
	controlled := p.nudging > 0 || p.columns.Controls > 0

	p.setGrid(sampled)
	tooLong := c.rms < nearlyExactRMS || p.stepError(c.x, block) > negligibleOfResidual*c.rms
	p.setGrid(thinned)
	for tooLong && s.ctx.Err() == nil {
		c.grid++
		p.setGrid(c.grid)
		c.rms = s.fitStage(c.x, block, fineEffort)
		c.stepError = p.stepError(c.x, block)
		c.largestError = slices.Max(p.standardErrors(c.x, block))

		errorMatters := c.stepError > negligibleOfResidual*c.rms && c.largestError > negligibleOfRange
		tooLong = errorMatters && c.grid < finest && !controlled
	}
	return c
}

// growFourfold quadruples the block size, from block on, until the free run fits.
func (s *search) growFourfold(c candidate, block int) candidate {
	for s.needsBlock(c, block) {
		s.fitStage(c.x, block, fineEffort)
		block *= 4
	}
	return s.fitFreeRun(c)
}

// needsBlock reports whether a stage at this block size is worth running: a window
// holds two such blocks, and c cannot yet follow the data without them.
func (s *search) needsBlock(c candidate, block int) bool {
	p := s.problem
	samplesPerWindow := p.samples() / len(p.windows)
	if c.ranFree || s.ctx.Err() != nil || 2*block >= samplesPerWindow {
		return false
	}
	freeRMS := p.rms(p.misfit(c.x, freeRun))
	return !s.converged(freeRMS)
}

// fitFreeRun is the last stage: no re-injection, and a residual at every sample.
func (s *search) fitFreeRun(c candidate) candidate {
	if c.ranFree {
		return c
	}
	effort := fineEffort
	if c.grid == thinned { // Do most of the work where it is cheap.
		s.fitStage(c.x, freeRun, fineEffort)
		effort = briefEffort
		c.grid = sampled
		s.problem.setGrid(c.grid)
	}
	c.rms = s.fitStage(c.x, freeRun, effort)
	c.ranFree = true
	return c
}

// explainsData reports whether nothing is left of c's residual but noise and the
// error of the integration rule. A residual of unknown origin is forgiven if it
// is too small to move any parameter.
func (s *search) explainsData(c candidate) bool {
	// The two add in squares. Both are estimates, and so have a margin.
	unavoidable := math.Hypot(1.05*s.problem.noise, 1.2*c.stepError)
	return c.rms <= unavoidable || c.largestError < 2*negligibleOfRange
}
