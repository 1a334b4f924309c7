package report

import (
	"context"
	"fmt"
	"math"
	"slices"

	"neurofit/internal/num"
	"neurofit/lib/figure"
	"neurofit/lib/wavenet"
	"neurofit/reproduce/internal/each"
	"neurofit/reproduce/ledger"
	"neurofit/reproduce/scale"
	paper "neurofit/reproduce/wavenet"
)

// frameInputs is the number of inputs in the study of frames: v, w and the current.
const frameInputs = 3

// Frames holds the oscillatory test of each frame in the study of Sec. 3.1.
type Frames struct {
	scale scale.Scale
	tests []frameTest // As in paper.FrameStudy.
}

type frameTest struct {
	frame wavenet.Frame
	runs
}

func frameTrials(s scale.Scale) []paper.Trial {
	return each.Of(paper.FrameStudy(s), func(t paper.Training) paper.Trial {
		return paper.PaperTrial(t, paper.Oscillatory)
	})
}

// framesAtAuthorsSeed runs as much of the study as its figure and its table show.
func framesAtAuthorsSeed(ctx context.Context, s scale.Scale) (Frames, error) {
	trials := frameTrials(s)
	scores, err := paper.Trials.Each(ctx, trials)
	study := Frames{scale: s}
	for i, authors := range scores {
		study.tests = append(study.tests, frameTest{frame: trials[i].Training.Frame, runs: runs{authors: authors}})
	}
	return study, err
}

// CompareFrames runs the whole study, with the other seeds that its claims need.
func CompareFrames(ctx context.Context, s scale.Scale) (Frames, error) {
	study, err := framesAtAuthorsSeed(ctx, s) // This trains all the networks side by side.
	if err != nil {
		return Frames{}, err
	}
	for i, trial := range frameTrials(s) {
		if study.tests[i].runs, err = repeated(ctx, s, trial); err != nil {
			return Frames{}, err
		}
	}
	return study, nil
}

func framesFigure(ctx context.Context, s scale.Scale) (ledger.Exhibit, error) {
	study, err := framesAtAuthorsSeed(ctx, s)
	if err != nil {
		return ledger.Exhibit{}, err
	}
	return ledger.Exhibit{Figure: study.Figure()}, nil
}

func framesTable(ctx context.Context, s scale.Scale) (ledger.Exhibit, error) {
	study, err := framesAtAuthorsSeed(ctx, s)
	return ledger.Exhibit{Table: study.Table()}, err
}

func judgeFrames(ctx context.Context, s scale.Scale) ([]ledger.Row, error) {
	study, err := CompareFrames(ctx, s)
	if err != nil {
		return nil, err
	}
	return study.Claims(), nil
}

// Figure draws Fig. 5. Like the paper, it leaves out the frames that fail.
func (s Frames) Figure() *figure.Figure {
	f := figure.New(1, 2)
	f.Title = "FitzHugh–Nagumo, oscillatory test; numbers give the levels of resolution" + reduced(s.scale)
	f.RowHeight = 3
	left := f.Panel(0, 0).Labels("wavelons", "1 − r² of v (%)").LogY().XRange(0, 4800)
	right := f.Panel(0, 1).Labels("wavelons", "1 − cosine similarity of v").LogY().XRange(0, 4800)
	for family := range slices.Chunk(s.tests, 3) { // A family's frames differ in their levels alone.
		working := each.Where(family, func(t frameTest) bool { return t.authors.Unexplained[0] < 100 })
		if len(working) > 0 {
			drawFamily(left, working, func(run paper.Scores) float64 { return run.Unexplained[0] })
			drawFamily(right, working, func(run paper.Scores) float64 { return 1 - run.Cosine[0] })
		}
	}
	return f
}

// drawFamily joins the errors of frames that differ in their levels alone, and writes those beside them.
func drawFamily(p *figure.Panel, family []frameTest, miss func(paper.Scores) float64) {
	frame := family[0].frame
	style := figure.Style{Color: figure.Blue, Marker: figure.Dot, Size: 3}
	style.Label = fmt.Sprintf("%s, %d", frame.Spline, frame.Displaced)
	if frame.Displaced == 5 {
		style.Color = figure.Vermilion
	}
	if frame.Spline == wavenet.Cubic {
		style.Marker = figure.Triangle
		style.Dashed = true
	}
	x := each.Of(family, func(t frameTest) float64 { return t.frame.Wavelons(frameInputs) })
	y := each.Of(family, func(t frameTest) float64 { return miss(t.authors) })
	for i, t := range family {
		p.Text(x[i]+200, 1.3*y[i], fmt.Sprint(t.frame.Levels), figure.Style{Color: style.Color})
	}
	p.Line(x, y, style)
}

// Table lists every frame, the failures included.
func (s Frames) Table() ledger.Table {
	table := ledger.Table{Columns: []string{"spline", "displaced", "levels", "wavelons", "1 − r² of v (%)"}}
	for _, t := range s.tests {
		f := t.frame
		wavelons := ledger.Number(f.Wavelons(frameInputs))
		table.Add(string(f.Spline), fmt.Sprint(f.Displaced), fmt.Sprint(f.Levels), wavelons, outcome(t.authors, 0))
	}
	return table
}

// Claims judges the two observations of Sec. 3.1.
func (s Frames) Claims() []ledger.Row {
	bestFrame := claim("best-frame", "Fig. 5",
		"Five cubic splines with one level beat quadratic splines with two.",
		"1002 wavelons beat 2178 and 4252",
	).Judge(s.beatsQuadratic(4), s.beatsQuadratic(5))
	secondLevel := claim("second-level", "Fig. 5",
		"At the authors' seeds, a second level of cubic wavelets cuts the error about fivefold.",
		"log10 of the error falls from -2.3 to -3",
	).Judge(s.cubicError("one level", 1, -2.3), s.cubicError("two levels", 2, -3))
	return []ledger.Row{unlessReduced(s.scale, bestFrame), unlessReduced(s.scale, secondLevel)}
}

// runsOf returns those of one frame of the study.
func (s Frames) runsOf(spline wavenet.Spline, displaced, levels int) runs {
	frame := wavenet.Frame{Spline: spline, Displaced: displaced, Levels: levels}
	i := slices.IndexFunc(s.tests, func(t frameTest) bool { return t.frame == frame })
	return s.tests[i].runs
}

// beatsQuadratic checks that the paper's chosen frame errs less than two levels of so many quadratic splines.
func (s Frames) beatsQuadratic(displaced int) ledger.Check {
	rival := s.runsOf(wavenet.Quadratic, displaced, 2).others
	chosen := errorRatios(s.runsOf(wavenet.Cubic, 5, 1).others, rival)
	bare := errorRatios(s.runsOf(wavenet.Cubic, 5, 0).others, rival)
	name := fmt.Sprint("error over that of quadratic, ", displaced)
	return ledger.Estimated(name, medianRatio(chosen), ledger.Below(1)).Against("no wavelets", num.Median(bare))
}

// cubicError checks the logarithm of the error of five cubic splines, with so many levels, against the paper's.
func (s Frames) cubicError(name string, levels int, published float64) ledger.Check {
	logError := func(levels int) float64 { return math.Log10(s.runsOf(wavenet.Cubic, 5, levels).authors.Error()) }
	return ledger.Measured("log10 of 1 − r² (%), "+name, logError(levels), ledger.Within(0.15, published)).
		Against("a level fewer", logError(levels-1))
}
