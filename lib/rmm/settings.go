package rmm

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"neurofit/lib/progress"
	"neurofit/lib/recording"
	"neurofit/lib/rmm/internal/core"
)

// Training names a way to fit the weights.
type Training string

// The training methods.
const (
	// Staged is teacher forcing followed by short shots from measured states,
	// under a robust loss. It is not the paper's, and forecasts real cells best.
	Staged Training = "staged"
	// TeacherForcing fits dv/dt at measured states (Eq. 6).
	TeacherForcing Training = "tf"
	// MultipleShooting fits short runs from learned starts, which are pulled
	// towards the end of the run before (Eq. 7).
	MultipleShooting Training = "ms"
	// GeneralisedForcing is MultipleShooting with the voltage nudged towards
	// the measured one at every step (Eq. 8).
	GeneralisedForcing Training = "gtf"
)

// Synapse connects cell From to cell To, counted from 0. With Prior its network
// is a conductance that opens between about −60 and −40 mV at first and
// multiplies v − Reversal (Eq. 19); without, the network is the current itself.
type Synapse = core.Synapse

// AllToAll returns a synapse, without the prior, from every cell to every other.
func AllToAll(cells int) []Synapse {
	synapses := []Synapse{}
	for to := range cells {
		for from := range cells {
			if from != to {
				synapses = append(synapses, Synapse{From: from, To: to})
			}
		}
	}
	return synapses
}

// Backend computes the gradients of a fit. Package rmm/accel provides those
// that run through GoMLX.
type Backend = core.Backend

// Settings tunes Fit. The zero value chooses from the training data.
type Settings struct {
	Training Training `json:"training"` // Empty means Staged.
	// Plain asks for the paper's form: its 32 time constants and 6.9 s warm-up,
	// weights scaled for a cell of about 1 nF, one model without a guard, and
	// snapshots chosen by score.Separation on the last quarter of the first sweep.
	Plain bool `json:"plain,omitempty"`

	// Step is δ. 0 means 0.2 ms (Plain: 0.1), or the recording's step if that is longer.
	Step          float64   `json:"step_ms"`
	TimeConstants []float64 `json:"time_constants_ms"` // Nil chooses by the length of the sweeps.
	Hidden        []int     `json:"intrinsic_layers"`  // Nil means two layers of 20 (Plain: three).
	Synapses      []Synapse `json:"synapses"`          // Nil means AllToAll.
	// Members is the number of models whose dv/dt is averaged. Each is selected
	// on a different part of the data, which it does not train on. 0 chooses.
	Members int `json:"members"`

	// Epochs is the number of passes over the data; 0 means the paper's. A
	// Staged fit draws its batches at random, by default in 60 epochs.
	Epochs    int     `json:"epochs"`
	Snapshots int     `json:"snapshots"` // How many are scored, at evenly spaced epochs; 0 chooses.
	StepSize  float64 `json:"step_size"` // Adam's at the start; 0 chooses.
	// Regulariser is ρ, the weight of the penalty ρ·‖θ‖² in the loss. 0 means the paper's 5·10⁻⁸.
	Regulariser float64 `json:"regulariser,omitempty"`

	// These do not apply to Staged.
	Batches  int      `json:"batches,omitempty"`  // Per epoch; 0 means 50.
	Ordered  bool     `json:"ordered,omitempty"`  // Teacher forcing keeps each batch contiguous in time.
	Thinning int      `json:"thinning,omitempty"` // Train on one in so many samples or runs of shots.
	Shot     int      `json:"shot,omitempty"`     // Samples in a shot; 0 means 30, or 20 for GeneralisedForcing.
	Gain     *float64 `json:"gain,omitempty"`     // γ of GeneralisedForcing; nil means 0.05.
	// Redraw thins afresh in every epoch, so that Thinning epochs cover all the
	// data. Thinning then saves time, but no memory.
	Redraw bool `json:"redraw,omitempty"`
	// Anneal lowers the step size to 0 along a cosine, in place of the paper's schedule.
	Anneal bool `json:"anneal,omitempty"`

	Seed uint64 `json:"seed"` // Equal seeds give equal fits at any worker count.

	// Validation, if given, selects the snapshots, and all sweeps are trained on.
	Validation []recording.Circuit `json:"-"`
	// Checkpoint names a file that is rewritten at each snapshot. A fit that
	// finds it resumes, and ends exactly as it would have without the break.
	Checkpoint string                 `json:"-"`
	Backend    Backend                `json:"-"` // Nil means the fused CPU code.
	Workers    int                    `json:"-"` // 0 means every core.
	Progress   progress.Func          `json:"-"`
	OnSnapshot func(Snapshot, *Model) `json:"-"` // May be called from several goroutines.
}

// PaperTimeConstants returns the paper's 32 time constants, in ms.
func PaperTimeConstants() []float64 {
	var taus []float64
	// Four series of eight, in tenths of a ms so that each value is exact.
	for _, series := range []struct{ first, spacing int }{{2, 2}, {20, 20}, {200, 100}, {1000, 2000}} {
		for k := range 8 {
			taus = append(taus, float64(series.first+k*series.spacing)/10)
		}
	}
	return taus
}

// WarmUp returns the time, in ms, after which the slowest of these filters,
// taken alone, keeps 1% of its starting state. This is the paper's warm-up.
func WarmUp(timeConstants []float64) float64 { return math.Log(100) * slices.Max(timeConstants) }

// The paper's choices.
const (
	paperStep           = 0.1 // ms.
	paperSynapticStates = 24
	paperContinuity     = 500  // ρ_v and ρ_x.
	paperRegulariser    = 5e-8 // ρ.
)

// Check reports a setting that is wrong whatever the data. Fit calls it too.
func (s Settings) Check() error {
	known := []Training{"", Staged, TeacherForcing, MultipleShooting, GeneralisedForcing}
	if !slices.Contains(known, s.Training) {
		return fmt.Errorf("unknown training method %q; choose staged, tf, ms or gtf", s.Training)
	}
	for _, limit := range []struct {
		name        string
		value, most float64
	}{
		{"the time step", s.Step, 10},
		{"the step size", s.StepSize, math.MaxFloat32},
		{"the regulariser", s.Regulariser, 1},
		{"the number of epochs", float64(s.Epochs), 1e6},
		{"the number of snapshots", float64(s.Snapshots), 1e6},
		{"the number of batches", float64(s.Batches), 1e6},
		{"the number of members", float64(s.Members), 32},
		{"the thinning", float64(s.Thinning), 1e4},
		{"the shot length", float64(s.Shot), 5000},
		{"the gain", *cmp.Or(s.Gain, new(0.0)), 1},
	} {
		if !(limit.value >= 0 && limit.value <= limit.most) {
			return fmt.Errorf("%s is %g; it must lie between 0 and %g", limit.name, limit.value, limit.most)
		}
	}
	if s.Shot == 1 {
		return fmt.Errorf("a shot needs at least 2 samples; for one, use training %s", TeacherForcing)
	}
	return nil
}

// withDefaults fills in every choice that was left open.
func (s Settings) withDefaults(sweeps []recording.Circuit) Settings {
	s.Training = cmp.Or(s.Training, Staged)
	step, hidden := defaultStep, []int{20, 20}
	if s.Plain {
		step, hidden = paperStep, []int{20, 20, 20}
	}
	s.Step = cmp.Or(s.Step, max(step, sweeps[0][0].Step))
	if s.Hidden == nil {
		s.Hidden = hidden
	}
	switch {
	case s.TimeConstants != nil:
	case s.Plain:
		s.TimeConstants = PaperTimeConstants()
	default:
		s.TimeConstants = defaultTimeConstants(sweeps, s.Step)
	}
	if s.Synapses == nil {
		s.Synapses = AllToAll(len(sweeps[0]))
	}
	if s.Training == Staged {
		s.Redraw = false
		return s.withStagedDefaults(len(sweeps[0]))
	}
	return s.withPaperDefaults()
}

// withPaperDefaults fills in the choices of the paper's three ways to train (Sec. 3.3, and the authors' code).
func (s Settings) withPaperDefaults() Settings {
	s.Members = cmp.Or(s.Members, 1)
	s.Batches = cmp.Or(s.Batches, 50)
	s.Thinning = cmp.Or(s.Thinning, 1)
	epochs, snapshots, stepSize := 600, 200, 0.001
	switch s.Training {
	case MultipleShooting:
		epochs, snapshots, stepSize = 400, 100, 0.01
		s.Shot = cmp.Or(s.Shot, 30)
	case GeneralisedForcing:
		epochs, snapshots, stepSize = 300, 100, 0.01
		s.Shot = cmp.Or(s.Shot, 20)
		s.Gain = cmp.Or(s.Gain, new(0.05))
	}
	s.Epochs = cmp.Or(s.Epochs, epochs)
	s.StepSize = cmp.Or(s.StepSize, stepSize)
	s.Snapshots = min(cmp.Or(s.Snapshots, snapshots), s.Epochs)
	return s
}

// defaultStep, in ms, averages away noise and much of the electrode's transient.
const defaultStep = 0.2

// defaultTimeConstants spaces four to a decade. They stop at 100 ms, which a
// forecast's usual history can warm up, unless the sweeps are long enough to
// show slower processes, or too short for that.
func defaultTimeConstants(sweeps []recording.Circuit, step float64) []float64 {
	shortest := math.Inf(1)
	for _, sweep := range sweeps {
		shortest = min(shortest, sweep[0].Duration())
	}
	longest := min(max(shortest/10, 10), 100)
	if shortest >= 30_000 {
		longest = min(shortest/60, 1500)
	}
	longest = max(longest, 10*step)
	decades := math.Log10(longest / step)
	count := 1 + int(math.Ceil(4*decades))
	return floats.LogSpan(make([]float64, count), step, longest)
}
