package rmm

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"pgregory.net/rapid"

	"neurofit/internal/fortests/property"
	"neurofit/lib/recording"
	"neurofit/lib/rmm/internal/core"
	"neurofit/lib/rmm/internal/coretest"
	"neurofit/lib/rmm/internal/fused"
)

// twin is a Model in the terms of paper.go. As in the paper, each of its networks has a filter bank of its own.
type twin struct {
	PaperModel
	layout  *core.Layout
	columns []int        // By state: the column of a table that holds it,
	ranges  []core.Range // the range that normalises it,
	gains   []float64    // its steady value under 1 mV,
	cells   []int        // the cell that drives it,
	d       []float64    // and its entry of D in Eq. 7a.
}

func newTwin(m *Model) *twin {
	l, states := m.layout, 0
	for _, n := range l.Networks {
		states += n.States()
	}
	w := &twin{layout: l}
	w.Dt, w.A, w.B = l.Step, mat.NewDense(states, states, nil), mat.NewDense(states, l.Cells(), nil)
	for cell := range l.Cells() {
		w.C = append(w.C, 1/m.own(cell, core.Elastance))
	}
	var currents []func(v, x []float64) float64
	for _, n := range l.Networks {
		currents = append(currents, w.addNetwork(n, m.weights))
	}
	w.H = func(v, x []float64) (h []float64) {
		for cell := range v {
			h = append(h, m.own(cell, core.Leak)*(v[cell]-l.LeakCentre)+m.own(cell, core.Offset))
		}
		for i, current := range currents {
			h[l.Networks[i].Cell] += current(v, x)
		}
		return h
	}
	return w
}

// addNetwork adds a network's bank to A and B, and returns its current.
func (w *twin) addNetwork(n core.Network, weights []float32) func(v, x []float64) float64 {
	first, count := len(w.columns), n.States()
	filter := w.layout.Filters[w.layout.FilterOf(n)]
	a, b := PaperBank(w.layout.TimeConstants[:count], w.Dt)
	if n.Prior { // Eq. 19 keeps only the eigenvalues.
		for k := range count {
			b.Set(k, 0, 1-a.At(k, k))
			clear(a.RawRowView(k)[:k])
		}
	}
	gains := steadyGains(a, b)
	voltageRange := w.layout.VoltageRange(n.Cell)
	low, high := []float64{voltageRange[0]}, []float64{voltageRange[1]}
	for k, r := range filter.Ranges[:count] {
		copy(w.A.RawRowView(first + k)[first:], a.RawRowView(k))
		w.B.Set(first+k, filter.Cell, b.At(k, 0))
		low, high = append(low, r[0]), append(high, r[1])
		w.columns = append(w.columns, n.Source+k)
		w.ranges = append(w.ranges, r)
		w.gains = append(w.gains, gains[k])
		w.cells = append(w.cells, filter.Cell)
		w.d = append(w.d, 1/gains[k]/math.Sqrt(float64(count))) // The authors' code takes the mean over a bank.
	}
	var layers []*mat.Dense
	for _, layer := range n.Layers {
		layers = append(layers, mat.NewDense(layer.Out, layer.In, widened(layer.Of(weights))))
	}
	hidden, output := layers[:len(layers)-1], layers[len(layers)-1].RawRowView(0)
	return func(v, x []float64) float64 {
		input := append([]float64{v[n.Cell]}, x[first:first+count]...)
		current := output[0] + PaperMLP(hidden, output[1:], input, low, high)
		if n.Prior {
			current *= v[n.Cell] - n.Reversal
		}
		return current
	}
}

// steadyGains returns (I − A)⁻¹·B for a lower triangular A.
func steadyGains(a, b *mat.Dense) (gains []float64) {
	for k, input := range mat.Col(nil, 0, b) {
		input += floats.Dot(a.RawRowView(k)[:k], gains)
		gains = append(gains, input/(1-a.At(k, k)))
	}
	return gains
}

func widened(values []float32) (wide []float64) {
	for _, value := range values {
		wide = append(wide, float64(value))
	}
	return wide
}

// steady returns x after a long time at the voltages v.
func (w *twin) steady(v []float64) (x []float64) {
	for k, gain := range w.gains {
		x = append(x, gain*v[w.cells[k]])
	}
	return x
}

// start returns the v and x that a row of a table holds.
func (w *twin) start(row []float32) (v, x []float64) {
	restore := func(r core.Range, column int) float64 { return r.Mid() + r.Half()*float64(row[column]) }
	for cell, block := range w.layout.Blocks {
		v = append(v, restore(w.layout.VoltageRange(cell), block+core.Voltage))
	}
	for k, column := range w.columns {
		x = append(x, restore(w.ranges[k], column))
	}
	return v, x
}

// byTime turns signals[cell][t] into signals[t][cell].
func byTime(signals [][]float64) [][]float64 {
	turned := matrix(len(signals[0]), len(signals))
	for cell, signal := range signals {
		for t, value := range signal {
			turned[t][cell] = value
		}
	}
	return turned
}

// noisyData returns two cells' random voltages and currents, in sweeps of so many samples.
func noisyData(random *rand.Rand, sweeps, samples int) *data {
	d := &data{voltage: matrix(2, sweeps*samples), current: matrix(2, sweeps*samples)}
	for cell := range d.voltage {
		for t := range d.voltage[cell] {
			d.voltage[cell][t] = -45 + 10*math.Sin(float64(t)/20+float64(cell)) + random.NormFloat64()
			d.current[cell][t] = random.NormFloat64()
		}
	}
	for k := range sweeps {
		d.sweeps = append(d.sweeps, span{k * samples, (k + 1) * samples})
	}
	return d
}

// lossCase is one batch over two sweeps, of a random model on random data.
type lossCase struct {
	seed       uint64
	rows       int // Samples or shots of each sweep.
	shot       int // 0 for teacher forcing.
	gamma, rho float64
	robustness float32
}

// trial is a lossCase that is ready for both the engine and paper.go.
type trial struct {
	lossCase
	model *Model
	data  *data
	batch *core.Batch
}

// prepare builds the batch as a fit does, and then moves the starts of shots as training would.
func (c lossCase) prepare(t rapid.TB) trial {
	random, m, stride := rand.New(rand.NewPCG(c.seed, 1)), randomModel(c.seed), max(c.shot, 1)
	d := noisyData(random, 2, c.rows*stride+1)
	settings := Settings{Training: TeacherForcing, Shot: c.shot, Thinning: 1}
	if c.shot > 0 {
		settings.Training = GeneralisedForcing
	}
	placed := newStarts(d.sweeps, settings)
	table, err := d.table(context.Background(), m.layout, placed.times)
	if err != nil {
		t.Fatal(err)
	}
	batch := &core.Batch{Table: table, Rows: placed.fitting(c.shot)}
	if c.shot > 0 {
		shots := &core.Shots{Steps: c.shot, Gain: float32(c.gamma), Robustness: c.robustness, Times: placed.times}
		shots.Voltage, shots.Current = d.signals(m.layout)
		shots.StartGradient = make([]float32, len(table))
		shots.Gap, _ = continuity(m.layout)
		links := 2 * (c.rows - 1)
		for column := range shots.Gap {
			shots.Gap[column] *= float32(c.rho / paperContinuity / float64(max(links, 1)))
		}
		for row := range slices.Chunk(table, m.layout.Width) {
			for _, column := range coretest.StateColumns(m.layout) {
				row[column] += 0.1 * float32(random.NormFloat64())
			}
		}
		batch.Shots = shots
	}
	learner := core.Learner{Parameters: &core.Parameters{Layout: m.layout}, Shots: batch.Shots}
	batch.Scale = learner.BatchScale(len(batch.Rows))
	return trial{c, m, d, batch}
}

// engine returns the fused engine's loss, and its gradient by the weights.
func (c trial) engine(t rapid.TB) (float64, []float32) {
	engine, err := fused.Backend{}.NewEngine(c.model.layout, 1)
	if err != nil {
		t.Fatal(err)
	}
	gradient := make([]float32, len(c.model.weights))
	loss, err := engine.Gradient(context.Background(), gradient, c.model.weights, c.batch)
	if err != nil {
		t.Fatal(err)
	}
	return loss, gradient
}

// paper returns the loss of paper.go in the engine's units, which are those of the authors' code:
// it is divided by δ², and that of shots also by the number of cells.
func (c trial) paper() (loss float64) {
	w, width := newTwin(c.model), c.model.layout.Width
	for k, sweep := range c.data.sweeps {
		v, u := byTime(cut(c.data.voltage, sweep)), byTime(cut(c.data.current, sweep))
		if c.shot == 0 {
			loss += w.ForcingLoss(v, w.WarmUp(v, w.steady(v[0])), u)
			continue
		}
		v0, x0 := make([][]float64, c.rows), make([][]float64, c.rows)
		for n := range c.rows {
			v0[n], x0[n] = w.start(c.batch.Table[(k*c.rows+n)*width:])
		}
		v, u = v[:len(v)-1], u[:len(u)-1]
		if c.robustness > 0 {
			loss += c.robust(w, v0, x0, v, u) / float64(len(w.C))
		} else {
			loss += w.ShootingLoss(v0, x0, v, u, c.gamma, c.rho, w.d) / float64(len(w.C))
		}
	}
	return loss / float64(len(c.data.sweeps)) / (w.Dt * w.Dt)
}

// robust is Staged's own measure of the paper's shots; see core.Shots.Robustness.
func (c trial) robust(w *twin, v0, x0, v, u [][]float64) (loss float64) {
	for n := range v0 {
		measured := v[n*c.shot:][:c.shot]
		predicted, _ := w.Observe(v0[n], x0[n], measured, u[n*c.shot:], c.gamma)
		for t := range measured {
			for cell, voltage := range measured[t] {
				miss := predicted[t][cell] - voltage
				square := miss * miss
				loss += 2 * square / (1 + math.Sqrt(1+float64(c.robustness)*square))
			}
		}
	}
	return loss / float64(len(v))
}

// slope is the central difference of the paper's loss by *x.
func (c trial) slope(x *float32) float32 {
	old := *x
	defer func() { *x = old }()
	high, low := old+1e-4, old-1e-4
	*x = high
	above := c.paper()
	*x = low
	return float32((above - c.paper()) / float64(high-low))
}

// The engine works in single precision, with a tanh that is good to 2·10⁻⁶.
const engineTolerance = 1e-4

func TestTheEnginesLossIsThePapersAtAnySize(t *testing.T) {
	property.Check(t, func(t *rapid.T) {
		c := lossCase{
			seed:  rapid.Uint64().Draw(t, "seed"),
			rows:  rapid.IntRange(1, 70).Draw(t, "rows"),
			shot:  rapid.SampledFrom([]int{0, 2, 3, 5}).Draw(t, "shot"),
			gamma: rapid.Float64Range(0, 1).Draw(t, "γ"),
			rho:   rapid.SampledFrom([]float64{0, 1, paperContinuity}).Draw(t, "ρ"),
		}.prepare(t)
		got, _ := c.engine(t)
		if want := c.paper(); !(math.Abs(got/want-1) < engineTolerance) {
			t.Fatalf("loss %g, want %g", got, want)
		}
	})
}

func TestTheEnginesGradientsAreFiniteDifferencesOfThePapersLoss(t *testing.T) {
	for name, given := range map[string]lossCase{
		"teacher forcing":   {seed: 1, rows: 18},
		"multiple shooting": {seed: 2, rows: 17, shot: 2, rho: 1},
		"generalised":       {seed: 3, rows: 3, shot: 6, gamma: 0.2, rho: 1},
		"robust":            {seed: 4, rows: 3, shot: 3, robustness: 0.5},
	} {
		c := given.prepare(t)
		_, got := c.engine(t)
		var want []float32
		for i := range got {
			want = append(want, c.slope(&c.model.weights[i]))
		}
		floor := 1e-6 * floats.Norm(widened(want), 2) // A small entry is what is left of large terms.
		for i, slope := range widened(want) {
			if !(math.Abs(float64(got[i])-slope) < floor+1e-3*math.Abs(slope)) {
				t.Errorf("%s: weight %d has gradient %g, want %g", name, i, got[i], slope)
			}
		}
		if c.shot == 0 {
			continue
		}
		layout := c.model.layout
		got, want = coretest.States(layout, c.batch.Shots.StartGradient), nil
		for row := range slices.Chunk(c.batch.Table, layout.Width) {
			for _, column := range coretest.StateColumns(layout) {
				want = append(want, c.slope(&row[column]))
			}
		}
		if gap := coretest.Gap(got, want); !(gap < engineTolerance) {
			t.Errorf("%s: the gradient by the starts is off by %g", name, gap)
		}
	}
}

// The engine cuts a batch into pieces of 4096 samples, and a gap between shots must pull across a cut.
func TestTheEnginesPiecesJoinUp(t *testing.T) {
	const shot, firstOfPiece = 16, 4096 / 16
	c := lossCase{seed: 4, rows: 150, shot: shot, gamma: 0.5, rho: 1}.prepare(t)
	loss, _ := c.engine(t)
	if want := c.paper(); !(math.Abs(loss/want-1) < engineTolerance) {
		t.Errorf("loss %g, want %g", loss, want)
	}
	place := firstOfPiece*c.model.layout.Width + coretest.StateColumns(c.model.layout)[3]
	got, want := c.batch.Shots.StartGradient[place], c.slope(&c.batch.Table[place])
	if !c.batch.Linked(firstOfPiece-1) || !(math.Abs(float64(got/want-1)) < 1e-2) {
		t.Errorf("the gradient by a piece's first start is %g, want %g", got, want)
	}
}

func TestAModelObservesAsThePapersDoes(t *testing.T) {
	const samples = 40
	for seed, gamma := range []float64{0, 0.05, 0.5, 1} {
		m := randomModel(uint64(seed))
		d := noisyData(rand.New(rand.NewPCG(uint64(seed), 1)), 1, samples)
		sweep := make(recording.Circuit, m.Cells())
		for cell := range sweep {
			sweep[cell].Step, sweep[cell].Unit = m.Step(), m.unit
			sweep[cell].Voltage, sweep[cell].Current = d.voltage[cell], d.current[cell]
		}
		run, err := m.Observe(t.Context(), sweep, 0, gamma)
		if err != nil {
			t.Fatal(err)
		}
		w, v := newTwin(m), byTime(d.voltage)
		want, _ := w.Observe(v[0], w.steady(v[0]), v, byTime(d.current), gamma)
		gap := floats.Distance(slices.Concat(byTime(run.Voltage)...), slices.Concat(want[:samples]...), 2)
		if !(gap < 1e-2) { // A forecast's tanh is good to 10⁻⁵, and its errors add up.
			t.Errorf("γ = %g: the runs are %g mV apart", gamma, gap)
		}
	}
}

func TestFilterIsThePapersBank(t *testing.T) {
	tau := PaperTimeConstants()
	a, b := PaperBank(tau, paperStep)
	d := noisyData(rand.New(rand.NewPCG(1, 1)), 1, 200)
	x0 := steadyGains(a, b)
	floats.Scale(d.voltage[0][0], x0)
	want := PaperModel{A: a, B: b}.WarmUp(byTime(d.voltage[:1]), x0)
	got := byTime(Filter(tau, paperStep, d.voltage[0]))
	if !floats.EqualApprox(slices.Concat(got...), slices.Concat(want...), 1e-9) {
		t.Errorf("the last states are %v, want %v", got[199], want[199])
	}
}

// gatedCell simulates 0.5 nF with a leak and a slow outward current, whose gate w opens with the voltage.
func gatedCell(seed uint64, samples int, dt float64) (v, u [][]float64) {
	random := rand.New(rand.NewPCG(seed, 0))
	voltage, w, current := -60.0, 0.5, 0.0
	for range samples {
		current += -0.1*current + 0.6*random.NormFloat64()
		v, u = append(v, []float64{voltage}), append(u, []float64{current})
		outward := 0.1*(voltage+60) + 3*(w-0.5)
		w += dt / 3 * (1/(1+math.Exp(-(voltage+60)/5)) - w)
		voltage += dt * (current - outward) / 0.5
	}
	return v, u
}

func TestPaperFitRecoversAKnownCell(t *testing.T) {
	const dt, warm = 0.5, 50
	v, u := gatedCell(1, 300, dt)
	m, err := PaperFit(v, u, []float64{1, 3}, dt, 2, rand.New(rand.NewPCG(1, 1)))
	if err != nil {
		t.Fatal(err)
	}
	v, u = gatedCell(2, 300, dt)
	x := m.WarmUp(v, make([]float64, 2))
	free, _ := m.Observe(v[warm], x[warm], v[warm:], u[warm:], 0)
	truth := slices.Concat(v[warm:]...)
	miss := floats.Distance(truth, slices.Concat(free[:len(truth)]...), 2) / math.Sqrt(float64(len(truth)))
	t.Logf("C = %.4f nF; RMS error %.3f mV over a range of %.1f mV", m.C[0], miss, floats.Max(truth)-floats.Min(truth))
	if !(math.Abs(m.C[0]-0.5) < 0.01 && miss < 0.3) {
		t.Errorf("C = %g nF, want 0.5; a free run under a new current is %g mV off", m.C[0], miss)
	}
}
