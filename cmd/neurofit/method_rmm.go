package main

import (
	"cmp"
	"context"
	"fmt"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"sync"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"neurofit/lib/device"
	"neurofit/lib/model"
	"neurofit/lib/neuron"
	"neurofit/lib/progress"
	"neurofit/lib/recording"
	"neurofit/lib/rmm"
	"neurofit/lib/rmm/accel"
)

const rmmHelp = `Fit a recurrent mechanistic model: small networks that give each cell's intrinsic
and synaptic currents from filtered voltages. A file with several cells gives a
circuit, connected all to all unless --synapse says otherwise.

The default training, staged, forecasts real cells best. The paper's methods are
tf (teacher forcing), ms (multiple shooting) and gtf (generalised teacher forcing).`

func init() { ownFlags["rmm"] = methodFlags{rmmHelp, rmmFlags} }

type rmmOptions struct {
	settings         rmm.Settings
	training, device string
	synapses         []string
	gain             float64
	flags            *pflag.FlagSet
}

func rmmFlags(flags *pflag.FlagSet) configure {
	f := &rmmOptions{flags: flags}
	s := &f.settings
	flags.StringVar(&f.training, "training", string(rmm.Staged), "`method`: staged, tf, ms or gtf")
	flags.BoolVar(&s.Plain, "plain", false,
		"use the paper's form: 6.9 s of warm-up, its validation score, and no guard")
	flags.StringArrayVar(&f.synapses, "synapse", nil,
		"a synapse as `FROM:TO`, cells counted from 1, or FROM:TO:-80mV for a conductance with that reversal, or none")
	flags.StringVar(&f.device, "device", "", "`device`: auto, cpu, xla-cpu or cuda (default $NEUROFIT_DEVICE, or auto)")
	flags.StringVar(&s.Checkpoint, "checkpoint", "", "`file` from which an interrupted fit resumes")
	flags.Var((*timeStep)(&s.Step), "step", "the model's time step (default 0.2ms, or 0.1ms with --plain)")
	flags.IntVar(&s.Epochs, "epochs", 0, "length of training (default 60; tf 600, ms 400, gtf 300)")
	flags.IntVar(&s.Members, "members", 0, "models to average (default 5 for a staged fit of one cell, else 1)")
	flags.Float64Var(&s.StepSize, "step-size", 0, "Adam's first step size (default 0.005; tf 0.001, ms and gtf 0.01)")
	flags.IntVar(&s.Batches, "batches", 0, "batches per epoch of tf, ms and gtf (default 50)")
	flags.IntVar(&s.Thinning, "thinning", 0, "train tf, ms and gtf on one in so many samples")
	flags.BoolVar(&s.Ordered, "no-shuffle", false, "keep each batch of tf contiguous in time")
	flags.BoolVar(&s.Anneal, "anneal", false, "lower the step size of tf, ms and gtf to 0 along a cosine")
	flags.IntVar(&s.Shot, "shot", 0, "samples in a shot (default ms 30, gtf 20)")
	flags.Float64Var(&f.gain, "gain", 0.05, "how far gtf moves the voltage towards the measured one at each step")
	return f.method
}

// trainingFlags lists the flags that only some trainings use.
var trainingFlags = []struct {
	flag      string
	trainings []string
}{
	{"batches", []string{"tf", "ms", "gtf"}},
	{"thinning", []string{"tf", "ms", "gtf"}},
	{"anneal", []string{"tf", "ms", "gtf"}},
	{"no-shuffle", []string{"tf"}},
	{"shot", []string{"ms", "gtf"}},
	{"gain", []string{"gtf"}},
}

// parse completes the settings, and refuses flags that the training would ignore.
func (f *rmmOptions) parse() (s rmm.Settings, err error) {
	s = f.settings
	s.Training = rmm.Training(strings.ToLower(f.training))
	if s.Training == rmm.GeneralisedForcing {
		s.Gain = &f.gain
	}
	if err := s.Check(); err != nil {
		return s, usageErrorf("%v", err)
	}
	for _, only := range trainingFlags {
		if f.flags.Changed(only.flag) && !slices.Contains(only.trainings, string(s.Training)) {
			return s, usageErrorf("--%s needs --training %s", only.flag, strings.Join(only.trainings, " or "))
		}
	}
	devices := []device.Kind{"", device.Auto, device.CPU, device.XLACPU, device.CUDA}
	if chosen := strings.ToLower(f.device); !slices.Contains(devices, device.Kind(chosen)) {
		return s, usageErrorf("unknown device %q; choose auto, cpu, xla-cpu or cuda", f.device)
	}
	if s.Checkpoint != "" && filepath.Clean(s.Checkpoint) == filepath.Clean(outputPath(f.flags)) {
		return s, usageErrorf("--checkpoint needs a name of its own")
	}
	s.Synapses, err = parseSynapses(f.synapses)
	return s, err
}

// parseSynapses returns nil for no flags, which connects all cells, and an empty list for "none".
func parseSynapses(texts []string) (synapses []rmm.Synapse, err error) {
	if slices.Equal(texts, []string{"none"}) {
		return []rmm.Synapse{}, nil
	}
	for _, text := range texts {
		synapse, ok := parseSynapse(text)
		if !ok {
			const format = "--synapse %s: want FROM:TO, as in 2:1, or FROM:TO:REVERSAL, as in 2:1:-80mV"
			return nil, usageErrorf(format, text)
		}
		synapses = append(synapses, synapse)
	}
	return synapses, nil
}

// parseSynapse reads FROM:TO or FROM:TO:REVERSAL. The user counts cells from 1, and the library from 0.
func parseSynapse(text string) (_ rmm.Synapse, ok bool) {
	parts := strings.Split(text, ":")
	if len(parts) != 2 && len(parts) != 3 {
		return rmm.Synapse{}, false
	}
	from, fromErr := strconv.Atoi(parts[0])
	to, toErr := strconv.Atoi(parts[1])
	synapse := rmm.Synapse{From: from - 1, To: to - 1, Prior: len(parts) == 3}
	var reversalErr error
	if synapse.Prior {
		synapse.Reversal, reversalErr = strconv.ParseFloat(strings.TrimSuffix(parts[2], "mV"), 64)
	}
	return synapse, cmp.Or(fromErr, toErr, reversalErr) == nil && !neuron.Diverged(synapse.Reversal)
}

// method returns rmm on the chosen device. As training begins, it names that device.
func (f *rmmOptions) method(cmd *cobra.Command) (model.Method, error) {
	settings, err := f.parse()
	if err != nil {
		return model.Method{}, err
	}
	settings.Backend, err = accel.Choose(device.Kind(f.device))
	if err != nil {
		return model.Method{}, err
	}
	m := rmm.Method(settings)
	fit := m.Fit
	m.Fit = func(ctx context.Context, sweeps []recording.Circuit, o model.Options) (model.File, error) {
		var once sync.Once
		display, cells := o.Progress, len(sweeps[0])
		o.Progress = func(step progress.Step) {
			if chosen, training := strings.CutPrefix(step.Stage, "training on "); training {
				once.Do(func() { fmt.Fprintf(cmd.ErrOrStderr(), "training %d cell(s) on %s\n", cells, chosen) })
			}
			display.Report(step)
		}
		return fit(ctx, sweeps, o)
	}
	return m, nil
}
