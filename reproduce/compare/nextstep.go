package compare

import (
	"cmp"
	"fmt"
	"math"
	"strconv"
	"strings"

	"neurofit/internal/shell"
	"neurofit/lib/compare"
	"neurofit/lib/recording/recfile"
	"neurofit/reproduce/internal/each"
)

// NextStep returns the commands that follow a comparison on a reader's file, to paste into a terminal.
// If the path is empty, a simulated cell stood in.
func NextStep(r compare.Result, file recfile.Input) string {
	const model = "build/your-recording.model"
	const where = ", run this in neurofit's folder:\n\nmake build\n"
	if r.Trusted == "" {
		file.Options.KeepCurrent = false // info always keeps it, and so has no such flag.
		return "No model can be trusted yet. To check how the file was read" + where +
			"bin/neurofit info " + shell.Join(readingWords(file)...)
	}
	return fmt.Sprintf("To fit %s to all of the file, and to see what it found", r.Trusted) + where +
		fmt.Sprintf("bin/neurofit fit %s %s -o %s\n", r.Trusted, shell.Join(readingWords(file)...), model) +
		"bin/neurofit show " + model
}

// Arguments are those with which a report's commands read a file that Split has divided.
func Arguments(file recfile.Input) compare.Arguments {
	words := readingWords(file)
	return compare.Arguments{Train: words, Test: words, TrainHoldsTest: true}
}

// readingWords make the command line read a file as the notebook did.
func readingWords(file recfile.Input) []string {
	o := file.Options
	words := []string{cmp.Or(file.Path, "YOUR-FILE")}
	flag := func(name, value string) {
		if value != "" {
			words = append(words, "--"+name+"="+value)
		}
	}
	flag("current", o.CurrentFile)
	flag("current-unit", o.CurrentUnit)
	flag("voltage-unit", o.VoltageUnit)
	flag("time-unit", o.TimeUnit)
	flag("current-channel", o.CurrentChannel)
	flag("voltage-channel", o.VoltageChannel)
	flag("sweep", strings.Join(each.Of(o.Sweeps, strconv.Itoa), ","))
	if o.Step > 0 {
		flag("dt", milliseconds(o.Step))
	}
	if o.Resample > 0 {
		flag("resample", milliseconds(o.Resample))
	}
	if o.Window != nil {
		flag("window", milliseconds(o.Window.From)+":"+milliseconds(o.Window.To))
	}
	if o.StepTimes != nil {
		flag("step", milliseconds(o.StepTimes.From)+":"+milliseconds(o.StepTimes.To))
	}
	flag("levels", o.Levels)
	if o.KeepCurrent {
		words = append(words, "--keep-current")
	}
	return words
}

// milliseconds is empty for the open end of a window.
func milliseconds(time float64) string {
	if math.IsInf(time, 0) {
		return ""
	}
	return strconv.FormatFloat(time, 'f', -1, 64) + "ms"
}
