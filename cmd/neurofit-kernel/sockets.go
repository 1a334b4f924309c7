//go:build unix

package main

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"time"

	"github.com/go-zeromq/zmq4"
)

// connection is the file in which Jupyter tells a kernel where to listen.
type connection struct {
	Transport string `json:"transport"`
	IP        string `json:"ip"` // Under the transport "ipc", the start of a path.
	Shell     int    `json:"shell_port"`
	Control   int    `json:"control_port"`
	Stdin     int    `json:"stdin_port"`
	IOPub     int    `json:"iopub_port"`
	Heartbeat int    `json:"hb_port"`
	Scheme    string `json:"signature_scheme"`
	Key       string `json:"key"`
}

func readConnection(path string) (c connection, err error) {
	text, err := os.ReadFile(path)
	if err != nil {
		return c, err
	}
	if err := json.Unmarshal(text, &c); err != nil {
		return c, fmt.Errorf("%s: %w", path, err)
	}
	return c, nil
}

// private writes a file that tells GoNB to listen in that file's folder, where only the relay finds it.
func (c connection) private(path string) (connection, error) {
	c.Transport, c.IP = "ipc", filepath.Join(filepath.Dir(path), "s")
	text, err := json.Marshal(c)
	return c, errors.Join(err, os.WriteFile(path, text, 0o600))
}

func (c connection) address(port int) string {
	if c.Transport == "ipc" {
		return fmt.Sprintf("ipc://%s-%d", c.IP, port)
	}
	return fmt.Sprintf("tcp://%s:%d", c.IP, port)
}

// sockets are the channels to one side of the relay.
type sockets struct{ shell, control, stdin, iopub zmq4.Socket }

// listen opens Jupyter's side, and answers its heartbeat.
func listen(ctx context.Context, c connection) (sockets, error) {
	s := sockets{zmq4.NewRouter(ctx), zmq4.NewRouter(ctx), zmq4.NewRouter(ctx), zmq4.NewPub(ctx)}
	heartbeat := zmq4.NewRouter(ctx)
	go pass(heartbeat, heartbeat)
	return s, errors.Join(
		s.iopub.Listen(c.address(c.IOPub)),
		s.stdin.Listen(c.address(c.Stdin)),
		s.control.Listen(c.address(c.Control)),
		s.shell.Listen(c.address(c.Shell)),
		heartbeat.Listen(c.address(c.Heartbeat)),
	)
}

// dial opens GoNB's side, once that has started.
func dial(ctx context.Context, c connection) (sockets, error) {
	options := []zmq4.Option{
		zmq4.WithID(zmq4.SocketIdentity("relay")), // GoNB asks for input by the identity that sent the cell.
		zmq4.WithDialerRetry(5 * time.Millisecond),
		zmq4.WithDialerMaxRetries(-1),
	}
	dealer := func() zmq4.Socket { return zmq4.NewDealer(ctx, options...) }
	s := sockets{dealer(), dealer(), dealer(), zmq4.NewSub(ctx, options...)}
	return s, errors.Join(
		s.iopub.Dial(c.address(c.IOPub)),
		s.iopub.SetOption(zmq4.OptionSubscribe, ""),
		s.stdin.Dial(c.address(c.Stdin)),
		s.control.Dial(c.address(c.Control)),
		s.shell.Dial(c.address(c.Shell)),
	)
}

// pass sends on all that a socket receives, until it closes.
func pass(from, to zmq4.Socket) {
	for received, err := from.Recv(); err == nil; received, err = from.Recv() {
		_ = to.SendMulti(received) // The receiver may have left.
	}
}

// receive delivers a socket's messages until it closes, and drops those with a wrong signature.
func receive(from zmq4.Socket, key signer) <-chan message {
	messages := make(chan message)
	go func() {
		for received, err := from.Recv(); err == nil; received, err = from.Recv() {
			if m, ok := key.decode(received.Frames); ok {
				messages <- m
			}
		}
	}()
	return messages
}

func send(to zmq4.Socket, m message) {
	_ = to.SendMulti(zmq4.NewMsgFrom(m.frames()...)) // The receiver may have left.
}
