package wavenet

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"neurofit/lib/wavenet"
	"neurofit/reproduce/scale"
)

// The expected scores come from the model and stimulus code of Fisco-Compte et
// al.: the noise-free equations against the perturbed target, with no network.
func TestStepwiseProtocolMatchesTheAuthorsCode(t *testing.T) {
	for cell, want := range map[Cell][]float64{
		MorrisLecar:    {6.354341170645465, 7.2241181381085955},
		FitzHughNagumo: {6.6490727132630685, 5.737113427220276},
		FitzHughRinzel: {16.00014043454294, 14.134828667269746, 2.200738488570833},
		Wang:           {16.082432872297936, 7.748306032478909, 7.528777910174469},
	} {
		trial := PaperTrial(Training{Cell: cell}, Stepwise)
		trial.Equations = true
		got, err := scoreTrial(t.Context(), trial)
		if err != nil || !floats.EqualApprox(got.Unexplained, want, 1e-4) {
			t.Errorf("%s: 1 − r² = %v, want %v; error %v", cell, got.Unexplained, want, err)
		}
	}
}

// The counts are printed in Secs. 3.1 and 3.3 of the paper.
func TestNetworksHaveThePapersSizes(t *testing.T) {
	for want, training := range map[float64]Training{
		1002:  ParadigmI(MorrisLecar, scale.Standard),
		24579: ParadigmI(Wang, scale.Standard),
		7780:  ParadigmII(FitzHughRinzel, scale.Standard),
	} {
		if design := training.Design(); design.Frame.Wavelons(len(design.Ranges)) != want {
			t.Errorf("%+v does not have %g wavelons", training, want)
		}
	}
}

// Euler's method makes the next voltage an exact function of the last two and a
// steady current, so a network that saw the right rows predicts it closely.
func TestParadigmIILearnsTheNextVoltage(t *testing.T) {
	training := ParadigmII(FitzHughNagumo, scale.Quick)
	training.Levels, training.Hold, training.Target = 100, 1000, wavenet.Increment
	trained, err := Train(t.Context(), training)
	if err != nil || trained.Solution.Rows != 100*999 {
		t.Fatalf("%d rows, error %v", trained.Solution.Rows, err)
	}
	drive, err := FitzHughNagumo.Protocol().TestStimulus(Stepwise, PaperSeed)
	if err != nil {
		t.Fatal(err)
	}
	v := Trial{Training: training}.target(drive, Noise{})[0]
	next := []float64{0}
	trained.Network.NewPredictor().Predict(next, []float64{v[101], v[100], drive.Current[101]})
	if change := v[102] - v[101]; !(math.Abs(next[0]-v[102]) < 0.01*math.Abs(change)) {
		t.Errorf("predicted a change of %g, want %g", next[0]-v[101], change)
	}
}

func TestRowsAcrossJumpsLeaveOutOnlyTheFirstLags(t *testing.T) {
	training := ParadigmII(FitzHughNagumo, scale.Quick)
	training.Levels, training.Hold, training.AcrossJumps = 20, 100, true
	if trained, err := Train(t.Context(), training); err != nil || trained.Solution.Rows != 20*100-1 {
		t.Errorf("%d rows, error %v", trained.Solution.Rows, err)
	}
}

func TestNoCurrentBothChoosesAVariantAndTestsIt(t *testing.T) {
	trial := PaperTrial(ParadigmII(FitzHughRinzel, scale.Standard), Stepwise)
	seen := map[uint32]bool{PaperSeed: true}
	for _, other := range slices.Concat(trial.validations(scale.Paper), trial.Repeats(scale.Paper)) {
		if seen[other.Seed] {
			t.Errorf("the seed %d is used twice", other.Seed)
		}
		seen[other.Seed] = true
	}
}

func TestPeakTimesIgnoreRipples(t *testing.T) {
	got := peakTimes([]float64{5, 0, 3, 2.5, 4, 1, 1.5, 1, 3, 0, 9}, 0.5, 1)
	if want := []float64{2, 4}; !slices.Equal(got, want) {
		t.Errorf("peaks at %v, want %v", got, want)
	}
}
