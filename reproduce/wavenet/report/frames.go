package report

import (
	"cmp"
	"context"
	"errors"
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

// works reports whether the frame does better than a constant voltage.
func (t frameTest) works() bool { return t.authors.Error() < 100 }

// FrameSettings are what a reader may change about the training of every frame in Fig. 5.
type FrameSettings struct {
	Currents    int     // Levels of training current.
	Hold        int     // Steps at each.
	Regulariser float64 // μ.
}

func frameProtocol() FrameSettings {
	t := paper.FrameStudy(scale.Standard)[0]
	return FrameSettings{Currents: t.Levels, Hold: t.Hold, Regulariser: t.Regulariser}
}

// Check names a value that cannot be used.
func (f FrameSettings) Check() error {
	return cmp.Or(
		within("Currents", f.Currents, fewestCurrents, 2000),
		within("Hold", f.Hold, 10, 10_000),
		checkRegulariser(f.Regulariser),
	)
}

// trials returns the oscillatory test of each frame.
func (f FrameSettings) trials(s scale.Scale) []paper.Trial {
	return each.Of(paper.FrameStudy(s), func(t paper.Training) paper.Trial {
		t.Levels = ifChanged(f.Currents, frameProtocol().Currents, t.Levels)
		t.Hold, t.Regulariser = f.Hold, f.Regulariser
		return paper.PaperTrial(t, paper.Oscillatory)
	})
}

// study runs as much of the study as its figure and its table show: the authors' seed.
func (f FrameSettings) study(ctx context.Context, s scale.Scale) (Frames, error) {
	trials := f.trials(s)
	scores, err := paper.Trials.Each(ctx, trials)
	study := Frames{scale: s}
	for i, authors := range scores {
		study.tests = append(study.tests, frameTest{frame: trials[i].Training.Frame, runs: runs{authors: authors}})
	}
	return study, err
}

// comparedFrames are those that beatsQuadratic reads at other seeds.
var comparedFrames = []wavenet.Frame{
	{Spline: wavenet.Quadratic, Displaced: 4, Levels: 2},
	{Spline: wavenet.Quadratic, Displaced: 5, Levels: 2},
	{Spline: wavenet.Cubic, Displaced: 5, Levels: 0},
	{Spline: wavenet.Cubic, Displaced: 5, Levels: 1},
}

// CompareFrames runs the whole study, with the other seeds that its claims need.
func CompareFrames(ctx context.Context, s scale.Scale) (Frames, error) {
	study, err := frameProtocol().study(ctx, s) // This trains all the networks side by side.
	if err != nil {
		return Frames{}, err
	}
	for i, trial := range frameProtocol().trials(s) {
		if !slices.Contains(comparedFrames, trial.Training.Frame) {
			continue
		}
		if study.tests[i].runs, err = repeated(ctx, s, trial); err != nil {
			return Frames{}, err
		}
	}
	return study, nil
}

func drawFrames(ctx context.Context, s scale.Scale, settings FrameSettings) (*figure.Figure, error) {
	study, err := settings.study(ctx, s)
	if err != nil {
		return nil, err
	}
	if !slices.ContainsFunc(study.tests, frameTest.works) {
		return nil, errors.New("every frame diverges or does worse than a constant voltage; train on more data")
	}
	return study.Figure(), nil
}

func framesFigure(ctx context.Context, s scale.Scale) (*figure.Figure, error) {
	return drawFrames(ctx, s, frameProtocol())
}

func framesTable(ctx context.Context, s scale.Scale) (ledger.Table, error) {
	study, err := frameProtocol().study(ctx, s)
	return study.Table(), err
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
	f := lettered(1, 2)
	f.Title = "FitzHugh–Nagumo, oscillatory test; numbers give the levels of resolution"
	f.RowHeight = 3
	left := f.Panel(0, 0).Labels("wavelons", "1 − r² of v (%)").LogY().XRange(0, 4800)
	right := f.Panel(0, 1).Labels("wavelons", "1 − cosine similarity of v").LogY().XRange(0, 4800)
	for family := range slices.Chunk(s.tests, 3) { // A family's frames differ in their levels alone.
		working := each.Where(family, frameTest.works)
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
	style.Label = fmt.Sprintf("%d %s", frame.Displaced, frame.Spline)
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
	bestFrame := claim("best-frame", "Fig. 5a",
		"Five cubic splines with one level of wavelets err less than quadratic splines with two levels.",
		"1002 wavelons beat 2178 and 4252",
	).Judge(s.beatsQuadratic(4), s.beatsQuadratic(5))
	secondLevel := claim("second-level", "Fig. 5a",
		"At the authors' seeds, a second level of cubic wavelets cuts the error about fivefold.",
		"log10 of 1 − r² (%) falls from -2.3 to -3",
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
	name := fmt.Sprintf("their error ÷ that of %d quadratic splines", displaced)
	return ledger.Estimated(name, medianRatio(chosen), ledger.Below(1)).Against("no wavelets", num.Median(bare))
}

// cubicError checks the logarithm of the error of five cubic splines, with so many levels, against the paper's.
func (s Frames) cubicError(name string, levels int, published float64) ledger.Check {
	logError := func(levels int) float64 { return math.Log10(s.runsOf(wavenet.Cubic, 5, levels).authors.Error()) }
	return ledger.Measured("log10 of 1 − r² (%) with "+name, logError(levels), ledger.Within(0.15, published)).
		Against("a level fewer", logError(levels-1))
}
