package text_test

import (
	"bytes"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"
	"pgregory.net/rapid"

	"neurofit/internal/fortests/property"
	"neurofit/lib/recording/internal/readertest"
	"neurofit/lib/recording/internal/text"
	"neurofit/lib/recording/raw"
)

var read = readertest.Reader(text.Read)

const clean = "time_ms,I_pA,Vm_mV\n0,1200.5,-70\n0.5,-2,-69.25\n1,3,12\n"

func utf16(order unicode.Endianness, bom unicode.BOMPolicy) string {
	encoded, err := unicode.UTF16(order, bom).NewEncoder().String(clean)
	if err != nil {
		panic(err)
	}
	return encoded
}

func replaced(pairs ...string) string { return strings.NewReplacer(pairs...).Replace(clean) }

func headed(header string, pairs ...string) string {
	return header + strings.SplitN(replaced(pairs...), "\n", 2)[1]
}

var sameTable = map[string]string{
	"clean":               clean,
	"byte-order mark":     "\ufeff" + clean,
	"UTF-16":              utf16(unicode.LittleEndian, unicode.UseBOM),
	"big-endian UTF-16":   utf16(unicode.BigEndian, unicode.UseBOM),
	"Windows":             replaced("\n", "\r\n") + "\x1a",
	"old Mac":             replaced("\n", "\r"),
	"no last line end":    strings.TrimSpace(clean),
	"tabs":                replaced(",", "\t"),
	"bars":                replaced(",", " | "),
	"aligned":             replaced(",", "   ", "\n", " \n  "),
	"decimal commas":      replaced(",", ";", ".", ","),
	"spaces and commas":   replaced(",", " ", ".", ","),
	"quoted commas":       `"` + strings.TrimSuffix(replaced(",", `","`, ".", ",", "\n", "\"\n\""), `"`),
	"thousands commas":    replaced("1200.5", `"1,200.5"`),
	"thousands points":    replaced("1200.5", "1.200,5", ",", ";", ".", ","),
	"typographic minus":   replaced("-", "−"),
	"exponents":           replaced("1200.5", "1.2005e+003", "-69.25", "-6.925E+01", "12\n", "+1.2E1\n"),
	"empty rows":          replaced("\n", "\n\n,,\n"),
	"last separator":      replaced("\n", ",\n"),
	"titles and comments": "sep=,\nCell three\n\n# note\n" + replaced("\n1,", "\n% again\n1,"),
	"repeated header":     replaced("\n1,", "\ntime_ms,I_pA,Vm_mV\n1,"),
	"row of units":        headed("Rig 1,,\ntime,I,V\nms,pA,mV\n"),
	"only units":          headed("[ms],[pA],[mV]\n"),
	"a line per column":   headed("\"ms\"\n\"pA\"\n\"mV\"\n", ",", "\t"),
	"savetxt":             headed("# time (ms), I (pA), V (mV)\n", ",", " "),
	"spaced titles":       headed("Time (ms) I (pA) Vm (mV)\n", ",", " "),
	"titles of words":     headed("Time (ms) Injected current (pA) Membrane potential (mV)\n", ",", " "),
}

func TestOrdinaryFormsGiveTheSameTable(t *testing.T) {
	want := []raw.Signal{
		{Unit: "ms", Values: []float64{0, 0.5, 1}},
		{Unit: "pA", Values: []float64{1200.5, -2, 3}},
		{Unit: "mV", Values: []float64{-70, -69.25, 12}},
	}
	for name, content := range sameTable {
		t.Run(name, func(t *testing.T) {
			file := read.Must(t, []byte(content))
			same := func(a, b raw.Signal) bool { return a.Unit == b.Unit && slices.Equal(a.Values, b.Values) }
			if !slices.EqualFunc(file.Sweeps[0].Signals, want, same) || len(file.Notes) > 0 {
				t.Errorf("got %+v", file)
			}
		})
	}
}

func TestShapes(t *testing.T) {
	for _, c := range []struct{ content, want, note string }{
		{"-70\n\n-69.5\n", "[-70 -69.5]", ""},
		{"-70,05\n-69,5\n", "[-70.05 -69.5]", ""},
		{"-70,5\n-69\n-68,25\n", "[-70.5 -69 -68.25]", ""},
		{"-70,5\n-69,5\n", "[-70.5 -69.5]", "decimal comma"},
		{"Spike time (s)\n1,5\n2,5\n", "s[1.5 2.5]", ""},
		{"cell,t\n1,5\n2,5\n", "[1 2][5 5]", ""},
		{"t;V\n1,500;-70,125\n2,500;-69,125\n", "[1.5 2.5][-70.125 -69.125]", "thousands"},
		{"V\n-70\n-69.5\n", "[-70 -69.5]", ""},
		{"1.5, 2.5, 4\n", "[1.5 2.5 4]", ""},
		{"t (\xb5s)\n1\n2\n", "µs[1 2]", ""},
		{"0,1\n0.5,-70\n1.5,-69\n", "[0.5 1.5][-70 -69]", "numbers of the columns"},
		{"t_s V\n\"1\" 0.5 -70\n\"2\" 1.5 -69\n", "[1 2]s[0.5 1.5][-70 -69]", ""},
		{"a,b\n1.5,2.5\n3.5\n4.5,\n", "[1.5 3.5 4.5][2.5 NaN NaN]", ""},
		{"1.5\n2.5\nend of file\n", "[1.5 2.5]", "line 3"},
		{"ca. 0,-70\n0.5,-69\n1.5,-68\n", "[NaN 0.5 1.5][-70 -69 -68]", ""}, // A bad cell, and no title.
		{"Rate,2000\nt,V\n0.5,-69\n1.5,-68\n", "[0.5 1.5][-69 -68]", "line 1"},
		{"a\tb\tc\n1.5\t2.5\t3.5\n\t4.5\t5.5\n", "[1.5 NaN][2.5 4.5][3.5 5.5]", ""},
	} {
		t.Run(c.content, func(t *testing.T) {
			file, got := read.Must(t, []byte(c.content)), ""
			for _, signal := range file.Sweeps[0].Signals {
				got += fmt.Sprint(signal.Unit, signal.Values)
			}
			notes := strings.Join(file.Notes, "")
			if got != c.want || !strings.Contains(notes, c.note) || c.note == "" && notes != "" {
				t.Errorf("got %s with notes %q, want %s and %q", got, notes, c.want, c.note)
			}
		})
	}
}

func TestBadCellKeepsItsPlace(t *testing.T) {
	for _, bad := range []string{"NaN", "inf", "#DIV/0!", "#N/A", "about 3", "1e999", "-"} {
		for row, content := range []string{"t_ms,V\n\n%s,1\n2.5,3\n3.5,4\n", "t_ms,V\n1.5,3\n%s,1\n3.5,4\n"} {
			signal := read.Must(t, fmt.Appendf(nil, content, bad)).Sweeps[0].Signals[0]
			want := raw.Flaw{Index: row, Line: 3, Text: bad}
			if signal.Flaw == nil || *signal.Flaw != want || !math.IsNaN(signal.Values[row]) {
				t.Errorf("%q in row %d: flaw %+v in %v", bad, row, signal.Flaw, signal.Values)
			}
		}
	}
}

func TestRefusals(t *testing.T) {
	for content, want := range map[string]string{
		" \n\n":                             "empty",
		"time,voltage\n":                    "no rows",
		"1,250\n2,380\n":                    "line 1: \"1,250\" may be two numbers",
		"t,V\n0.5,1\n1.5,2\n2,5,3\n3.5,4\n": "line 4 has 3 values",
		"3 ms\n4 s\n":                       "give the unit in the title",
		utf16(unicode.LittleEndian, unicode.IgnoreBOM): "not a text file",
		"ab\x00\x01cd": "not a text file",
	} {
		if _, err := read.Bytes([]byte(content)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: error = %v, want %q", content, err, want)
		}
	}
}

func TestWriteThenRead(t *testing.T) {
	property.Check(t, func(t *rapid.T) {
		values := rapid.SliceOfN(rapid.Float64(), 1, 40).Draw(t, "values")
		var content bytes.Buffer
		columns := []raw.Signal{{Name: "time_ms", Values: values}, {Name: "=1+1, \"x\"", Values: values}}
		if err := text.Write(&content, columns, "e00"); err != nil {
			t.Fatal(err)
		}
		file, err := read.Bytes(content.Bytes())
		isInert := strings.HasPrefix(content.String(), `time_ms,"'=1+1`)
		if err != nil || !slices.Equal(file.Sweeps[0].Signals[1].Values, values) || !isInert {
			t.Fatalf("%s was read as %+v, %v", &content, file, err)
		}
	})
}

func FuzzRead(f *testing.F) {
	var seeds [][]byte
	for _, content := range sameTable {
		seeds = append(seeds, []byte(content))
	}
	read.Fuzz(f, 10_000, seeds...) // Each dialect is tried on the first lines, which costs garbage.
}
