package report

import (
	"context"
	"fmt"
	"math"
	"slices"

	"neurofit/internal/num"
	"neurofit/lib/figure"
	"neurofit/lib/wavenet"
	"neurofit/reproduce/interval"
	"neurofit/reproduce/ledger"
	"neurofit/reproduce/scale"
	paper "neurofit/reproduce/wavenet"
)

// Frames holds the oscillatory test of each frame in the study of Sec. 3.1.
type Frames struct {
	scale  scale.Scale
	frames []wavenet.Frame
	scores []paper.Scores   // At the authors' seed.
	others [][]paper.Scores // At other seeds.
}

// CompareFrames runs that study.
func CompareFrames(ctx context.Context, s scale.Scale) (Frames, error) {
	study := Frames{scale: s}
	var trials []paper.Trial
	for _, training := range paper.FrameStudy(s) {
		study.frames, trials = append(study.frames, training.Frame), append(trials, paper.PaperTrial(training, paper.Oscillatory))
	}
	var err error
	if study.scores, err = paper.Trials.Each(ctx, trials); err != nil {
		return study, err
	}
	for _, trial := range trials {
		_, others, err := repeated(ctx, s, trial)
		if err != nil {
			return study, err
		}
		study.others = append(study.others, others)
	}
	return study, nil
}

// Figure draws Fig. 5. Like the paper, it leaves out the frames that fail.
func (s Frames) Figure() *figure.Figure {
	const inputs = 3
	f := figure.New(1, 2)
	f.Title, f.RowHeight = "FitzHugh–Nagumo, oscillatory test; numbers give the levels of resolution"+reduced(s.scale), 3
	unexplained := f.Panel(0, 0).Labels("wavelons", "1 − r² of v (%)").LogY().XRange(0, 4800)
	cosine := f.Panel(0, 1).Labels("wavelons", "1 − cosine similarity of v").LogY().XRange(0, 4800)
	for first := 0; first < len(s.frames); first += 3 { // Three levels per family.
		frame := s.frames[first]
		style := figure.Style{Label: fmt.Sprintf("%s, %d", frame.Spline, frame.Displaced), Color: figure.Blue, Marker: figure.Dot, Size: 3}
		if frame.Displaced == 5 {
			style.Color = figure.Vermilion
		}
		if frame.Spline == wavenet.Cubic {
			style.Marker, style.Dashed = figure.Triangle, true
		}
		var x, errors, angles []float64
		for i := first; i < first+3; i++ {
			if score := s.scores[i]; score.Unexplained[0] < 100 {
				wavelons := s.frames[i].Wavelons(inputs)
				x, errors, angles = append(x, wavelons), append(errors, score.Unexplained[0]), append(angles, 1-score.Cosine[0])
				unexplained.Text(wavelons+200, 1.3*score.Unexplained[0], fmt.Sprint(s.frames[i].Levels), figure.Style{Color: style.Color})
				cosine.Text(wavelons+200, 1.3*(1-score.Cosine[0]), fmt.Sprint(s.frames[i].Levels), figure.Style{Color: style.Color})
			}
		}
		if len(x) > 0 {
			unexplained.Line(x, errors, style)
			cosine.Line(x, angles, style)
		}
	}
	return f
}

// Table lists every frame, the failures included.
func (s Frames) Table() ledger.Table {
	t := ledger.Table{Columns: []string{"spline", "displaced", "levels", "wavelons", "1 − r² of v (%)"}}
	for i, frame := range s.frames {
		t.Add(string(frame.Spline), fmt.Sprint(frame.Displaced), fmt.Sprint(frame.Levels), ledger.Number(frame.Wavelons(3)), outcome(s.scores[i], 0))
	}
	return t
}

// Claims judges the two observations of Sec. 3.1.
func (s Frames) Claims() []ledger.Row {
	index := func(spline wavenet.Spline, displaced, levels int) int {
		return slices.Index(s.frames, wavenet.Frame{Spline: spline, Displaced: displaced, Levels: levels})
	}
	bare, chosen, finer := index(wavenet.Cubic, 5, 0), index(wavenet.Cubic, 5, 1), index(wavenet.Cubic, 5, 2)
	beats := func(displaced int) ledger.Check {
		rival := s.others[index(wavenet.Quadratic, displaced, 2)]
		return ledger.Estimated(fmt.Sprint("error over that of quadratic, ", displaced), interval.Median(errorRatios(s.others[chosen], rival)), ledger.Below(1)).
			Against("no wavelets", num.Median(errorRatios(s.others[bare], rival)))
	}
	level := func(name string, frame int, printed float64) ledger.Check {
		return ledger.Measured("log10 of 1 − r² (%), "+name, math.Log10(s.scores[frame].Error()), ledger.Within(0.15, printed)).
			Against("a level fewer", math.Log10(s.scores[frame-1].Error()))
	}
	return unlessReduced(s.scale,
		claim("best-frame", "Fig. 5", "Five cubic splines with one level beat quadratic splines with two.", "1002 wavelons beat 2178 and 4252").
			Judge(beats(4), beats(5)),
		claim("second-level", "Fig. 5", "At the authors' seeds, a second level of cubic wavelets cuts the error about fivefold.", "log10 of the error falls from -2.3 to -3").
			Judge(level("one level", chosen, -2.3), level("two levels", finer, -3)),
	)
}

// outcome gives the 1 − r² of a state, or says when the run diverged.
func outcome(s paper.Scores, state int) string {
	if s.Diverged {
		return fmt.Sprintf("diverged after %.4g ms", s.Lasted)
	}
	return ledger.Number(s.Unexplained[state])
}

// reduced is the note that ends a title at the quick scale.
func reduced(s scale.Scale) string { return scale.Pick(s, " (reduced training)", "", "") }
