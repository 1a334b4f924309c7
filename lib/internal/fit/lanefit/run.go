package lanefit

import (
	"math"

	"neurofit/lib/internal/engine/formula"
	"neurofit/lib/internal/engine/scheme"
	"neurofit/lib/recording"
)

type row = [formula.Lanes]float32

// Model is a neuron as a program, with a candidate in each lane.
type Model struct {
	formula.Stepping
	Fine, Coarse float64     // Steps where the cell fires and elsewhere, ms. They divide 2 ms.
	Shaped       bool        // It makes its own spikes, so their height and width count.
	Ceiling      formula.Row // Of a model that only marks its spikes: the row that bounds its voltage between them.
	Offset       formula.Row // Of such a model: the row that is added to its threshold.
	Ranges       []Range     // Of each varied constant.
}

// Values returns the parameters at a point of the unit box.
func (m Model) Values(x []float64) []float64 {
	values := make([]float64, len(x))
	for k, r := range m.Ranges {
		values[k] = r.At(x[k])
	}
	return values
}

// course is an episode as a model takes it: the mean current of each step, by cell of the grid.
type course struct {
	*episode
	currents [][]float32
}

func (m Model) plan(e *episode) course {
	c, byStep := course{episode: e}, map[float64][]float64{}
	for _, step := range []float64{m.Fine, m.Coarse} {
		samples := int(float64(len(e.voltage))*grid/step+0.5) + 1
		byStep[step] = recording.Resample(e.sweep.Current, e.sweep.Step, step, samples)
	}
	for cell, firing := range e.firing {
		step := m.Coarse
		if firing {
			step = m.Fine
		}
		currents := make([]float32, int(math.Round(grid/step)))
		for i := range currents {
			ends := byStep[step][cell*len(currents)+i:]
			currents[i] = float32(ends[0]+ends[1]) / 2
		}
		c.currents = append(c.currents, currents)
	}
	return c
}

// belowThreshold is how far, in mV, a model that marks its spikes stays under the threshold between them. Its forecasts
// are held about as far under, so the fit sees any voltage that they can show.
const belowThreshold = 12

// runner judges a group of candidates.
type runner struct {
	Model
	stepper          *formula.Stepper[float32]
	threshold        float64
	courses, between []course
	beyond           []Beyond
	beyondCourses    []course
}

func (r runner) judge(points [][]float64) []Errors {
	machine := formula.NewMachine[float32](r.Program, len(points))
	for lane, x := range points {
		for k, value := range r.Values(x) {
			machine.Row(r.Varied[k])[lane] = float32(value)
		}
	}
	tallies, errors := make([]tally, len(points)), make([]Errors, len(points))
	for _, c := range r.courses {
		watchers, voltages := r.follow(machine, c)
		for _, d := range c.dips {
			c.addSag(tallies, voltages, d)
		}
		for lane, w := range watchers {
			for _, s := range c.stretches {
				tallies[lane].addSpikes(s, within(c.spikes, s), within(w.spikes, s))
			}
			for _, d := range c.dips {
				tallies[lane].addRebound(d, c.spikes, w.spikes)
			}
			for _, s := range w.spikes {
				for cell, to := cellsAround(s.time, len(voltages)); cell < to; cell++ {
					voltages[cell][lane] = float32(c.voltage[cell])
					if c.quiet[cell] {
						tallies[lane].squares.count -= 1.0
					}
				}
			}
		}
		c.addVoltages(tallies, voltages)
	}
	for _, c := range r.between {
		watchers, _ := r.follow(machine, c)
		for lane, w := range watchers {
			tallies[lane].addBetween(c.guess, len(within(w.spikes, c.stretches[0])))
		}
	}
	for k, c := range r.beyondCourses {
		watchers, _ := r.follow(machine, c)
		for lane, w := range watchers {
			times := make([]float64, len(w.spikes))
			for i, s := range w.spikes {
				times[i] = s.time
			}
			tallies[lane].block.add(r.beyond[k].Shortfall(times))
		}
	}
	for lane, t := range tallies {
		errors[lane] = t.errors()
	}
	return errors
}

func (c course) addVoltages(tallies []tally, voltages []row) {
	var squares row
	count := 0.0
	for cell := range voltages {
		if !c.quiet[cell] {
			continue
		}
		count++
		for lane, v := range &voltages[cell] {
			miss := v - float32(c.voltage[cell])
			squares[lane] += miss * miss
		}
	}
	for lane := range tallies {
		t := &tallies[lane].squares
		t.sum, t.count = t.sum+float64(squares[lane]), max(t.count+count, count/4)
	}
}

// follow runs every lane through a course from its first voltage.
// It returns their spikes, and their voltages on the grid.
func (r runner) follow(machine *formula.Machine[float32], c course) ([]watcher, []row) {
	watchers, onGrid := make([]watcher, len(machine.Voltage())), make([]row, len(c.currents))
	for lane := range watchers {
		watchers[lane] = watcher{threshold: r.threshold, voltage: c.sweep.Voltage[0]}
	}
	r.Start(machine, c.sweep.Voltage[0])
	if !r.Shaped {
		machine.Fill(r.Ceiling, r.threshold-belowThreshold)
	}
	longest := int(math.Round(grid / r.Fine))
	inputs, voltages, peaks, steps := make([]row, longest), make([]row, longest), machine.Row(r.Peak), 0
	for cell, currents := range c.currents {
		step := grid / float64(len(currents))
		if len(currents) != steps {
			steps = len(currents)
			r.SetStep(machine, step)
		}
		for i, current := range currents {
			if inputs[i][0] != current {
				fill(&inputs[i], current)
			}
		}
		if !r.Shaped && cell < c.led {
			r.lead(machine, c, cell, inputs[:steps], voltages)
		} else {
			machine.Steps(r.stepper, inputs[:steps], voltages)
		}
		onGrid[cell] = voltages[steps-1]
		for lane := range watchers {
			w := &watchers[lane]
			if !w.disarmed && float64(peaks[lane]) < r.threshold { // As it mostly is.
				w.voltage = float64(onGrid[cell][lane])
				w.onset = w.voltage
				continue
			}
			for i := range steps {
				w.see(float64(voltages[i][lane]), float64(cell)*grid+float64(i+1)*step, step)
			}
			peaks[lane] = -math.MaxFloat32
		}
	}
	return watchers, onGrid
}

func fill(dst *row, value float32) {
	for lane := 0; lane < len(dst); lane += 4 {
		*(*[4]float32)(dst[lane:]) = [4]float32{value, value, value, value}
	}
}

// lead takes the steps of one cell of the grid, and makes the model fire where the cell did and nowhere else.
func (r runner) lead(machine *formula.Machine[float32], c course, cell int, inputs, voltages []row) {
	step := grid / float64(len(inputs))
	for i := range inputs {
		from := float64(cell)*grid + float64(i)*step
		offset := float64(scheme.Overrule)
		if firstFrom(c.spikes, from) < firstFrom(c.spikes, from+step) {
			offset = -scheme.Overrule
		}
		machine.Fill(r.Offset, offset)
		machine.Steps(r.stepper, inputs[i:i+1], voltages[i:])
	}
	machine.Fill(r.Offset, 0)
}
