package model

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"path/filepath"
	"slices"

	"neurofit/lib/recording"
)

// A method has three types of its own: its settings S, its fitted model M, and the report R of a fit.
// The functions here carry them into a File and out again. Pack and Decode do so once; Packing and Unpack
// build the two functions that a Method needs.

// Pack puts the arguments and results of a method's Fit into a file. It fails if any
// of them holds a NaN or an infinity.
func Pack[S, R, M any](
	method string, training []recording.Recording, settings S, report R, fitted M, warnings []string,
) (File, error) {
	f := File{
		Format:   formatName,
		Version:  formatVersion,
		Method:   method,
		Units:    Units{Time: "ms", Voltage: "mV"},
		Warnings: warnings,
	}
	for _, sweep := range training {
		f.Units.Current = sweep.Unit
		f.Training = append(f.Training, Source{
			Name:    filepath.Base(sweep.Name),
			SHA256:  sweep.Hash(),
			Samples: sweep.Len(),
			Step:    sweep.Step,
		})
	}
	var settingsErr, reportErr, modelErr error
	f.Settings, settingsErr = json.Marshal(settings)
	f.Report, reportErr = json.Marshal(report)
	f.Model, modelErr = json.Marshal(fitted)
	if err := errors.Join(settingsErr, reportErr, modelErr); err != nil {
		return File{}, fmt.Errorf("cannot store the %s model: %w", method, err)
	}
	return f, nil
}

// Packing turns a package's own Fit function, for one cell, into a Method's Fit, which returns a File:
//
//	Fit: model.Packing("ddf", ddf.Fit, settingsFor, warningsOf)
//
// The three functions run in turn. settingsFor returns the settings to use: the method's own, with the
// seed, workers and progress of the caller's Options. fit fits the sweeps with those settings. warningsOf
// picks from its report what the user should be told. Pack then stores it all under the method's name.
func Packing[S, M, R any](
	method string,
	fit func(context.Context, []recording.Recording, S) (M, R, error),
	settingsFor func(Options) S,
	warningsOf func(R) []string,
) func(context.Context, []recording.Circuit, Options) (File, error) {
	return func(ctx context.Context, circuits []recording.Circuit, o Options) (File, error) {
		settings := settingsFor(o)
		sweeps := slices.Concat(circuits...) // Each circuit holds one cell.
		fitted, report, err := fit(ctx, sweeps, settings)
		if err != nil {
			return File{}, err
		}
		return Pack(method, sweeps, settings, report, fitted, warningsOf(report))
	}
}

// Decode returns the model in f as the method's type M.
func Decode[M any](f File) (*M, error) { return decodePart[M](f, f.Model) }

// Unpack returns a Method's Open. That decodes a file's model and report, and passes them to describe,
// which says what the model can do.
func Unpack[M, R any](describe func(*M, *R) Opened) func(File) (Opened, error) {
	return func(file File) (Opened, error) {
		fitted, err := Decode[M](file)
		if err != nil {
			return Opened{}, err
		}
		report, err := decodePart[R](file, file.Report)
		if err != nil {
			return Opened{}, err
		}
		return describe(fitted, report), nil
	}
}

func decodePart[T any](f File, part json.RawMessage) (*T, error) {
	value := new(T)
	if err := json.Unmarshal(part, value); err != nil {
		return nil, f.damaged(err)
	}
	return value, nil
}
