// Package spike2pop reads spike trains and writes populations, in the CSV forms
// of the Spike2Pop application of Brandoit et al.
//
// Its input has a row per train, with times in ms:
//
//	ID,spiking_times
//	7,"[3010.5, 3102.0, 3195.25]"
//
// Its output has a row per neuron: the ID, then the conductances in mS/cm².
package spike2pop

import (
	"errors"
	"os"
	"path/filepath"
	"strings"

	"neurofit/lib/recording"
	"neurofit/lib/recording/recfile"
)

// Load is recfile.LoadSpikes, but takes times without a unit to be in ms, with a warning.
func Load(path string, opts recfile.SpikeOptions) ([]recording.SpikeTrain, error) {
	opts.AssumeMilliseconds = true
	return recfile.LoadSpikes(path, opts)
}

// LoadBytes is Load for the content of a file, which messages call name.
func LoadBytes(name string, content []byte, opts recfile.SpikeOptions) ([]recording.SpikeTrain, error) {
	folder, err := os.MkdirTemp("", "neurofit")
	if err != nil {
		return nil, err
	}
	defer os.RemoveAll(folder)
	path := filepath.Join(folder, "spikes")
	if err := os.WriteFile(path, content, 0o600); err != nil {
		return nil, err
	}
	if warn := opts.Warn; warn != nil {
		opts.Warn = func(message string) { warn(strings.ReplaceAll(message, path, name)) }
	}
	trains, err := Load(path, opts)
	if err != nil {
		return nil, errors.New(strings.ReplaceAll(err.Error(), path, name))
	}
	return trains, nil
}
