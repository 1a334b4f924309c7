package parquet_test

import (
	"bytes"
	"math"
	"slices"
	"testing"

	"neurofit/lib/recording/internal/parquet"
	"neurofit/lib/recording/internal/readertest"
	"neurofit/lib/recording/raw"
)

var read = readertest.Reader(parquet.Read)

func TestTableFromPandas(t *testing.T) {
	columns := read.Must(t, readertest.Fixture(t, "pandas.parquet")).Sweeps[0].Signals
	readertest.Near(t, "voltage", columns[1].Values, 1, readertest.Voltage(0))
	readertest.Near(t, "current", columns[2].Values, 1, readertest.Current(0))
	readertest.Near(t, "decimal", columns[5].Values, 1, readertest.Voltage(0))
	if columns[0].Unit != "s" || columns[1].Unit != "mV" || columns[3].Labels[19] != "a" {
		t.Errorf("got %+v", columns)
	}
	if gappy := columns[4].Values; !math.IsNaN(gappy[0]) || gappy[1] != 1 {
		t.Errorf("a null and a 1 were read as %v", gappy[:2])
	}
}

func TestWriteKeepsOrderAndBits(t *testing.T) {
	long := make([]float64, 2500)
	for i := range long {
		long[i] = math.Sin(float64(i))
	}
	want := []raw.Signal{{Name: "z", Values: long}, {Name: "a, b", Values: slices.Sorted(slices.Values(long))}}
	var content bytes.Buffer
	if err := parquet.Write(&content, want, "a test"); err != nil {
		t.Fatal(err)
	}
	got := read.Must(t, content.Bytes()).Sweeps[0].Signals
	same := func(a, b raw.Signal) bool { return a.Name == b.Name && slices.Equal(a.Values, b.Values) }
	if !slices.EqualFunc(got, want, same) {
		t.Error("the table changed on its way through the file")
	}
}

func TestEveryTruncationIsAnError(t *testing.T) {
	content := readertest.Fixture(t, "pandas.parquet")
	for size := 0; size < len(content); size += 13 {
		if _, err := read.Bytes(content[:size]); err == nil {
			t.Fatalf("the first %d of %d bytes were accepted", size, len(content))
		}
	}
}
