package store

import (
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"reflect"
	"runtime"
	"strings"
	"sync"
	"time"

	"neurofit/reproduce/internal/checkout"
	"neurofit/reproduce/internal/codehash"
)

// bookkeeping lists the packages that cannot change a result.
var bookkeeping = []string{
	"neurofit/reproduce/store",
	"neurofit/reproduce/internal/checkout",
	"neurofit/lib/progress",
	"neurofit/internal/atomicfile",
}

// started stands for the time of compiling, which a cached program does not tell.
var started = time.Now()

var fingerprints = struct {
	sync.Mutex
	byEntry map[uintptr]string
	source  *codehash.Module
}{byEntry: map[uintptr]string{}}

// fingerprint returns the hash of the source that run can reach.
func fingerprint[S, R any](run func(context.Context, S) (R, error)) (string, error) {
	entry := reflect.ValueOf(run).Pointer()
	fingerprints.Lock()
	defer fingerprints.Unlock()
	if sum, ok := fingerprints.byEntry[entry]; ok {
		return sum, nil
	}
	root, err := checkout.Root()
	if err != nil {
		return "", err
	}
	if fingerprints.source == nil {
		source, err := codehash.Open(root, started, bookkeeping...)
		if err != nil {
			return "", err
		}
		fingerprints.source = source
	}
	file, line := runtime.FuncForPC(entry).FileLine(entry)
	if inside, ours := strings.CutPrefix(file, builtIn()); ours {
		file = filepath.Join(root, inside)
	}
	sum, err := fingerprints.source.Sum(file, line)
	if errors.Is(err, codehash.ErrEdited) {
		return "", err
	} else if err != nil {
		return "", fmt.Errorf("cannot read the source of Run, which must be a top-level function: %w", err)
	}
	fingerprints.byEntry[entry] = sum
	return sum, nil
}

// builtIn returns the checkout's path as the compiler knew it. The program may now run in another.
func builtIn() string {
	_, file, _, _ := runtime.Caller(0)
	return strings.TrimSuffix(file, "reproduce/store/fingerprint.go")
}
