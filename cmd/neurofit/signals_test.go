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
	for _, signal := range []syscall.Signal{syscall.SIGINT, syscall.SIGTERM, syscall.SIGHUP} {
		t.Chdir(t.TempDir())
		for name, content := range map[string]string{"in.csv": "time_ms,current_nA,voltage_mV\n0,0,-65\n1,0.1,-64\n2,0.1,-60\n", "out.csv": "old"} {
			if err := os.WriteFile(name, []byte(content), 0o600); err != nil {
				t.Fatal(err)
			}
		}
		command := exec.CommandContext(t.Context(), "neurofit", "convert", "in.csv", "--resample", "0.000001ms", "-o", "out.csv", "--force")
		if err := command.Start(); err != nil {
			t.Fatal(err)
		}
		for deadline := time.Now().Add(time.Minute); time.Now().Before(deadline); time.Sleep(time.Millisecond) {
			if partial, _ := filepath.Glob(".partial*"); partial != nil {
				break
			}
		}
		_, _ = command.Process.Signal(signal), command.Wait()
		content, _ := os.ReadFile("out.csv")
		if files, _ := os.ReadDir("."); command.ProcessState.ExitCode() != 130 || string(content) != "old" || len(files) != 2 {
			t.Errorf("after %v: %v, %d bytes in the old file, and %d files", signal, command.ProcessState, len(content), len(files))
		}
	}
}
