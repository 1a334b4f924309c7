//go:build unix

package main

import (
	"bytes"
	"crypto/hmac"
	"crypto/rand"
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"slices"
	"time"
)

// message is one of Jupyter's: https://jupyter-client.readthedocs.io/en/stable/messaging.html.
// It is passed on as the frames in which it came, so only what the relay needs is decoded.
type message struct {
	route    [][]byte // The sockets through which it came, or its topic.
	parts    [][]byte // The signature, header, parent's header, metadata, content and any buffers.
	header   header
	parent   header
	metadata metadata
	content  content
}

type header struct {
	ID       string `json:"msg_id"`
	Type     string `json:"msg_type"`
	Session  string `json:"session"`
	Username string `json:"username"`
	Date     string `json:"date"`
	Version  string `json:"version"`
}

// metadata is what an editor says of the cell that it runs. A headless run says nothing.
type metadata struct {
	Cell    string   `json:"cellId"`
	Deleted []string `json:"deletedCells"`
}

// content has the fields of several types of message.
type content struct {
	Code        string `json:"code,omitempty"`
	StopOnError *bool  `json:"stop_on_error,omitempty"` // Nil means true.

	Status    string   `json:"status,omitempty"`
	Count     int      `json:"execution_count,omitempty"`
	ErrorName string   `json:"ename,omitempty"`
	Error     string   `json:"evalue,omitempty"`
	Traceback []string `json:"traceback,omitempty"`
	History   []string `json:"history,omitzero"`

	State  string `json:"execution_state,omitempty"`
	Stream string `json:"name,omitempty"`
	Text   string `json:"text,omitempty"`
}

// display is the content of a line that can be replaced later.
type display struct {
	Data      map[string]string `json:"data"`
	Metadata  struct{}          `json:"metadata"`
	Transient map[string]string `json:"transient"`
}

var delimiter = []byte("<IDS|MSG>")

func (m message) frames() [][]byte { return slices.Concat(m.route, [][]byte{delimiter}, m.parts) }

// signer holds a connection's key. Without a key, messages are not signed.
type signer []byte

func (key signer) sign(parts [][]byte) []byte {
	if len(key) == 0 {
		return nil
	}
	mac := hmac.New(sha256.New, key)
	mac.Write(bytes.Join(parts, nil))
	return hex.AppendEncode(nil, mac.Sum(nil))
}

// decode fails unless the frames are a message with the right signature.
func (key signer) decode(frames [][]byte) (m message, ok bool) {
	at := slices.IndexFunc(frames, func(frame []byte) bool { return bytes.Equal(frame, delimiter) })
	if at < 0 || len(frames) < at+6 {
		return m, false
	}
	m.route, m.parts = frames[:at], frames[at+1:]
	if !hmac.Equal(m.parts[0], key.sign(m.parts[1:5])) {
		return m, false
	}
	// Another type of message may use a field's name otherwise, which leaves that field empty.
	_ = json.Unmarshal(m.parts[2], &m.parent)
	_ = json.Unmarshal(m.parts[3], &m.metadata)
	_ = json.Unmarshal(m.parts[4], &m.content)
	return m, json.Unmarshal(m.parts[1], &m.header) == nil
}

// answer returns a message of our own about a request.
func answer[Content content | display](key signer, request message, kind string, c Content) message {
	h := request.header
	h.ID, h.Type, h.Date = rand.Text(), kind, time.Now().UTC().Format(time.RFC3339)
	encodedHeader, _ := json.Marshal(h) // Neither can fail.
	encodedContent, _ := json.Marshal(c)
	signed := [][]byte{encodedHeader, request.parts[1], []byte("{}"), encodedContent}
	return message{route: request.route, parts: append([][]byte{key.sign(signed)}, signed...)}
}
