// Package runner is `make reproduce`: it executes the notebooks in the GoNB
// kernel, checks what they wrote, and rewrites the figures and the ledger.
//
// A notebook writes to a staging folder, which replaces its published folder
// only when every cell has run and every listed figure is there.
package runner

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"sync"
	"time"

	"golang.org/x/sync/errgroup"

	"neurofit/internal/atomicfile"
	"neurofit/reproduce/ledger"
	"neurofit/reproduce/scale"
	"neurofit/reproduce/seed"
)

// maxNotebookSize keeps executed notebooks small enough to commit, in bytes.
const maxNotebookSize = 3_000_000

// Settings says what to reproduce.
type Settings struct {
	Root  string // The checkout.
	Scale scale.Scale
	Seed  seed.Run  // Any but the committed one writes to a folder of its own.
	Only  []string  // Names of notebooks; empty means all.
	Log   io.Writer // Receives progress and the summary.
}

// destination is the folder under which figures/ and notebooks/ are written.
func (s Settings) destination() string {
	if s.Seed != seed.Committed {
		return filepath.Join(s.Root, "build", "seed-"+string(s.Seed))
	}
	if s.Scale == scale.Quick {
		return filepath.Join(s.Root, "build", "quick")
	}
	return s.Root
}

// Run reproduces the notebooks. One that fails does not stop the others. The
// error lists every failed cell, missing figure and faulty claim, and each
// verdict that the run may not change and did.
func Run(ctx context.Context, s Settings) error {
	all, err := findNotebooks(s.Root)
	if err != nil {
		return err
	}
	chosen, err := choose(all, s.Only)
	if err != nil {
		return err
	}
	committed, err := committedLedger(ctx, s)
	if err != nil {
		return err
	}
	// A quick notebook spends much of its time linking cells, on one core. Larger
	// ones fill every core, and two would not fit in memory.
	var running errgroup.Group
	if running.SetLimit(1); s.Scale == scale.Quick && len(chosen) > 1 {
		running.SetLimit(2)
		s.Log = &sharedLog{out: s.Log}
	}
	failures, changes := make([]error, len(chosen)), make([][]ledger.Change, len(chosen))
	for i, nb := range chosen {
		running.Go(func() error {
			if ctx.Err() != nil {
				return ctx.Err()
			}
			fmt.Fprintf(s.Log, "[%d/%d] %s, at %s scale%s\n", i+1, len(chosen), nb.name, s.Scale, lastTime(s, nb))
			claims, err := reproduce(ctx, s, nb)
			if ctx.Err() != nil {
				return ctx.Err()
			}
			if err == nil {
				before := committed.Of(nb.name)
				changes[i], err = claims.Since(before), s.objections(claims, before)
			}
			publishing.Lock()
			defer publishing.Unlock()
			if err = errors.Join(err, writeSummary(s, all)); err != nil {
				fmt.Fprintf(s.Log, "%s failed; the reason is at the end\n", nb.name)
				failures[i] = fmt.Errorf("%s: %w", nb.name, err)
			}
			return nil
		})
	}
	if err := running.Wait(); err != nil {
		return fmt.Errorf("interrupted; run it again to resume: %w", err)
	}
	fmt.Fprintln(s.Log, "The figures and the ledger are in", filepath.Join(s.destination(), "figures", "README.md"))
	if err := errors.Join(compare(s, slices.Concat(changes...)), errors.Join(failures...)); err != nil {
		return err
	}
	return writeCodecheck(s.destination(), all)
}

// publishing keeps the summary from reading a folder while it is replaced.
var publishing sync.Mutex

// sharedLog takes the lines of several notebooks. Being no terminal, it gets no progress bars.
type sharedLog struct {
	sync.Mutex
	out io.Writer
}

func (l *sharedLog) Write(line []byte) (int, error) {
	l.Lock()
	defer l.Unlock()
	return l.out.Write(line)
}

func lastTime(s Settings, nb notebookFile) string {
	last, err := readRecord(filepath.Join(s.destination(), "figures", nb.name))
	if err != nil || last.Scale != s.Scale {
		return ""
	}
	return fmt.Sprintf(" (the last run took %s)", duration(last.Seconds))
}

// reproduce runs a notebook, publishes what it wrote, and returns its claims.
func reproduce(ctx context.Context, s Settings, nb notebookFile) (ledger.Ledger, error) {
	build := filepath.Join(s.Root, "build")
	if err := os.MkdirAll(build, 0o777); err != nil {
		return nil, err
	}
	staging, err := os.MkdirTemp(build, "staging-")
	if err != nil {
		return nil, err
	}
	defer os.RemoveAll(staging)

	began := time.Now()
	events, err := execute(ctx, s, nb, staging)
	if err != nil {
		return nil, err
	}
	record := newRecord(s, began, events)
	written := filepath.Join(staging, nb.name)
	if err := nb.checkItems(written, record); err != nil {
		return nil, err
	}
	claims, err := ledger.Load(written)
	if err != nil {
		return nil, err
	}
	if err := drawVerdicts(written, nb, claims, record); err != nil {
		return nil, err
	}
	if err := publish(s, nb, staging, record); err != nil {
		return nil, err
	}
	fmt.Fprintf(s.Log, "%s took %s: %s\n", nb.name, duration(record.Seconds), totals(claims))
	return claims, nil
}

// publish moves the executed notebook and its figures out of staging.
func publish(s Settings, nb notebookFile, staging string, record runRecord) error {
	publishing.Lock()
	defer publishing.Unlock()
	executed, err := os.ReadFile(filepath.Join(staging, nb.name+".ipynb"))
	if err != nil {
		return err
	}
	if len(executed) > maxNotebookSize {
		return fmt.Errorf("the executed notebook has %d bytes, more than %d; show fewer or smaller images", len(executed), maxNotebookSize)
	}
	from, to := filepath.Join(staging, nb.name), filepath.Join(s.destination(), "figures", nb.name)
	notebooks := filepath.Join(s.destination(), "notebooks")
	for _, dir := range []string{from, filepath.Dir(to), notebooks} {
		if err := os.MkdirAll(dir, 0o777); err != nil {
			return err
		}
	}
	if err := record.write(from); err != nil {
		return err
	}
	if err := errors.Join(os.RemoveAll(to), os.Rename(from, to)); err != nil {
		return err
	}
	target := filepath.Join(notebooks, nb.name+".ipynb")
	if current, err := os.ReadFile(target); err == nil && target == nb.path && !bytes.Equal(current, nb.content) {
		fmt.Fprintf(s.Log, "%s was edited during the run, so it is left as it is\n", target)
		return nil
	}
	return atomicfile.WriteBytes(target, executed)
}
