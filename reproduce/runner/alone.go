package runner

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"time"

	"neurofit/lib/progress"
	"neurofit/reproduce/store"
)

// makeAlone makes some of a notebook's items without running it, and publishes them, all or none.
// The notebook, its claims and the record of its last run stay as they are.
func makeAlone(ctx context.Context, s Settings, nb notebookFile, staging string) error {
	began := time.Now()
	written := filepath.Join(staging, nb.Name)
	if err := os.MkdirAll(written, 0o777); err != nil {
		return err
	}
	display := progress.NewDisplay(s.Log)
	ctx = store.WithProgress(ctx, display.Report)
	for _, it := range nb.Items {
		made, err := it.Make(ctx, s.Scale)
		display.Clear()
		if err != nil {
			return fmt.Errorf("%s cannot be made: %w", it.File, err)
		}
		if err := it.Save(written, made, s.Scale); err != nil {
			return err
		}
	}
	if err := publishItems(s, nb, staging); err != nil {
		return err
	}
	took := duration(time.Since(began).Seconds())
	fmt.Fprintf(s.Log, "%s took %s; its claims are judged when the whole notebook runs\n", nb.Items, took)
	return nil
}
