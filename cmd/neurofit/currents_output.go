package main

import (
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"

	"neurofit/internal/textfile"
	"neurofit/lib/figure"
	"neurofit/lib/rpda"
)

func printWindows(out io.Writer, c rpda.Currents) {
	rows := [][]string{{"window", "residual", "converged"}}
	for _, w := range c.Windows {
		residual := "-"
		if w.RMSE != nil {
			residual = digits(*w.RMSE, 3) + " mV"
		}
		verdict := "yes"
		if !w.Converged {
			verdict = "no: " + w.Why
		}
		rows = append(rows, []string{fmt.Sprintf("%.7g to %.7g ms", w.From, w.To), residual, verdict})
	}
	printRows(out, rows)
	kept := c.Converged()
	fmt.Fprintf(out, "%d of %d windows converged; %d left out\n", kept, len(c.Windows), len(c.Windows)-kept)
}

func chargeRows(c rpda.Currents) [][]string {
	rows := [][]string{{"channel", "charge_nC_per_cm2", "sd", "lowest", "highest", "windows", "spikes"}}
	for _, channel := range c.Channels {
		rows = append(rows, []string{
			textfile.Inert(channel.Channel), digits(channel.Mean, 5), digits(channel.Deviation, 2),
			digits(slices.Min(channel.Charges), 5), digits(slices.Max(channel.Charges), 5),
			strconv.Itoa(len(channel.Charges)), strconv.Itoa(len(c.Spikes)),
		})
	}
	return rows
}

// envelopeTimes returns those of an envelope's samples, in ms from the spike's rise.
func envelopeTimes(c rpda.Currents) []float64 {
	times := make([]float64, len(c.Channels[0].Low))
	for i := range times {
		times[i] = math.Round((float64(i)*c.Step-rpda.SpikeLead)*1e6) / 1e6
	}
	return times
}

func envelopeRows(c rpda.Currents) [][]string {
	rows := [][]string{{"channel", "time_ms", "low_uA_per_cm2", "high_uA_per_cm2"}}
	for _, channel := range c.Channels {
		for i, time := range envelopeTimes(c) {
			low, high := digits(channel.Low[i], 6), digits(channel.High[i], 6)
			rows = append(rows, []string{textfile.Inert(channel.Channel), digits(time, 8), low, high})
		}
	}
	return rows
}

// drawCurrents has a row for each channel: its envelope, and the charge that each window gives.
func drawCurrents(c rpda.Currents) *figure.Figure {
	f := figure.New(len(c.Channels), 2)
	f.Title = fmt.Sprintf("Ionic currents, from the %d of %d windows that converged", c.Converged(), len(c.Windows))
	f.RowHeight, f.ColumnWeights, f.NoLetters = 1.6, []float64{3, 2}, true
	var starts []float64
	for _, w := range c.Windows {
		if w.Converged {
			starts = append(starts, w.From)
		}
	}
	times := envelopeTimes(c)
	for k, channel := range c.Channels {
		style := figure.Style{Color: figure.Color(k)}
		timeLabel, startLabel := "", ""
		if k == len(c.Channels)-1 {
			timeLabel = fmt.Sprintf("ms from the spike at %.6g ms", c.Shown)
			startLabel = "start of the window (ms)"
		}
		f.Panel(k, 0).Title(channel.Channel+": lowest to highest").Labels(timeLabel, "outward (µA/cm²)").
			Band(times, channel.Low, channel.High, style).
			Line(times, channel.Low, style).Line(times, channel.High, style)
		f.Panel(k, 1).Title(fmt.Sprintf("%.4g per spike, SD %.2g", channel.Mean, channel.Deviation)).
			Labels(startLabel, "charge (nC/cm²)").Points(starts, channel.Charges, style).
			YRange(0, 1.25*slices.Max(channel.Charges)+1e-9)
	}
	return f
}
