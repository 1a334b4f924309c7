package accel

import (
	"context"
	"fmt"
	"math"
	"sync"

	"neurofit/lib/device"
	"neurofit/lib/internal/engine/mlx"
	"neurofit/lib/rmm/internal/core"
	"neurofit/lib/rmm/internal/coretest"
	"neurofit/lib/rmm/internal/fused"
)

// Tolerance is the largest Gap at which a device is trusted. Rounding gives about 10⁻⁶, and TF32 over 10⁻⁴.
const Tolerance = 5e-5

// Gap is how far a device lies from the fused CPU code in a small random problem.
type Gap struct {
	Training string
	Quantity string
	Size     float64 // ‖device − CPU‖/‖CPU‖.
}

// Compare takes the same steps of teacher forcing and of shooting on a device and on the CPU.
func Compare(ctx context.Context, kind device.Kind) ([]Gap, error) {
	chosen, err := device.Choose(kind)
	if err != nil {
		return nil, err
	}
	client, err := mlx.Open(chosen)
	if err != nil {
		return nil, err
	}
	forcing, err := compare(ctx, client, false)
	if err != nil {
		return nil, err
	}
	shooting, err := compare(ctx, client, true)
	return append(forcing, shooting...), err
}

// trial is one comparison of a device with the CPU.
type trial struct {
	client *mlx.Client
	shots  bool
}

// verdicts holds the result of each trial so far: nil if the device passed.
var verdicts = struct {
	sync.Mutex
	byTrial map[trial]error
}{byTrial: map[trial]error{}}

// trust compares a device with the CPU, once in a process for each kind of loss.
func trust(client *mlx.Client, d device.Device, shots bool) error {
	verdicts.Lock()
	defer verdicts.Unlock()
	t := trial{client: client, shots: shots}
	verdict, known := verdicts.byTrial[t]
	if !known {
		verdict = t.judge(d.Kind)
		verdicts.byTrial[t] = verdict
	}
	return verdict
}

func (t trial) judge(kind device.Kind) error {
	gaps, err := compare(context.Background(), t.client, t.shots)
	for _, gap := range gaps {
		if !(gap.Size <= Tolerance) {
			return fmt.Errorf("device %s differs from the CPU by %.2g in the %s of %s; choose device cpu, "+
				"and send us the report of `make check-gpu`", kind, gap.Size, gap.Quantity, gap.Training)
		}
	}
	return err
}

// compare trains two learners side by side, in two pieces.
func compare(ctx context.Context, client *mlx.Client, shots bool) ([]Gap, error) {
	const rows = 70
	name, shot := "teacher forcing", 0
	if shots {
		name, shot = "shooting", 4
	}
	draw := func() []*core.Learner {
		return []*core.Learner{coretest.New(1, rows, shot, 0).Learner(), coretest.New(2, rows, shot, 0.2).Learner()}
	}
	steps := coretest.Steps(2, rows)
	onCPU, onDevice := draw(), draw()
	want, err := trainOnCPU(ctx, onCPU, steps)
	if err != nil {
		return nil, err
	}
	t, err := newTeam(client, onDevice, len(steps), rows, rows/2+1)
	if err != nil {
		return nil, err
	}
	defer t.Close()
	got, err := t.Train(ctx, [][]core.Step{steps, steps})
	if err == nil {
		err = t.Fetch(true)
	}
	if err != nil {
		return nil, err
	}
	return measureGaps(name, outcomes(onDevice, got), outcomes(onCPU, want)), nil
}

func trainOnCPU(ctx context.Context, learners []*core.Learner, steps []core.Step) (losses [][]float64, err error) {
	for _, l := range learners {
		engine, err := fused.Backend{}.NewEngine(l.Layout, 1)
		if err != nil {
			return nil, err
		}
		own, err := fused.NewTeam(engine, l).Train(ctx, [][]core.Step{steps})
		if err != nil {
			return nil, err
		}
		losses = append(losses, own[0])
	}
	return losses, nil
}

// The parts of an outcome. Adam's first moment stands for the gradients, since it is their mean.
const (
	lossPart = iota
	weightGradientPart
	weightPart
	startGradientPart
	startPart
)

var quantities = [...]string{
	lossPart:           "loss",
	weightGradientPart: "gradient by the weights",
	weightPart:         "new weights",
	startGradientPart:  "gradient by the starts",
	startPart:          "new starts",
}

type outcome [len(quantities)][]float32

func outcomes(learners []*core.Learner, losses [][]float64) (all []outcome) {
	for k, l := range learners {
		o := outcome{weightGradientPart: l.Moments.Mean, weightPart: l.Raw}
		for _, loss := range losses[k] {
			o[lossPart] = append(o[lossPart], float32(loss))
		}
		if l.LearnsStarts() {
			o[startGradientPart] = coretest.States(l.Layout, l.StartMoments.Mean)
			o[startPart] = coretest.States(l.Layout, l.Table)
		}
		all = append(all, o)
	}
	return all
}

// measureGaps returns the worst learner's gap in each quantity.
func measureGaps(training string, got, want []outcome) (gaps []Gap) {
	for i, quantity := range quantities {
		if want[0][i] == nil {
			continue
		}
		gap := Gap{Training: training, Quantity: quantity}
		for k := range want {
			gap.Size = math.Max(gap.Size, coretest.Gap(got[k][i], want[k][i]))
		}
		gaps = append(gaps, gap)
	}
	return gaps
}
