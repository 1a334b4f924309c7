//go:build unix

// Command neurofit-kernel runs GoNB for a Jupyter connection file, and leaves
// nothing behind however it ends. tools/kernel.sh starts it. In a cell,
// `neurofit-kernel link` makes the checkout's packages importable.
//
// GoNB outlives a Jupyter whose terminal is closed, and gopls and a running cell
// outlive a GoNB that is killed. So all work in one scratch folder, and a second
// process, out of the signals' reach, ends whatever names that folder.
package main

import (
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"os/signal"
	"path/filepath"
	"runtime"
	"syscall"
	"time"
)

// scratchVariable makes the program the sweeper of a folder.
const scratchVariable = "NEUROFIT_SWEEP"

func main() {
	var err error
	switch scratch := os.Getenv(scratchVariable); {
	case scratch != "":
		_, _ = io.Copy(io.Discard, os.Stdin) // Returns when the supervisor has ended.
		err = sweep(scratch)
	case len(os.Args) < 2:
		err = errors.New("this program is for Jupyter to start; see `make kernel`")
	case os.Args[1] == "link":
		err = link()
	default:
		err = supervise(os.Args[1])
	}
	if err != nil {
		fmt.Fprintln(os.Stderr, "neurofit-kernel:", err)
		os.Exit(1)
	}
}

// link puts the cells' module and the checkout in one workspace. That lies
// above GoNB's folder, where GoNB would watch every file of the checkout.
func link() error {
	cells, checkout := os.Getenv("GONB_TMP_DIR"), os.Getenv("NEUROFIT_CHECKOUT")
	scratch := filepath.Dir(cells)
	if cells == "" || checkout == "" || scratch != os.Getenv("TMPDIR") {
		return errors.New("this is not neurofit's kernel")
	}
	if _, err := os.Stat(filepath.Join(scratch, "go.work")); err == nil {
		return nil
	}
	cmd := exec.Command("go", "work", "init", cells, checkout)
	cmd.Dir = scratch
	cmd.Stdout, cmd.Stderr = os.Stdout, os.Stdout // The cell hides standard error.
	return cmd.Run()
}

// supervise returns when the kernel or its Jupyter has ended.
func supervise(connection string) error {
	parent := os.Getppid()
	scratch, err := newScratch()
	if err != nil {
		return err
	}
	lifeline, err := startSweeper(scratch)
	if err != nil {
		return errors.Join(err, os.Remove(scratch))
	}
	defer lifeline.Close()

	// With raw errors a compiler's message is text, which every viewer shows. Nothing is logged to the folder.
	kernel := exec.Command("gonb", "-kernel", connection, "-raw_error", "-log_dir", scratch)
	kernel.Env = append(os.Environ(), "TMPDIR="+scratch)
	kernel.Stdout, kernel.Stderr = os.Stdout, os.Stderr
	signal.Notify(make(chan os.Signal, 1), os.Interrupt) // That interrupts a cell, not the kernel.
	if err := kernel.Start(); err != nil {
		return err
	}
	ended := make(chan error, 1)
	go func() { ended <- kernel.Wait() }()
	outlivesJupyter := os.Getenv("JPY_PARENT_PID") == "" // Jupyter sets it unless the kernel is meant to.
	for outlivesJupyter || os.Getppid() == parent {      // An orphan gets another parent.
		select {
		case err := <-ended:
			return err
		case <-time.After(200 * time.Millisecond):
		}
	}
	return nil
}

// newScratch makes a folder whose path has no link, since go compares a workspace's paths as text.
func newScratch() (string, error) {
	parent := os.TempDir()
	if runtime.GOOS == "darwin" { // Its own leaves too few of a socket's 104 characters for gopls.
		parent = "/tmp"
	}
	parent, err := filepath.EvalSymlinks(parent)
	if err != nil {
		return "", err
	}
	return os.MkdirTemp(parent, "neurofit-")
}

// startSweeper returns the pipe whose closing sets it to work. It shares this
// program's standard error, so whoever reads that to its end has waited for it.
func startSweeper(scratch string) (io.Closer, error) {
	self, err := os.Executable()
	if err != nil {
		return nil, err
	}
	sweeper := exec.Command(self)
	sweeper.Env = append(os.Environ(), scratchVariable+"="+scratch)
	sweeper.Stderr = os.Stderr
	sweeper.SysProcAttr = &syscall.SysProcAttr{Setsid: true}
	lifeline, err := sweeper.StdinPipe()
	if err != nil {
		return nil, err
	}
	return lifeline, sweeper.Start()
}
