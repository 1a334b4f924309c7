package population

import (
	"cmp"
	"context"
	"fmt"
	"math"

	"neurofit/internal/num"
	"neurofit/lib/internal/engine/formula"
)

// chunk is the number of steps taken between looks at the voltage. Its buffers
// leave most of the first-level cache to the table.
const chunk = 32

// group is the neurons that are stepped together, one in each lane.
type group[T formula.Float] struct {
	rule formula.Stepping
	Protocol
	machine   *formula.Machine[T]
	responses []Response
	watchers  []watcher
}

// run takes a neuron for each row of values through the protocol, and fills in their responses.
func run[T formula.Float](
	ctx context.Context, s formula.Stepping, stepper *formula.Stepper[T],
	values [][]float64, p Protocol, responses []Response,
) error {
	g := group[T]{
		rule:      s,
		Protocol:  p,
		machine:   formula.NewMachine[T](s.Program, len(values)),
		responses: responses,
		watchers:  make([]watcher, len(values)),
	}
	for lane, own := range values {
		for k, row := range s.Varied {
			g.machine.Row(row)[lane] = T(own[k])
		}
	}
	s.Start(g.machine, p.start)
	s.SetStep(g.machine, p.Step)
	first, last := p.steps(p.Transient), p.steps(p.Duration)
	currents, voltages := make([][formula.Lanes]T, chunk), make([][formula.Lanes]T, chunk)
	untilSample, stride := math.MaxInt, max(p.steps(p.TraceStep), 1)
	for done := 0; ; {
		if done == first {
			g.begin()
		}
		if p.TraceStep > 0 && done >= first {
			if untilSample = stride - (done-first)%stride; untilSample == stride {
				g.sample(float64(stride) * p.Step)
			}
		}
		if done == last || ctx.Err() != nil {
			return cmp.Or(ctx.Err(), g.finish())
		}
		n := min(chunk, last-done, untilSample)
		if done < first {
			n = min(n, first-done)
		} else if p.Currents != nil {
			g.fillCurrents(currents[:n], done-first)
		}
		if g.machine.Steps(stepper, currents[:n], voltages); done >= first {
			g.watch(done, voltages[:n])
		}
		done += n
	}
}

// fillCurrents interpolates the currents at the middle of each step, starting
// the given number of steps after the transient.
func (g *group[T]) fillCurrents(dst [][formula.Lanes]T, elapsed int) {
	ratio := g.Step / g.CurrentStep
	for i := range dst {
		position := (float64(elapsed+i) + 0.5) * ratio
		k := int(position)
		fraction := position - float64(k)
		clear(dst[i][:])
		for lane, samples := range g.Currents {
			if k+1 < len(samples) {
				dst[i][lane] = T(samples[k] + fraction*(samples[k+1]-samples[k]))
			}
		}
	}
}

func (g *group[T]) sample(spacing float64) {
	for lane, v := range g.machine.Voltage() {
		r := &g.responses[lane]
		if r.Voltage, r.TraceStep = append(r.Voltage, float64(v)), spacing; !g.States {
			continue
		}
		if r.States == nil {
			r.States = make([][]float64, len(g.rule.States))
		}
		for k, row := range g.rule.States {
			r.States[k] = append(r.States[k], float64(g.machine.Row(row)[lane]))
		}
	}
}

// watcher finds one neuron's spikes.
type watcher struct {
	voltage   float64 // At the latest sample, mV.
	confirmed int     // Spikes that a fall through the reset level has followed.
}

func (g *group[T]) begin() {
	for lane, v := range g.machine.Voltage() {
		g.watchers[lane].voltage = float64(v)
	}
}

// watch notes the crossings among the samples that follow sample done.
func (g *group[T]) watch(done int, voltages [][formula.Lanes]T) {
	const resetDepth = 10 // mV.
	threshold := 10.0
	if g.Threshold != nil {
		threshold = *g.Threshold
	}
	reset, peaks := threshold-resetDepth, g.machine.Row(g.rule.Peak)
	for lane := range g.watchers {
		w, spikes := &g.watchers[lane], &g.responses[lane].Spikes
		if w.voltage <= reset && float64(peaks[lane]) <= reset { // As it mostly is.
			w.voltage = float64(voltages[len(voltages)-1][lane])
			continue
		}
		for i := range voltages {
			next := float64(voltages[i][lane])
			if w.voltage <= threshold && next > threshold {
				*spikes = append(*spikes, (float64(done+i)+(threshold-w.voltage)/(next-w.voltage))*g.Step)
			} else if w.voltage > reset && next <= reset {
				w.confirmed = len(*spikes)
			}
			w.voltage = next
		}
		peaks[lane] = T(reset)
	}
}

func (g *group[T]) finish() error {
	for lane, w := range g.watchers {
		if !num.Finite(w.voltage) {
			return fmt.Errorf("a neuron's voltage became %g; check its conductances and current", w.voltage)
		}
		g.responses[lane].Spikes = g.responses[lane].Spikes[:w.confirmed]
	}
	return nil
}
