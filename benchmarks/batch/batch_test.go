// Package batch_test times a batch of cells, and one of ten times as many.
package batch_test

import (
	"errors"
	"fmt"
	"path/filepath"
	"testing"

	"neurofit/benchmarks/measure"
	"neurofit/internal/fortests/toycell"
	"neurofit/lib/batch"
	"neurofit/lib/method"
	"neurofit/lib/recording/recfile"
	"neurofit/lib/training"
)

func fitCells(b *testing.B, cells int) {
	folder := b.TempDir()
	for k := range cells {
		cell := toycell.Usual
		cell.Megohms += float64(k % 4 * 10)
		sweeps, _ := cell.Steps(100, 400, -0.1, -0.05, 0.05, 0.13, 0.16, 0.2)
		path := filepath.Join(folder, fmt.Sprintf("cell%d.csv", k))
		if err := recfile.SaveSweeps(path, training.Cells(sweeps)); err != nil {
			b.Fatal(err)
		}
	}
	measure.Loop(b, func() {
		all, err := batch.Open(folder, b.TempDir(), batch.Settings{Method: method.Auto()})
		if err == nil {
			err = errors.Join(all.Read(b.Context()), all.Fit(b.Context()))
		}
		if err != nil || len(all.Failed()) > 0 {
			b.Fatal(err, all)
		}
	})
}

func BenchmarkFewTwoCores(b *testing.B)  { fitCells(b, 2) }
func BenchmarkManyTwoCores(b *testing.B) { fitCells(b, 20) }
