package main

import (
	"cmp"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"text/tabwriter"
	"unicode"

	"github.com/spf13/cobra"

	"neurofit/internal/filekind"
	"neurofit/lib/recording"
	"neurofit/lib/recording/raw"
	"neurofit/lib/recording/recfile"
	"neurofit/lib/spike"
	"neurofit/lib/training"
)

func init() { addCommand(newInfoCommand) }

func newInfoCommand() *cobra.Command {
	var (
		input  inputFlags
		spikes spikeFlags
		asJSON bool
		plot   string
	)
	cmd := &cobra.Command{
		Use:   "info FILE",
		Short: "Describe a recording or a file of spike times",
		Long: `Print a file's channels, units, rate, sweeps, duration and spike count, and
which channels the other commands read as the voltage and the current.
A folder or a pattern is one recording, with a file for each sweep and channel.`,
		Example: `  neurofit info cell.abf --plot cell.svg
  neurofit info spikes.txt --time-unit s --json`,
		Args: cobra.MinimumNArgs(1),
		RunE: func(cmd *cobra.Command, files []string) error {
			path := input.oneRecording(files)
			opts, err := input.options(cmd, path)
			if err == nil && plot != "" {
				err = checkOutput(cmd, plot, filekind.Figure, slices.Concat(files, input.currents)...)
			}
			if err != nil {
				return err
			}
			spikes.base.TimeUnit, spikes.base.Step = opts.TimeUnit, opts.Step
			d, err := interruptibly(cmd.Context(), func() (*recfile.Description, error) {
				return recfile.Describe(path, opts, spikes.options(cmd))
			})
			if err != nil {
				if d != nil && !asJSON { // The channels help in choosing the missing flag.
					summarizeFile(path, d).print(cmd.OutOrStdout())
				}
				return err
			}
			warnOfDoubts(cmd, path, d)
			summary := summarizeFile(path, d)
			if !asJSON {
				summary.print(cmd.OutOrStdout())
			} else if err := printJSON(cmd.OutOrStdout(), summary); err != nil {
				return err
			}
			if plot != "" {
				return plotFile(cmd, plot, path, d)
			}
			return nil
		},
	}
	input.register(cmd.Flags())
	spikes.registerSelection(cmd.Flags())
	forceFlag(cmd)
	cmd.Flags().BoolVar(&asJSON, "json", false, "print JSON")
	cmd.Flags().StringVar(&plot, "plot", "", "draw the recording with its spikes and threshold in this .svg or .png `file`")
	return cmd
}

// warnOfDoubts says at once what a fit would.
func warnOfDoubts(cmd *cobra.Command, path string, d *recfile.Description) {
	var sweeps []recording.Recording
	for _, sweep := range d.Sweeps {
		if sweep.Recording.Voltage != nil {
			sweeps = append(sweeps, sweep.Recording)
		}
	}
	for _, doubt := range training.Doubts(sweeps) {
		warn(cmd, path+": "+doubt)
	}
}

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
		s.Rate, s.Samples, s.Duration = significant(1000/s.Step), s.Samples+summary.Samples, significant(s.Duration+summary.Duration)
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

func (s *fileSummary) countSpikes(n int) {
	s.Spikes = cmp.Or(s.Spikes, new(int))
	*s.Spikes += n
}

func summarizeSweep(sweep recfile.Sweep) sweepSummary {
	rec := sweep.Recording
	summary := sweepSummary{
		Number: sweep.Number, Title: sweep.Title, Files: sweep.Files,
		Samples: sweep.Samples, Duration: significant(float64(sweep.Samples) * rec.Step),
	}
	if rec.Voltage == nil {
		return summary
	}
	found := spike.In(rec)
	summary.response = &response{
		Spikes: len(found.Times), Threshold: found.Threshold, Overshoots: len(spike.Crossings(rec.Voltage, rec.Step, 0)),
	}
	if rec.Current != nil {
		summary.Current, summary.Unit = []float64{slices.Min(rec.Current), slices.Max(rec.Current)}, rec.Unit.Symbol()
	}
	return summary
}

// significant drops the last digits, where arithmetic on times leaves its dust.
func significant(v float64) float64 {
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(v, 'g', 12, 64), 64) // It parses whatever it prints.
	return rounded
}

func (s fileSummary) print(out io.Writer) {
	w := tabwriter.NewWriter(out, 0, 0, 2, ' ', 0)
	fmt.Fprintf(w, "file\t%s\nformat\t%s\n", s.File, s.Format)
	if s.Kind != "" {
		fmt.Fprintf(w, "kind\t%s\n", s.Kind)
	}
	if s.Sweeps > 0 {
		fmt.Fprintf(w, "rate\t%.7g Hz (step %.7g ms)\nsweeps\t%d\nduration\t%.10g ms (%d samples)\n", s.Rate, s.Step, s.Sweeps, s.Duration, s.Samples)
	}
	if len(s.Cells) > 0 {
		fmt.Fprintf(w, "cells\t%d\nduration\t%.10g ms (to the last spike)\n", len(s.Cells), s.Duration)
	}
	if s.Spikes != nil {
		fmt.Fprintf(w, "spikes\t%d\n", *s.Spikes)
	}
	if s.Artefact != nil {
		fmt.Fprintln(w, "current\tholds a spike artefact")
	}
	fmt.Fprint(w, "\nchannel\tname\tunit\trange\tread as\n")
	for _, c := range s.Channels {
		name := cmp.Or(oneLine(c.Name), "-")
		if c.Command {
			name += " (command)"
		}
		fmt.Fprintf(w, "%d\t%s\t%s\t%s\t%s\n", c.Number, name, cmp.Or(oneLine(c.Unit), "-"), formatRange(c.Range, 4, ""), cmp.Or(c.ReadAs, "-"))
	}
	if len(s.PerSweep) > 0 {
		files := []string{"", "\tfile", "\tvoltage from\tcurrent from"}[len(s.PerSweep[0].Files)]
		fmt.Fprint(w, "\nsweep\tduration\tcurrent\tspikes\tthreshold\tabove 0 mV", files, "\n")
	}
	for _, sweep := range s.PerSweep {
		details := "-\t-\t-\t-"
		if sweep.response != nil {
			details = fmt.Sprintf("%s\t%d\t%g mV\t%d", formatRange(sweep.Current, 4, sweep.Unit), sweep.Spikes, sweep.Threshold, sweep.Overshoots)
		}
		for _, file := range sweep.Files {
			details += "\t" + oneLine(filepath.Base(file))
		}
		name := strconv.Itoa(sweep.Number)
		if sweep.Title != "" {
			name += " (" + oneLine(sweep.Title) + ")"
		}
		fmt.Fprintf(w, "%s\t%.10g ms\t%s\n", name, sweep.Duration, details)
	}
	if len(s.Cells) > 0 {
		fmt.Fprint(w, "\ncell\tspikes\ttimes\n")
	}
	for _, cell := range s.Cells {
		fmt.Fprintf(w, "%s\t%d\t%s\n", oneLine(cell.Name), cell.Spikes, formatRange(cell.Range, 8, "ms"))
	}
	_ = w.Flush() // run reports a failure of standard output.
}

func formatRange(ends []float64, digits int, unit string) string {
	if ends == nil {
		return "-"
	}
	return strings.TrimSpace(fmt.Sprintf("%.*g to %.*g %s", digits, ends[0], digits, ends[1], unit))
}

// oneLine keeps a name from a file from moving the cursor or breaking the table.
func oneLine(name string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsControl(r) {
			return ' '
		}
		return r
	}, name)
}
