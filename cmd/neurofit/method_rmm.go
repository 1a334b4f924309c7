package main

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/pflag"

	"neurofit/lib/device"
	"neurofit/lib/model"
	"neurofit/lib/recording"
	"neurofit/lib/rmm"
	"neurofit/lib/rmm/accel"
)

func init() {
	addMethod(method{
		name:  "rmm",
		short: "Recurrent mechanistic model of a cell or a circuit (Burghi et al. 2025)",
		long: `Fit a recurrent mechanistic model: small networks that give each cell's intrinsic
and synaptic currents from filtered voltages. A file with several cells gives a
circuit, connected all to all unless --synapse says otherwise.

The default training, staged, forecasts real cells best. The paper's methods are
tf (teacher forcing), ms (multiple shooting) and gtf (generalised teacher forcing).`,
		fitter: rmmFitter,
		open:   openRMM,
	})
}

type rmmFlags struct {
	settings         rmm.Settings
	training, device string
	synapses         []string
	gain             float64
	flags            *pflag.FlagSet
}

func rmmFitter(flags *pflag.FlagSet) fitFunc {
	f := &rmmFlags{flags: flags}
	s := &f.settings
	flags.StringVar(&f.training, "training", string(rmm.Staged), "`method`: staged, tf, ms or gtf")
	flags.BoolVar(&s.Plain, "plain", false, "use the paper's form: 6.9 s of warm-up, its validation score, and no guard")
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
	return f.fit
}

// parse completes the settings, and refuses flags that the training would ignore.
func (f *rmmFlags) parse(r fitRequest) (s rmm.Settings, err error) {
	s = f.settings
	s.Training, s.Seed, s.Workers, s.Progress = rmm.Training(strings.ToLower(f.training)), r.seed, r.workers, r.progress
	if s.Training == rmm.GeneralisedForcing {
		s.Gain = &f.gain
	}
	if err := s.Check(); err != nil {
		return s, usageErrorf("%v", err)
	}
	for _, use := range [][]string{
		{"batches", "tf", "ms", "gtf"}, {"thinning", "tf", "ms", "gtf"}, {"anneal", "tf", "ms", "gtf"},
		{"no-shuffle", "tf"}, {"shot", "ms", "gtf"}, {"gain", "gtf"},
	} {
		if f.flags.Changed(use[0]) && !slices.Contains(use[1:], string(s.Training)) {
			return s, usageErrorf("--%s needs --training %s", use[0], strings.Join(use[1:], " or "))
		}
	}
	if !slices.Contains([]device.Kind{"", device.Auto, device.CPU, device.XLACPU, device.CUDA}, device.Kind(strings.ToLower(f.device))) {
		return s, usageErrorf("unknown device %q; choose auto, cpu, xla-cpu or cuda", f.device)
	}
	if s.Checkpoint != "" && s.Checkpoint == f.flags.Lookup("output").Value.String() {
		return s, usageErrorf("--checkpoint needs a name of its own")
	}
	s.Synapses, err = parseSynapses(f.synapses)
	return s, err
}

func parseSynapses(texts []string) (synapses []rmm.Synapse, err error) {
	if slices.Equal(texts, []string{"none"}) {
		return []rmm.Synapse{}, nil
	}
	for _, text := range texts {
		parts := append(strings.Split(text, ":"), "0")
		bad := usageErrorf("--synapse %s: want FROM:TO, as in 2:1, or FROM:TO:REVERSAL, as in 2:1:-80mV", text)
		if len(parts) != 3 && len(parts) != 4 {
			return nil, bad
		}
		from, err1 := strconv.Atoi(parts[0])
		to, err2 := strconv.Atoi(parts[1])
		reversal, err3 := strconv.ParseFloat(strings.TrimSuffix(parts[2], "mV"), 64)
		if cmp.Or(err1, err2, err3) != nil || model.Diverged(reversal) {
			return nil, bad
		}
		synapses = append(synapses, rmm.Synapse{From: from - 1, To: to - 1, Prior: len(parts) == 4, Reversal: reversal})
	}
	return synapses, nil
}

func (f *rmmFlags) fit(ctx context.Context, r fitRequest) (model.File, error) {
	settings, err := f.parse(r)
	if err != nil {
		return model.File{}, err
	}
	if settings.Backend, err = accel.Choose(device.Kind(f.device)); err != nil {
		return model.File{}, err
	}
	sweeps, err := r.input.loadCircuits(r.cmd, r.paths...)
	if err != nil {
		return model.File{}, err
	}
	*r.read = sweeps
	cells := slices.Concat(sweeps...)
	if err := needCurrent(cells...); err != nil {
		return model.File{}, err
	}
	fmt.Fprintf(r.cmd.ErrOrStderr(), "training %d cell(s) on %s\n", len(sweeps[0]), settings.Backend)
	fitted, report, err := rmm.FitCircuit(ctx, sweeps, settings)
	if err != nil {
		return model.File{}, err
	}
	file, err := model.NewFile("rmm", cells, report.Settings, report, fitted)
	file.Warnings = report.Warnings
	if err == nil && report.Stopped {
		err = fmt.Errorf("training stopped early; %s holds the best snapshot until then", f.flags.Lookup("output").Value)
	}
	return file, err
}

func openRMM(file model.File) (openModel, error) {
	m, err := model.Decode[rmm.Model](file)
	if err != nil {
		return openModel{}, err
	}
	report, err := model.DecodeReport[rmm.Report](file)
	if err != nil {
		return openModel{}, err
	}
	opened := openModel{facts: rmmFacts(m, report), cells: m.Cells(), currents: len(m.Synapses()) > 0}
	unit := map[recording.CurrentUnit]string{recording.Nanoampere: "nF", recording.MicroamperePerCm2: "µF/cm²"}[m.Unit()]
	for cell := range m.Cells() {
		opened.parameters = append(opened.parameters, parameter{Name: fmt.Sprint("C", cell+1), Value: m.Membrane(cell).Capacitance, Unit: unit})
	}
	opened.predict = func(ctx context.Context, histories [][]float64, drives []recording.Stimulus, withCurrents bool) (prediction, error) {
		p, err := m.ForecastCircuit(ctx, histories, drives)
		result := prediction{voltages: p.Voltage}
		if withCurrents {
			result.currents = p.Synaptic
		}
		if longest := slices.Max(m.TimeConstants()); float64(len(histories[0])+1)*drives[0].Step < longest {
			result.warnings = []string{fmt.Sprintf("the model remembers more than --history gives it, so the start of the forecast is unreliable; "+
				"--history %.0fms warms it up fully", rmm.WarmUp(m.TimeConstants()))}
		}
		return result, err
	}
	return opened, nil
}

func rmmFacts(m *rmm.Model, report *rmm.Report) []fact {
	taus := m.TimeConstants()
	facts := []fact{
		{"training", fmt.Sprintf("%s, %d epochs on %s", report.Settings.Training, report.Settings.Epochs, report.Device)},
		{"cells", fmt.Sprintf("%d, at a step of %g ms", m.Cells(), m.Step())},
		{"filters", fmt.Sprintf("%d per cell, %.3g to %.4g ms; largest eigenvalue %.6f", len(taus), slices.Min(taus), slices.Max(taus), m.Contraction())},
	}
	for _, s := range m.Synapses() {
		text := fmt.Sprintf("cell %d to cell %d", s.From+1, s.To+1)
		if s.Prior {
			text += fmt.Sprintf(", a conductance that reverses at %g mV", s.Reversal)
		}
		facts = append(facts, fact{"synapse", text})
	}
	var scores []string
	for _, s := range report.Chosen {
		scores = append(scores, fmt.Sprintf("%.2f (epoch %d)", s.Score, s.Epoch))
	}
	return append(facts, fact{"held-out score", strings.Join(scores, ", ")})
}
