package main

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"neurofit/internal/filekind"
	"neurofit/lib/figure"
	"neurofit/lib/method"
	"neurofit/lib/model"
	"neurofit/lib/recording"
	"neurofit/lib/recording/protocol"
)

func init() { addCommand(newPredictCommand) }

const historyDefault = "(default 100ms, or until the stimulus begins)"

type predictFlags struct {
	input        inputFlags
	output, plot string
	history      milliseconds
	withCurrents bool
	gain         float64 // Of the observer; 0 is a free run.
	trials       trialFlags
}

func newPredictCommand() *cobra.Command {
	var f predictFlags
	cmd := &cobra.Command{
		Use:   "predict MODEL FILE -o OUT.csv",
		Short: "Forecast a recording's voltage from its current",
		Long: `Forecast the voltage of FILE from its current, on its time grid. The model sees
the voltage only during --history; later voltage may be blank. A forecast that
diverges is an error, and nothing is written.

With --gain an rmm runs as an observer instead: it is pulled towards the measured
voltage all along, and so gives the synaptic currents of that very recording.`,
		Example: `  neurofit predict cell.model test.csv -o forecast.csv --plot forecast.svg
  neurofit score test.csv forecast.csv --window 100ms:`,
		Args: cobra.MinimumNArgs(2),
		RunE: func(cmd *cobra.Command, args []string) error {
			return f.run(cmd, args[0], f.input.oneRecording(args[1:]))
		},
	}
	flags := cmd.Flags()
	f.trials.register(flags)
	f.input.registerForModel(flags)
	flags.Var(&f.history, "history", "how much measured voltage starts the forecast "+historyDefault)
	flags.StringVar(&f.plot, "plot", "", "also draw the forecast over the data, in an .svg or .png `file`")
	flags.BoolVar(&f.withCurrents, "with-currents", false,
		"also write the model's ionic or synaptic currents (conductance, rpda, rmm)")
	flags.Float64Var(&f.gain, "gain", 0,
		"move the voltage by this `fraction`, from 0 to 1, towards the measured one at each step (rmm)")
	outputFlag(cmd, &f.output, "`file` to write, ending in .csv or .parquet")
	return cmd
}

// check refuses bad flags, and outputs that cannot be written.
func (f predictFlags) check(cmd *cobra.Command, inputs ...string) error {
	if cmd.Flags().Changed("history") && !(f.history > 0) {
		return usageErrorf("--history must be positive")
	}
	if !(f.gain >= 0 && f.gain <= 1) {
		return usageErrorf("--gain must be from 0 to 1")
	}
	if f.trials.count < 1 || f.trials.count > mostTrials {
		return usageErrorf("--trials must be from 1 to %d", mostTrials)
	}
	if f.output == "" {
		return usageErrorf("the output needs a file name")
	}
	outputs := []output{{path: f.output, kind: filekind.Forecast.Kind}, {path: f.plot, kind: filekind.Figure}}
	return checkOutputs(cmd, append(outputs, f.trials.outputs(nil, nil)...), inputs...)
}

func (f predictFlags) run(cmd *cobra.Command, modelPath, path string) error {
	inputs := slices.Concat([]string{modelPath, path}, f.input.currents, f.input.base.Files)
	if err := f.check(cmd, inputs...); err != nil {
		return err
	}
	fitted, err := f.loadModel(cmd, modelPath)
	if err != nil {
		return err
	}
	sweeps, measured, err := f.loadSweeps(cmd, path, fitted.Cells)
	if err != nil {
		return err
	}
	var currents []recording.Series // With these there is only one sweep.
	for _, sweep := range sweeps {
		currents, err = f.forecast(cmd, fitted, sweep)
		if err != nil {
			return err
		}
	}
	sampled, err := f.sample(cmd.Context(), fitted, sweeps)
	if err != nil {
		return err
	}
	outputs := f.trials.outputs(sweeps, sampled)
	if f.plot != "" {
		outputs = append(outputs, figureOutput(f.plot, f.draw(sweeps[0], measured, currents)))
	}
	if !f.withCurrents {
		currents = nil
	}
	outputs = append(outputs, tracesOutput(f.output, filekind.Forecast, sweeps, currents...))
	return write(cmd, outputs...)
}

// loadModel opens a model, checks that it can give what the flags ask for, and repeats its warnings.
func (f predictFlags) loadModel(cmd *cobra.Command, path string) (*method.Model, error) {
	fitted, err := method.Load(path)
	if err != nil {
		return nil, err
	}
	if f.withCurrents && !fitted.HasCurrents {
		const format = "%s: this %s model has no currents to write; leave out --with-currents"
		return nil, fmt.Errorf(format, path, fitted.Method)
	}
	if f.trials.wanted() && fitted.Sample == nil {
		const format = "%s: this %s model has no random trials; fit iaf, or leave out --sampled and --probability"
		return nil, fmt.Errorf(format, path, fitted.Method)
	}
	if f.gain > 0 && fitted.Observe == nil {
		return nil, fmt.Errorf("%s: this %s model is no observer; fit rmm, or leave out --gain", path, fitted.Method)
	}
	if f.gain > 0 {
		warn(cmd, "with --gain the model follows the measured voltage, so its scores are not those of a forecast")
	}
	for _, caution := range fitted.Cautions() {
		warn(cmd, path+": "+caution)
	}
	return fitted, nil
}

// loadSweeps reads sweeps of as many cells as the model has, with no voltage after the history
// unless an observer needs it.
// For the plot alone, measured has each cell's whole voltage.
func (f predictFlags) loadSweeps(
	cmd *cobra.Command, path string, cells int,
) (sweeps []recording.Circuit, measured map[int][]float64, err error) {
	input := f.input
	if f.gain == 0 {
		input.base.History = cmp.Or(float64(f.history), protocol.UsualHistory)
		input.base.BeforeStimulus = f.history == 0
	}
	measured = map[int][]float64{}
	if f.plot != "" {
		input.measured = func(cell int, whole []recording.Recording) { measured[cell] = whole[0].Voltage }
	}
	sweeps, err = input.loadCircuits(cmd, cells > 1, path)
	switch {
	case err != nil:
		return nil, nil, err
	case cells > 1 && len(sweeps[0]) != cells:
		const format = "%s has %d cells but the model has %d; choose them with --voltage-channel and --current-channel"
		return nil, nil, fmt.Errorf(format, path, len(sweeps[0]), cells)
	case len(sweeps) > 1 && (f.withCurrents || f.plot != ""):
		const format = "%s has %d sweeps; choose one with --sweep to use --plot or --with-currents"
		return nil, nil, fmt.Errorf(format, path, len(sweeps))
	}
	return sweeps, measured, needCurrent(slices.Concat(sweeps...)...)
}

// forecast replaces the voltages of sweep with the model's, and returns the model's currents if they are wanted.
func (f predictFlags) forecast(
	cmd *cobra.Command, fitted *method.Model, sweep recording.Circuit,
) ([]recording.Series, error) {
	first := sweep[0]
	histories := f.historyOf(sweep)
	if len(histories[0]) >= first.Len() {
		const format = "%s lasts %g ms, so the history leaves nothing to forecast; shorten it with --history"
		return nil, fmt.Errorf(format, first.Name, first.Duration())
	}
	result, err := f.runModel(cmd.Context(), fitted, sweep, histories)
	for _, warning := range result.Warnings {
		warn(cmd, first.Name+": "+warning)
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", first.Name, err)
	}
	for i := range sweep {
		sweep[i].Voltage = result.Voltages[i]
	}
	return result.Currents, nil
}

// runModel runs the model freely, or as an observer. A circuit's plot always has its synaptic currents.
func (f predictFlags) runModel(
	ctx context.Context, fitted *method.Model, sweep recording.Circuit, histories [][]float64,
) (model.Prediction, error) {
	if f.gain > 0 {
		return fitted.Observe(ctx, sweep, float64(len(histories[0])-1)*sweep[0].Step, f.gain)
	}
	var drives []recording.Stimulus
	for _, cell := range sweep {
		drives = append(drives, cell.Stimulus())
	}
	return fitted.Predict(ctx, histories, drives, f.withCurrents || f.plot != "" && fitted.Cells > 1)
}

// historyOf returns the voltage of each cell that the model is given.
func (f predictFlags) historyOf(sweep recording.Circuit) (histories [][]float64) {
	duration := float64(f.history)
	if duration == 0 {
		duration = protocol.History(sweep...)
	}
	for _, cell := range sweep {
		samples := max(cell.Samples(duration), 1)
		histories = append(histories, cell.Voltage[:min(samples, cell.Len())])
	}
	return histories
}

// draw plots the forecast over the measured voltage, or over the history if the file has no more.
func (f predictFlags) draw(
	forecast recording.Circuit, measured map[int][]float64, currents []recording.Series,
) *figure.Figure {
	data := slices.Clone(forecast)
	histories := f.historyOf(forecast)
	var voltages [][]float64
	for cell := range data {
		voltages = append(voltages, forecast[cell].Voltage)
		data[cell].Voltage = measured[cell]
		if measured[cell] == nil {
			data[cell].Voltage = histories[cell]
		}
	}
	isAnchor := func(s recording.Series) bool { return strings.HasPrefix(s.Name, "constant_") }
	picture := figure.CircuitForecast(data, voltages, slices.DeleteFunc(slices.Clone(currents), isAnchor)...)
	if f.gain > 0 {
		picture.Title = fmt.Sprintf("No free forecast: an observer, pulled towards the data with a gain of %g", f.gain)
	}
	return picture
}
