// Package runner is `make reproduce`: it executes the notebooks in the GoNB
// kernel, checks what they wrote, and rewrites the figures and the ledger.
//
// A notebook writes to a staging folder, whose files replace the published ones
// only when every cell has run and every listed figure is there.
package runner

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"sync"
	"time"

	"golang.org/x/sync/errgroup"

	"neurofit/reproduce/catalog"
	"neurofit/reproduce/ledger"
	"neurofit/reproduce/scale"
	"neurofit/reproduce/seed"
)

// Settings says what to reproduce.
type Settings struct {
	Root   string         // The checkout.
	Work   string         // Takes its place for all that is written; empty means Root.
	Papers catalog.Papers // What the notebooks must make; see package papers.
	Scale  scale.Scale
	Seed   seed.Run  // Any but the committed one writes to a folder of its own.
	Only   []string  // Names of notebooks, or of their files as in "rmm/fig02"; empty means all.
	Log    io.Writer // Receives progress and the summary.

	committed committed
}

// buildFolder receives what is never committed.
func (s Settings) buildFolder() string {
	build := filepath.Join(cmp.Or(s.Work, s.Root), "build")
	switch {
	case s.Seed != seed.Committed:
		return filepath.Join(build, "seed-"+string(s.Seed))
	case s.Scale == scale.Quick || cmp.Or(s.Work, s.Root) != s.Root:
		return filepath.Join(build, string(s.Scale))
	}
	return build
}

// destination is the folder under which figures/ and notebooks/ are written.
func (s Settings) destination() string {
	if s.buildFolder() == filepath.Join(s.Root, "build") {
		return s.Root
	}
	return s.buildFolder()
}

// Run reproduces the notebooks. One that fails does not stop the others. The
// error lists every failed cell, missing figure and faulty claim, and each
// verdict that the run may not change and did.
func Run(ctx context.Context, s Settings) error {
	chosen, err := Choose(s.Root, s.Papers, s.Only)
	if err != nil {
		return err
	}
	notebooks, err := readNotebooks(s.Root, chosen)
	if err != nil {
		return err
	}
	s.committed = openCommitted(ctx, s.Root)
	earlier, err := s.committed.ledger(ctx, s.Scale)
	if err != nil {
		return err
	}

	// A quick notebook spends much of its time linking cells, on one core. Larger
	// ones fill every core, and two would not fit in memory.
	var running errgroup.Group
	running.SetLimit(1)
	if s.Scale == scale.Quick && len(notebooks) > 1 {
		running.SetLimit(2)
		s.Log = &sharedLog{out: s.Log}
	}
	parts := make([]comparison, len(notebooks))
	failures := make([]error, len(notebooks))
	for i, nb := range notebooks {
		running.Go(func() error {
			if ctx.Err() != nil {
				return ctx.Err()
			}
			fmt.Fprintf(s.Log, "[%d/%d] %s, at %s scale%s\n", i+1, len(notebooks), nb.Name, s.Scale, lastTime(s, nb))
			parts[i], failures[i] = reproduceAndCompare(ctx, s, nb, earlier.Of(nb.Name))
			return ctx.Err()
		})
	}
	if err := running.Wait(); err != nil {
		return fmt.Errorf("interrupted; run it again to resume: %w", err)
	}

	var whole comparison
	for _, part := range parts {
		whole.Claims = append(whole.Claims, part.Claims...)
		whole.Files = append(whole.Files, part.Files...)
		whole.Failed = append(whole.Failed, part.Failed...)
	}
	fmt.Fprintln(s.Log, "The figures are in", filepath.Join(s.destination(), "figures"))
	if err := errors.Join(whole.conclude(s), errors.Join(failures...)); err != nil {
		return err
	}
	return writeCodecheck(s)
}

// reproduceAndCompare runs one notebook, sets its results beside the earlier ones, and renews the summary.
func reproduceAndCompare(ctx context.Context, s Settings, nb notebookFile, earlier ledger.Ledger) (comparison, error) {
	var part comparison
	claims, err := reproduce(ctx, s, nb)
	switch {
	case ctx.Err() != nil:
		return part, ctx.Err()
	case err != nil:
		part.Failed = []string{nb.Name}
	case nb.Partial:
		part.addFiles(ctx, s, nb)
	default:
		part.addFiles(ctx, s, nb)
		part.addClaims(nb, earlier, claims)
		err = s.objections(claims, earlier)
	}
	publishing.Lock()
	defer publishing.Unlock()
	if err := errors.Join(err, writeSummary(s)); err != nil {
		fmt.Fprintf(s.Log, "%s failed; the reason is at the end\n", nb.Name)
		return part, fmt.Errorf("%s: %w", nb.Name, err)
	}
	return part, nil
}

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
	last, err := readRecord(filepath.Join(s.destination(), "figures", nb.Name))
	if err != nil || last.Scale != s.Scale || nb.Partial {
		return ""
	}
	return fmt.Sprintf(" (the last run took %s)", duration(last.Seconds))
}

// reproduce runs a notebook, publishes what it wrote, and returns its claims.
func reproduce(ctx context.Context, s Settings, nb notebookFile) (ledger.Ledger, error) {
	build := filepath.Join(cmp.Or(s.Work, s.Root), "build")
	if err := errors.Join(s.checkWritable(nb), os.MkdirAll(build, 0o777)); err != nil {
		return nil, err
	}
	staging, err := os.MkdirTemp(build, "staging-")
	if err != nil {
		return nil, err
	}
	defer os.RemoveAll(staging)
	if nb.Partial {
		return nil, makeAlone(ctx, s, nb, staging)
	}

	began := time.Now()
	events, err := execute(ctx, s, nb, staging)
	if err != nil {
		return nil, err
	}
	record := newRecord(s, began, events)
	written := filepath.Join(staging, nb.Name)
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
	if err := attachOverview(filepath.Join(staging, nb.Name+".ipynb"), claims, s.Scale); err != nil {
		return nil, err
	}
	if err := publish(s, nb, staging, record); err != nil {
		return nil, err
	}
	fmt.Fprintf(s.Log, "%s took %s: %s\n", nb.Name, duration(record.Seconds), totals(claims))
	return claims, nil
}
