//go:build unix

package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"syscall"
	"testing"
	"time"
)

func TestASignalDuringAWriteLeavesTheOldFile(t *testing.T) {
	before := map[string]string{
		"in.csv":  "time_ms,current_nA,voltage_mV\n0,0,-65\n1,0.1,-64\n2,0.1,-60\n",
		"out.csv": "old",
	}
	for _, signal := range []syscall.Signal{syscall.SIGINT, syscall.SIGTERM, syscall.SIGHUP} {
		t.Chdir(t.TempDir())
		for name, content := range before {
			if err := os.WriteFile(name, []byte(content), 0o600); err != nil {
				t.Fatal(err)
			}
		}
		// Two million rows take long enough to write that the signal arrives in the middle.
		args := []string{"convert", "in.csv", "--resample", "0.000001ms", "-o", "out.csv", "--force"}
		command := exec.CommandContext(t.Context(), "neurofit", args...)
		if err := command.Start(); err != nil {
			t.Fatal(err)
		}
		awaitPartialFile()
		_ = command.Process.Signal(signal) // If either fails, the exit code shows it.
		_ = command.Wait()

		if code := command.ProcessState.ExitCode(); code != 130 {
			t.Errorf("after %v the exit code is %d, want 130", signal, code)
		}
		if content, _ := os.ReadFile("out.csv"); string(content) != "old" {
			t.Errorf("after %v the old file has %d bytes", signal, len(content))
		}
		if files, _ := os.ReadDir("."); len(files) != len(before) {
			t.Errorf("after %v the folder holds %v", signal, files)
		}
	}
}

// awaitPartialFile returns when a write has begun in the working folder, or after a minute.
func awaitPartialFile() {
	deadline := time.Now().Add(time.Minute)
	for time.Now().Before(deadline) {
		if partial, _ := filepath.Glob(".partial*"); partial != nil {
			return
		}
		time.Sleep(time.Millisecond)
	}
}
