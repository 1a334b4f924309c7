package main

import (
	"io"
	"os/exec"
	"runtime"
	"strings"
	"testing"
)

// endless repeats some text.
type endless string

func (e endless) Read(buffer []byte) (n int, _ error) {
	for n+len(e) <= len(buffer) {
		n += copy(buffer[n:], e)
	}
	return n, nil
}

func TestALongPipeIsRefusedInLittleMemory(t *testing.T) {
	if runtime.GOOS != "linux" || testing.Short() {
		t.Skip("it needs Linux's ulimit -v, and writes 1 GiB")
	}
	command := exec.CommandContext(t.Context(), "sh", "-c", "ulimit -v 4194304; exec neurofit info /dev/stdin")
	command.Stdin = io.LimitReader(endless("0.1,0.2,-65.000\n"), 1200<<20)
	if output, err := command.CombinedOutput(); err == nil || !strings.Contains(string(output), "limit of 1 GiB") {
		t.Errorf("got %v: %.300s", err, output)
	}
}
