package report

import (
	"context"
	"fmt"

	"neurofit/lib/spike"
	"neurofit/reproduce/dic"
	"neurofit/reproduce/ledger"
	"neurofit/reproduce/scale"
)

// Transfer returns Fig. 5, with its claims.
func Transfer(ctx context.Context, s scale.Scale) (ledger.Exhibit, error) {
	return drawAndJudge(ctx, s, drawTransfer, judgeTransfer)
}

// drawTransfer draws Fig. 5.
func drawTransfer(ctx context.Context, s scale.Scale) (ledger.Exhibit, error) {
	n := dic.Judged(s, "da")
	m, err := n.Load(ctx)
	if err != nil {
		return ledger.Exhibit{}, err
	}
	repeats, err := loadReplicas(ctx, s, n)
	if err != nil {
		return ledger.Exhibit{}, err
	}
	r := middleRepeat(repeats)
	trained := 100 * m.Provenance().Trained / m.Provenance().Parameters
	f := titled(5, 6, fmt.Sprintf("Transfer to the DA model, training %d%% of the parameters (%s)", trained, n))
	f.RowHeight = 2.15
	f.RowWeights = []float64{1, 1, 1, 0.9, 1.15}
	for i := range r.results {
		r.drawDensity(f.Span(0, 3*i, 1, 3).Letter(fmt.Sprint("A", i+1)), i)
	}
	for d := range spike.NumDescriptors {
		panel := f.Span(1+int(d)/3, 2*(int(d)%3), 1, 2).Letter(fmt.Sprint("A", int(d)+3))
		if d == spike.BurstDuration || d == spike.SpikesPerBurst { // They have long tails.
			panel.LogY()
		}
		r.drawViolins(panel, d, d == spike.SpikingRate)
	}
	if err := drawShowcases(ctx, s, f, 3, 6, n, [2]string{"B", "C"}); err != nil {
		return ledger.Exhibit{}, err
	}
	return ledger.Exhibit{Figure: f}, nil
}

func judgeTransfer(ctx context.Context, s scale.Scale) ([]ledger.Row, error) {
	carried := claim("transfer", "Fig. 5A",
		"With low-rank adapters, the same holds at a typical pacemaking and a typical bursting DA target.",
		"closely reproduced")
	rows, err := judgeAgreement(ctx, s, "da", carried)
	if err != nil {
		return nil, err
	}
	degenerate := claim("transfer-degeneracy", "Fig. 5B, C",
		"DA neurons from one train fire alike too, though their conductances vary several-fold.",
		"similar activity; broad and heterogeneous")
	more, err := degeneracy(ctx, s, "da", degenerate)
	return append(rows, more...), err
}
