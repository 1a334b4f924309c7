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
	return compareBoth(ctx, client, chosen.Kind == device.CUDA)
}

func compareBoth(ctx context.Context, client *mlx.Client, card bool) ([]Gap, error) {
	forcing, err := trial{client: client, card: card}.compare(ctx)
	if err != nil {
		return nil, err
	}
	shooting, err := trial{client: client, card: card, shots: true}.compare(ctx)
	return append(forcing, shooting...), err
}

// trial is one comparison of a device with the CPU.
type trial struct {
	client *mlx.Client
	card   bool // See plan.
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
	t := trial{client: client, card: d.Kind == device.CUDA, shots: shots}
	verdict, known := verdicts.byTrial[t]
	if !known {
		verdict = t.judge(d.Kind)
		verdicts.byTrial[t] = verdict
	}
	return verdict
}

func (t trial) judge(kind device.Kind) error {
	gaps, err := t.compare(context.Background())
	for _, gap := range gaps {
		if !(gap.Size <= Tolerance) {
			return fmt.Errorf("device %s differs from the CPU by %.2g in the %s of %s; choose device cpu, "+
				"and send us the report of `make check-gpu`", kind, gap.Size, gap.Quantity, gap.Training)
		}
	}
	return err
}

// compare trains two learners side by side, in two pieces.
func (t trial) compare(ctx context.Context) ([]Gap, error) {
	const rows = 70
	name, shot := "teacher forcing", 0
	if t.shots {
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
	both, err := newTeam(t.client, t.card, onDevice, rows, rows/2+1)
	if err != nil {
		return nil, err
	}
	defer both.Close()
	got, err := both.Train(ctx, [][]core.Step{steps, steps})
	if err == nil {
		err = both.Fetch(true)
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
