package rmm

// This file holds our answers. Those that training calls a million times are written out here, so that a student who
// borrows one does not wait for minutes, and are tested against lib/rmm/paper.go. The others call paper.go.

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"neurofit/lib/rmm"
)

// paperModel returns m as paper.go has it: a circuit of one cell.
func paperModel(m Model) rmm.PaperModel {
	a, b := rmm.PaperBank(m.Taus, m.Dt)
	h := func(v, x []float64) []float64 {
		_, outward := step(m, v[0], x, 0)
		return []float64{outward}
	}
	return rmm.PaperModel{Dt: m.Dt, C: []float64{1 / m.InverseC}, A: a, B: b, H: h}
}

// byCell gives each value a slice of its own, since paper.go indexes signals by time and then by cell.
func byCell(values ...float64) [][]float64 {
	rows := make([][]float64, len(values))
	for t := range values {
		rows[t] = values[t : t+1]
	}
	return rows
}

func advance(x []float64, v float64, taus []float64, dt float64) []float64 {
	a, b := rmm.PaperBank(taus, dt)
	var next mat.VecDense
	next.MulVec(a, mat.NewVecDense(len(x), x))
	next.AddScaledVec(&next, v, b.ColView(0))
	return next.RawVector().Data
}

func network(units []Unit, inputs []float64) (current float64, activities []float64) {
	activities = make([]float64, len(units))
	for j, unit := range units {
		activities[j] = math.Tanh(unit.Bias + floats.Dot(unit.Weights, inputs))
		current += unit.Output * activities[j]
	}
	return current, activities
}

func step(m Model, v float64, x []float64, u float64) (next, outward float64) {
	learned, _ := network(m.Units, m.Inputs(v, x))
	outward = m.Leak*(v+50) + m.Offset + learned
	return v + m.Dt*m.InverseC*(u-outward), outward
}

func forcingLoss(m Model, samples []Sample) (loss float64) {
	model := paperModel(m)
	for _, s := range samples {
		loss += model.ForcingLoss(byCell(s.V, s.Next), [][]float64{s.X}, byCell(s.U))
	}
	return loss / float64(len(samples))
}

func gradient(m Model, samples []Sample) Parameters {
	return backpropagate(m, samples, func(unit Unit, a float64) float64 { return unit.Output * (1 - a*a) })
}

// backpropagate takes the slope of a unit's current by its weighted sum as a function of its activity,
// since that is where most mistakes are made.
func backpropagate(m Model, samples []Sample, unitSlope func(unit Unit, activity float64) float64) Parameters {
	slopes := m.Zeros()
	for _, s := range samples {
		inputs := m.Inputs(s.V, s.X)
		_, activities := network(m.Units, inputs)
		predicted, outward := step(m, s.V, s.X, s.U)
		byVoltage := 2 * (predicted - s.Next) / float64(len(samples))
		byCurrent := -byVoltage * m.Dt * m.InverseC
		slopes.InverseC += byVoltage * m.Dt * (s.U - outward)
		slopes.Leak += byCurrent * (s.V + 50)
		slopes.Offset += byCurrent
		for j, activity := range activities {
			bySum := byCurrent * unitSlope(m.Units[j], activity)
			slopes.Units[j].Output += byCurrent * activity
			slopes.Units[j].Bias += bySum
			floats.AddScaled(slopes.Units[j].Weights, bySum, inputs)
		}
	}
	return slopes
}

// adam is Algorithm 1 of Kingma and Ba (2015), with their constants and a step size of 1.
func adam(memory Memory, slopes []float64) (move []float64, next Memory) {
	next = NewMemory(len(slopes))
	next.Count = memory.Count + 1
	for i, slope := range slopes {
		next.Mean[i] = 0.9*memory.Mean[i] + 0.1*slope
		next.Square[i] = 0.999*memory.Square[i] + 0.001*slope*slope
	}
	return adamMove(next, float64(next.Count)), next
}

// adamMove returns the move, with the memory corrected for having had only n slopes.
func adamMove(memory Memory, n float64) []float64 {
	meanShare, squareShare := 1-math.Pow(0.9, n), 1-math.Pow(0.999, n)
	move := make([]float64, len(memory.Mean))
	for i := range move {
		move[i] = -memory.Mean[i] / meanShare / (math.Sqrt(memory.Square[i]/squareShare) + 1e-8)
	}
	return move
}

func observe(m Model, start State, measured, injected []float64, gamma float64) []State {
	model, states := paperModel(m), []State{start}
	for t, u := range injected {
		v, x := model.Observe([]float64{states[t].V}, states[t].X, byCell(measured[t]), byCell(u), gamma)
		states = append(states, State{V: v[1][0], X: x})
	}
	return states
}

func shootingLoss(m Model, starts []State, measured, injected []float64, gamma, rho float64) float64 {
	inverse := func(gain float64) float64 { return 1 / gain }
	return weightedShootingLoss(m, starts, measured, injected, gamma, rho, inverse)
}

// weightedShootingLoss takes the weight of a filter's gap as a function of the filter's gain.
func weightedShootingLoss(
	m Model, starts []State, measured, injected []float64, gamma, rho float64, weight func(gain float64) float64,
) float64 {
	var v0, x0 [][]float64
	for _, start := range starts {
		v0, x0 = append(v0, []float64{start.V}), append(x0, start.X)
	}
	weights := Gains(m.Taus, m.Dt)
	for k, gain := range weights {
		weights[k] = weight(gain)
	}
	return paperModel(m).ShootingLoss(v0, x0, byCell(measured...), byCell(injected...), gamma, rho, weights)
}
