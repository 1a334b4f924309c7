package runner

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"
)

var (
	colourCode = regexp.MustCompile(`\x1b\[[0-9;]*m`)
	// GoNB counts executions, and places a compiler's message and a frame of a panic in two ways.
	kernelPlace = regexp.MustCompile(`(?:\[\[ )?Cell ?\[(\d+)\]:? Line (\d+)(?: \]\])?`)
)

// explain cuts nbconvert's output down to the failed cell and its message, with
// each place as the notebook, the cell and the line. cells are those that ran.
func explain(notebook string, cells []cell, output string) string {
	output = colourCode.ReplaceAllString(output, "")
	_, report, found := strings.Cut(output, "CellExecutionError: ")
	if !found {
		return "to run:\n" + strings.TrimSpace(output)
	}
	const rule = "------------------\n"
	file := "notebooks/" + notebook + ".ipynb"
	heading := file
	for _, c := range cells {
		if _, after, failed := strings.Cut(report, rule+string(c.Source)+"\n"+rule); failed {
			heading, report = fmt.Sprintf("%s, cell %d", file, c.number), after
			break
		}
	}
	// Go writes a panic a few words at a time, and nbconvert labels each piece.
	const label = "\n----- stderr -----\n"
	report = strings.NewReplacer(label+label, "\n", label, " ").Replace(report)
	report = kernelPlace.ReplaceAllStringFunc(report, func(place string) string {
		numbers := kernelPlace.FindStringSubmatch(place)
		if count, _ := strconv.Atoi(numbers[1]); count >= 1 && count <= len(cells) {
			return fmt.Sprintf("%s, cell %d, line %s:", file, cells[count-1].number, numbers[2])
		}
		return place
	})
	return "in " + heading + ":\n" + strings.TrimSpace(report)
}
