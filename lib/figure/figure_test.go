package figure

import (
	"bytes"
	"encoding/base64"
	"encoding/xml"
	"fmt"
	"image"
	"image/png"
	"math"
	"regexp"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"pgregory.net/rapid"

	"neurofit/internal/fortests/property"
)

func Example() {
	f := New(1, 2)
	f.Panel(0, 0).Labels("time (ms)", "voltage (mV)").Trace(0, 0.1, []float64{-70, -60, 30, -75}, Style{Label: "data"})
	f.Panel(0, 1).Labels("centres", "RMSE (mV)").LogX().
		Line([]float64{10, 100}, []float64{9, 4}, Style{Color: Blue, Marker: Dot})
	svg, err := f.SVG() // Or f.Save("fit.svg").
	fmt.Println(bytes.Contains(svg, []byte("RMSE (mV)")), err)
	// Output: true <nil>
}

// librsvg trusts an embedded image's label, where browsers look at its bytes.
func TestEmbeddedImagesAreWhatTheyAreLabelled(t *testing.T) {
	f := New(1, 1)
	f.Panel(0, 0).Heatmap([]float64{1, 2}, []float64{1, 2}, [][]float64{{1, 2}, {3, 4}}, ColorScale{})
	svg, err := f.SVG()
	images := regexp.MustCompile(`data:image/(\w+);base64,([^"]*)`).FindAllSubmatch(svg, -1)
	if err != nil || len(images) != 2 {
		t.Fatalf("%d images for a map and its bar (%v)", len(images), err)
	}
	for _, match := range images {
		_, format, err := image.Decode(base64.NewDecoder(base64.StdEncoding, bytes.NewReader(match[2])))
		if err != nil || format != string(match[1]) {
			t.Errorf("an image in %s is labelled %s (%v)", format, match[1], err)
		}
	}
}

func TestEveryKindOfSeriesRenders(t *testing.T) {
	x, y, style := []float64{1, 10, 100}, []float64{0, math.NaN(), 5}, Style{Label: "<b>&"}
	f := New(2, 2)
	f.Panel(0, 0).LogX().LogY().Line(x, y, style).Band(x, y, x, style).Points(x, y, style).HLine(2, style)
	f.Panel(0, 1).Bars(x, y, 1, style).Box(0, y, 1, style).Histogram(y, 0, 5, 4, style)
	f.Panel(0, 1).Raster(x, 0, style).Shade(1, 2, style)
	f.Panel(1, 0).Heatmap(x, x, [][]float64{y, y, x}, ColorScale{Label: "G (µS)"})
	f.Panel(1, 1).Diagram(4, 4).Node(1, 1, 1, 1, "a", style).Circle(3, 3, 0.5, "b", style).Arrow(1, 1, 3, 3, style)

	svg, err := f.SVG()
	if err != nil {
		t.Fatal(err)
	}
	err = xml.Unmarshal(svg, new(struct{}))
	if err != nil || bytes.Contains(svg, []byte(",NaN")) || bytes.Contains(svg, []byte("<b>")) {
		t.Errorf("the SVG is malformed or holds unescaped text (%v)", err)
	}
	if texts := bytes.Count(svg, []byte("<text ")); texts == 0 || bytes.Count(svg, []byte("textLength=")) != texts {
		t.Errorf("not all of %d texts have a fixed width", texts)
	}
	content, err := f.PNG()
	if err != nil {
		t.Fatal(err)
	}
	// 7.2 by 4.2 inches at 130 dots per inch.
	if size, err := png.DecodeConfig(bytes.NewReader(content)); err != nil || size.Width != 936 || size.Height != 546 {
		t.Errorf("PNG of %d×%d, error %v", size.Width, size.Height, err)
	}
}

func TestMistakesAreReported(t *testing.T) {
	for want, mistake := range map[string]func(*Figure){
		"slices of 1 and 0":    func(f *Figure) { f.Panel(0, 0).Line([]float64{1}, nil, Style{}) },
		"outside the 1×1 grid": func(f *Figure) { f.Panel(1, 0) },
		"the font has no '電'":  func(f *Figure) { f.Panel(0, 0).Title("電") },
		"range is empty":       func(f *Figure) { f.Panel(0, 0).XRange(1, 1) },
		"no panels":            func(*Figure) {},
	} {
		f := New(1, 1)
		mistake(f)
		if _, err := f.SVG(); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("error = %v, want %q", err, want)
		}
	}
}

func TestThinningKeepsASpikeOfOneSample(t *testing.T) {
	property.Check(t, func(t *rapid.T) {
		line := make([]vg.Point, 5000)
		for i := range line {
			line[i].X = vg.Length(i) / 100
		}
		spike := rapid.IntRange(0, len(line)-1).Draw(t, "spike")
		line[spike].Y = 40
		if kept := thin(line); !slices.Contains(kept, line[spike]) || len(kept) > 300 {
			t.Fatalf("kept %d points", len(kept))
		}
	})
}

func TestExtremesKeepEndsSpikesAndGaps(t *testing.T) {
	property.Check(t, func(t *rapid.T) {
		values := make([]float64, 5000)
		at := rapid.SliceOfNDistinct(rapid.IntRange(0, len(values)-1), 3, 3, rapid.ID).Draw(t, "places")
		values[at[0]], values[at[1]], values[at[2]] = 40, -40, math.NaN()
		kept := extremes(values, rapid.Float64Range(50, 100).Draw(t, "block"))
		for _, i := range append(at, 0, len(values)-1) {
			if !slices.Contains(kept, i) || !slices.IsSorted(kept) || len(kept) > 500 {
				t.Fatalf("kept %d points, which lack %d, are out of order or are too many", len(kept), i)
			}
		}
	})
}

func TestTicksAreRoundNumbers(t *testing.T) {
	for want, ticks := range map[string][]plot.Tick{
		"−80 −60 −40 −20 0 20": linearTicks(-83, 31, 6),
		"0.1 0.2 0.3":          linearTicks(0.1, 0.3, 3),
		"1e−4 0.01 1":          logTicks(1e-4, 2, 3),
	} {
		var labels []string
		for _, tick := range ticks {
			labels = append(labels, tick.Label)
		}
		if got := strings.Join(strings.Fields(strings.Join(labels, " ")), " "); got != want {
			t.Errorf("ticks = %q, want %q", got, want)
		}
	}
}
