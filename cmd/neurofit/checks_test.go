package main

import (
	"encoding/json"
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"neurofit/lib/recording/recfile"

	"github.com/rogpeppe/go-internal/testscript"
)

// The commands here are those that scripts may use, beside those of testscript itself.

// status CODE COMMAND... runs a command and checks its exit code.
func status(ts *testscript.TestScript, _ bool, args []string) {
	code := 0
	err := ts.Exec(args[1], args[2:]...)
	if exit, failed := errors.AsType[*exec.ExitError](err); failed {
		code = exit.ExitCode()
	} else {
		ts.Check(err)
	}
	if strconv.Itoa(code) != args[0] {
		ts.Fatalf("exit code %d, want %s", code, args[0])
	}
}

// between PATH LOW HIGH checks a number in the JSON on standard output. PATH
// is keys and indices joined by dots, as in parameters.0.value.
func between(ts *testscript.TestScript, _ bool, args []string) {
	var node any
	ts.Check(json.Unmarshal([]byte(ts.ReadFile("stdout")), &node))
	for key := range strings.SplitSeq(args[0], ".") {
		if index, err := strconv.Atoi(key); err == nil {
			node = node.([]any)[index]
		} else {
			node = node.(map[string]any)[key]
		}
	}
	low, lowErr := strconv.ParseFloat(args[1], 64)
	high, highErr := strconv.ParseFloat(args[2], 64)
	ts.Check(errors.Join(lowErr, highErr))
	if value, ok := node.(float64); !ok || !(value >= low && value <= high) {
		ts.Fatalf("%s = %v, want %g to %g", args[0], node, low, high)
	}
}

// truncate FILE cuts a file to half its length.
func truncate(ts *testscript.TestScript, _ bool, args []string) {
	half := len(ts.ReadFile(args[0])) / 2
	ts.Check(os.Truncate(ts.MkAbs(args[0]), int64(half)))
}

// couple FROM TO copies a recording, and adds to its current a copy of the voltage's slope, as an amplifier does.
func couple(ts *testscript.TestScript, _ bool, args []string) {
	sweeps, err := recfile.Load(ts.MkAbs(args[0]), recfile.Options{})
	ts.Check(err)
	cell := sweeps[0]
	for i := 3; i < cell.Len(); i++ {
		cell.Current[i] -= 2 * (cell.Voltage[i-1] - cell.Voltage[i-3])
	}
	ts.Check(recfile.Save(ts.MkAbs(args[1]), cell))
}

// trains FILE UNIT COUNT... checks that info and population both read trains of those counts from a table.
func trains(ts *testscript.TestScript, _ bool, args []string) {
	check := func(pattern string, command ...string) {
		ts.Check(ts.Exec("neurofit", append(command, args[0], "--time-unit", args[1])...))
		var counts []string
		for _, match := range regexp.MustCompile(pattern).FindAllStringSubmatch(ts.ReadFile("stdout"), -1) {
			counts = append(counts, match[1])
		}
		if !slices.Equal(counts, args[2:]) {
			ts.Fatalf("%s counts %v", command[0], counts)
		}
	}
	check(`  (\d+) +[\d.]+ to [\d.]+ ms\n`, "info")
	output := filepath.Join(ts.Getenv("WORK"), "trains.csv")
	check(`": (\d+) spikes`, "population", "-n", "1", "--unchecked", "-o", output)
}
