// The code cells of the released index.ipynb. Never edit them.
package released

import (
	"fmt"
	"os"
	"strconv"

	"neurofit/lib/figure"
	"neurofit/lib/neuron"
	"neurofit/lib/spike"
	"neurofit/lib/stimulus"
	"neurofit/reproduce/ledger"
	nb "neurofit/reproduce/notebook"
)

func cell4() {
	drive := nb.Must(stimulus.Lorenz{}.Stimulus(200, 0.02))
	cell := nb.Must(neuron.Simulate(nb.Context(), neuron.NaKL{}, drive, neuron.Options{})).Recording()

	f := figure.New(2, 1)
	f.Title, f.RowHeight = "A simulated NaKL neuron", 1.6
	f.Panel(0, 0).Labels("", "current (µA/cm²)").Trace(0, cell.Step, cell.Current, figure.Style{Color: figure.Blue})
	f.Panel(1, 0).Labels("time (ms)", "voltage (mV)").Trace(0, cell.Step, cell.Voltage, figure.Style{})
	nb.Show(f)
	fmt.Println(len(spike.Crossings(cell.Voltage, cell.Step, 0)), "spikes")
}

func cell6() {
	claims := nb.Must(ledger.Read(nb.Must(os.Open("../figures/claims.csv"))))
	totals := ledger.Table{Columns: []string{"notebook", "reproduced", "not reproduced", "skipped"}}
	for _, name := range []string{"ddf", "rpda", "wavenet", "rmm", "dic", "compare"} {
		count := func(v ledger.Verdict) string { return strconv.Itoa(claims.Of(name).Count(v)) }
		totals.Add(name, count(ledger.Reproduced), count(ledger.NotReproduced), count(ledger.Skipped))
	}
	nb.ShowTable(totals)
}
