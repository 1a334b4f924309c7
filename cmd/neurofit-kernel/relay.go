//go:build unix

package main

import (
	"os"
	"syscall"
	"time"

	"neurofit/internal/kernelnote"
)

// relay stands between Jupyter and GoNB, and hands it one cell at a time. By itself GoNB
// runs every queued cell whatever becomes of those before, and cannot be interrupted while it compiles.
type relay struct {
	jupyter, gonb sockets
	key           signer
	group         int // The process group of GoNB, its compiler and its cells.

	waiting      []message
	running      *execution // Nil between cells.
	declarations declarations
}

const (
	tick = 50 * time.Millisecond
	// A failed cell is answered this much later. By then the rest of Run All has arrived to be
	// aborted, and no signal is under way to hit the next cell.
	settling = 200 * time.Millisecond
)

// run never returns.
func (r *relay) run(interrupts <-chan os.Signal) {
	go pass(r.jupyter.stdin, r.gonb.stdin)
	go pass(r.gonb.stdin, r.jupyter.stdin)
	requests, commands := receive(r.jupyter.shell, r.key), receive(r.jupyter.control, r.key)
	replies, outputs := receive(r.gonb.shell, r.key), receive(r.gonb.iopub, r.key)
	ticker := time.NewTicker(tick)
	for {
		var ticks <-chan time.Time // An idle kernel sleeps.
		if r.running != nil {
			ticks = ticker.C
		}
		select {
		case m := <-requests:
			r.onRequest(m)
		case m := <-commands:
			r.onCommand(m)
		case m := <-replies:
			r.onReply(m)
		case m := <-outputs:
			r.onOutput(m)
		case <-interrupts:
			r.interrupt()
		case <-ticks:
			r.onTick()
		}
		if r.running != nil && r.running.isOver() {
			r.finish()
		}
		if r.running == nil && len(r.waiting) > 0 {
			r.startNext()
		}
	}
}

func (r *relay) onRequest(m message) {
	switch m.header.Type {
	case "execute_request":
		r.waiting = append(r.waiting, m)
	case "history_request": // GoNB ignores it, but JupyterLab first learns the kernel's status from the answer.
		r.answerAlone(m, "history_reply", content{Status: "ok", History: []string{}})
	default:
		send(r.gonb.shell, m)
	}
}

// answerAlone replies without GoNB.
func (r *relay) answerAlone(request message, kind string, c content) {
	r.publish(request, "status", content{State: "busy"})
	send(r.jupyter.shell, answer(r.key, request, kind, c))
	r.publish(request, "status", content{State: "idle"})
	if r.running != nil {
		r.publish(r.running.request, "status", content{State: "busy"})
	}
}

func (r *relay) onCommand(m message) {
	if m.header.Type == "interrupt_request" {
		r.interrupt()
		send(r.jupyter.control, answer(r.key, m, "interrupt_reply", content{Status: "ok"}))
		return
	}
	send(r.gonb.control, m)
}

func (r *relay) onReply(m message) {
	if r.running.caused(m) {
		r.running.reply, r.running.replied = &m, time.Now()
		return
	}
	send(r.jupyter.shell, m)
}

// onOutput holds back how the running cell ends, which finish tells.
func (r *relay) onOutput(m message) {
	e := r.running
	switch {
	case !e.caused(m):
		send(r.jupyter.iopub, m)
	case m.content.State == "idle":
		e.idle = &m
	case m.header.Type == "error" || e.explains(m):
	default:
		send(r.jupyter.iopub, m)
		if m.header.Type == "execute_input" && e.stale != "" {
			r.publish(e.request, "stream", content{Stream: "stderr", Text: e.stale + "\n"})
		}
	}
}

func (r *relay) interrupt() {
	if r.running != nil && r.running.reply == nil {
		r.running.interrupted = true
		_ = syscall.Kill(-r.group, syscall.SIGINT) // If GoNB has ended, so will this program.
	}
}

func (r *relay) onTick() {
	if r.running.interrupted { // GoNB starts several programs for a cell, and a signal may fall between two.
		r.interrupt()
	}
	if line := r.running.progress.next(kernelnote.Progress.Read(), time.Now()); line != "" {
		r.showProgress(line)
	}
}

func (r *relay) startNext() {
	request := r.waiting[0]
	r.declarations.forget(request.metadata.Deleted)
	r.running = &execution{request: request, began: time.Now()}
	if statements.MatchString(request.content.Code) { // Other cells compute nothing.
		r.running.stale = r.declarations.warning(r.waiting)
	}
	r.waiting = r.waiting[1:]
	kernelnote.Failure.Write("")
	kernelnote.Progress.Write("")
	kernelnote.Stale.Write(r.running.stale)
	send(r.gonb.shell, request)
}

// finish answers the running cell and, if that failed, those that wait.
func (r *relay) finish() {
	e := r.running
	reply, outcome := *e.reply, "Finished"
	if e.failed() {
		outcome = "Stopped"
	}
	if e.progress.shown != "" {
		r.showProgress(outcome + " after " + time.Since(e.began).Round(time.Second).String() + ".")
	}
	if e.failed() {
		failure := e.failure()
		r.publish(e.request, "error", failure)
		failure.Status, failure.Count = "error", reply.content.Count
		reply = answer(r.key, e.request, "execute_reply", failure)
	}
	send(r.jupyter.shell, reply)
	send(r.jupyter.iopub, *e.idle)
	r.declarations.record(e.request, e.compiled())
	r.running = nil
	if stop := e.request.content.StopOnError; e.failed() && (stop == nil || *stop) {
		r.abortWaiting()
	}
}

func (r *relay) abortWaiting() {
	for _, request := range r.waiting {
		r.answerAlone(request, "execute_reply", content{Status: "aborted"})
		r.declarations.record(request, false)
	}
	r.waiting = nil
}

// showProgress puts a line below the running cell, in place of the last one.
func (r *relay) showProgress(line string) {
	e, kind := r.running, "update_display_data"
	if e.progress.shown == "" {
		kind = "display_data"
	}
	e.progress.shown = line
	send(r.jupyter.iopub, answer(r.key, e.request, kind, display{
		Data:      map[string]string{"text/plain": line},
		Transient: map[string]string{"display_id": "progress-" + e.request.header.ID},
	}))
}

func (r *relay) publish(request message, kind string, c content) {
	send(r.jupyter.iopub, answer(r.key, request, kind, c))
}
