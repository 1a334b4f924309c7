package main

import (
	"context"
	"errors"
	"fmt"

	"github.com/spf13/pflag"

	"neurofit/lib/baseline"
	"neurofit/lib/model"
	"neurofit/lib/recording"
)

func init() {
	addMethod(method{
		name: "passive", short: "Baseline: a passive membrane, which never spikes", passive: true,
		fitter: func(*pflag.FlagSet) fitFunc { return fitPassive }, open: openPassive,
	})
	addMethod(method{
		name: "gif", short: "Baseline: a generalised integrate-and-fire neuron",
		fitter: func(*pflag.FlagSet) fitFunc { return fitGIF }, open: openGIF,
	})
}

func fitPassive(ctx context.Context, request fitRequest) (model.File, error) {
	sweeps, err := request.sweeps()
	if err != nil {
		return model.File{}, err
	}
	fitted, report, err := baseline.FitPassive(ctx, sweeps)
	if err != nil {
		return model.File{}, err
	}
	file, err := model.NewFile("passive", sweeps, struct{}{}, report, fitted)
	file.Warnings = report.Warnings
	return file, err
}

func fitGIF(ctx context.Context, request fitRequest) (model.File, error) {
	sweeps, err := request.sweeps()
	if err != nil {
		return model.File{}, err
	}
	settings := baseline.Settings{Seed: request.seed, Workers: request.workers, Progress: request.progress}
	fitted, report, err := baseline.FitGIF(ctx, sweeps, settings)
	if err != nil {
		return model.File{}, err
	}
	file, err := model.NewFile("gif", sweeps, settings, report, fitted)
	file.Warnings = report.Warnings
	return file, err
}

func openPassive(file model.File) (openModel, error) {
	m, err := model.Decode[baseline.Passive](file)
	report, reportErr := model.DecodeReport[baseline.Report](file)
	if err := errors.Join(err, reportErr); err != nil {
		return openModel{}, err
	}
	resistanceUnit := "MΩ"
	if m.Unit == recording.MicroamperePerCm2 {
		resistanceUnit = "kΩ·cm²"
	}
	return openModel{
		facts: []fact{{"training RMSE", fmt.Sprintf("%.2f mV between spikes", report.RMSE)}},
		parameters: []parameter{
			{Name: "rest", Value: m.Rest, Unit: "mV"},
			{Name: "resistance", Value: m.Resistance, Unit: resistanceUnit},
			{Name: "tau", Value: m.Tau, Unit: "ms"},
		},
		predict: predictWith(m),
	}, nil
}

func openGIF(file model.File) (openModel, error) {
	m, err := model.Decode[baseline.GIF](file)
	report, reportErr := model.DecodeReport[baseline.Report](file)
	if err := errors.Join(err, reportErr); err != nil {
		return openModel{}, err
	}
	opened := openModel{
		facts:   []fact{{"training free run", fmt.Sprintf("RMSE %.2f mV, coincidence %.2f at ±4 ms", report.RMSE, report.Coincidence)}},
		predict: predictWith(m),
	}
	if t := m.Threshold; len(m.Spike) > 0 {
		opened.parameters = []parameter{
			{Name: "threshold", Value: t.Base, Unit: "mV"},
			{Name: "fast jump", Value: t.Jump[0], Unit: "mV"}, {Name: "fast jump tau", Value: t.JumpTau[0], Unit: "ms"},
			{Name: "slow jump", Value: t.Jump[1], Unit: "mV"}, {Name: "slow jump tau", Value: t.JumpTau[1], Unit: "ms"},
			{Name: "reset", Value: m.Spike[len(m.Spike)-1], Unit: "mV"},
		}
	}
	return opened, nil
}
