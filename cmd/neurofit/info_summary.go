package main

import (
	"cmp"
	"slices"
	"strconv"

	"neurofit/lib/recording/raw"
	"neurofit/lib/recording/recfile"
	"neurofit/lib/spike"
)

// fileSummary is what info prints. Rate and step are those of the first sweep;
// samples, duration and spikes are totals.
type fileSummary struct {
	File     string            `json:"file"`
	Format   string            `json:"format"`
	Kind     recfile.Kind      `json:"kind"`
	Rate     float64           `json:"rate_hz,omitempty"`
	Step     float64           `json:"step_ms,omitempty"`
	Sweeps   int               `json:"sweeps,omitempty"`
	Samples  int               `json:"samples,omitempty"`
	Duration float64           `json:"duration_ms"`
	Spikes   *int              `json:"spikes,omitempty"`
	Artefact *recfile.Artefact `json:"spike_artefact,omitempty"`
	Channels []channelSummary  `json:"channels"`
	PerSweep []sweepSummary    `json:"per_sweep,omitempty"`
	Cells    []cellSummary     `json:"cells,omitempty"`
}

type channelSummary struct {
	Number  int       `json:"number"`
	Name    string    `json:"name"`
	Unit    string    `json:"unit"`
	Command bool      `json:"command"`
	ReadAs  string    `json:"read_as,omitempty"`
	Range   []float64 `json:"range,omitempty"`
}

type sweepSummary struct {
	Number   int      `json:"number"`
	Title    string   `json:"title,omitempty"`
	Files    []string `json:"files,omitempty"` // In a folder: the voltage's, and the current's.
	Samples  int      `json:"samples"`
	Duration float64  `json:"duration_ms"`
	*response
}

// response describes a sweep that has a membrane potential.
type response struct {
	Spikes     int       `json:"spikes"`
	Threshold  float64   `json:"threshold_mV"`
	Overshoots int       `json:"spikes_above_0_mV"`
	Current    []float64 `json:"current_range,omitempty"`
	Unit       string    `json:"current_unit,omitempty"`
}

type cellSummary struct {
	Name   string    `json:"name"`
	Spikes int       `json:"spikes"`
	Range  []float64 `json:"range_ms,omitempty"`
}

func summarizeFile(path string, d *recfile.Description) fileSummary {
	s := fileSummary{File: path, Format: d.Format, Kind: d.Kind, Sweeps: len(d.Sweeps), Artefact: d.Artefact}
	for _, c := range d.Channels {
		channel := channelSummary{Number: c.Number, Name: c.Name, Unit: c.Unit, Command: c.Command}
		if c.Role != raw.Other {
			channel.ReadAs = c.Role.String()
		}
		if c.Min <= c.Max {
			channel.Range = []float64{c.Min, c.Max}
		}
		s.Channels = append(s.Channels, channel)
	}
	for _, sweep := range d.Sweeps {
		summary := summarizeSweep(sweep)
		s.PerSweep = append(s.PerSweep, summary)
		s.Step = cmp.Or(s.Step, sweep.Recording.Step)
		s.Rate = significant(1000 / s.Step)
		s.Samples += summary.Samples
		s.Duration = significant(s.Duration + summary.Duration)
		if summary.response != nil {
			s.countSpikes(summary.Spikes)
		}
	}
	for _, train := range d.Trains {
		cell := cellSummary{Name: train.Name, Spikes: len(train.Times)}
		if cell.Spikes > 0 {
			cell.Range = []float64{significant(train.Times[0]), significant(train.Times[cell.Spikes-1])}
			s.Duration = max(s.Duration, cell.Range[1])
		}
		s.Cells = append(s.Cells, cell)
		s.countSpikes(cell.Spikes)
	}
	return s
}

// countSpikes adds to the total, which stays nil for a file in which spikes cannot be counted.
func (s *fileSummary) countSpikes(n int) {
	s.Spikes = cmp.Or(s.Spikes, new(int))
	*s.Spikes += n
}

func summarizeSweep(sweep recfile.Sweep) sweepSummary {
	rec := sweep.Recording
	summary := sweepSummary{
		Number:   sweep.Number,
		Title:    sweep.Title,
		Files:    sweep.Files,
		Samples:  sweep.Samples,
		Duration: significant(float64(sweep.Samples) * rec.Step),
	}
	if rec.Voltage == nil {
		return summary
	}
	found := spike.In(rec)
	summary.response = &response{
		Spikes:     len(found.Times),
		Threshold:  found.Threshold,
		Overshoots: len(spike.Crossings(rec.Voltage, rec.Step, 0)),
	}
	if rec.Current != nil {
		summary.Current = []float64{slices.Min(rec.Current), slices.Max(rec.Current)}
		summary.Unit = rec.Unit.Symbol()
	}
	return summary
}

// significant rounds to 12 digits, so that a sum of times prints as 0.3 and not as 0.30000000000000004.
func significant(v float64) float64 {
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(v, 'g', 12, 64), 64) // It parses whatever it prints.
	return rounded
}
