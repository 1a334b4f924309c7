package main

import (
	"context"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strconv"
	"strings"
	"sync"

	"neurofit/lib/device"
)

// The columns of the table of speeds.
const (
	onCores = iota
	alone
	inTeam
	inJAX
	columns
)

// teamSize is the seeds of a setting that a verdict rests on.
const teamSize = 6

// speeds is filled as they are measured, so that a check that runs out of time reports what it has.
type speeds struct {
	mutex sync.Mutex
	rows  []*speedRow
	notes []string
}

type speedRow struct {
	key, title string // The JAX programs print the key.
	cells      [columns]string
}

func (s *speeds) add(key, title string) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	s.rows = append(s.rows, &speedRow{key: key, title: title})
}

func (s *speeds) set(key string, column int, speed float64) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	for _, row := range s.rows {
		if row.key == key {
			digits := 0
			if speed < 100 {
				digits = 2
			}
			row.cells[column] = strconv.FormatFloat(speed, 'f', digits, 64)
		}
	}
}

func (s *speeds) note(text string) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	s.notes = append(s.notes, text)
}

func (s *speeds) write(out io.Writer, d device.Device) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	fmt.Fprintf(out, "\n## Speed, without compiling\n\n")
	fmt.Fprintf(out, "| training | all %d cores | %s, 1 fit | %[2]s, %d side by side | JAX, 1 fit |\n",
		runtime.GOMAXPROCS(0), d.Kind, teamSize)
	fmt.Fprintln(out, "|---|--:|--:|--:|--:|")
	for _, row := range s.rows {
		fmt.Fprintf(out, "| %s | %s |\n", row.title, strings.Join(row.cells[:], " | "))
	}
	fmt.Fprintln(out)
	for _, note := range s.notes {
		fmt.Fprintln(out, "-", note)
	}
}

// timeJAX runs the peers in the Python of the PATH, if it has JAX. Each prints lines of a key and a speed.
func (c *checker) timeJAX(ctx context.Context) error {
	python := func(arguments ...string) *exec.Cmd {
		cmd := exec.CommandContext(ctx, "python3", append([]string{"-B"}, arguments...)...)
		cmd.Env = append(os.Environ(), "PYTHONPATH="+c.peers+":"+os.Getenv("PYTHONPATH"),
			"XLA_FLAGS=", "XLA_PYTHON_CLIENT_PREALLOCATE=false", "JAX_DEFAULT_MATMUL_PRECISION=highest")
		if c.device.Kind != device.CUDA {
			cmd.Env = append(cmd.Env, "JAX_PLATFORMS=cpu")
		}
		return cmd
	}
	const describe = "import jax, optax; print(jax.__version__, 'on', jax.devices()[0].device_kind)"
	found, err := python("-c", describe).Output()
	if err != nil {
		c.speeds.note("JAX was not timed, since python3 cannot import jax and optax.")
		return ctx.Err()
	}
	c.speeds.note("JAX is " + strings.TrimSpace(string(found)) + ", in full single precision.")
	for _, program := range [][]string{
		{filepath.Join(c.peers, "rmm", "check_jax.py")},
		{filepath.Join(c.peers, "dic", "check_jax.py"), strconv.Itoa(dicIntervals)},
	} {
		cmd := python(program...)
		cmd.Stderr = os.Stderr
		printed, err := cmd.Output()
		for line := range strings.Lines(string(printed)) {
			var key string
			var speed float64
			if _, err := fmt.Sscan(line, &key, &speed); err == nil {
				c.speeds.set(key, inJAX, speed)
			}
		}
		if err != nil {
			return err
		}
	}
	return nil
}
