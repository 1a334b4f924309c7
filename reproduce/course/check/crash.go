package check

import (
	"fmt"
	"os"
	"regexp"
	"strconv"
	"strings"
)

// crash is a panic, cut down to what a student needs.
type crash struct {
	reason   string
	function string // The innermost function of the student's own; "" if there is none.
	line     string // Its line of source.
}

// A trace gives a function, and on the next line its file. Cells are in package main, and functions that
// the project brings from other lessons are in the module "mine".
var ownFrame = regexp.MustCompile(`(?m)^(?:main|mine/\w+)\.([\pL\d_]+).*\n\t(.*):(\d+)`)

func newCrash(reason any, trace string) *crash {
	c := &crash{reason: strings.TrimPrefix(fmt.Sprint(reason), "runtime error: ")}
	if frame := ownFrame.FindStringSubmatch(trace); frame != nil {
		c.function = frame[1]
		source, _ := os.ReadFile(frame[2]) // Without it the message only lacks the line.
		lines := strings.Split(string(source), "\n")
		if number, _ := strconv.Atoi(frame[3]); number >= 1 && number <= len(lines) {
			c.line = strings.TrimSpace(lines[number-1])
		}
	}
	return c
}

func (c *crash) isStub() bool { return c.reason == NotWritten.Error() }

// String continues a sentence whose subject is the function or the cell.
func (c *crash) String() string {
	text := "stopped: " + strings.TrimSuffix(c.reason, ".") + "."
	switch {
	case c.line != "" && c.function == "main":
		text += "\nThat was at the line\n    " + c.line
	case c.line != "":
		text += "\nThat was in " + c.function + ", at the line\n    " + c.line
	}
	switch {
	case strings.Contains(c.reason, "with length 0"):
		text += "\nThe slice is empty. Give it its length with make, or grow it with append."
	case strings.Contains(c.reason, "out of range"):
		text += "\nAn index runs from 0 to the length minus one. Is a loop or an index off by one?"
	case strings.Contains(c.reason, "stack overflow"):
		text += "\nDoes a function call itself without end?"
	}
	return text
}
