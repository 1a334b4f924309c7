// Command recordings downloads the real recordings of data/recordings.csv. `make recordings` runs it.
package main

import (
	"errors"
	"fmt"
	"os"

	"neurofit/internal/atomicfile"
	"neurofit/reproduce/recordings"
)

func main() {
	if err := run(); err != nil {
		fmt.Fprintln(os.Stderr, "recordings:", err)
		os.Exit(1)
	}
}

func run() error {
	ctx := atomicfile.StopOnSignal()
	sources, err := recordings.Sources()
	if err != nil {
		return err
	}
	var failures []error
	for _, source := range sources {
		path, err := recordings.Path(ctx, source.Name)
		if ctx.Err() != nil {
			return ctx.Err()
		}
		if err != nil {
			failures = append(failures, err)
			continue
		}
		fmt.Println(path)
	}
	return errors.Join(failures...)
}
