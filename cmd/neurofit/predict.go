package main

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"neurofit/lib/figure"
	"neurofit/lib/method"
	"neurofit/lib/recording"
	"neurofit/lib/recording/recfile"
)

func init() { addCommand(newPredictCommand) }

type predictFlags struct {
	input        inputFlags
	output, plot string
	history      milliseconds
	withCurrents bool
	trials       trialFlags
}

func newPredictCommand() *cobra.Command {
	f := predictFlags{history: 100}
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
	cmd.Flags().Var(&f.history, "history", "how much measured voltage starts the forecast")
	cmd.Flags().StringVar(&f.plot, "plot", "", "also draw the forecast over the data, in an .svg or .png `file`")
	cmd.Flags().BoolVar(&f.withCurrents, "with-currents", false, "also write the model's ionic or synaptic currents (rpda, rmm)")
	outputFlag(cmd, &f.output, "`file` to write, ending in .csv or .parquet")
	return cmd
}

func (f predictFlags) check(inputs ...string) error {
	if !(f.history > 0) {
		return usageErrorf("--history must be positive")
	}
	if f.trials.count < 1 || f.trials.count > mostTrials {
		return usageErrorf("--trials must be from 1 to %d", mostTrials)
	}
	if f.plot != "" && (!slices.Contains([]string{".svg", ".png"}, strings.ToLower(filepath.Ext(f.plot))) || f.plot == f.output) {
		return usageErrorf("--plot needs a name of its own that ends in .svg or .png")
	}
	taken := []string{filepath.Clean(f.output)}
	for _, path := range []string{f.plot, f.trials.spikes, f.trials.probability} {
		if path == "" {
			continue
		} else if slices.Contains(taken, filepath.Clean(path)) {
			return usageErrorf("two outputs are named %s; give each a name of its own", path)
		} else if err := checkOutput(path, inputs...); err != nil {
			return err
		}
		taken = append(taken, filepath.Clean(path))
	}
	return checkOutput(f.output, inputs...)
}

func (f predictFlags) run(cmd *cobra.Command, modelPath, path string) error {
	if err := f.check(slices.Concat([]string{modelPath, path}, f.input.currents, f.input.base.Files)...); err != nil {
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
	blinded := f.input
	blinded.base.History = float64(f.history)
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
	var currents []recording.Series
	for _, sweep := range sweeps {
		if currents, err = f.forecast(cmd, opened, sweep); err != nil {
			return err
		}
	}
	if f.trials.wanted() {
		if err := f.trials.write(cmd.Context(), opened, sweeps, float64(f.history)); err != nil {
			return err
		}
	}
	if len(sweeps) > 1 {
		return recfile.SaveSweeps(f.output, sweeps)
	}
	if err := recfile.SaveCircuit(f.output, sweeps[0], currents...); err != nil || f.plot == "" {
		return err
	}
	return f.draw(sweeps[0], measured)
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
	if err := needCurrent(sweep...); err != nil {
		return nil, err
	}
	first := sweep[0]
	if float64(f.history) > first.Duration() {
		return nil, fmt.Errorf("%s lasts %g ms, so --history %s leaves nothing to forecast; shorten it", first.Name, first.Duration(), &f.history)
	}
	var histories [][]float64
	var drives []recording.Stimulus
	for _, cell := range sweep {
		histories = append(histories, historyOf(cell, float64(f.history)))
		drives = append(drives, cell.Stimulus())
	}
	result, err := opened.Predict(cmd.Context(), histories, drives, f.withCurrents)
	warn(cmd, result.Warnings...)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", first.Name, err)
	}
	for i := range sweep {
		sweep[i].Voltage = result.Voltages[i]
	}
	return result.Currents, nil
}

func historyOf(sweep recording.Recording, duration float64) []float64 {
	return sweep.Slice(0, max(sweep.Samples(duration), 1)).Voltage
}

// draw plots the forecast, over the measured voltage if the file has all of it.
func (f predictFlags) draw(forecast recording.Circuit, measured map[int][]float64) error {
	data := slices.Clone(forecast)
	var voltages [][]float64
	for cell := range data {
		voltages, data[cell].Voltage = append(voltages, forecast[cell].Voltage), measured[cell]
	}
	return figure.CircuitForecast(data, voltages).Save(f.plot)
}
