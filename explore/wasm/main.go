//go:build js

// Command wasm runs the explorables in a browser's worker; see static/worker.js.
//
// A request is {id, name, values}. The reply is JSON with the same id, and with a picture or an error.
// A request without values asks for the controls. A request that a newer one overtakes gets no reply.
package main

import (
	"context"
	"encoding/json"
	"fmt"
	"syscall/js"
	"time"

	"neurofit/explore"
)

type request struct {
	ID     int
	Name   string
	Values explore.Values
}

type reply struct {
	ID       int               `json:"id"`
	Controls []explore.Control `json:"controls,omitempty"`
	Picture  *explore.Picture  `json:"picture,omitempty"`
	Error    string            `json:"error,omitempty"`
}

// yielding lets the worker read its messages whenever a computation asks whether to stop.
// The worker has one thread, so no newer request could arrive otherwise.
type yielding struct {
	context.Context
	next time.Time
}

func (y *yielding) Err() error {
	if time.Now().After(y.next) {
		time.Sleep(time.Millisecond)
		y.next = time.Now().Add(50 * time.Millisecond)
	}
	return y.Context.Err()
}

func answer(ctx context.Context, message string) (r reply, err error) {
	var asked request
	if err := json.Unmarshal([]byte(message), &asked); err != nil {
		return r, err
	}
	r.ID = asked.ID
	explorable, known := explore.All[asked.Name]
	switch {
	case !known:
		return r, fmt.Errorf("there is no explorable %q", asked.Name)
	case asked.Values == nil:
		r.Controls = explorable.Controls
		return r, nil
	}
	picture, err := explorable.Draw(ctx, asked.Values)
	r.Picture = &picture
	return r, err
}

func serve(ctx context.Context, message string) {
	if ctx.Err() != nil { // A slider that is dragged sends many requests at once.
		return
	}
	r, err := answer(ctx, message)
	var text []byte
	if err == nil {
		text, err = json.Marshal(r)
	}
	if err != nil {
		text, _ = json.Marshal(reply{ID: r.ID, Error: err.Error()}) // A number and a string cannot fail.
	}
	if ctx.Err() == nil {
		js.Global().Call("postMessage", string(text))
	}
}

func main() {
	stopLast := func() {}
	js.Global().Set("request", js.FuncOf(func(_ js.Value, arguments []js.Value) any {
		stopLast()
		ctx, stop := context.WithCancel(context.Background())
		stopLast = stop
		go serve(&yielding{Context: ctx}, arguments[0].String())
		return nil
	}))
	select {}
}
