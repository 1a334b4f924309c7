package main

import (
	"cmp"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"neurofit/internal/filekind"
	"neurofit/lib/figure"
	"neurofit/lib/method"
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
	trials       trialFlags
}

func newPredictCommand() *cobra.Command {
	var f predictFlags
	cmd := &cobra.Command{
		Use:   "predict MODEL FILE -o OUT.csv",
		Short: "Forecast a recording's voltage from its current",
		Long: `Forecast the voltage of FILE from its current, on its time grid. The model sees
the voltage only during --history; later voltage may be blank. A forecast that
diverges is an error, and nothing is written.`,
		Example: `  neurofit predict cell.model test.csv -o forecast.csv --plot forecast.svg
  neurofit score test.csv forecast.csv --window 100ms:`,
		Args: cobra.MinimumNArgs(2),
		RunE: func(cmd *cobra.Command, args []string) error {
			return f.run(cmd, args[0], f.input.oneRecording(args[1:]))
		},
	}
	f.trials.register(cmd.Flags())
	f.input.registerForModel(cmd.Flags())
	cmd.Flags().Var(&f.history, "history", "how much measured voltage starts the forecast "+historyDefault)
	cmd.Flags().StringVar(&f.plot, "plot", "", "also draw the forecast over the data, in an .svg or .png `file`")
	cmd.Flags().BoolVar(&f.withCurrents, "with-currents", false, "also write the model's ionic or synaptic currents (rpda, rmm)")
	outputFlag(cmd, &f.output, "`file` to write, ending in .csv or .parquet")
	return cmd
}

func (f predictFlags) check(cmd *cobra.Command, inputs ...string) error {
	if cmd.Flags().Changed("history") && !(f.history > 0) {
		return usageErrorf("--history must be positive")
	}
	if f.trials.count < 1 || f.trials.count > mostTrials {
		return usageErrorf("--trials must be from 1 to %d", mostTrials)
	}
	if f.plot != "" && (!slices.Contains([]string{".svg", ".png"}, strings.ToLower(filepath.Ext(f.plot))) || f.plot == f.output) {
		return usageErrorf("--plot needs a name of its own that ends in .svg or .png")
	}
	taken := []string{filepath.Clean(f.output)}
	for _, o := range append(f.trials.outputs(nil, nil), output{path: f.plot, kind: filekind.Figure}) {
		if o.path == "" {
			continue
		} else if slices.Contains(taken, filepath.Clean(o.path)) {
			return usageErrorf("two outputs are named %s; give each a name of its own", o.path)
		} else if err := checkOutput(cmd, o.path, o.kind, inputs...); err != nil {
			return err
		}
		taken = append(taken, filepath.Clean(o.path))
	}
	return checkOutput(cmd, f.output, filekind.Forecast.Kind, inputs...)
}

func (f predictFlags) run(cmd *cobra.Command, modelPath, path string) error {
	if err := f.check(cmd, slices.Concat([]string{modelPath, path}, f.input.currents, f.input.base.Files)...); err != nil {
		return err
	}
	opened, err := method.Load(modelPath)
	if err != nil {
		return err
	}
	if f.withCurrents && !opened.HasCurrents {
		return fmt.Errorf("%s: this %s model has no currents to write; leave out --with-currents", modelPath, opened.Method)
	}
	if f.trials.wanted() && opened.Sample == nil {
		return fmt.Errorf("%s: this %s model has no random trials; fit iaf, or leave out --sampled and --probability", modelPath, opened.Method)
	}
	for _, caution := range opened.Cautions() {
		warn(cmd, modelPath+": "+caution)
	}
	blinded := f.input
	blinded.base.History, blinded.base.BeforeStimulus = cmp.Or(float64(f.history), protocol.UsualHistory), f.history == 0
	measured := map[int][]float64{} // By cell. Only the plot sees it.
	if f.plot != "" {
		blinded.measured = func(cell int, sweeps []recording.Recording) { measured[cell] = sweeps[0].Voltage }
	}
	sweeps, err := loadCells(cmd, &blinded, path, opened.Cells)
	if err != nil {
		return err
	}
	if len(sweeps) > 1 && (f.withCurrents || f.plot != "") {
		return fmt.Errorf("%s has %d sweeps; choose one with --sweep to use --plot or --with-currents", path, len(sweeps))
	}
	if err := needCurrent(slices.Concat(sweeps...)...); err != nil {
		return err
	}
	var currents []recording.Series
	for _, sweep := range sweeps {
		if currents, err = f.forecast(cmd, opened, sweep); err != nil {
			return err
		}
	}
	trials, err := f.trials.sample(cmd.Context(), opened, sweeps, f.historyOf)
	if err != nil {
		return err
	}
	outputs := append(f.trials.outputs(sweeps, trials), tracesOutput(f.output, filekind.Forecast, sweeps, currents...))
	if f.plot != "" {
		outputs = append(outputs, figureOutput(f.plot, f.draw(sweeps[0], measured)))
	}
	return write(cmd, outputs...)
}

// loadCells reads sweeps of as many cells as a model has.
func loadCells(cmd *cobra.Command, input *inputFlags, path string, cells int) ([]recording.Circuit, error) {
	sweeps, err := input.loadCircuits(cmd, cells > 1, path)
	if err == nil && cells > 1 && len(sweeps[0]) != cells {
		return nil, fmt.Errorf("%s has %d cells but the model has %d; choose them with --voltage-channel and --current-channel",
			path, len(sweeps[0]), cells)
	}
	return sweeps, err
}

// forecast replaces the voltages of sweep with the model's.
func (f predictFlags) forecast(cmd *cobra.Command, opened *method.Model, sweep recording.Circuit) ([]recording.Series, error) {
	first, histories := sweep[0], f.historyOf(sweep)
	if len(histories[0]) >= first.Len() {
		return nil, fmt.Errorf("%s lasts %g ms, so the history leaves nothing to forecast; shorten it with --history", first.Name, first.Duration())
	}
	var drives []recording.Stimulus
	for _, cell := range sweep {
		drives = append(drives, cell.Stimulus())
	}
	result, err := opened.Predict(cmd.Context(), histories, drives, f.withCurrents)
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

// historyOf returns the voltage of each cell that the model is given.
func (f predictFlags) historyOf(sweep recording.Circuit) (histories [][]float64) {
	duration := float64(f.history)
	if duration == 0 {
		duration = protocol.History(sweep...)
	}
	for _, cell := range sweep {
		histories = append(histories, cell.Voltage[:min(max(cell.Samples(duration), 1), cell.Len())])
	}
	return histories
}

// draw plots the forecast over the measured voltage, or over the history if the file has no more.
func (f predictFlags) draw(forecast recording.Circuit, measured map[int][]float64) *figure.Figure {
	data, histories := slices.Clone(forecast), f.historyOf(forecast)
	var voltages [][]float64
	for cell := range data {
		voltages = append(voltages, forecast[cell].Voltage)
		if data[cell].Voltage = measured[cell]; measured[cell] == nil {
			data[cell].Voltage = histories[cell]
		}
	}
	return figure.CircuitForecast(data, voltages)
}
