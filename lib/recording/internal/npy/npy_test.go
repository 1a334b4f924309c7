package npy_test

import (
	"fmt"
	"strings"
	"testing"

	"neurofit/lib/recording/internal/npy"
	"neurofit/lib/recording/internal/readertest"
)

var read, readArchive = readertest.Reader(npy.Read), readertest.Reader(npy.ReadArchive)

func TestMatrixInEitherOrder(t *testing.T) {
	for _, name := range []string{"rows.npy", "fortran.npy"} {
		signals := read.Must(t, readertest.Fixture(t, name)).Sweeps[0].Signals
		if len(signals) != 3 {
			t.Fatalf("%s has %d signals, want 3", name, len(signals))
		}
		for sweep, signal := range signals {
			readertest.Near(t, name, signal.Values, 1, readertest.Voltage(sweep))
		}
	}
}

func TestRecordsAndArchivesHaveNames(t *testing.T) {
	voltage, current := readertest.Voltage(0), readertest.Current(0)
	records := read.Must(t, readertest.Fixture(t, "records.npy"))
	readertest.Signals(t, records.Sweeps[0], map[string][]float64{"I_pA": current, "Vm_mV": voltage})
	archive := readArchive.Must(t, readertest.Fixture(t, "named.npz"))
	readertest.Signals(t, archive.Sweeps[0], map[string][]float64{"i_pA": current, "v": voltage, "fs": {10_000}})
}

func array(kind, shape, data string) []byte {
	header := fmt.Sprintf("{'descr': '%s', 'fortran_order': False, 'shape': %s, }\n", kind, shape)
	return fmt.Appendf(nil, "\x93NUMPY\x01\x00%c\x00%s%s", len(header), header, data)
}

func TestThirdAxisCountsChannels(t *testing.T) {
	signals := read.Must(t, array("|u1", "(3, 2, 4)", "abcdABCDefghEFGHijklIJKL")).Sweeps[0].Signals
	if len(signals) != 6 {
		t.Fatalf("got %d signals, want 6", len(signals))
	}
	readertest.Near(t, "channel 1 of sweep 1", signals[4].Values, 1, []float64{'E', 'F', 'G', 'H'})
}

func TestRefusals(t *testing.T) {
	for want, content := range map[string][]byte{
		"real numbers": array("|O", "(1,)", "pickle"),
		"holds 1 of":   array("<i2", "(100000000,)", "abc"),
		"limit":        array("<f8", "(100000, 100000)", ""),
		"damaged":      []byte("\x93NUMPY\x02\x00\xff\xff\xff\xff"),
	} {
		if _, err := read.Bytes(content); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("error = %v, want %q", err, want)
		}
	}
}

func FuzzRead(f *testing.F) {
	cube := array("|u1", "(2, 2, 2)", "abcdefgh")
	read.Fuzz(f, 300, readertest.Fixture(f, "rows.npy"), readertest.Fixture(f, "records.npy"), cube)
}

// Deflate expands up to a thousandfold, and a byte becomes eight.
func FuzzReadArchive(f *testing.F) { readArchive.Fuzz(f, 20_000, readertest.Fixture(f, "named.npz")) }
