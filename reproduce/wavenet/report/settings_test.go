package report

import (
	"bytes"
	"errors"
	"math"
	"strings"
	"testing"

	"neurofit/lib/wavenet"
	"neurofit/reproduce/catalog"
	"neurofit/reproduce/scale"
	"neurofit/reproduce/store"
	paper "neurofit/reproduce/wavenet"
)

func itemNamed(t *testing.T, file string) catalog.Item {
	t.Helper()
	named, err := Items.Named(file)
	if err != nil {
		t.Fatal(err)
	}
	return named[0]
}

func drawnWith(t *testing.T, file string, settings catalog.Settings) []byte {
	t.Helper()
	made, err := itemNamed(t, file).MakeWith(t.Context(), scale.Quick, settings)
	if err != nil {
		t.Fatal(err)
	}
	made.Figure.Title = "" // It may quote a setting that is otherwise ignored.
	svg, err := made.Figure.SVG()
	if err != nil {
		t.Fatal(err)
	}
	return svg
}

// checkEachChangeShows draws a figure with some settings, and then with each change to them.
func checkEachChangeShows[S catalog.Settings](t *testing.T, file string, base S, changes ...func(*S)) {
	t.Helper()
	before := drawnWith(t, file, base)
	for _, change := range changes {
		changed := base
		change(&changed)
		if bytes.Equal(drawnWith(t, file, changed), before) {
			t.Errorf("%s is the same with %+v as with %+v", file, changed, base)
		}
	}
}

// smallRun trains in a moment, and lasts through its test.
var smallRun = RunSettings{
	Frame:       wavenet.Frame{Spline: wavenet.Cubic, Displaced: 5, Levels: 1},
	Regulariser: 1e-14,
	Currents:    50,
	From:        usualFrom,
}

func TestEverySettingChangesItsFigure(t *testing.T) {
	t.Setenv(store.Variable, t.TempDir())
	checkEachChangeShows(t, "fig03", stepProtocol(),
		func(s *StepSettings) { s.Lowest = 20 },
		func(s *StepSettings) { s.Highest = 60 },
		func(s *StepSettings) { s.Hold = 100 },
		func(s *StepSettings) { s.Shown = 9900 },
	)
	checkEachChangeShows(t, "fig04", oscillationProtocol(),
		func(s *OscillationSettings) { s.Mean = 30 },
		func(s *OscillationSettings) { s.Amplitude = 0 },
		func(s *OscillationSettings) { s.Noise = 0 },
		func(s *OscillationSettings) { s.Seed = 1 },
	)
	checkEachChangeShows(t, "fig09", smallRun,
		func(s *RunSettings) { s.Frame.Spline = wavenet.Quadratic },
		func(s *RunSettings) { s.Frame.Displaced = 4 },
		func(s *RunSettings) { s.Frame.Levels = 0 },
		func(s *RunSettings) { s.Regulariser = 1e-10 },
		func(s *RunSettings) { s.Currents = 20 },
		func(s *RunSettings) { s.Noise.Lo = -0.01 },
		func(s *RunSettings) { s.Noise.Hi = 0.01 },
		func(s *RunSettings) { s.From = 0 },
	)
	checkEachChangeShows(t, "fig22", DiagramSettings{Currents: 2},
		func(s *DiagramSettings) { s.Currents = 3 },
		func(s *DiagramSettings) { s.ChangeOfGK = 0.05 },
		func(s *DiagramSettings) { s.ChangeOfGL = 0.05 },
	)
}

// Figs. 5, 18 and 19 take too long to draw many times, so this looks at the trials that they draw.
func TestSettingsOfTheCostlyFiguresReachTheirTrials(t *testing.T) {
	for _, trial := range (FrameSettings{Currents: 70, Hold: 80, Regulariser: 1e-9}).trials(scale.Quick) {
		if got := trial.Training; got.Levels != 70 || got.Hold != 80 || got.Regulariser != 1e-9 {
			t.Errorf("a frame is trained as %+v", got)
		}
	}
	best := paper.Variants(scale.Quick)[1]
	want := paper.PaperTrial(best, paper.Stepwise)
	if got := variantProtocol(paper.Stepwise).trial(best, paper.Stepwise); got != want {
		t.Errorf("the protocol of Fig. 18 gives %+v, want the authors' test %+v", got, want)
	}
	want.Training.Regulariser, want.Training.Levels, want.Noise = 1e-9, 70, paper.Symmetric
	changed := VariantSettings{Regulariser: 1e-9, Currents: 70, Noise: paper.Symmetric}
	if got := changed.trial(best, paper.Stepwise); got != want {
		t.Errorf("%+v gives %+v, want %+v", changed, got, want)
	}
}

func TestTheQuickScaleReducesOnlyWhatIsUnchanged(t *testing.T) {
	protocol := runSettingsOf(paper.PaperTrial(paper.ParadigmI(paper.Wang, scale.Standard), paper.Stepwise))
	reduced := paper.ParadigmI(paper.Wang, scale.Quick)
	want := paper.PaperTrial(reduced, paper.Stepwise)
	want.Training.Levels = 5000
	changed := protocol
	changed.Currents = 5000
	if got := changed.trial(protocol, reduced, paper.Stepwise); got != want {
		t.Errorf("got %+v, want %+v", got, want)
	}
	for i, trial := range frameProtocol().trials(scale.Quick) {
		if want := paper.FrameStudy(scale.Quick)[i]; trial.Training != want {
			t.Errorf("a frame is trained as %+v, want %+v", trial.Training, want)
		}
	}
}

func TestBadSettingsAreNamedWithTheirRange(t *testing.T) {
	backwards := wavenet.Range{Lo: 0.01}
	for want, settings := range map[string]catalog.Settings{
		"Highest is 0; it must be from 5 to 1000":       StepSettings{Lowest: 5},
		"Mean is NaN; it must be from -1000 to 1000":    OscillationSettings{Mean: math.NaN()},
		"Currents is 1000000; it must be from 10 to":    FrameSettings{Currents: 1_000_000},
		`"bicubic"; it must be "quadratic" or "cubic"`:  RunSettings{Frame: wavenet.Frame{Spline: "bicubic"}},
		"Regulariser is 0; it must be from 1e-16 to 1":  RunSettings{Frame: smallRun.Frame},
		"Noise.Hi is 0; it must be from 0.01 to 0.2":    VariantSettings{Currents: 10, Noise: backwards},
		"ChangeOfGL is 1; it must be from -0.05 to 0.0": DiagramSettings{Currents: 2, ChangeOfGL: 1},
	} {
		if err := settings.Check(); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%+v: error = %v, want one with %q", settings, err, want)
		}
	}
}

func TestAFrameTooLargeForItsCellIsRefused(t *testing.T) {
	t.Setenv(store.Variable, t.TempDir())
	huge := smallRun
	huge.Frame.Levels = 3
	_, err := itemNamed(t, "fig12").MakeWith(t.Context(), scale.Quick, huge)
	if _, refused := errors.AsType[*wavenet.TooLargeError](err); !refused {
		t.Errorf("error = %v, want that the frame is too large", err)
	}
}

// Four cubic splines without wavelets diverge in figures/wavenet/frames.csv.
func TestARunThatDivergesIsDrawnAndSaysSo(t *testing.T) {
	t.Setenv(store.Variable, t.TempDir())
	poor := smallRun
	poor.Frame = wavenet.Frame{Spline: wavenet.Cubic, Displaced: 4}
	if !bytes.Contains(drawnWith(t, "fig09", poor), []byte("Diverged after")) {
		t.Error("the figure does not say that the run diverged")
	}
}

// A diagram needs a bifurcation at which firing starts.
func TestEveryCellStillFiresAtTheLargestChanges(t *testing.T) {
	t.Setenv(store.Variable, t.TempDir())
	for _, c := range paper.Cells {
		for _, changes := range []paper.Changes{{-0.05, -0.05}, {-0.05, 0.05}, {0.05, -0.05}, {0.05, 0.05}} {
			d, err := paper.Diagrams.One(t.Context(), paper.DiagramJob{Cell: c, Currents: 2, Changes: changes})
			if err != nil || len(d.Cycles) == 0 {
				t.Errorf("%s with changes %v: %d cycles, error %v", c, changes, len(d.Cycles), err)
			}
		}
	}
}
