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

// verdicts holds a func() error for each trial of a device.
var verdicts sync.Map

// trust compares a device with the CPU, once in a process for each kind of loss.
func trust(client *mlx.Client, d device.Device, shots bool) error {
	type trial struct {
		client *mlx.Client
		shots  bool
	}
	verdict, _ := verdicts.LoadOrStore(trial{client, shots}, sync.OnceValue(func() error {
		gaps, err := compare(context.Background(), client, shots)
		for _, gap := range gaps {
			if !(gap.Size <= Tolerance) {
				return fmt.Errorf("device %s differs from the CPU by %.2g in the %s of %s; choose device cpu, and send us the report of `make check-gpu`",
					d.Kind, gap.Size, gap.Quantity, gap.Training)
			}
		}
		return err
	}))
	return verdict.(func() error)()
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

// quantities names the parts of an outcome. Adam's first moment is a mean of the gradients.
var quantities = [...]string{"loss", "gradient by the weights", "new weights", "gradient by the starts", "new starts"}

type outcome [len(quantities)][]float32

func outcomes(learners []*core.Learner, losses [][]float64) (all []outcome) {
	for k, l := range learners {
		o := outcome{nil, l.Moments.Mean, l.Raw}
		for _, loss := range losses[k] {
			o[0] = append(o[0], float32(loss))
		}
		if l.LearnsStarts() {
			o[3], o[4] = coretest.States(l.Layout, l.StartMoments.Mean), coretest.States(l.Layout, l.Table)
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
