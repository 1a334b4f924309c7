package check

import (
	"bufio"
	"context"
	"fmt"
	"io"
	"os"
	"os/exec"
	"os/signal"
	"regexp"
	"runtime/debug"
	"strings"
	"time"

	"github.com/janpfeifer/gonb/gonbui"

	"neurofit/reproduce/internal/cell"
)

// A cell of a lesson runs its own program again, and watches it. So a crash anywhere in the cell gives one
// message in place of a stack trace, even one such as a stack overflow, from which Go cannot recover.
func init() {
	if !gonbui.IsNotebook {
		return
	}
	if os.Getenv(cell.GuardedVariable) == "" {
		os.Exit(guard())
	}
	debug.SetMaxStack(64 << 20) // Bytes. Go's own limit is a gigabyte, which a shared machine may not have.
}

// While nbgrader runs a notebook nobody can interrupt it, so a cell gets this long.
const unattendedLimit = time.Minute

// guard runs the cell, and returns its exit status.
func guard() int {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	defer stop()
	if isMarking() {
		ctx, stop = context.WithTimeoutCause(ctx, unattendedLimit, fmt.Errorf("it had run for %s", unattendedLimit))
		defer stop()
	}
	program := exec.CommandContext(ctx, os.Args[0], os.Args[1:]...)
	program.Env = append(os.Environ(), cell.GuardedVariable+"=1")
	program.Stdin, program.Stdout = os.Stdin, os.Stdout
	stderr, err := program.StderrPipe()
	if err == nil {
		err = program.Start()
	}
	if err != nil {
		fmt.Println("This cell could not start:", err)
		return 1
	}
	stopped := watch(stderr, os.Stdout)
	err = program.Wait()
	switch {
	case ctx.Err() != nil:
		fmt.Printf("This cell was stopped: %v.\n", context.Cause(ctx))
		return 1
	case stopped != nil && stopped.isStub():
		fmt.Printf("○ This cell waits for %s, which is not written yet.\n", stopped.function)
	case stopped != nil:
		fmt.Printf("✗ This cell %s\nIf a check above fails, mend that function first.\n", stopped)
	case err != nil:
		return 1
	}
	if stopped != nil && isStrict() {
		return 1
	}
	return 0
}

var crashLine = regexp.MustCompile(`^(?:panic|fatal error): (.*?)(?: \[recovered.*)?$`)

// watch reads a program's standard error, and returns the crash in it, if any. It passes the first lines
// before that on to out, since nbgrader gives no points to a cell that writes to standard error.
func watch(stderr io.Reader, out io.Writer) *crash {
	const shownLines, traceSize = 100, 1 << 20
	defer func() { _, _ = io.Copy(io.Discard, stderr) }() // A full pipe would block the program.
	lines := bufio.NewReader(stderr)
	for count := 0; ; count++ {
		line, err := lines.ReadString('\n')
		if reason := crashLine.FindStringSubmatch(strings.TrimSpace(line)); reason != nil {
			trace, _ := io.ReadAll(io.LimitReader(lines, traceSize))
			return newCrash(reason[1], string(trace))
		}
		if count < shownLines && !strings.HasPrefix(line, "runtime: ") {
			fmt.Fprint(out, line)
		}
		if err != nil {
			return nil
		}
	}
}
