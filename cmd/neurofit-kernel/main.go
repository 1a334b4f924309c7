//go:build unix

// Command neurofit-kernel runs GoNB for a Jupyter connection file, and leaves
// nothing behind however it ends. tools/kernel.sh starts it. In a cell,
// `neurofit-kernel link` makes the checkout's packages importable.
//
// Messages between the two pass through a relay, so that Run All stops as it does in other kernels.
//
// GoNB outlives a Jupyter whose terminal is closed, and gopls and a running cell
// outlive a GoNB that is killed. So all work in one scratch folder, and a second
// process, out of the signals' reach, ends whatever names that folder.
package main

import (
	"context"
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

	"neurofit/internal/kernelnote"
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
func supervise(connectionFile string) error {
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

	ended, err := startKernel(connectionFile, scratch)
	if err != nil {
		return err
	}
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

// startKernel starts GoNB and the relay. The channel tells when either has ended.
func startKernel(connectionFile, scratch string) (<-chan error, error) {
	outer, err := readConnection(connectionFile)
	if err != nil {
		return nil, err
	}
	innerFile := filepath.Join(scratch, filepath.Base(connectionFile)) // GoNB reads the kernel's ID in the name.
	inner, err := outer.private(innerFile)
	if err = errors.Join(err, os.Setenv(kernelnote.Variable, scratch)); err != nil {
		return nil, err
	}
	interrupts := make(chan os.Signal, 1)
	signal.Notify(interrupts, os.Interrupt) // That interrupts a cell, not the kernel.

	// With raw errors a compiler's message is text, which every viewer shows. Nothing is logged to the folder.
	gonb := exec.Command("gonb", "-kernel", innerFile, "-raw_error", "-log_dir", scratch)
	gonb.Env = append(os.Environ(), "TMPDIR="+scratch)
	gonb.Stdout, gonb.Stderr = os.Stdout, os.Stderr
	gonb.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
	if err := gonb.Start(); err != nil {
		return nil, err
	}
	ended := make(chan error, 2)
	go func() { ended <- gonb.Wait() }()
	go func() {
		r := relay{key: signer(outer.Key), group: gonb.Process.Pid}
		var err error
		if r.gonb, err = dial(context.Background(), inner); err == nil {
			r.jupyter, err = listen(context.Background(), outer)
		}
		if err == nil {
			r.run(interrupts)
		}
		ended <- err
	}()
	return ended, nil
}

// newScratch makes a folder whose path has no link, since go compares a workspace's paths as text.
func newScratch() (string, error) {
	const longest = 72 // Of a socket's 104 characters, the rest are for the folder's name and the socket's.
	parent, err := filepath.EvalSymlinks(os.TempDir())
	if runtime.GOOS == "darwin" || len(parent) > longest { // macOS's own leaves too few for gopls.
		parent, err = filepath.EvalSymlinks("/tmp")
	}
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
