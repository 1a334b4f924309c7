package report

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"neurofit/lib/dic/family"
	"neurofit/lib/spike"
	"neurofit/reproduce/dic"
	"neurofit/reproduce/ledger"
	"neurofit/reproduce/scale"
)

// TransferSettings are those of Fig. 5. Neurons counts the inputs at each target of its panel A.
type TransferSettings PopulationSettings

var transferProtocol = func() TransferSettings {
	c := TransferSettings(populationProtocolOf("da"))
	c.Neurons = dic.ReplicaNeurons.Standard
	return c
}()

// Check names a value that cannot be used.
func (c TransferSettings) Check() error {
	return cmp.Or(PopulationSettings(c).checkInputs(family.DA()), checkReplicated(c.Neurons))
}

func (c TransferSettings) replicas(s scale.Scale) [][]dic.Replica {
	targets := []family.Target{c.Bursting, c.Spiking}
	return ReplicaSettings{Targets: targets, Noise: c.Noise, Neurons: c.Neurons, Recipe: c.Recipe}.oneRepeat(s, "da")
}

// Transfer returns Fig. 5, with its claims.
func Transfer(ctx context.Context, s scale.Scale) (ledger.Exhibit, error) {
	n := dic.Judged(s, "da")
	drawn, err := drawTransfer(ctx, n.Replicas(s), n.Showcases(s))
	return judgedBy(ctx, s, judgeTransfer, drawn, err)
}

func chosenTransfer(ctx context.Context, s scale.Scale, c TransferSettings) (ledger.Exhibit, error) {
	populations := PopulationSettings(c)
	populations.Neurons = dic.ShowcaseNeurons
	return drawTransfer(ctx, c.replicas(s), populations.showcases(c.Recipe.network(s, "da")))
}

func chosenMisses(ctx context.Context, s scale.Scale, c TransferSettings) (ledger.Exhibit, error) {
	return tabulateMisses(ctx, c.replicas(s))
}

// drawTransfer draws Fig. 5.
func drawTransfer(ctx context.Context, jobs [][]dic.Replica, showcases [2][]dic.Showcase) (ledger.Exhibit, error) {
	n := jobs[0][0].Network
	m, err := n.Load(ctx)
	if err != nil {
		return ledger.Exhibit{}, err
	}
	repeats, err := loadReplicas(ctx, jobs)
	if err != nil {
		return ledger.Exhibit{}, err
	}
	r := middleRepeat(repeats)
	descriptors := r.descriptors()
	replicaRows := 1 + rowsFor(len(descriptors), 3)
	trained := 100 * m.Provenance().Trained / m.Provenance().Parameters
	const title = "Transfer to the DA model, training %d%% of the parameters; all under noise (%s)"
	f := titled(replicaRows+2, 6, fmt.Sprintf(title, trained, n))
	f.RowHeight = 2.15
	f.RowWeights = append(slices.Repeat([]float64{1}, replicaRows), 0.9, 1.15)
	for i := range r.results {
		r.drawDensity(f.Span(0, 3*i, 1, 3).Letter(fmt.Sprint("A", i+1)), i)
	}
	for i, d := range descriptors {
		panel := f.Span(1+i/3, 2*(i%3), 1, 2).Letter(fmt.Sprint("A", len(r.results)+i+1))
		if d == spike.BurstDuration || d == spike.SpikesPerBurst { // They have long tails.
			panel.LogY()
		}
		r.drawViolins(panel, d, i == 0)
	}
	return ledger.Exhibit{Figure: f}, drawShowcases(ctx, f, replicaRows, 6, showcases, [2]string{"B", "C"})
}

func judgeTransfer(ctx context.Context, s scale.Scale) ([]ledger.Row, error) {
	carried := claim("transfer", "Fig. 5A",
		"After transfer, new DA neurons fire as the input neurons do, at a typical pacemaking and bursting target.",
		"closely reproduced")
	rows, err := judgeAgreement(ctx, s, "da", carried)
	if err != nil {
		return nil, err
	}
	degenerate := claim("transfer-degeneracy", "Fig. 5B, C",
		"One train gives DA neurons that fire alike, though their conductances vary several-fold.",
		"similar activity; broad and heterogeneous")
	more, err := degeneracy(ctx, s, "da", degenerate)
	return append(rows, more...), err
}
