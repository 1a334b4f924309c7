//go:build unix

package main

import (
	"cmp"
	"regexp"
	"strings"
	"time"

	"neurofit/internal/kernelnote"
)

// execution is a cell that GoNB has been given.
type execution struct {
	request     message
	began       time.Time
	stale       string // The warning that it runs with outdated declarations, if it does.
	interrupted bool
	progress    progressLine

	// GoNB's last two messages, which come on different sockets. Each is nil until it has come.
	reply, idle *message
	replied     time.Time
}

// caused reports whether a message is about this execution, which may be nil.
func (e *execution) caused(m message) bool { return e != nil && m.parent.ID == e.request.header.ID }

func (e *execution) isOver() bool {
	return e.reply != nil && e.idle != nil && (!e.failed() || time.Since(e.replied) >= settling)
}

// failed does not rest on the reply alone, since GoNB calls an interrupted shell command a success.
func (e *execution) failed() bool { return e.interrupted || e.reply.content.Status != "ok" }

// programEnded matches what GoNB says of a program that failed, as an error and again on standard error.
var programEnded = regexp.MustCompile(`^(\^C\n)?(exit status \d+|signal: [\w ]+)\n?$`)

// compiled reports whether the cell's declarations are now in force.
func (e *execution) compiled() bool {
	return !e.failed() || programEnded.MatchString(e.reply.content.Error)
}

// reason says in a line why the cell failed, or is "" if GoNB's own report is the best there is.
func (e *execution) reason() string {
	if e.interrupted {
		return "Interrupted."
	}
	return kernelnote.Failure.Read()
}

// explains reports whether reason makes an output needless.
func (e *execution) explains(m message) bool {
	return m.content.Stream == "stderr" && programEnded.MatchString(m.content.Text) && e.reason() != ""
}

// failure returns the content of a failed cell's error.
func (e *execution) failure() content {
	if reason := e.reason(); reason != "" {
		return content{ErrorName: "ERROR", Error: reason, Traceback: strings.Split(reason, "\n")}
	}
	told := e.reply.content
	return content{ErrorName: told.ErrorName, Error: cmp.Or(told.Error, "failed"), Traceback: told.Traceback}
}

// progressLine decides what to show of a cell's progress.
type progressLine struct {
	since time.Time // When the cell first reported any.
	shown string
}

// Work that ends within this time shows no progress.
const patience = 2 * time.Second

// next returns the line to show for the cell's latest note, or "" to leave things as they are.
func (p *progressLine) next(note string, now time.Time) string {
	if note != "" && p.since.IsZero() {
		p.since = now
	}
	if p.shown == "" && (note == "" || now.Sub(p.since) < patience) {
		return ""
	}
	if line := cmp.Or(note, "Working…"); line != p.shown {
		return line
	}
	return ""
}
